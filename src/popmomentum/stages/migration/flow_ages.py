"""Each flow's migrants by sex and by age at the move, on the ages of the schedules."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Block, split_into_blocks
from popmomentum.frames.keys import encode_keys, find_positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, Trait, has_trait
from popmomentum.stages.common.screening import spread_unknown_ages
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS, SCOPE_KEYS

_SEX_SHARES = {"female": (1, 0), "male": (0, 1), "both": (0.5, 0.5)}  # of women and of men
# The years by which migrants are older at the move than the source has them.
_OLDER_BY = {Trait.AGE_AT_START: 0.5, Trait.CENSUS_TRANSITION: -2.5}
_BEFORE_BIRTH = -10.0  # an age that no shift reaches


def distribute_migrants(
    flows: pd.DataFrame,
    rows: pd.DataFrame,
    schedules: Schedules,
    emigrants_older_by: float | None,
    notes: Notes,
) -> tuple[Floats, np.ndarray]:
    """Return migrants a year by flow, sex and age, and which flows' ages or sexes are modelled.

    `rows` are the yearly migrants on the source's ages, and `schedules` has a row for each flow.
    """
    rows = rows[find_positions(rows[FLOW_KEYS], flows) >= 0]
    with_ages, without_ages = rows[rows["age"] != ALL_AGES], rows[rows["age"] == ALL_AGES]
    migrants = _sum_by_sex_and_age(flows, with_ages, schedules, notes)
    unsexed = with_ages[with_ages["sex"] == "both"]
    notes.add("assumption", "Migrants of both sexes are taken to be half women.", unsexed)

    flow_positions = find_positions(without_ages[FLOW_KEYS], flows)
    pattern = _choose_age_pattern(flows, flow_positions, migrants, schedules, emigrants_older_by, notes)
    # A total of one sex takes that sex's pattern alone.
    is_both_sexes = (without_ages["sex"] == "both").to_numpy()
    pattern *= np.where(is_both_sexes[:, None], 1, _get_sex_shares(without_ages))[..., None]
    shares = ratio(pattern, pattern.sum(axis=(1, 2), keepdims=True))
    np.add.at(migrants, flow_positions, shares * without_ages["value"].to_numpy()[:, None, None])

    is_modelled = np.zeros(len(flows), dtype=bool)
    is_modelled[find_positions(unsexed[FLOW_KEYS], flows)] = True
    is_modelled[flow_positions] = True
    return migrants, is_modelled


def _sum_by_sex_and_age(
    flows: pd.DataFrame, rows: pd.DataFrame, schedules: Schedules, notes: Notes
) -> Floats:
    """Return the migrants of rows that have ages, by flow, sex and the schedules' ages."""
    migrants = np.zeros((len(flows), 2, len(schedules.ages)))
    rows = spread_unknown_ages(rows, [*FLOW_KEYS, "sex"], "migration", notes)
    for block in split_into_blocks(rows, [*FLOW_KEYS, "sex"], ["value", "traits"]):
        flow_positions = find_positions(block.keys[FLOW_KEYS], flows)
        counts = _regroup_by_age_at_move(block, schedules.ages, schedules.female_years[flow_positions], notes)
        np.add.at(migrants, flow_positions, _get_sex_shares(block.keys)[..., None] * counts[:, None])
    return migrants


def _get_sex_shares(keys: pd.DataFrame) -> Floats:
    """Return the shares of women and of men in each row."""
    return np.array(list(_SEX_SHARES.values()))[pd.Index(list(_SEX_SHARES)).get_indexer(keys["sex"])]


def _regroup_by_age_at_move(block: Block, ages: AgeGrid, person_years: Floats, notes: Notes) -> Floats:
    """Return a block's migrants by series and by their age at the move, in the groups of `ages`."""
    keys = block.keys.assign(traits=np.bitwise_or.reduce(block["traits"].astype(np.uint16), axis=-1))
    if block.gap is not None:
        notes.add("warning", f"The migration source skips ages from {block.gap}; they count as empty.", keys)
    shifts = np.select([has_trait(keys, trait) for trait in _OLDER_BY], list(_OLDER_BY.values()), 0)
    text = "Migrants by age at the start of the year are made half a year older."
    notes.add("assumption", text, keys[shifts > 0])

    migrants = np.zeros((len(keys), len(ages)))
    bounds, counts = _take_closed_groups(block)
    if counts.size:
        for shift in np.unique(shifts):
            has_shift = shifts == shift
            migrants[has_shift] = regroup(
                counts[has_shift], AgeGrid(tuple(bounds)), _extend_before_birth(ages), shift
            )
    if _has_newborns_apart(block):
        migrants[:, 0] += block["value"][:, 0]
    if block.widths[-1] == OPEN:
        # The oldest are spread as the life table's person-years are.
        share_below = np.clip((block.starts[-1] - ages.starts) / ages.widths, 0, 1)
        weights = (person_years + 1e-12) * (1 - share_below)
        migrants += block["value"][:, -1:] * weights / total(weights)[:, None]
    return migrants


def _has_newborns_apart(block: Block) -> bool:
    """Return whether those born in the year are a group of their own, and not a part of the first."""
    return bool(block.starts[0] == BORN_IN_YEAR and block.widths[0] == 1)


def _take_closed_groups(block: Block) -> tuple[np.ndarray, Floats]:
    """Return the bounds of a block's age groups and the migrants between them, with 0 in any gap.

    A group of those born in the year, and the open group, are left out.
    """
    first = 1 if _has_newborns_apart(block) else 0
    closed = slice(first, -1 if block.widths[-1] == OPEN else None)
    bounds = np.union1d(block.starts[first:], (block.starts + block.widths)[closed])
    counts = np.zeros((len(block.keys), max(len(bounds) - 1, 0)))
    counts[:, np.searchsorted(bounds, block.starts[closed])] = block["value"][:, closed]
    # A wider group with those born in the year starts at birth, once it is half a year older.
    return np.maximum(bounds, -0.5), counts


def _extend_before_birth(ages: AgeGrid) -> AgeGrid:
    """Return the grid with a first group that also keeps those whom a shift would make unborn."""
    return replace(ages, bounds=(_BEFORE_BIRTH, *ages.bounds[1:]))


def _choose_age_pattern(
    flows: pd.DataFrame,
    flow_positions: np.ndarray,
    migrants: Floats,
    schedules: Schedules,
    emigrants_older_by: float | None,
    notes: Notes,
) -> Floats:
    """Return weights by sex and age for the flows at some positions, which have totals alone.

    Departures follow the arrivals of their scope, if those have both sexes and `emigrants_older_by` is set.
    All others follow Rogers and Castro's model.
    """
    keys = flows.iloc[flow_positions]
    arrivals = _sum_arrivals_in_scope(flows, migrants)[flow_positions]
    follows_arrivals = np.zeros(len(keys), dtype=bool)
    if emigrants_older_by is not None:
        follows_arrivals = (keys["direction"] == "out").to_numpy() & (total(arrivals) > 0).all(axis=-1)
        is_abroad = follows_arrivals & (keys["scope"] != "internal").to_numpy()
        if is_abroad.any():
            ages = schedules.ages
            arrivals[is_abroad] = regroup(arrivals[is_abroad], ages, ages, emigrants_older_by)
            text = f"Emigrants are modelled as immigrants who are {emigrants_older_by:g} years older."
            notes.add("assumption", text, keys[is_abroad])
        text = "Internal departures are modelled on the arrivals' ages."
        notes.add("assumption", text, keys[follows_arrivals & ~is_abroad])
    text = "Migrants without ages are modelled by a Rogers-Castro pattern."
    notes.add("assumption", text, keys[~follows_arrivals])
    model = rogers_castro_shares(schedules.ages, schedules.female_years[flow_positions])
    return np.where(follows_arrivals[:, None, None], arrivals, model[:, None])


def _sum_arrivals_in_scope(flows: pd.DataFrame, migrants: Floats) -> Floats:
    """Return, for each flow, all the arrivals of its region, year and scope, by sex and age."""
    scope_numbers = np.unique(encode_keys(flows, SCOPE_KEYS), return_inverse=True)[1]
    is_in = (flows["direction"] == "in").to_numpy()
    arrivals = np.zeros(migrants.shape)
    np.add.at(arrivals, scope_numbers, np.maximum(migrants, 0) * is_in[:, None, None])
    return arrivals[scope_numbers]
