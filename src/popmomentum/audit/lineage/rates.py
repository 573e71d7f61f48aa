"""The cells behind life tables, fertility, and the tables that join those to a population."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from popmomentum.audit.lineage.counts import (
    EVERYONE,
    People,
    count_dates,
    follow_adjustments,
    follow_exposure,
    follow_population,
)
from popmomentum.audit.lineage.trail import Cells, Trail, neighbours, period_of
from popmomentum.demography.closing import LAST_DOUBTED_AGE
from popmomentum.frames.keys import SEXES
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, Trait
from popmomentum.stages.momentum.transition import PAST_YEARS
from popmomentum.stages.mortality.carriers import CARRIERS

Row = dict[str, Any]
_MOMENTS = ("tfr", "mean_age", "modal_age", "variance", "third_moment")
_PATTERNS = ("asfr", "births", "share")
_WOMEN = ("female",)


def follow_schedules(trail: Trail, region: str, year: int, people: People = EVERYONE) -> None:
    if trail.visit("schedules", region, year, people):
        trail.visit("schedule_constants", region, year)
        follow_population(trail, region, year, people)
        follow_life_tables(trail, region, year)
        follow_fertility(trail, region, year)
        follow_sex_ratio(trail, region, year)


def follow_life_tables(trail: Trail, region: str, year: int, sexes: tuple[str, ...] = SEXES) -> None:
    for sex in sexes:
        if trail.visit("life_tables", region, year, sex):
            trail.visit("mortality_basis", region, year)
            years = _pooled_years(trail, region, year, "mortality")
            for each in years:
                follow_deaths(trail, region, each, sex, is_summed=len(years) > 1)


def follow_deaths(trail: Trail, region: str, year: int, sex: str, is_summed: bool) -> None:
    """One year's rates. Published ones need a population only to be added up, or to close early."""
    from popmomentum.audit.lineage.census import follow_death_adjustment  # which rests on deaths in turn

    if not trail.visit("sources/mortality", region, year, sex, is_summed):
        return
    for member in trail.members(region, "mortality", year):
        follow_deaths(trail, member, year, sex, is_summed=True)
    cells = cite_deaths(trail, region, year, sex)
    if not len(cells):
        return
    measures, people = set(cells["measure"][~np.isnan(cells["value"])]), People((sex,))
    if ("deaths" in measures and "exposure" not in measures) or ("deaths" not in measures and is_summed):
        follow_exposure(trail, region, year, period_of(cells), people)
    elif measures == {"mx"} and (open_age := cells["age"].max()) <= LAST_DOUBTED_AGE:
        follow_population(trail, region, year, People((sex,), open_age - 5))
    if (cells["traits"] & Trait.UNADJUSTED_RATE).any():
        follow_adjustments(trail, region, year, people)
    if trail.settings.census.deaths:
        follow_death_adjustment(trail, region, year, sex)


def cite_deaths(trail: Trail, region: str, year: int, sex: str) -> Cells:
    """Cite the measure that carries a life table, with those that help it."""
    cells = trail.cells("mortality", region, year)
    own = sex if sex in cells["sex"] else "both"
    given = set(cells["measure"][(cells["sex"] == own) & ~np.isnan(cells["value"])])
    used = next(((carrier, *helpers) for carrier, helpers in CARRIERS.items() if carrier in given), ())
    return trail.cite(
        "mortality", region, year, lambda each: (each["sex"] == own) & np.isin(each["measure"], used)
    )


def follow_fertility(trail: Trail, region: str, year: int) -> None:
    if trail.visit("fertility", region, year):
        trail.visit("fertility_basis", region, year)
        years = _pooled_years(trail, region, year, "fertility")
        for each in years:
            _follow_births(trail, region, each, is_summed=len(years) > 1)


def _follow_births(trail: Trail, region: str, year: int, is_summed: bool) -> None:
    """One year's age pattern, and what sets its level."""
    if not trail.visit("sources/fertility", region, year, is_summed):
        return
    members = trail.members(region, "fertility", year)
    for member in members:
        _follow_births(trail, member, year, is_summed=True)
    pattern = _cite_pattern(trail, region, year)
    is_own = len(pattern) > 0
    level = cite_total_births(trail, region, year)
    if not len(level):
        level = trail.cite("births", region, year, _of("crude_birth_rate"))
        if len(level):
            follow_exposure(trail, region, year, period_of(level), EVERYONE)
    if not len(level) and not (is_own and "share" not in pattern["measure"]):
        level = trail.cite("fertility", region, year, _of("tfr", has_ages=False))
    if not is_own and len(level):
        pattern = _cite_lent_pattern(trail, region, year)
    if not len(pattern):
        trail.cite("fertility", region, year, lambda cells: np.isin(cells["measure"], _MOMENTS))
        return
    used = np.concatenate([pattern if is_own else pattern[:0], level])
    if is_summed or {"births", "crude_birth_rate"} & set(used["measure"]):
        follow_exposure(trail, region, year, period_of(level if len(level) else pattern), _mothers(pattern))
    if (used["traits"] & Trait.UNADJUSTED_RATE).any():
        follow_adjustments(trail, region, year, _mothers(pattern))
    if set(used["sex"]) in ({"female"}, {"male"}):
        follow_sex_ratio(trail, region, year)
    if trail.settings.census.births:
        follow_parities(trail, region, year)


def cite_total_births(trail: Trail, region: str, year: int) -> Cells:
    cells = trail.cite("births", region, year, _of("births"))
    return cells if len(cells) else trail.cite("fertility", region, year, _of("births", has_ages=False))


def _cite_pattern(trail: Trail, region: str, year: int) -> Cells:
    for measure in _PATTERNS:
        cells = trail.cite("fertility", region, year, _of(measure, has_ages=True))
        if len(cells):
            break
    return cells


def _cite_lent_pattern(trail: Trail, region: str, year: int) -> Cells:
    for lender in (region, EVERY_REGION):
        for lent in (year, trail.settings.fertility_pattern or EVERY_YEAR, EVERY_YEAR):
            if len(cells := _cite_pattern(trail, lender, lent)):
                if "births" in cells["measure"]:
                    follow_exposure(trail, lender, lent, period_of(cells), _mothers(cells))
                return cells
    return cells


def _of(measure: str, has_ages: bool | None = None) -> Callable[[Cells], np.ndarray]:
    def choose(cells: Cells) -> np.ndarray:
        is_chosen = (cells["measure"] == measure) & ~np.isnan(cells["value"])
        return is_chosen if has_ages is None else is_chosen & ((cells["age"] != ALL_AGES) == has_ages)

    return choose


def mothers_in(trail: Trail, region: str, year: int) -> People:
    cells = trail.cells("fertility", (trail.members(region) or [region])[0], year)
    return _mothers(cells[np.isin(cells["measure"], _PATTERNS)])


def _mothers(pattern: Cells) -> People:
    """Return the women of the ages that have births. An open-ended group is taken as five years wide."""
    groups = pattern[(pattern["value"] > 0) & (pattern["age"] >= 0)]
    if not len(groups):
        return People(_WOMEN, 15, 50)
    ends = groups["age"] + np.where(groups["width"] == OPEN, 5, groups["width"])
    return People(_WOMEN, max(groups["age"].min(), min(10, ends.min() - 1)), ends.max())


def follow_parities(trail: Trail, region: str, year: int) -> None:
    if trail.visit("parity_ratios", region, year):
        trail.cite("fertility", region, year, _of("children_ever_born"))
        follow_fertility(trail, region, year)


def follow_sex_ratio(trail: Trail, region: str, year: int) -> None:
    if trail.settings.sex_ratio_at_birth == "from_children":
        follow_population(trail, region, year, People(end=5))
        follow_life_tables(trail, region, year)
        return
    role, reach = "sex_ratio_at_birth", trail.settings.pool_years // 2
    members = trail.members(region)
    for own in (region,) if members else (region, EVERY_REGION):
        for stated in (year, EVERY_YEAR):
            if len(trail.cite(role, own, stated, _of("sex_ratio"))):
                return
            if len(trail.cite(role, own, stated, _of("births"))):
                for step in range(-reach, reach + 1):
                    trail.cite(role, own, stated + step, _of("births"))
                return
    for member in members:
        follow_sex_ratio(trail, member, year)


def _pooled_years(trail: Trail, region: str, year: int, role: str) -> list[int]:
    """Return the unbroken years of a source within the window."""
    reach = trail.settings.pool_years // 2
    if not reach:
        return [year]
    given = {
        *trail.years(role, region, reach),
        *(trail.years("births", region, reach) if role == "fertility" else ()),
    }
    years = [year]
    for step in (-1, 1):
        other = year + step
        while other in given and abs(other - year) <= reach:
            years.append(other)
            other += step
    return years


@lru_cache(16)
def rate_periods(
    trail: Trail, region: str, role: str, is_pooled: bool = True
) -> dict[int, tuple[float, float]]:
    """Return the period of each year that has rates. Events give rates only beside a count."""
    periods, window = {}, trail.settings.pool_years if is_pooled else 1
    for member in trail.members(region)[:1]:
        periods = dict(rate_periods(trail, member, role, is_pooled))
    dates = count_dates(trail, region, at_mid_year=True)
    for source in ("births", role) if role == "fertility" else (role,):
        for year in set(trail.years(source, region)) & set(trail.by_year(source, region)):
            cells = trail.cells(source, region, year)
            cells = cells[~np.isnan(cells["value"])]
            if not len(cells):
                continue
            start, end = period_of(cells)
            if end - start == 1 and start % 1 == 0 and window == 1:
                is_counted = year in dates
            else:
                reach = window // 2 + 0.5
                is_counted = any(start - reach <= date <= end + reach for date in dates.values())
            if is_counted or not set(cells["measure"]) <= {"deaths", "births", "crude_birth_rate"}:
                periods[year] = start, end
    return dict(sorted(periods.items()))


def years_between(periods: dict[int, tuple[float, float]], first: float, last: float) -> list[int]:
    """Return the years whose rates hold between two dates, or are the ends of a line that does."""
    inside = [year for year, (start, end) in periods.items() if start < last - 0.01 and end > first + 0.01]
    if not inside or periods[inside[0]][0] > first + 0.01:
        inside = [*[year for year, (_, end) in periods.items() if end <= first + 0.01][-1:], *inside]
    if not inside or periods[inside[-1]][1] < last - 0.01:
        inside += [year for year, (start, _) in periods.items() if start >= last - 0.01][:1]
    return inside


def follow_curves(trail: Trail, region: str, year: int) -> None:
    """The test of a curve's births needs the women."""
    follow_fertility(trail, region, year)
    trail.visit("fertility_moments", region, year)
    follow_population(trail, region, year, mothers_in(trail, region, year))


def follow_cohort(trail: Trail, row: Row) -> None:
    for year in range(row["cohort"] + row["first_age"], row["year"] + 1):
        follow_fertility(trail, row["region"], year)


def follow_transition(trail: Trail, region: str, year: int) -> None:
    follow_schedules(trail, region, year)
    years = {each: float(each) for each in rate_periods(trail, region, "fertility")}
    if years and min(years) <= year - PAST_YEARS:
        for back in range(1, PAST_YEARS + 1):
            for earlier in neighbours(years, year - back):
                follow_fertility(trail, region, earlier)


def follow_associations(trail: Trail, row: Row) -> None:
    for year in complete_years(trail, row["region"]):
        follow_transition(trail, row["region"], year)


def complete_years(trail: Trail, region: str) -> list[int]:
    having = [rate_periods(trail, region, role) for role in ("mortality", "fertility")]
    return [year for year in count_dates(trail, region) if all(year in each for each in having)]


def follow_intervals(trail: Trail, region: str, year: int) -> None:
    follow_schedules(trail, region, year)
    for each in (region, *trail.members(region)):
        follow_adjustments(trail, each, year, EVERYONE, "standard_error")


def follow_sensitivities(trail: Trail, region: str, year: int) -> None:
    """Men, and women past childbearing, add nothing to the SPE."""
    follow_schedules(trail, region, year, People(_WOMEN, 0, mothers_in(trail, region, year).end))


def follow_change(trail: Trail, row: Row) -> None:
    for year in (row["year_from"], row["year_to"]):
        trail.visit("momentum", row["region"], year)
        follow_schedules(trail, row["region"], year)
