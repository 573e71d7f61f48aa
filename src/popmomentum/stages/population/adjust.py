"""The population at mid-year, adjusted for census undercoverage."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, Tables, blocks, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import in_years
from popmomentum.stages.population.counts import at_mid_year, dated_counts, narrowed
from popmomentum.stages.population.undercoverage import undercoverage_rates

_SUMMED = ("enumerated", "smoothed", "population")
_CELL = [*REGION_YEAR_SEX, "age"]
_NEARLY = 0.001


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    rows, groups = inputs["sources/population"], Groups.of(inputs)
    # Counts outside the dataset's years serve only to move others to mid-year, and as denominators.
    is_old, is_kept = has_trait(rows, Trait.OLD_TERRITORY), in_years(rows, settings.years)
    unrecorded = Notes("unrecorded", "skip")
    kept = list(dated_counts(rows[is_kept & ~is_old], notes))
    beyond, old = (list(dated_counts(rows[each], unrecorded)) for each in (~is_kept & ~is_old, is_old))
    parts = []
    for given, others, record in ((kept, [*beyond, *old], notes), (beyond, [*kept, *old], unrecorded)):
        counts = adjusted([*at_mid_year(given, others, record)], inputs, record)
        parts += [counts, _of_groups(counts, groups, rows, record)]
    counts = stack(parts)
    if counts.empty:
        return dict.fromkeys(("population", "member_population", "original_counts"), counts)
    is_published = in_years(counts, settings.years) & ~groups.is_replaced(counts)
    return {
        "population": counts[is_published],
        "member_population": counts[~is_published],
        "original_counts": _original_counts(kept, old, counts[is_published], inputs),
    }


def _original_counts(
    counts: list[Block], on_old_territory: list[Block], published: pd.DataFrame, inputs: Inputs
) -> pd.DataFrame:
    """Return the counts that were moved to mid-year, adjusted at their own dates.

    Smoothing is done at mid-year, so a smoothed dataset has none.
    """
    is_any_off = any((block.keys["start"] != block.keys["year"] + 0.5).any() for block in counts)
    if "smoothed_ages" in inputs or not is_any_off:
        return pd.DataFrame()
    unrecorded = Notes("unrecorded", "skip")
    rows = adjusted(counts, inputs, unrecorded)
    rows = stack([rows, _of_groups(rows, Groups.of(inputs), inputs["sources/population"], unrecorded)])
    series = [*REGION_YEAR, "date"]
    is_moved = is_among(rows[REGION_YEAR], published) & ~is_among(rows[series], published)
    earlier = adjusted(on_old_territory, inputs, unrecorded)
    return stack([rows[is_moved].assign(old_territory=False), earlier.assign(old_territory=True)])


def adjusted(given: list[Block], inputs: Inputs, notes: Notes) -> pd.DataFrame:
    counts = stack(
        by_age(
            block.keys[[*REGION_YEAR_SEX, "traits"]].assign(date=block.keys["start"]),
            block.ages,
            enumerated=block["value"],
        )
        for block in (narrowed(each, notes) for each in given)
    )
    if counts.empty:
        return counts
    counts["smoothed"], counts["undercoverage_rate"] = counts["enumerated"], 0.0
    if "smoothed_ages" in inputs:
        smoothed = look_up(counts[_CELL], inputs["smoothed_ages"], "smoothed")
        counts["smoothed"] = np.where(np.isnan(smoothed), counts["enumerated"], smoothed)
    if "sources/undercoverage" in inputs:
        counts["undercoverage_rate"] = undercoverage_rates(inputs["sources/undercoverage"], counts, notes)
        unknown = counts[counts["undercoverage_rate"].isna()]
        notes.add("invalid", "Its undercoverage rate rests on a bad cell.", unknown)
        counts = counts[~is_among(counts[REGION_YEAR], unknown)]
    if "missed_children" in inputs:
        counts["undercoverage_rate"] += (1 - counts["undercoverage_rate"]) * _missed(
            counts, inputs["missed_children"]
        )
    twice = has_trait(counts, Trait.ADJUSTED) & (counts["undercoverage_rate"] != 0)
    text = "These official estimates allow for undercoverage already, and have now been adjusted twice."
    notes.add("warning", text, counts[twice])
    return counts.assign(population=counts["smoothed"] / (1 - counts["undercoverage_rate"]))


def _missed(counts: pd.DataFrame, children: pd.DataFrame) -> Floats:
    """The rate of the children's group that holds each count: 0, 1-4 and 5-9, or 0-4 and 5-9."""
    group = np.select([counts["age"] >= age for age in (10, 5, 1)], [10, 5, 1], 0)
    rates = look_up(counts[REGION_YEAR_SEX].assign(age=group), children, "undercoverage_rate")
    under_five = look_up(counts[REGION_YEAR_SEX].assign(age=group // 5 * 5), children, "undercoverage_rate")
    return np.nan_to_num(np.where(np.isnan(rates), under_five, rates))


def _of_groups(counts: pd.DataFrame, groups: Groups, source: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    if not groups.names or counts.empty:
        return pd.DataFrame()
    members = counts[groups.is_member(counts)]
    sums = stack(
        by_age(
            block.keys,
            block.ages,
            **block.values,
            undercoverage_rate=1 - ratio(block["smoothed"], block["population"], 1),
        )
        for block in groups.sums([*blocks(members, REGION_YEAR_SEX, _SUMMED)], source, "counts", notes)
    )
    if sums.empty:
        return sums
    _warn_of_totals(members, sums, groups, notes)
    return sums.assign(date=_mean_dates(members, sums, groups))


def _mean_dates(members: pd.DataFrame, sums: pd.DataFrame, groups: Groups) -> Floats:
    """Return each sum's date: its members' dates, weighted by their sizes."""
    sizes = members.groupby([*REGION_YEAR, "date"], observed=True)["enumerated"].sum().reset_index()
    sizes = groups.with_groups(sizes.astype({"region": "str"}))
    weight = sizes["enumerated"] + 1
    sizes = sizes.assign(weight=weight, weighted=weight * (sizes["date"] - sizes["year"]))
    totals = sizes.groupby(REGION_YEAR, as_index=False)[["weight", "weighted"]].sum()
    totals["date"] = totals["year"] + (totals["weighted"] / totals["weight"]).round(3)
    return look_up(sums[REGION_YEAR], totals, "date")


def _warn_of_totals(members: pd.DataFrame, sums: pd.DataFrame, groups: Groups, notes: Notes) -> None:
    """A member that is half of its group is likely the others' total."""
    members, sums = (
        each.groupby(REGION_YEAR, observed=True)["enumerated"].sum().reset_index() for each in (members, sums)
    )
    several = groups.members[groups.members.groupby("region")["member"].transform("size") > 2]
    parts = several.merge(members.rename(columns={"region": "member"}).astype({"member": "str"}))
    share = ratio(parts["enumerated"].to_numpy(), look_up(parts[REGION_YEAR], sums, "enumerated"))
    halves = parts[np.abs(share - 0.5) < _NEARLY]
    text = " is as large as the other members together. If it is their total, everyone is counted twice."
    notes.add("warning", halves["member"] + text, halves)
