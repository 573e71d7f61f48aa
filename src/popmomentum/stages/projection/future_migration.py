"""A scenario's migrants, as numbers and as rates of departure."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from popmomentum.config.projection import MeanMigration, ProjectionScenario
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.courses import Course
from popmomentum.demography.projection import Future, everyone, project
from popmomentum.frames.keys import is_among
from popmomentum.stages.migration.net_migrants import arrival_shares, net_migrants
from popmomentum.stages.projection.outset import Draft
from popmomentum.stages.projection.source_migrants import (
    GAINS,
    LOSSES,
    RATES,
    later_migrants,
    mean_migrants,
)

_LARGEST_USUAL_SHARE = 0.03  # of a population, a year
_HIGHEST_RATE = 2  # departures per person and year


def with_migration(future: Future, scenario: ProjectionScenario, draft: Draft) -> Future:
    """Return the future with the scenario's migrants. Its fertility and mortality are set already."""
    chosen = scenario.migration
    if chosen == "none":
        return future
    if isinstance(chosen, str | MeanMigration) and "migration" not in draft.outset.sources.inputs:
        raise draft.error("its migration needs a migration source, or migration_from_counts.")
    uncounted_until = np.zeros(len(draft.outset.keys))
    if chosen == "sources":
        flows, uncounted_until = later_migrants(draft)
    elif isinstance(chosen, MeanMigration):
        flows = mean_migrants(chosen.mean, draft)
    elif isinstance(chosen, str):
        flows = mean_migrants(None, draft)
    else:
        flows = _from_numbers(chosen, draft)
    flows = lru_cache(1)(flows)
    in_numbers = replace(future, migrants=lambda *when: flows(*when)[:, GAINS] - flows(*when)[:, LOSSES])
    if scenario.departures == "numbers":
        return in_numbers
    if "migration_totals" in draft.outset.sources.inputs and draft.outset.mixing is None:
        internal = draft.outset.sources.inputs["migration_totals"].query("scope == 'internal'")
        text = (
            "arrivals from other regions stay as numbers while departures follow the population, so the "
            "moves no longer cancel. In spatial_projection they do."
        )
        draft.note("assumption", text, is_among(draft.outset.keys[["region"]], internal))
    if uncounted_until.any():
        flows = lru_cache(1)(_with_stated_numbers(flows, uncounted_until, in_numbers, draft))
    return replace(
        future,
        migrants=lambda *when: flows(*when)[:, GAINS],
        departures=lambda *when: flows(*when)[:, RATES],
    )


def _with_stated_numbers(flows: Course, until: Floats, in_numbers: Future, draft: Draft) -> Course:
    """Return flows whose departures stay numbers for `until` years, in the regions where that is above 0.

    The sources have no population for those years. After them, the rates are the last departures over the
    population that the scenario has then reached.
    """
    outset, step = draft.outset, in_numbers.step
    text = "departures are the sources' numbers while those last, and then rates in the projected population."
    draft.note("assumption", text, until > 0)
    at_risk = outset.persons
    for elapsed, reached in project(
        outset.persons, in_numbers, int(min(until.max(), draft.years)), outset.mixing
    ):
        at_risk = np.where((elapsed < until)[:, None, None], (reached.start + reached.end) / 2, at_risk)

    def moving(start: int, length: int) -> Floats:
        moved = flows(start, length).copy()
        is_stated = start - start % step < until
        is_after = (until > 0) & ~is_stated
        moved[is_stated, GAINS] -= moved[is_stated, LOSSES]
        moved[is_stated, RATES] = 0
        moved[is_after, RATES] = np.minimum(ratio(moved[is_after, LOSSES], at_risk[is_after]), _HIGHEST_RATE)
        return moved

    return moving


def _from_numbers(chosen: float | dict[int, float], draft: Draft) -> Course:
    outset = draft.outset
    keys, given, inputs = outset.keys, outset.given, outset.known_then
    shares, origin, _ = arrival_shares(keys, given, inputs)
    draft.note("assumption", "migrants have the model pattern of ages.", origin == "model")
    draft.note("assumption", "migrants have the ages of the base year's arrivals.", origin != "model")
    first = np.zeros(len(keys))
    starts_from_base = isinstance(chosen, dict) and outset.year not in chosen
    if "migration" in inputs:
        first = everyone(net_migrants(keys, given.ages, inputs["migration"]))
        text = "the path of migrants starts from 0, as those of the base year are unknown."
        draft.note("warning", text, starts_from_base & ~is_among(keys, inputs["migration"]))
    elif starts_from_base:
        draft.note("assumption", "the path of migrants starts from 0, as there is no migration source.")
    largest = max(map(abs, chosen.values())) if isinstance(chosen, dict) else abs(chosen)
    text = f"net migrants exceed {_LARGEST_USUAL_SHARE:.0%} of it a year: each region gets the whole number."
    draft.note("warning", text, largest > _LARGEST_USUAL_SHARE * given.population)
    number, at_risk = draft.along(chosen, first), outset.persons

    def moving(start: int, length: int) -> Floats:
        net = number(start, length)[:, None, None] * shares
        losses = np.maximum(-net, 0)
        return np.stack([np.maximum(net, 0), losses, ratio(losses, at_risk)], axis=1)

    return moving
