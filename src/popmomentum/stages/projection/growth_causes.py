"""A projection's growth split into momentum, fertility, mortality and migration (Bongaarts and Bulatao)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import FutureRates, project
from popmomentum.demography.schedules import total
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.outcomes import Outcomes, tabulate_by_year
from popmomentum.stages.projection.scenarios import Variant

_CAUSES = ("momentum", "fertility", "mortality", "migration")

# The population by step and region, for each future and number of years projected from one base year.
ProjectedSizes = dict[tuple[FutureRates, int], Floats]


def tabulate_growth_causes(
    base: BaseYear,
    variants: list[Variant],
    at_replacement: FutureRates,
    known_sizes: ProjectedSizes,
    settings: Projection,
) -> Iterator[pd.DataFrame]:
    """Yield the rows of each scenario. A built-in one has its migrants, in the regions that have any.

    `known_sizes` has most of the projections that the causes need, and gains the others.
    """
    already_split: dict[str, np.ndarray] = {}
    # In reverse, a scenario's variant with migrants comes before its closed one.
    for variant in reversed(variants):
        is_included = variant.is_included
        if variant.scenario in already_split:
            is_included = is_included & ~already_split[variant.scenario]
        already_split[variant.scenario] = variant.is_included
        if not is_included.any():
            continue
        futures = _list_cumulative_futures(variant, at_replacement, settings)
        sizes = [_project_size(base, future, variant.years, known_sizes) for future in futures]
        keys = base.keys.assign(scenario=variant.scenario, run=variant.migration)
        yield tabulate_by_year(keys, is_included, _split_growth(sizes, variant.future.step))


def _list_cumulative_futures(
    variant: Variant, at_replacement: FutureRates, settings: Projection
) -> list[FutureRates]:
    """Return four futures, each of which adds one of the causes to the one before."""
    closed = variant.closed_future
    with_base_mortality = closed
    scenario = settings.scenarios.get(variant.scenario)
    if scenario is not None and scenario.mortality != "current":
        with_base_mortality = replace(closed, person_years=at_replacement.person_years)
    return [at_replacement, with_base_mortality, closed, variant.future]


def _project_size(base: BaseYear, future: FutureRates, years: int, known_sizes: ProjectedSizes) -> Floats:
    """Return the population by step and region, projecting it only if it is not known yet."""
    if (future, years) not in known_sizes:
        steps = project(base.persons, future, years)
        known_sizes[future, years] = np.array([total(total(step.start)) for _, step in steps])
    return known_sizes[future, years]


def _split_growth(sizes: list[Floats], step_length: int) -> dict[int, Outcomes]:
    """Return each cause's part of the change at each time, from the sizes under the four futures."""
    unchanged = np.broadcast_to(sizes[0][0], sizes[0].shape)
    differences = np.diff([unchanged, *sizes], axis=0)
    columns = dict(zip(_CAUSES, differences, strict=True))
    columns["change"] = sizes[-1] - sizes[-1][0]
    return {
        number * step_length: {name: values[number] for name, values in columns.items()}
        for number in range(len(unchanged))
    }
