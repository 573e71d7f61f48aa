"""A projection's steps as the rows of a table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.projection import Step, everyone
from popmomentum.demography.schedules import total, weighted_total
from popmomentum.demography.structure import indicators
from popmomentum.frames.notes import Notes

# Among the very old, a few departures too many are rounding and error, and say nothing about a scenario.
_WATCHED_BELOW = 80

Figures = dict[str, Floats]


def outcomes(step: Step, ages: AgeGrid, fertility: Floats, lived: Floats) -> Figures:
    """Those of the year in which a step starts, from its rates. `emptied` is what the step itself does."""
    persons, emptied = step.start, np.zeros(step.births.shape)
    if isinstance(step.is_emptied, np.ndarray):
        emptied = everyone(step.is_emptied[..., ages.starts < _WATCHED_BELOW].astype(float))
    return {
        "population": total(total(persons)),
        "women": total(persons[..., 0, :]),
        "births": weighted_total(persons[..., 0, :], fertility),
        "mean_births": step.births,
        "deaths": step.deaths,
        "net_migrants": step.net_migrants,
        "tfr": weighted_total(fertility, ages.spans),
        "e0_female": total(lived[..., 0, :]),
        "e0_male": total(lived[..., 1, :]),
        **indicators(persons[..., 0, :] + persons[..., 1, :], ages),
        "emptied": emptied,
    }


def by_year(keys: pd.DataFrame, kept: np.ndarray, path: Mapping[int, Figures]) -> pd.DataFrame:
    """A row for each kept key and each time elapsed."""
    columns = {name: np.stack([each[name] for each in path.values()], axis=1)[kept] for name in path[0]}
    if "emptied" in columns:
        steps = columns["emptied"]
        columns["emptied"] = np.cumsum(steps, axis=1) - steps > 0
    rows = keys.iloc[np.repeat(np.flatnonzero(kept), len(path))].reset_index(drop=True)
    return rows.assign(
        base_year=rows["year"],
        year=rows["year"] + np.tile(list(path), kept.sum()),
        **{name: values.ravel() for name, values in columns.items()},
    )


def warn_of_emptied(rows: pd.DataFrame, scenario: str | None, notes: Notes) -> None:
    """For a named scenario's rows, or with None for a built-in one's."""
    text = (
        f'In the scenario "{scenario}", departures empty some age groups. Give it departures: rates.'
        if scenario
        else "Projected with the base year's net migrants, it has age groups that departures empty."
    )
    emptied = rows[rows["emptied"]]
    notes.add("warning", text, emptied.assign(year=emptied["base_year"]))
