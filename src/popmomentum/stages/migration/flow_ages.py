"""Each flow's migrants by sex and by age at the move, on the ages of the schedules."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Block, blocks
from popmomentum.frames.keys import positions, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, Trait, has_trait
from popmomentum.stages.common.screening import spread_unknown_ages
from popmomentum.stages.migration.flow_accounts import FLOW, SCOPE

_SHARES = {"female": (1, 0), "male": (0, 1), "both": (0.5, 0.5)}
_OLDER_BY = {Trait.AGE_AT_START: 0.5, Trait.CENSUS_TRANSITION: -2.5}


def migrants_by_age(
    flows: pd.DataFrame, rows: pd.DataFrame, given: Schedules, emigrants_older_by: float | None, notes: Notes
) -> tuple[Floats, np.ndarray]:
    """Migrants by flow, sex and age, and which flows are modelled. `given` has a row for each flow."""
    migrants = np.zeros((len(flows), 2, len(given.ages)))
    modelled = np.zeros(len(flows), dtype=bool)
    rows = rows[positions(rows[FLOW], flows) >= 0]
    aged = spread_unknown_ages(rows[rows["age"] != ALL_AGES], [*FLOW, "sex"], "migration", notes)
    for block in blocks(aged, [*FLOW, "sex"], ["value", "traits"]):
        found = positions(block.keys[FLOW], flows)
        counts = _at_the_move(block, given.ages, given.female_years[found], notes)
        np.add.at(migrants, found, _by_sex(block.keys)[..., None] * counts[:, None])
    unsexed = rows[(rows["sex"] == "both") & (rows["age"] != ALL_AGES)]
    notes.add("assumption", "Migrants of both sexes are taken to be half women.", unsexed)
    modelled[positions(unsexed[FLOW], flows)] = True

    sums = rows[rows["age"] == ALL_AGES]
    found = positions(sums[FLOW], flows)
    pattern = _pattern(flows, found, migrants, given, emigrants_older_by, notes)
    pattern *= np.where((sums["sex"] == "both").to_numpy()[:, None], 1, _by_sex(sums))[..., None]
    np.add.at(
        migrants,
        found,
        ratio(pattern, pattern.sum(axis=(1, 2), keepdims=True)) * sums["value"].to_numpy()[:, None, None],
    )
    modelled[found] = True
    return migrants, modelled


def _by_sex(keys: pd.DataFrame) -> Floats:
    return np.array(list(_SHARES.values()))[pd.Index(list(_SHARES)).get_indexer(keys["sex"])]


def _at_the_move(block: Block, ages: AgeGrid, person_years: Floats, notes: Notes) -> Floats:
    keys = block.keys.assign(traits=np.bitwise_or.reduce(block["traits"].astype(np.uint16), axis=-1))
    if block.gap is not None:
        notes.add("warning", f"The migration source skips ages from {block.gap}; they count as empty.", keys)
    first = int(block.starts[0] == BORN_IN_YEAR)
    closed = slice(first, -1 if block.widths[-1] == OPEN else None)
    bounds = np.union1d(block.starts[first:], (block.starts + block.widths)[closed])
    counts = np.zeros((len(keys), max(len(bounds) - 1, 0)))
    counts[:, np.searchsorted(bounds, block.starts[closed])] = block["value"][:, closed]
    shifts = np.select([has_trait(keys, trait) for trait in _OLDER_BY], list(_OLDER_BY.values()), 0)
    notes.add(
        "assumption", "Migrants by age at the start of the year are made half a year older.", keys[shifts > 0]
    )

    result = np.zeros((len(keys), len(ages)))
    for shift in np.unique(shifts) if counts.size else ():
        result[shifts == shift] = regroup(
            counts[shifts == shift], AgeGrid(tuple(bounds)), _from_any_age(ages), shift
        )
    result[:, 0] += block["value"][:, :first].sum(axis=-1)
    if block.widths[-1] == OPEN:
        # The oldest are spread as the life table's person-years are.
        weights = (person_years + 1e-12) * (ages.starts + ages.widths > block.starts[-1])
        result += block["value"][:, -1:] * weights / total(weights)[:, None]
    return result


def _from_any_age(ages: AgeGrid) -> AgeGrid:
    """Those whom a shift would make unborn stay in the first group."""
    return replace(ages, bounds=(-10.0, *ages.bounds[1:]))


def _pattern(
    flows: pd.DataFrame,
    found: np.ndarray,
    migrants: Floats,
    given: Schedules,
    older_by: float | None,
    notes: Notes,
) -> Floats:
    """By sex and age, for flows with totals alone: the arrivals' ages for departures, else a model."""
    scopes = np.unique(series_ids(flows, SCOPE), return_inverse=True)[1]
    arrivals = np.zeros((len(flows), *migrants.shape[1:]))
    np.add.at(
        arrivals, scopes, np.maximum(migrants, 0) * (flows["direction"] == "in").to_numpy()[:, None, None]
    )
    keys, arrivals = flows.iloc[found], arrivals[scopes[found]]
    follows = (
        (keys["direction"] == "out").to_numpy() & (total(arrivals) > 0).all(axis=-1) & (older_by is not None)
    )
    abroad = follows & (keys["scope"] != "internal").to_numpy()
    if abroad.any():
        arrivals[abroad] = regroup(arrivals[abroad], given.ages, given.ages, older_by or 0)
        notes.add(
            "assumption",
            f"Emigrants are modelled as immigrants who are {older_by:g} years older.",
            keys[abroad],
        )
    notes.add(
        "assumption", "Internal departures are modelled on the arrivals' ages.", keys[follows & ~abroad]
    )
    notes.add("assumption", "Migrants without ages are modelled by a Rogers-Castro pattern.", keys[~follows])
    return np.where(
        follows[:, None, None], arrivals, rogers_castro(given.ages, given.female_years[found])[:, None]
    )
