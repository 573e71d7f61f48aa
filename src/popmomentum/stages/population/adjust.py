"""The population at mid-year, adjusted for census undercoverage."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, Tables, build_frame_by_age, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import is_in_years
from popmomentum.stages.population.counts import move_to_mid_year, screen_counts, split_wide_groups
from popmomentum.stages.population.undercoverage import find_undercoverage_rates

_COUNT_COLUMNS = ("enumerated", "smoothed", "population")
_CELL = [*REGION_YEAR_SEX, "age"]
_HALF_TOLERANCE = 0.001  # a member whose share of its group is this near to a half gets a warning


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return the adjusted counts. `member_population` has those of replaced members and of other years."""
    source, groups = inputs["sources/population"], RegionGroups.from_inputs(inputs)
    is_old_territory = has_trait(source, Trait.OLD_TERRITORY)
    is_wanted = is_in_years(source, settings.years)
    unrecorded = Notes("unrecorded", "skip")
    wanted = list(screen_counts(source[is_wanted & ~is_old_territory], notes))
    # Counts outside the dataset's years serve only to move others to mid-year, and as denominators.
    other_years = list(screen_counts(source[~is_wanted & ~is_old_territory], unrecorded))
    old_territory = list(screen_counts(source[is_old_territory], unrecorded))

    counts = stack(
        [
            *_adjust_at_mid_year(wanted, [*other_years, *old_territory], inputs, groups, notes),
            *_adjust_at_mid_year(other_years, [*wanted, *old_territory], inputs, groups, unrecorded),
        ]
    )
    if counts.empty:
        return dict.fromkeys(("population", "member_population", "original_counts"), counts)
    is_published = is_in_years(counts, settings.years) & ~groups.is_replaced(counts)
    return {
        "population": counts[is_published],
        "member_population": counts[~is_published],
        "original_counts": _original_counts(wanted, old_territory, counts[is_published], inputs),
    }


def _adjust_at_mid_year(
    counts: list[Block], neighbours: list[Block], inputs: Inputs, groups: RegionGroups, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the regions' adjusted counts at mid-year, and their groups' sums of them."""
    rows = adjust_counts(list(move_to_mid_year(counts, neighbours, notes)), inputs, notes)
    return rows, _sum_groups(rows, groups, inputs["sources/population"], notes)


def _original_counts(
    counts: list[Block], old_territory: list[Block], published: pd.DataFrame, inputs: Inputs
) -> pd.DataFrame:
    """Return the counts that were moved to mid-year, adjusted at their own dates.

    Smoothing is done at mid-year, so a smoothed dataset has none.
    """
    has_other_dates = any((block.keys["start"] != block.keys["year"] + 0.5).any() for block in counts)
    if "smoothed_ages" in inputs or not has_other_dates:
        return pd.DataFrame()
    unrecorded = Notes("unrecorded", "skip")
    rows = adjust_counts(counts, inputs, unrecorded)
    rows = stack(
        [rows, _sum_groups(rows, RegionGroups.from_inputs(inputs), inputs["sources/population"], unrecorded)]
    )
    is_moved = is_among(rows[REGION_YEAR], published) & ~is_among(rows[[*REGION_YEAR, "date"]], published)
    old_rows = adjust_counts(old_territory, inputs, unrecorded)
    return stack([rows[is_moved].assign(old_territory=False), old_rows.assign(old_territory=True)])


def adjust_counts(counts: list[Block], inputs: Inputs, notes: Notes) -> pd.DataFrame:
    """Return rows by age with the count as `enumerated`, as `smoothed`, and adjusted as `population`."""
    rows = stack(_tabulate_counts(split_wide_groups(block, notes)) for block in counts)
    if rows.empty:
        return rows
    rows["smoothed"] = rows["enumerated"]
    rows["undercoverage_rate"] = 0.0
    if "smoothed_ages" in inputs:
        smoothed_counts = look_up(rows[_CELL], inputs["smoothed_ages"], "smoothed")
        rows["smoothed"] = np.where(np.isnan(smoothed_counts), rows["enumerated"], smoothed_counts)
    if "sources/undercoverage" in inputs:
        rows["undercoverage_rate"] = find_undercoverage_rates(inputs["sources/undercoverage"], rows, notes)
        invalid = rows[rows["undercoverage_rate"].isna()]
        notes.add("invalid", "Its undercoverage rate rests on a bad cell.", invalid)
        rows = rows[~is_among(rows[REGION_YEAR], invalid)]
    if "missed_children" in inputs:
        missed = _find_child_undercoverage(rows, inputs["missed_children"])
        rows["undercoverage_rate"] += (1 - rows["undercoverage_rate"]) * missed
    is_adjusted_twice = has_trait(rows, Trait.ADJUSTED) & (rows["undercoverage_rate"] != 0)
    text = "These official estimates allow for undercoverage already, and have now been adjusted twice."
    notes.add("warning", text, rows[is_adjusted_twice])
    return rows.assign(population=rows["smoothed"] / (1 - rows["undercoverage_rate"]))


def _tabulate_counts(block: Block) -> pd.DataFrame:
    keys = block.keys[[*REGION_YEAR_SEX, "traits"]].assign(date=block.keys["start"])
    return build_frame_by_age(keys, block.ages, enumerated=block["value"])


def _find_child_undercoverage(counts: pd.DataFrame, missed_children: pd.DataFrame) -> Floats:
    """Return, for each count, the share of its children that the census missed; 0 with no estimate.

    The estimates are for ages 0, 1-4 and 5-9, or else for 0-4 and 5-9.
    """
    keys = counts[REGION_YEAR_SEX]
    group_start = np.select([counts["age"] >= age for age in (10, 5, 1)], [10, 5, 1], 0)
    rates = look_up(keys.assign(age=group_start), missed_children, "undercoverage_rate")
    # Ages 1 to 4 fall back on an estimate for 0-4.
    five_year_rates = look_up(keys.assign(age=group_start // 5 * 5), missed_children, "undercoverage_rate")
    return np.nan_to_num(np.where(np.isnan(rates), five_year_rates, rates))


def _sum_groups(
    counts: pd.DataFrame, groups: RegionGroups, source: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Return the counts of combined regions and aggregates, as the sums of their members'."""
    if not groups.names or counts.empty:
        return pd.DataFrame()
    members = counts[groups.is_member(counts)]
    member_counts = list(split_into_blocks(members, REGION_YEAR_SEX, _COUNT_COLUMNS))
    parts = []
    for block in groups.sum_members(member_counts, source, "counts", notes):
        rate = 1 - ratio(block["smoothed"], block["population"], 1)
        parts.append(build_frame_by_age(block.keys, block.ages, **block.values, undercoverage_rate=rate))
    totals = stack(parts)
    if totals.empty:
        return totals
    _warn_of_totals_among_members(members, totals, groups, notes)
    return totals.assign(date=_mean_dates(members, totals, groups))


def _mean_dates(members: pd.DataFrame, totals: pd.DataFrame, groups: RegionGroups) -> Floats:
    """Return the date of each row of the groups' totals: its members' dates, weighted by their sizes."""
    sizes = members.groupby([*REGION_YEAR, "date"], observed=True)["enumerated"].sum().reset_index()
    sizes = groups.repeat_for_groups(sizes.astype({"region": "str"}))
    weight = sizes["enumerated"] + 1  # so that a group with nobody in it has a date too
    sizes = sizes.assign(weight=weight, weighted=weight * (sizes["date"] - sizes["year"]))
    dates = sizes.groupby(REGION_YEAR, as_index=False)[["weight", "weighted"]].sum()
    dates["date"] = dates["year"] + (dates["weighted"] / dates["weight"]).round(3)
    return look_up(totals[REGION_YEAR], dates, "date")


def _warn_of_totals_among_members(
    members: pd.DataFrame, totals: pd.DataFrame, groups: RegionGroups, notes: Notes
) -> None:
    """Warn of a member that is half of a group of three or more, since it is likely the others' total."""
    member_sizes = _sum_enumerated(members).rename(columns={"region": "member"}).astype({"member": "str"})
    larger_groups = groups.members[groups.members.groupby("region")["member"].transform("size") > 2]
    parts = larger_groups.merge(member_sizes)
    group_sizes = look_up(parts[REGION_YEAR], _sum_enumerated(totals), "enumerated")
    share = ratio(parts["enumerated"].to_numpy(), group_sizes)
    halves = parts[np.abs(share - 0.5) < _HALF_TOLERANCE]
    text = " is as large as the other members together. If it is their total, everyone is counted twice."
    notes.add("warning", halves["member"] + text, halves)


def _sum_enumerated(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.groupby(REGION_YEAR, observed=True)["enumerated"].sum().reset_index()
