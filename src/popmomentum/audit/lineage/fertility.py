"""The cells behind fertility and the sex ratio at birth.

Fertility has an age pattern, from rates, births or shares by age, and a level, from total births, a crude
birth rate or a TFR. A year that has only a level borrows its pattern.
"""

import numpy as np

from popmomentum.audit.lineage.counts import (
    EVERYONE,
    People,
    follow_adjustments,
    follow_exposure,
    follow_population,
)
from popmomentum.audit.lineage.mortality import follow_life_tables
from popmomentum.audit.lineage.periods import list_pooled_years
from popmomentum.audit.lineage.trail import CellFilter, Cells, Trail, find_period
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, Trait

_MOMENTS = ("tfr", "mean_age", "modal_age", "variance", "third_moment")
_PATTERN_MEASURES = ("asfr", "births", "share")  # in order of preference


def follow_fertility(trail: Trail, region: str, year: int) -> None:
    if trail.visit("fertility", region, year):
        trail.visit("fertility_basis", region, year)
        years = list_pooled_years(trail, region, year, "fertility")
        for pooled_year in years:
            _follow_births(trail, region, pooled_year, is_summed=len(years) > 1)


def _follow_births(trail: Trail, region: str, year: int, is_summed: bool) -> None:
    """Follow one year's age pattern and level, which may be summed with those of other years or regions."""
    if not trail.visit("sources/fertility", region, year, is_summed):
        return
    for member in trail.list_members(region, "fertility", year):
        _follow_births(trail, member, year, is_summed=True)
    pattern = _cite_pattern(trail, region, year)
    level = _follow_level(trail, region, year, pattern)
    own_cells = np.concatenate([pattern, level])
    if not len(pattern) and len(level):
        pattern = _follow_borrowed_pattern(trail, region, year)
    if not len(pattern):
        trail.cite("fertility", region, year, lambda cells: np.isin(cells["measure"], _MOMENTS))
        return
    if is_summed or {"births", "crude_birth_rate"} & set(own_cells["measure"]):
        period = find_period(level if len(level) else pattern)
        follow_exposure(trail, region, year, period, _find_women_with_births(pattern))
    if (own_cells["traits"] & Trait.UNADJUSTED_RATE).any():
        follow_adjustments(trail, region, year, _find_women_with_births(pattern))
    if set(own_cells["sex"]) in ({"female"}, {"male"}):
        follow_sex_ratio(trail, region, year)
    if trail.settings.census.births:
        follow_parities(trail, region, year)


def _follow_level(trail: Trail, region: str, year: int, pattern: Cells) -> Cells:
    """Follow what sets the level of fertility, and return its cells; none if the pattern sets it."""
    level = trail.cite("births", region, year, _match_measure("births"))
    if len(level):
        return level
    level = trail.cite("fertility", region, year, _match_measure("births", has_ages=False))
    if len(level):
        return level
    level = trail.cite("births", region, year, _match_measure("crude_birth_rate"))
    if len(level):
        follow_exposure(trail, region, year, find_period(level), EVERYONE)
    elif not len(pattern) or "share" in pattern["measure"]:
        level = trail.cite("fertility", region, year, _match_measure("tfr", has_ages=False))
    return level


def _cite_pattern(trail: Trail, region: str, year: int) -> Cells:
    """Cite and return a region-year's own age pattern; no cells if it has none."""
    for measure in _PATTERN_MEASURES:
        cells = trail.cite("fertility", region, year, _match_measure(measure, has_ages=True))
        if len(cells):
            break
    return cells


def _follow_borrowed_pattern(trail: Trail, region: str, year: int) -> Cells:
    """Follow the age pattern that stands in for a region-year's own, and return its cells, if any."""
    for lending_region in (region, EVERY_REGION):
        for lending_year in (year, trail.settings.fertility_pattern or EVERY_YEAR, EVERY_YEAR):
            cells = _cite_pattern(trail, lending_region, lending_year)
            if len(cells):
                if "births" in cells["measure"]:
                    women = _find_women_with_births(cells)
                    follow_exposure(trail, lending_region, lending_year, find_period(cells), women)
                return cells
    return cells


def _match_measure(measure: str, has_ages: bool | None = None) -> CellFilter:
    """Return a filter for the cells that have a value of a measure: by age, for all ages, or either."""

    def choose(cells: Cells) -> np.ndarray:
        is_chosen = (cells["measure"] == measure) & ~np.isnan(cells["value"])
        if has_ages is not None:
            is_chosen &= (cells["age"] != ALL_AGES) == has_ages
        return is_chosen

    return choose


def find_mothers(trail: Trail, region: str, year: int) -> People:
    """Return the women of childbearing age in a region-year. A sum takes those of its first member."""
    cells = trail.read_cells("fertility", trail.list_parts(region)[0], year)
    return _find_women_with_births(cells[np.isin(cells["measure"], _PATTERN_MEASURES)])


def _find_women_with_births(pattern: Cells) -> People:
    """Return the women of the ages that have births, or else those aged 15-49.

    An open group is taken as five years wide, and one such as "under 15" as starting at 10.
    """
    groups = pattern[(pattern["value"] > 0) & (pattern["age"] >= 0)]
    if not len(groups):
        return People(("female",), 15, 50)
    ends = groups["age"] + np.where(groups["width"] == OPEN, 5, groups["width"])
    first_age = max(groups["age"].min(), min(10, ends.min() - 1))
    return People(("female",), first_age, ends.max())


def follow_parities(trail: Trail, region: str, year: int) -> None:
    """Follow Brass's P/F ratios, which set children ever born against the year's fertility."""
    if trail.visit("parity_ratios", region, year):
        trail.cite("fertility", region, year, _match_measure("children_ever_born"))
        follow_fertility(trail, region, year)


def follow_sex_ratio(trail: Trail, region: str, year: int) -> None:
    """Follow the sex ratio at birth. A sum of regions that has none of its own rests on its members'."""
    if trail.settings.sex_ratio_at_birth == "from_children":
        follow_population(trail, region, year, People(end_age=5))
        follow_life_tables(trail, region, year)
        return
    role, reach = "sex_ratio_at_birth", trail.settings.pool_years // 2
    members = trail.list_members(region)
    source_regions = (region,) if members else (region, EVERY_REGION)
    for source_region in source_regions:
        for source_year in (year, EVERY_YEAR):
            if len(trail.cite(role, source_region, source_year, _match_measure("sex_ratio"))):
                return
            if len(trail.cite(role, source_region, source_year, _match_measure("births"))):
                for offset in range(-reach, reach + 1):
                    trail.cite(role, source_region, source_year + offset, _match_measure("births"))
                return
    for member in members:
        follow_sex_ratio(trail, member, year)
