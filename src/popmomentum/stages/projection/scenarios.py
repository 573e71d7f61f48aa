"""From scenarios to the rates that are projected: the built-in scenarios, and those that the config names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from popmomentum.config.projection import Projection
from popmomentum.demography.projection import FutureRates, ramp_to_replacement
from popmomentum.demography.trajectories import Trajectory, hold_constant
from popmomentum.frames.keys import is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.net_migrants import net_migrants
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.future_fertility import (
    apply_fertility,
    follow_fertility_projection,
    split_fertility_projections,
)
from popmomentum.stages.projection.future_migration import apply_migration
from popmomentum.stages.projection.future_mortality import apply_mortality
from popmomentum.stages.projection.scenario_context import ScenarioContext

_MOST_YEARS = 1000


@dataclass(frozen=True)
class Variant:
    """A scenario with one kind of migration, ready to be projected for a batch of regions.

    A named scenario has one variant. A built-in one has one without migrants, and may have one with them.
    """

    scenario: str
    migration: str  # its value in the tables' column `migration`, such as "none" or "current"
    future: FutureRates
    years: int  # how far it runs from the base year
    is_included: np.ndarray  # by region: all are projected, but only these get rows

    @property
    def closed_future(self) -> FutureRates:
        """The variant's fertility and mortality, with no migration."""
        return replace(self.future, migrants=None, departures=None)


def build_built_in_variants(base: BaseYear, settings: Projection) -> Iterator[Variant]:
    """Yield the built-in scenarios that start from the observed population.

    Each comes without migration and then, if the dataset has migrants, with the base year's.
    """
    inputs = base.known_inputs
    migrants = None
    if "migration" in inputs:
        migrants = hold_constant(net_migrants(base.keys, base.ages, inputs["migration"]))
        has_migrants = is_among(base.keys, inputs["migration"])
    for name, fertility, has_fertility in _build_built_in_fertility(base, settings):
        closed = FutureRates.from_schedules(base.schedules, fertility)
        yield Variant(name, "none", closed, settings.years, has_fertility)
        if migrants is not None:
            future = replace(closed, migrants=migrants)
            yield Variant(name, "current", future, settings.years, has_fertility & has_migrants)


def build_named_variants(base: BaseYear, settings: Projection, notes: Notes) -> Iterator[Variant]:
    """Yield the config's scenarios. Each starts from the base year's rates, and sets the three components."""
    for name, scenario in settings.scenarios.items():
        years = settings.years if scenario.until is None else scenario.until - base.year
        context = ScenarioContext(name, base, years, notes)
        if not 0 < years <= _MOST_YEARS:
            raise context.make_error(
                f"until must be 1 to {_MOST_YEARS} years after the base year, {base.year}."
            )
        future = FutureRates.from_schedules(base.schedules)
        future = apply_fertility(future, scenario, context)
        future = apply_mortality(future, scenario, context)
        future = apply_migration(future, scenario, context)
        yield Variant(name, scenario.migration_kind, future, years, ~context.is_refused)


def _build_built_in_fertility(
    base: BaseYear, settings: Projection
) -> Iterator[tuple[str, Trajectory, np.ndarray]]:
    """Yield each built-in scenario's name, its trajectory of fertility, and which regions have that."""
    schedules, nrr = base.schedules, base.replacement_nrr
    everywhere = np.ones(len(base.keys), dtype=bool)
    yield "current", hold_constant(schedules.fertility), everywhere
    yield "replacement", ramp_to_replacement(schedules, 0, nrr), everywhere
    for years in dict.fromkeys(settings.replacement_in):  # the config may name one twice
        yield f"replacement_in_{years}", ramp_to_replacement(schedules, years, nrr), everywhere
    for name, rates in split_fertility_projections(base).items():
        has_rates = is_among(base.keys[["region"]], rates)
        yield f"projected_{name}", follow_fertility_projection(base, rates), has_rates
