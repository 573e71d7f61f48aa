"""A scenario's migrants, as numbers and as rates of departure.

Every kind of migration first becomes a trajectory of flows, with the axes that `source_flows` describes.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from popmomentum.config.projection import MeanMigration, ProjectionScenario
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.projection import FutureRates, count_everyone, project
from popmomentum.demography.trajectories import Trajectory
from popmomentum.frames.keys import is_among
from popmomentum.stages.migration.net_migrants import choose_arrival_ages, net_migrants
from popmomentum.stages.projection.scenario_context import ScenarioContext
from popmomentum.stages.projection.source_flows import GAINS, LOSSES, RATES
from popmomentum.stages.projection.source_migrants import follow_later_migrants, hold_mean_migrants

_LARGEST_USUAL_SHARE = 0.03  # of a population, a year
_HIGHEST_RATE = 2  # departures per person and year


def apply_migration(
    future: FutureRates, scenario: ProjectionScenario, context: ScenarioContext
) -> FutureRates:
    """Return the future with the scenario's migrants. Its fertility and mortality must be set already."""
    migration = scenario.migration
    if migration == "none":
        return future
    if isinstance(migration, str | MeanMigration) and "migration" not in context.base.sources.inputs:
        raise context.make_error("its migration needs a migration source, or migration_from_counts.")

    uncounted_until = np.zeros(len(context.base.keys))
    if migration == "sources":
        flows, uncounted_until = follow_later_migrants(context)
    elif isinstance(migration, MeanMigration):
        flows = hold_mean_migrants(migration.mean, context)
    elif isinstance(migration, str):  # "current"
        flows = hold_mean_migrants(None, context)
    else:
        flows = _follow_net_numbers(migration, context)
    flows = lru_cache(1)(flows)  # each step reads its flows twice

    if scenario.departures == "numbers":
        return _apply_as_numbers(future, flows)
    _note_unbalanced_moves(context)
    if uncounted_until.any():
        flows = lru_cache(1)(_keep_stated_departures(future, flows, uncounted_until, context))
    return _apply_as_rates(future, flows)


def _apply_as_numbers(future: FutureRates, flows: Trajectory) -> FutureRates:
    """Return the future with both arrivals and departures as numbers."""

    def migrants(start: int, length: int) -> Floats:
        return flows(start, length)[:, GAINS] - flows(start, length)[:, LOSSES]

    return replace(future, migrants=migrants)


def _apply_as_rates(future: FutureRates, flows: Trajectory) -> FutureRates:
    """Return the future with arrivals as numbers, and departures as rates."""
    return replace(
        future,
        migrants=lambda start, length: flows(start, length)[:, GAINS],
        departures=lambda start, length: flows(start, length)[:, RATES],
    )


def _note_unbalanced_moves(context: ScenarioContext) -> None:
    """Say that internal moves stop cancelling with departures as rates, unless a system makes the moves."""
    base = context.base
    if "migration_totals" not in base.sources.inputs or base.mixing is not None:
        return
    internal = base.sources.inputs["migration_totals"].query("scope == 'internal'")
    text = (
        "arrivals from other regions stay as numbers while departures follow the population, so the "
        "moves no longer cancel. In spatial_projection they do."
    )
    context.note("assumption", text, is_among(base.keys[["region"]], internal))


def _keep_stated_departures(
    future: FutureRates, flows: Trajectory, until: Floats, context: ScenarioContext
) -> Trajectory:
    """Return flows whose departures stay numbers for `until` years, in the regions where that is above 0.

    The sources have no population for those years. After them, the rates are the last departures over the
    population that the scenario has then reached.
    """
    base, step_length = context.base, future.step
    text = "departures are the sources' numbers while those last, and then rates in the projected population."
    context.note("assumption", text, until > 0)
    at_risk = base.persons
    years = int(min(until.max(), context.years))
    for elapsed, step in project(base.persons, _apply_as_numbers(future, flows), years, base.mixing):
        at_risk = np.where((elapsed < until)[:, None, None], (step.start + step.end) / 2, at_risk)

    def trajectory(start: int, length: int) -> Floats:
        step_flows = flows(start, length).copy()
        is_stated = start - start % step_length < until
        step_flows[is_stated, GAINS] -= step_flows[is_stated, LOSSES]
        step_flows[is_stated, RATES] = 0
        is_after = (until > 0) & ~is_stated
        rates = ratio(step_flows[is_after, LOSSES], at_risk[is_after])
        step_flows[is_after, RATES] = np.minimum(rates, _HIGHEST_RATE)
        return step_flows

    return trajectory


def _follow_net_numbers(path: float | dict[int, float], context: ScenarioContext) -> Trajectory:
    """Return the flows for a yearly number of net migrants, or a path of them, at the ages of arrivals."""
    base = context.base
    shares, source_of_ages, _ = choose_arrival_ages(base.keys, base.schedules, base.known_inputs)
    context.note("assumption", "migrants have the model pattern of ages.", source_of_ages == "model")
    text = "migrants have the ages of the base year's arrivals."
    context.note("assumption", text, source_of_ages != "model")
    if isinstance(path, dict) and base.year not in path:
        _note_start_from_zero(context)
    _warn_of_large_numbers(path, context)

    base_migrants = np.zeros(len(base.keys))
    if "migration" in base.known_inputs:
        base_migrants = count_everyone(net_migrants(base.keys, base.ages, base.known_inputs["migration"]))
    net_numbers = context.interpolate_path(path, base_migrants)
    at_risk = base.persons

    def trajectory(start: int, length: int) -> Floats:
        net = net_numbers(start, length)[:, None, None] * shares
        gains, losses = np.maximum(net, 0), np.maximum(-net, 0)
        return np.stack([gains, losses, ratio(losses, at_risk)], axis=1)

    return trajectory


def _note_start_from_zero(context: ScenarioContext) -> None:
    """Say which regions have no migrants in the base year for a path to start from."""
    inputs = context.base.known_inputs
    if "migration" in inputs:
        text = "the path of migrants starts from 0, as those of the base year are unknown."
        context.note("warning", text, ~is_among(context.base.keys, inputs["migration"]))
    else:
        context.note("assumption", "the path of migrants starts from 0, as there is no migration source.")


def _warn_of_large_numbers(path: float | dict[int, float], context: ScenarioContext) -> None:
    numbers = list(path.values()) if isinstance(path, dict) else [path]
    largest = max(abs(number) for number in numbers)
    text = f"net migrants exceed {_LARGEST_USUAL_SHARE:.0%} of it a year: each region gets the whole number."
    context.note("warning", text, largest > _LARGEST_USUAL_SHARE * context.base.schedules.population)
