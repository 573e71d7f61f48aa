"""The population at mid-year, adjusted for census undercoverage."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, regroup
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, paired, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.combine import add_up, group_names
from popmomentum.stages.common.screening import (
    from_birth,
    opened,
    source_blocks,
    spread_unknown_ages,
    without_unavailable,
)
from popmomentum.stages.common.selection import keep_years
from popmomentum.stages.population.undercoverage import undercoverage_rates

_WIDEST_GROUP = 5


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    rows = inputs["sources/population"]
    current = keep_years(rows[~has_trait(rows, Trait.OLD_TERRITORY)], settings.years)
    year_ends = list(_counts(_year_ends(rows), Notes("adjust", "skip")))
    at_mid_year = (part for block in _counts(current, notes) for part in _mid_year(block, year_ends, notes))
    counts = stack(_narrowed(block, notes) for block in at_mid_year)
    if counts.empty:
        return {"population": counts, "member_population": counts}

    counts["undercoverage_rate"] = 0.0
    if "sources/undercoverage" in inputs:
        counts["undercoverage_rate"] = undercoverage_rates(inputs["sources/undercoverage"], counts, notes)
        unknown = counts[counts["undercoverage_rate"].isna()]
        notes.add("invalid", "Its undercoverage rate rests on a bad cell.", unknown)
        counts = counts[~is_among(counts[REGION_YEAR], unknown)]
        twice = has_trait(counts, Trait.ADJUSTED) & (counts["undercoverage_rate"] != 0)
        text = "These official estimates allow for undercoverage already, and have now been adjusted twice."
        notes.add("warning", text, counts[twice])
    counts = counts.assign(population=counts["enumerated"] / (1 - counts["undercoverage_rate"]))
    return _combined(counts, settings, notes)


def _counts(rows: pd.DataFrame, notes: Notes) -> Iterator[Block]:
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, "population", notes)
    for block in source_blocks(rows, REGION_YEAR_SEX, ["value"], "population", notes):
        block = without_unavailable(block, np.isnan(block["value"]), "population", notes)
        if from_birth(block, "population", notes) and (whole := opened(block, "population", notes)):
            yield whole


def _year_ends(rows: pd.DataFrame) -> pd.DataFrame:
    """Each count on 1 January as the end of the year before, on that year's territory."""
    january = rows[has_trait(rows, Trait.JANUARY)]
    is_old = has_trait(january, Trait.OLD_TERRITORY)
    january = january[is_old | ~is_among(january[REGION_YEAR], january[is_old])]
    return january.assign(year=january["year"] - 1)


def _mid_year(block: Block, year_ends: list[Block], notes: Notes) -> Iterator[Block]:
    is_january = has_trait(block.keys, Trait.JANUARY)
    averaged = np.zeros(len(block.keys), dtype=bool)
    ends = [replace(end, keys=end.keys[REGION_YEAR_SEX]) for end in year_ends]
    for first, last in paired(block.where(is_january), ends):
        ages = first.ages.shared_with(last.ages)
        mean = (regroup(first["value"], first.ages, ages) + regroup(last["value"], last.ages, ages)) / 2
        averaged |= is_among(block.keys[REGION_YEAR_SEX], first.keys)
        yield Block.on(first.keys, ages, value=mean)
    notes.add("assumption", "The population is the mean of two counts on 1 January.", block.keys[averaged])
    text = "With no count for the next year, the count on 1 January stands for mid-year."
    notes.add("assumption", text, block.keys[is_january & ~averaged])
    yield block.where(~averaged)


def _narrowed(block: Block, notes: Notes) -> pd.DataFrame:
    ages, counts = block.ages, block["value"]
    wide = np.flatnonzero(ages.widths[:-1] > _WIDEST_GROUP)
    if len(wide) and len(counts):
        fives = np.arange(0, ages.starts[-1], _WIDEST_GROUP)
        inside_wide = np.isin(np.searchsorted(ages.starts, fives, side="right") - 1, wide)
        ages = AgeGrid.of(np.union1d(ages.starts, fives[inside_wide]))
        counts = regroup(counts, block.ages, ages)
        notes.add("assumption", "Population groups wider than five years are split smoothly.", block.keys)
    return by_age(block.keys[[*REGION_YEAR_SEX, "traits"]], ages, enumerated=counts)


def _combined(counts: pd.DataFrame, settings: Dataset, notes: Notes) -> Tables:
    groups = settings.combine_regions
    if not groups:
        return {"population": counts, "member_population": pd.DataFrame()}
    is_member = group_names(counts["region"], groups).notna()
    members, others = counts[is_member], counts[~is_member]
    summed = add_up(members, others, groups, ["sex"], ["enumerated", "population"], notes)
    summed["undercoverage_rate"] = (1 - summed["enumerated"] / summed["population"]).fillna(0)
    return {"population": stack([others, summed]), "member_population": members}
