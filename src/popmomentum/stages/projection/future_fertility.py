"""A scenario's fertility, as a trajectory of rates by region and age."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.projection import ProjectionScenario
from popmomentum.demography.ages import Floats, regroup_rates
from popmomentum.demography.projection import FutureRates
from popmomentum.demography.schedules import weighted_total
from popmomentum.demography.trajectories import Trajectory, hold_constant
from popmomentum.errors import suggest
from popmomentum.frames.blocks import split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.scenario_context import ScenarioContext
from popmomentum.stages.projection.source_years import follow_source_years

# Any other word names a scenario of fertility_projection.
_KEYWORDS = ("current", "replacement", "sources")


def apply_fertility(
    future: FutureRates, scenario: ProjectionScenario, context: ScenarioContext
) -> FutureRates:
    """Return the future with the scenario's fertility in place of the base year's."""
    fertility, base = scenario.fertility, context.base
    has_other_pattern = isinstance(fertility, str) and fertility not in ("replacement", "sources")
    if scenario.pattern == "sources" and has_other_pattern:
        raise context.make_error(
            f'pattern goes with replacement, a TFR or a path, and not with "{fertility}".'
        )
    if fertility == "sources" or scenario.pattern == "sources":
        future = _apply_later_years(future, context)

    if fertility in ("current", "sources"):
        return future
    if fertility == "replacement":
        return replace(future, nrr=hold_constant(np.asarray(base.replacement_nrr)))
    if isinstance(fertility, str):
        return replace(future, fertility=_follow_named_projection(fertility, context))
    return _scale_to_tfr(future, context.interpolate_path(fertility, base.schedules.tfr))


def split_fertility_projections(base: BaseYear) -> dict[str, pd.DataFrame]:
    """Return the rows of `fertility_projection_by_age`, by the name of their fertility scenario."""
    rates = base.sources.inputs.get("fertility_projection_by_age")
    if rates is None:
        return {}
    return {str(name): rows for name, rows in rates.groupby("scenario", observed=True)}


def follow_fertility_projection(base: BaseYear, rates: pd.DataFrame) -> Trajectory:
    """Return the trajectory of one fertility scenario's rows. A step takes the rates of its middle year.

    Before those rows start, the base year's rates hold; after their horizon, their last.
    """
    (block,) = split_into_blocks(rates, REGION_YEAR, ["asfr"])
    asfr = regroup_rates(block["asfr"], block.ages, base.ages)

    def fertility(start: int, length: int) -> Floats:
        year = min(base.year + start + length // 2, block.keys["year"].max())
        rows = find_positions(base.keys.assign(year=year), block.keys)
        return np.where((rows >= 0)[:, None], asfr[rows], base.schedules.fertility)

    return fertility


def _apply_later_years(future: FutureRates, context: ScenarioContext) -> FutureRates:
    """Return the future with the fertility and the sex ratio at birth of the sources' later years."""
    keys, sources, ages = context.base.keys, context.base.sources, future.ages
    years = context.years + future.step
    context.check_later_years(sources.fertility_years, "fertility")
    return replace(
        future,
        fertility=follow_source_years(keys, sources.fertility_years, sources.fertility, ages, years),
        sex_ratio=follow_source_years(keys, sources.sex_ratio_years, sources.sex_ratio, ages, years),
    )


def _follow_named_projection(name: str, context: ScenarioContext) -> Trajectory:
    """Return the trajectory of the fertility scenario with a name, and refuse the regions that it lacks."""
    projections, keys = split_fertility_projections(context.base), context.base.keys
    rates = projections.get(name)
    if rates is None:
        rates = projections.get(name.removeprefix("projected_"))
    if rates is None:
        raise context.make_error(
            f'the fertility "{name}" is none of {", ".join(_KEYWORDS)}, and no scenario of '
            f"fertility_projection with rates for {keys['region'].iloc[0]}."
            f"{suggest(name, [*_KEYWORDS, *projections])}"
        )
    context.refuse(f'the fertility scenario "{name}" does not have it.', ~is_among(keys[["region"]], rates))
    return follow_fertility_projection(context.base, rates)


def _scale_to_tfr(future: FutureRates, tfr: Trajectory) -> FutureRates:
    """Return the future with its age pattern of fertility at the level of a trajectory of TFRs."""

    def fertility(start: int, length: int) -> Floats:
        pattern = future.fertility(start, length)
        factors = tfr(start, length) / weighted_total(pattern, future.ages.spans)
        return pattern * factors[:, None]

    return replace(future, fertility=fertility)
