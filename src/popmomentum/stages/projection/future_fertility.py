"""A scenario's fertility."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.projection import ProjectionScenario
from popmomentum.demography.ages import Floats, regroup_rates
from popmomentum.demography.courses import Course, constant
from popmomentum.demography.projection import Future
from popmomentum.demography.schedules import weighted_total
from popmomentum.errors import suggest
from popmomentum.frames.blocks import blocks
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.stages.projection.outset import Draft, Outset
from popmomentum.stages.projection.source_years import course_of

_WORDS = ("current", "replacement", "sources")


def with_fertility(future: Future, scenario: ProjectionScenario, draft: Draft) -> Future:
    chosen, outset = scenario.fertility, draft.outset
    if scenario.pattern == "sources" and isinstance(chosen, str) and chosen not in _WORDS[1:]:
        raise draft.error(f'pattern goes with replacement, a TFR or a path, and not with "{chosen}".')
    if "sources" in (chosen, scenario.pattern):
        future = _from_sources(future, draft)
    if chosen in _WORDS:
        return replace(
            future, nrr=constant(np.asarray(outset.replacement_nrr)) if chosen == "replacement" else None
        )
    if isinstance(chosen, str):
        return replace(future, fertility=_named(chosen, draft))
    pattern, tfr = future.fertility, draft.along(chosen, outset.given.tfr)

    def fertility(start: int, length: int) -> Floats:
        rates = pattern(start, length)
        return rates * (tfr(start, length) / weighted_total(rates, future.ages.spans))[:, None]

    return replace(future, fertility=fertility)


def fertility_scenarios(outset: Outset) -> dict[str, pd.DataFrame]:
    rates = outset.sources.inputs.get("fertility_projection_by_age")
    return {} if rates is None else {str(name): own for name, own in rates.groupby("scenario", observed=True)}


def projected_fertility(outset: Outset, rates: pd.DataFrame) -> Course:
    """Before a fertility projection starts, the base year's rates hold; after its horizon, its last."""
    (block,) = blocks(rates, REGION_YEAR, ["asfr"])
    regrouped = regroup_rates(block["asfr"], block.ages, outset.given.ages)

    def fertility(start: int, length: int) -> Floats:
        year = min(outset.year + start + length // 2, block.keys["year"].max())
        found = positions(outset.keys.assign(year=year), block.keys)
        return np.where((found >= 0)[:, None], regrouped[found], outset.given.fertility)

    return fertility


def _from_sources(future: Future, draft: Draft) -> Future:
    keys, sources, years = draft.outset.keys, draft.outset.sources, draft.years + future.step
    draft.check_later_years(sources.fertility_years, "fertility")
    return replace(
        future,
        fertility=course_of(keys, sources.fertility_years, sources.fertility, future.ages, years),
        sex_ratio=course_of(keys, sources.constants_years, sources.sex_ratio, future.ages, years),
    )


def _named(name: str, draft: Draft) -> Course:
    known, keys = fertility_scenarios(draft.outset), draft.outset.keys
    rates = known.get(name, known.get(name.removeprefix("projected_")))
    if rates is None:
        raise draft.error(
            f'the fertility "{name}" is none of {", ".join(_WORDS)}, and no scenario of fertility_projection '
            f"with rates for {keys['region'].iloc[0]}.{suggest(name, [*_WORDS, *known])}"
        )
    draft.refuse(f'the fertility scenario "{name}" does not have it.', ~is_among(keys[["region"]], rates))
    return projected_fertility(draft.outset, rates)
