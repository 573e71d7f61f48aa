"""A scenario's migrants, as numbers and as rates of departure."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from popmomentum.config.projection import MeanMigration, ProjectionScenario
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.courses import Course, constant
from popmomentum.demography.projection import Future, by_sex, everyone
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.stages.migration.nearest import nearest_years
from popmomentum.stages.migration.net_migrants import arrival_shares, gains_and_losses, net_migrants
from popmomentum.stages.projection.outset import Draft
from popmomentum.stages.projection.source_years import beside, course_of

_LARGEST_USUAL_SHARE = 0.03  # of a population, a year


def with_migration(future: Future, scenario: ProjectionScenario, draft: Draft) -> Future:
    chosen, as_rates = scenario.migration, scenario.departures == "rates"
    if chosen == "none":
        return future
    if isinstance(chosen, str | MeanMigration):
        moving = _from_table(chosen, as_rates, draft)
    else:
        moving = _from_numbers(chosen, as_rates, draft)
    moving = lru_cache(1)(moving)
    return replace(
        future,
        migrants=lambda *when: moving(*when)[:, 0],
        departures=(lambda *when: moving(*when)[:, 1]) if as_rates else None,
    )


def _from_table(chosen: str | MeanMigration, as_rates: bool, draft: Draft) -> Course:
    keys, sources, ages = draft.outset.keys, draft.outset.sources, draft.outset.given.ages
    if "migration" not in sources.inputs:
        raise draft.error("its migration needs a migration source, or migration_from_counts.")
    available, values = sources.migration_years, partial(_flows, sources.inputs, as_rates)
    if chosen == "sources":
        draft.check_later_years(available, "migration")
        lacking = keys[~is_among(keys[["region"]], available)].assign(period=1, is_calendar_year=False)
        return course_of(
            keys, pd.concat([available, lacking]), values, ages, draft.years + int(ages.widths[0])
        )

    years = chosen.mean if isinstance(chosen, MeanMigration) else [draft.outset.year]
    rows = beside(keys, available[available["year"].map(years.__contains__).astype(bool)])
    counts = np.bincount(rows["owner"], minlength=len(keys))
    if isinstance(years, list):
        for year in years:
            draft.refuse(f"it has no migrants for {year}.", ~is_among(keys.assign(year=year), rows))
    else:
        draft.refuse("it has no migrants in the years of the mean.", counts == 0)
        listed = rows.groupby("owner")["year"].agg(lambda own: ", ".join(map(str, own)))
        draft.note("assumption", [f"migration is the mean of {each}." for each in listed], counts > 0)
    sums = np.zeros((len(keys), 2, 2, len(ages)))
    np.add.at(sums, rows["owner"].to_numpy(), values(rows, ages))
    return constant(sums / np.maximum(counts, 1)[:, None, None, None])


def _flows(inputs: Inputs, as_rates: bool, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
    """Each region-year's numbers and rates, by sex and age."""
    gains, losses = gains_and_losses(inputs["migration"], keys, ages)
    if not as_rates:
        return _paired(gains, losses, None)
    counted, schedules = nearest_years(keys, inputs["schedule_constants"]), inputs["schedules"]
    counts = list(blocks(schedules[is_among(schedules[REGION_YEAR], counted)], REGION_YEAR, ["women", "men"]))
    return _paired(
        gains, losses, by_sex(*(gathered(counted, counts, name, ages) for name in ("women", "men")))
    )


def _paired(gains: Floats, losses: Floats, at_risk: Floats | None) -> Floats:
    if at_risk is None:
        return np.stack([gains - losses, np.zeros_like(gains)], axis=1)
    return np.stack([gains, ratio(losses, at_risk)], axis=1)


def _from_numbers(chosen: float | dict[int, float], as_rates: bool, draft: Draft) -> Course:
    keys, given, inputs = draft.outset.keys, draft.outset.given, draft.outset.sources.inputs
    shares, origin, _ = arrival_shares(keys, given, inputs)
    draft.note("assumption", "migrants have the model pattern of ages.", origin == "model")
    draft.note("assumption", "migrants have the ages of the base year's arrivals.", origin != "model")
    first = np.zeros(len(keys))
    if "migration" in inputs:
        first = everyone(net_migrants(keys, given.ages, inputs["migration"]))
    largest = max(map(abs, chosen.values())) if isinstance(chosen, dict) else abs(chosen)
    text = f"net migrants exceed {_LARGEST_USUAL_SHARE:.0%} of it a year: each region gets the whole number."
    draft.note("warning", text, largest > _LARGEST_USUAL_SHARE * given.population)
    number, at_risk = draft.along(chosen, first), draft.outset.persons if as_rates else None

    def moving(start: int, length: int) -> Floats:
        net = number(start, length)[:, None, None] * shares
        return _paired(np.maximum(net, 0), np.maximum(-net, 0), at_risk)

    return moving
