"""A projection's steps as the rows of a table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.projection import ProjectionStep, count_everyone
from popmomentum.demography.schedules import total, weighted_total
from popmomentum.demography.structure import structure_indicators
from popmomentum.frames.notes import Notes

# Among the very old, a few departures too many are rounding and error, and say nothing about a scenario.
_EMPTIED_BELOW_AGE = 80

# One step's values of a table's columns. The last axis of each is the region.
Outcomes = dict[str, Floats]
# A table's name, and some of its rows.
TablePart = tuple[str, pd.DataFrame]


def measure_outcomes(
    step: ProjectionStep, ages: AgeGrid, fertility: Floats, person_years: Floats
) -> Outcomes:
    """Return the outcomes of the year in which a step starts, given that year's rates.

    `mean_births`, `deaths` and `net_migrants` are yearly means over the step. `emptied` counts the age groups
    that departures empty in the step itself.
    """
    women, men = step.start[..., 0, :], step.start[..., 1, :]
    emptied = np.zeros(step.births.shape)
    if isinstance(step.is_emptied, np.ndarray):
        emptied = count_everyone(step.is_emptied[..., ages.starts < _EMPTIED_BELOW_AGE].astype(float))
    return {
        "population": total(total(step.start)),
        "women": total(women),
        "births": weighted_total(women, fertility),
        "mean_births": step.births,
        "deaths": step.deaths,
        "net_migrants": step.net_migrants,
        "tfr": weighted_total(fertility, ages.spans),
        "e0_female": total(person_years[..., 0, :]),
        "e0_male": total(person_years[..., 1, :]),
        **structure_indicators(women + men, ages),
        "emptied": emptied,
    }


def select_outcomes(outcomes_by_time: Mapping[int, Outcomes], index: int) -> dict[int, Outcomes]:
    """Return one of several projections whose outcomes are stacked on the first axis."""
    return {
        elapsed: {name: values[index] for name, values in outcomes.items()}
        for elapsed, outcomes in outcomes_by_time.items()
    }


def tabulate_by_year(
    keys: pd.DataFrame, is_included: np.ndarray, outcomes_by_time: Mapping[int, Outcomes]
) -> pd.DataFrame:
    """Return a row for each included key and each time, which is given in years since the key's `year`.

    The column `emptied` says whether any earlier step has emptied an age group.
    """
    times = list(outcomes_by_time)
    columns = {}
    for name in outcomes_by_time[0]:
        values = np.stack([outcomes[name] for outcomes in outcomes_by_time.values()], axis=1)
        columns[name] = values[is_included]
    if "emptied" in columns:
        emptied_before = np.cumsum(columns["emptied"], axis=1) - columns["emptied"]
        columns["emptied"] = emptied_before > 0
    rows = keys.iloc[np.repeat(np.flatnonzero(is_included), len(times))].reset_index(drop=True)
    return rows.assign(
        base_year=rows["year"],
        year=rows["year"] + np.tile(times, is_included.sum()),
        **{name: values.ravel() for name, values in columns.items()},
    )


def warn_of_emptied(rows: pd.DataFrame, scenario: str, settings: Projection, notes: Notes) -> None:
    """Warn of the regions in a scenario's rows that have age groups emptied by departures."""
    if scenario in settings.scenarios:
        text = f'In the scenario "{scenario}", departures empty some age groups. Give it departures: rates.'
    else:
        text = "Projected with the base year's net migrants, it has age groups that departures empty."
    emptied = rows[rows["emptied"]]
    notes.add("warning", text, emptied.assign(year=emptied["base_year"]))
