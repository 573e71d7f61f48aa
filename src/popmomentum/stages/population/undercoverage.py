"""Finding the undercoverage rate that applies to each count.

A profile is a source's rates by sex and age for one region and year. "National" rates are those that the
source gives for every region. Within this module, NaN means that no row applies, and infinity that a bad
cell does.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.frames.keys import REGION_YEAR, encode_keys, find_positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, Trait, has_trait

_SEXES = ("female", "male", "both")
_END_OF_OPEN_GROUP = 200  # an age
_NEWTON_ITERATIONS = 30
_YEARS_PER_REGION = 10_000  # above any year, so that one integer sorts by region and then by year


def find_undercoverage_rates(
    rows: pd.DataFrame, counts: pd.DataFrame, notes: Notes, measure: str = "rate"
) -> Floats:
    """Return the measure's value for each row of `counts`, which has region, year, sex, ages and `smoothed`.

    It is 0 where none of the source's `rows` applies, and NaN where the one that applies is a bad cell.
    """
    rows = rows[(rows["measure"] == measure) & (rows["value"].notna() | has_trait(rows, Trait.INVALID))]
    ids = encode_keys(counts, REGION_YEAR)
    _, first_rows, key_of_count = np.unique(ids, return_index=True, return_inverse=True)
    keys = counts[REGION_YEAR].iloc[first_rows].reset_index(drop=True)
    profiles = _SourceProfiles(rows)
    regional = profiles.interpolate(keys)
    national = profiles.interpolate(keys.assign(region=EVERY_REGION))

    def on_counts(values: Floats) -> Floats:
        return profiles.average_over_groups(values, counts, key_of_count)

    regional_values, is_national = _choose_regional_rates(regional, national, keys, notes)
    merged = np.where(np.isnan(regional_values), national.values, regional_values)
    _note_missing_rates(np.isnan(on_counts(merged)), keys, key_of_count, notes)
    rates = on_counts(np.where(np.isnan(merged), 0, merged))

    takes_national_pattern = ~is_national & ~regional.has_ages & national.has_ages
    if measure == "rate" and takes_national_pattern.any():
        pattern = on_counts(np.where(np.isnan(national.values), 0, national.values))
        # A rate for each sex holds within that sex, so men are then scaled apart from women.
        differs_by_sex = regional_values[:, 0, 0] != regional_values[:, 1, 0]
        is_apart = differs_by_sex[key_of_count] & (counts["sex"] == "male").to_numpy()
        units = 2 * key_of_count + is_apart
        is_scaled = takes_national_pattern[key_of_count] & np.isfinite(on_counts(regional_values))
        rates[is_scaled] = _scale_pattern(
            pattern[is_scaled], rates[is_scaled], counts[is_scaled], units[is_scaled], notes
        )
    return np.where(np.isfinite(rates), rates, np.nan)


@dataclass(frozen=True)
class _InterpolatedProfiles:
    """A profile for each of some region-years, and how it was found."""

    values: Floats  # region-years by _SEXES by age intervals
    has_ages: np.ndarray  # it rests on rates by age, and not on all-age rates alone
    is_between: np.ndarray  # the year lies between two censuses
    is_held: np.ndarray  # the year lies beyond the censuses, and has the rates of the nearest

    @property
    def is_empty(self) -> np.ndarray:
        return np.asarray(np.isnan(self.values).all(axis=(1, 2)))


def _choose_regional_rates(
    regional: _InterpolatedProfiles, national: _InterpolatedProfiles, keys: pd.DataFrame, notes: Notes
) -> tuple[Floats, np.ndarray]:
    """Return the regional rates that apply, and which region-years have none and so take national ones."""
    # Beyond its censuses, a region keeps its nearest rates unless a row for every region says otherwise.
    stays_held = regional.is_held & (national.is_empty | national.is_held | national.has_ages)
    is_overridden = regional.is_held & ~stays_held
    values = np.where(is_overridden[:, None, None], np.nan, regional.values)
    is_national = np.asarray(np.isnan(values).all(axis=(1, 2)))
    is_between = regional.is_between | (national.is_between & is_national)
    is_held = stays_held | (national.is_held & is_national)
    notes.add("assumption", "Undercoverage is interpolated between censuses.", keys[is_between])
    notes.add("assumption", "Undercoverage is that of the nearest census.", keys[is_held])
    return values, is_national


def _note_missing_rates(
    lacks_rate: np.ndarray, keys: pd.DataFrame, key_of_count: np.ndarray, notes: Notes
) -> None:
    lacks_all = np.bincount(key_of_count, ~lacks_rate) == 0
    lacks_some = (np.bincount(key_of_count, lacks_rate) > 0) & ~lacks_all
    notes.add("warning", "No undercoverage rate applies, so the count stands unadjusted.", keys[lacks_all])
    notes.add("assumption", "Ages or sexes with no undercoverage rate stand unadjusted.", keys[lacks_some])


def _scale_pattern(
    pattern: Floats, overall: Floats, counts: pd.DataFrame, units: np.ndarray, notes: Notes
) -> Floats:
    """Return k x pattern for each count, or its `overall` rate where no k fits.

    Counts with the same number in `units` share a k. Newton's method finds it, such that over them
    sum(persons / (1 - k pattern)) = sum(persons / (1 - overall)).
    """
    persons = counts["smoothed"].to_numpy()
    units = np.unique(units, return_inverse=True)[1]
    target = np.bincount(units, persons / (1 - overall))
    factor = np.zeros(len(target))
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_ITERATIONS):
            coverage = 1 - factor[units] * pattern
            excess = np.bincount(units, persons / coverage) - target
            factor -= excess / np.bincount(units, persons * pattern / coverage**2)
        rates = factor[units] * pattern
        has_converged = np.abs(excess) <= 1e-9 * target
        is_possible = (factor >= 0) & (np.bincount(units, ~(rates < 1)) == 0)
    fits = (has_converged & is_possible)[units]
    text = "The age pattern of undercoverage is scaled to the region's all-age rate."
    notes.add("assumption", text, counts[fits])
    text = "The age pattern of undercoverage cannot give the region's rate, which is used at all ages."
    notes.add("warning", text, counts[~fits])
    return np.where(fits, rates, overall)


class _SourceProfiles:
    """The profile of each region and year that the source names.

    `values` is `keys` by _SEXES by the age intervals between `bounds`. An extra, empty profile stands last,
    where the position -1 finds it.
    """

    def __init__(self, rows: pd.DataFrame) -> None:
        ages, widths = rows["age"].to_numpy(dtype=int), rows["width"].to_numpy(dtype=int)
        starts = np.maximum(ages, 0)
        ends = np.where(widths == OPEN, _END_OF_OPEN_GROUP, starts + widths)
        self.bounds = np.unique([0, _END_OF_OPEN_GROUP, *starts, *ends])
        region_years = rows[REGION_YEAR].astype({"region": "str"})
        self.keys = region_years.drop_duplicates().sort_values(REGION_YEAR, ignore_index=True)
        profile_of_row = find_positions(region_years, self.keys)
        self.values = np.full((len(self.keys) + 1, len(_SEXES), len(self.bounds) - 1), np.nan)
        self.has_ages = np.bincount(profile_of_row, ages != ALL_AGES, len(self.values)) > 0

        rates, sexes = rows["value"].fillna(np.inf).to_numpy(), rows["sex"].to_numpy()
        # These sort wide before narrow, and both sexes before one, so the most specific row is written last.
        scopes = pd.DataFrame(
            {"minus_width": starts - ends, "is_one_sex": sexes != "both", "start": starts, "sex": sexes}
        )
        rows_by_scope = scopes.groupby(list(scopes.columns)).indices
        for (minus_width, is_one_sex, start, sex), index in sorted(rows_by_scope.items()):
            sex_slice = slice(_SEXES.index(sex), _SEXES.index(sex) + 1) if is_one_sex else slice(None)
            age_slice = slice(*np.searchsorted(self.bounds, [start, start - minus_width]))
            self.values[profile_of_row[index], sex_slice, age_slice] = rates[index, None, None]

    def interpolate(self, keys: pd.DataFrame) -> _InterpolatedProfiles:
        """Return each region-year's profile: the year's, or else between censuses, or else the nearest.

        A region's rows for every year fill any gaps. Beyond its censuses, they stand in place of the nearest.
        """
        undated = find_positions(keys.assign(year=EVERY_YEAR), self.keys)
        before, after = self._find_censuses(keys)
        is_inside = (before >= 0) & (after >= 0)
        nearest = np.maximum(before, after)
        is_held = ~is_inside & (undated < 0) & (nearest >= 0)
        outside = np.where(is_held, nearest, -1)
        before, after = np.where(is_inside, before, outside), np.where(is_inside, after, outside)

        years = np.append(self.keys["year"].to_numpy(), 0)
        weight = (keys["year"].to_numpy() - years[before]) / np.maximum(years[after] - years[before], 1)
        first = np.where(np.isnan(self.values[before]), self.values[undated], self.values[before])
        last = np.where(np.isnan(self.values[after]), self.values[undated], self.values[after])
        with np.errstate(invalid="ignore"):
            line = first + weight[:, None, None] * (last - first)
        values = np.where((before == after)[:, None, None], first, line)
        values = np.where(np.isinf(first) | np.isinf(last), np.inf, values)
        has_ages = self.has_ages[before] | self.has_ages[after] | self.has_ages[undated]
        return _InterpolatedProfiles(values, has_ages, is_between=before != after, is_held=is_held)

    def _find_censuses(self, keys: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions of the region's last profile up to each year, and its first from it; or -1."""
        censuses = np.flatnonzero(self.keys["year"] != EVERY_YEAR)
        regions = self.keys[["region"]].drop_duplicates()
        census_regions = find_positions(self.keys[["region"]], regions)[censuses]
        wanted_regions = find_positions(keys[["region"]], regions)
        census_codes = census_regions * _YEARS_PER_REGION + self.keys["year"].to_numpy()[censuses]
        wanted_codes = wanted_regions * _YEARS_PER_REGION + keys["year"].to_numpy()
        before = np.searchsorted(census_codes, wanted_codes, side="right") - 1
        after = np.searchsorted(census_codes, wanted_codes)
        # A search that runs off either end finds this extra entry, which matches no region.
        census_regions, censuses = np.append(census_regions, -2), np.append(censuses, -1)
        return (
            np.where(census_regions[before] == wanted_regions, censuses[before], -1),
            np.where(census_regions[after] == wanted_regions, censuses[after], -1),
        )

    def average_over_groups(self, values: Floats, counts: pd.DataFrame, key_of_count: np.ndarray) -> Floats:
        """Return each count's rate: the mean over its age group's years, or an open group's first year's.

        `key_of_count` is the position of each count's profile in `values`.
        """
        start = counts["age"].to_numpy(dtype=int)
        width = counts["width"].to_numpy(dtype=int, na_value=1)
        sex = pd.Index(_SEXES).get_indexer(counts["sex"])
        rates = np.zeros(len(counts))
        for interval in range(len(self.bounds) - 1):
            lower, upper = self.bounds[interval], self.bounds[interval + 1]
            overlap = np.minimum(start + width, upper) - np.maximum(start, lower)
            inside = np.flatnonzero(overlap > 0)
            share = overlap[inside] / width[inside]
            rates[inside] += values[key_of_count[inside], sex[inside], interval] * share
        return rates
