"""Finding the undercoverage rate that applies to each count."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.frames.keys import REGION_YEAR, positions, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, Trait, has_trait

_SEXES = ("female", "male", "both")
_OLDEST = 200
_NEWTON_STEPS = 30


def undercoverage_rates(
    rows: pd.DataFrame, counts: pd.DataFrame, notes: Notes, measure: str = "rate"
) -> Floats:
    """The measure's value for each row of `counts`: region, year, sex, age, width and smoothed.

    It is 0 where no row applies, and NaN where the row that applies is a bad cell.
    """
    rows = rows[(rows["measure"] == measure) & (rows["value"].notna() | has_trait(rows, Trait.INVALID))]
    _, firsts, series = np.unique(series_ids(counts, REGION_YEAR), return_index=True, return_inverse=True)
    keys = counts[REGION_YEAR].iloc[firsts].reset_index(drop=True)
    profiles = _Profiles(rows)
    regional, national = profiles.at(keys), profiles.at(keys.assign(region=EVERY_REGION))

    # Beyond its censuses, a region keeps its nearest rates unless a row for every region says otherwise.
    regional_held = regional.is_held & (national.is_empty | national.is_held | national.has_ages)
    own = np.where((regional.is_held & ~regional_held)[:, None, None], np.nan, regional.values)
    national_used = np.isnan(own).all(axis=(1, 2))
    between = regional.is_between | (national.is_between & national_used)
    held = regional_held | (national.is_held & national_used)
    notes.add("assumption", "Undercoverage is interpolated between censuses.", keys[between])
    notes.add("assumption", "Undercoverage is that of the nearest census.", keys[held])

    merged = np.where(np.isnan(own), national.values, own)
    uncovered = np.isnan(profiles.for_counts(merged, counts, series))
    nowhere = np.bincount(series, ~uncovered) == 0
    partly = (np.bincount(series, uncovered) > 0) & ~nowhere
    notes.add("warning", "No undercoverage rate applies, so the count stands unadjusted.", keys[nowhere])
    notes.add("assumption", "Ages or sexes with no undercoverage rate stand unadjusted.", keys[partly])
    rates = profiles.for_counts(np.where(np.isnan(merged), 0, merged), counts, series)

    scaled = ~national_used & ~regional.has_ages & national.has_ages
    if measure == "rate" and scaled.any():
        pattern = profiles.for_counts(np.where(np.isnan(national.values), 0, national.values), counts, series)
        # A rate for each sex holds within that sex.
        by_sex = (own[:, 0, 0] != own[:, 1, 0])[series] & (counts["sex"] == "male").to_numpy()
        chosen = scaled[series] & np.isfinite(profiles.for_counts(own, counts, series))
        rates[chosen], fits = _scaled_pattern(
            pattern[chosen],
            rates[chosen],
            counts["smoothed"].to_numpy()[chosen],
            (2 * series + by_sex)[chosen],
        )
        text = "The age pattern of undercoverage"
        notes.add("assumption", f"{text} is scaled to the region's all-age rate.", counts[chosen][fits])
        notes.add(
            "warning",
            f"{text} cannot give the region's rate, which is used at all ages.",
            counts[chosen][~fits],
        )
    return np.where(np.isfinite(rates), rates, np.nan)


def _scaled_pattern(
    pattern: Floats, overall: Floats, counts: Floats, groups: np.ndarray
) -> tuple[Floats, np.ndarray]:
    """k x pattern, such that in each group sum(counts / (1 - k pattern)) = sum(counts) / (1 - overall)."""
    groups = np.unique(groups, return_inverse=True)[1]
    target = np.bincount(groups, counts / (1 - overall))
    factor = np.zeros(len(target))
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            kept = 1 - factor[groups] * pattern
            excess = np.bincount(groups, counts / kept) - target
            factor -= excess / np.bincount(groups, counts * pattern / kept**2)
        rates = factor[groups] * pattern
        fits = (np.abs(excess) <= 1e-9 * target) & (factor >= 0) & (np.bincount(groups, ~(rates < 1)) == 0)
    return np.where(fits[groups], rates, overall), fits[groups]


@dataclass(frozen=True)
class _Layer:
    """For each region-year, rates by sex and age interval, and how they were found."""

    values: Floats
    has_ages: np.ndarray
    is_between: np.ndarray
    is_held: np.ndarray

    @property
    def is_empty(self) -> np.ndarray:
        return np.asarray(np.isnan(self.values).all(axis=(1, 2)))


class _Profiles:
    """The source's rows, drawn onto sex and age for each region and year that it names.

    NaN means that no row applies, and infinity that a bad cell does.
    """

    def __init__(self, rows: pd.DataFrame) -> None:
        ages, widths = rows["age"].to_numpy(dtype=int), rows["width"].to_numpy(dtype=int)
        starts = np.maximum(ages, 0)
        ends = np.where(widths == OPEN, _OLDEST, starts + widths)
        self.bounds = np.unique([0, _OLDEST, *starts, *ends])
        named = rows[REGION_YEAR].astype({"region": "str"})
        self.keys = named.drop_duplicates().sort_values(REGION_YEAR, ignore_index=True)
        profile = positions(named, self.keys)
        # The extra profile is the empty one that position -1 finds.
        self.values = np.full((len(self.keys) + 1, len(_SEXES), len(self.bounds) - 1), np.nan)
        self.has_ages = np.bincount(profile, ages != ALL_AGES, len(self.values)) > 0
        values = rows["value"].fillna(np.inf).to_numpy()
        shapes = pd.DataFrame({"span": starts - ends, "by_sex": rows["sex"].to_numpy() != "both"})
        shapes = shapes.assign(start=starts, sex=rows["sex"].to_numpy())
        # Wide before narrow, and both sexes before one, so that the most specific row is drawn last.
        for (span, _, start, sex), index in sorted(shapes.groupby(list(shapes.columns)).indices.items()):
            sexes = slice(None) if sex == "both" else slice(_SEXES.index(sex), _SEXES.index(sex) + 1)
            intervals = slice(*np.searchsorted(self.bounds, [start, start - span]))
            self.values[profile[index], sexes, intervals] = values[index, None, None]

    def at(self, keys: pd.DataFrame) -> _Layer:
        """Each region's own rows in each year: the year's, or else between censuses, or else the nearest."""
        undated = positions(keys.assign(year=EVERY_YEAR), self.keys)
        before, after = self._censuses_around(keys)
        inside = (before >= 0) & (after >= 0)
        held = ~inside & (undated < 0) & (np.maximum(before, after) >= 0)
        before, after = (
            np.where(inside, each, np.where(held, np.maximum(before, after), -1)) for each in (before, after)
        )
        years = np.append(self.keys["year"].to_numpy(), 0)
        weight = (keys["year"].to_numpy() - years[before]) / np.maximum(years[after] - years[before], 1)
        first, last = (
            np.where(np.isnan(self.values[each]), self.values[undated], self.values[each])
            for each in (before, after)
        )
        with np.errstate(invalid="ignore"):
            line = np.where(
                (before == after)[:, None, None], first, first + weight[:, None, None] * (last - first)
            )
        values = np.where(np.isinf(first) | np.isinf(last), np.inf, line)
        has_ages = self.has_ages[before] | self.has_ages[after] | self.has_ages[undated]
        return _Layer(values, has_ages, before != after, held)

    def _censuses_around(self, keys: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The region's last profile up to each year, and its first from that year on; -1 for none."""
        dated = np.flatnonzero(self.keys["year"] != EVERY_YEAR)
        regions = self.keys[["region"]].drop_duplicates()
        known = positions(self.keys[["region"]], regions)[dated]
        wanted = positions(keys[["region"]], regions)
        order, at = (
            known * 10_000 + self.keys["year"].to_numpy()[dated],
            wanted * 10_000 + keys["year"].to_numpy(),
        )
        known, dated = np.append(known, -2), np.append(dated, -1)
        before, after = np.searchsorted(order, at, side="right") - 1, np.searchsorted(order, at)
        return np.where(known[before] == wanted, dated[before], -1), np.where(
            known[after] == wanted, dated[after], -1
        )

    def for_counts(self, values: Floats, counts: pd.DataFrame, series: np.ndarray) -> Floats:
        """Profiles on the counts' age groups: the mean over a group's years, or an open group's first."""
        start = counts["age"].to_numpy(dtype=int)
        width = counts["width"].to_numpy(dtype=int, na_value=1)
        sex = pd.Index(_SEXES).get_indexer(counts["sex"])
        rates = np.zeros(len(counts))
        for interval in range(len(self.bounds) - 1):
            overlap = np.minimum(start + width, self.bounds[interval + 1]) - np.maximum(
                start, self.bounds[interval]
            )
            inside = np.flatnonzero(overlap > 0)
            rates[inside] += values[series[inside], sex[inside], interval] * (overlap[inside] / width[inside])
        return rates
