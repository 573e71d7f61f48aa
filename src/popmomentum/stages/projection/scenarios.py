"""The runs of a projection: the built-in scenarios, and those that the config names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from popmomentum.config.projection import Projection
from popmomentum.demography.courses import constant
from popmomentum.demography.projection import Future, towards_replacement
from popmomentum.frames.keys import is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.net_migrants import net_migrants
from popmomentum.stages.projection.future_fertility import (
    fertility_scenarios,
    projected_fertility,
    with_fertility,
)
from popmomentum.stages.projection.future_migration import with_migration
from popmomentum.stages.projection.future_mortality import person_years
from popmomentum.stages.projection.outset import Draft, Outset

_LONGEST = 1000  # years


@dataclass(frozen=True)
class Run:
    scenario: str
    migration: str
    future: Future
    years: int
    kept: np.ndarray  # the regions that have it


def built_in(outset: Outset, settings: Projection) -> Iterator[Run]:
    """Those that start from the observed population, each without migration and then with the base year's."""
    keys, given, inputs = outset.keys, outset.given, outset.known_then
    everywhere, nrr = np.ones(len(keys), dtype=bool), outset.replacement_nrr
    courses = {"current": constant(given.fertility), "replacement": towards_replacement(given, 0, nrr)}
    courses |= {
        f"replacement_in_{years}": towards_replacement(given, years, nrr) for years in settings.replacement_in
    }
    scenarios = {name: (course, everywhere) for name, course in courses.items()}
    for name, rates in fertility_scenarios(outset).items():
        scenarios[f"projected_{name}"] = projected_fertility(outset, rates), is_among(keys[["region"]], rates)
    if has_migration := "migration" in inputs:
        migrants = constant(net_migrants(keys, given.ages, inputs["migration"]))
        has_migrants = is_among(keys, inputs["migration"])
    for name, (fertility, kept) in scenarios.items():
        closed = Future.held(given, fertility)
        yield Run(name, "none", closed, settings.years, kept)
        if has_migration:
            yield Run(
                name, "current", replace(closed, migrants=migrants), settings.years, kept & has_migrants
            )


def named(outset: Outset, settings: Projection, notes: Notes) -> Iterator[Run]:
    for name, scenario in settings.scenarios.items():
        years = settings.years if scenario.until is None else scenario.until - outset.year
        draft = Draft(name, outset, years, notes)
        if not 0 < years <= _LONGEST:
            raise draft.error(f"until must be 1 to {_LONGEST} years after the base year, {outset.year}.")
        future = with_fertility(Future.held(outset.given), scenario, draft)
        future = replace(future, person_years=person_years(scenario, draft) or future.person_years)
        future = with_migration(future, scenario, draft)
        kept = ~np.any([np.zeros(len(outset.keys)), *draft.refused], axis=0)
        yield Run(name, scenario.migration_kind, future, years, kept)
