"""A scenario's mortality, as a trajectory of life-table person-years (Lx) by region, sex and age."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from popmomentum.config.projection import Mortality, ProjectionScenario
from popmomentum.demography.ages import Floats, regroup
from popmomentum.demography.life_table import compute_from_rates
from popmomentum.demography.mortality_paths import solve_scaling_factors
from popmomentum.demography.projection import FutureRates, count_everyone, stack_sexes
from popmomentum.demography.schedules import total
from popmomentum.demography.trajectories import Trajectory, hold_constant, interpolate_points
from popmomentum.frames.blocks import Block, split_into_blocks
from popmomentum.frames.keys import SEXES, find_positions, is_among
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.mortality_trend import FEWEST_YEARS
from popmomentum.stages.projection.scenario_context import ScenarioContext
from popmomentum.stages.projection.source_years import follow_source_years

_LONGEST_RISE = 20  # years
_NEGLIGIBLE_CHANGE = 1e-6  # a yearly change that is mere rounding
_YEARS_BETWEEN_TABLES = 5
_LOWEST_OPEN_RATE = 1e-3
_E0_TOLERANCE = 0.01  # years by which a path's life expectancy may be missed
_NOTABLE_E0_FALL = 0.5  # years


def apply_mortality(
    future: FutureRates, scenario: ProjectionScenario, context: ScenarioContext
) -> FutureRates:
    """Return the future with the scenario's mortality in place of the base year's."""
    mortality = scenario.mortality
    if mortality == "current":
        warn_of_crisis(context.base.year, context)
        return future
    if mortality == "sources":
        trajectory = _follow_later_years(context, future.step)
    elif isinstance(mortality, Mapping):
        trajectory = _follow_life_expectancy([mortality], context)
    elif isinstance(mortality, Mortality) and mortality.held_at is not None:
        trajectory = _hold_life_tables(mortality.held_at, context)
    elif isinstance(mortality, Mortality) and mortality.female and mortality.male:
        trajectory = _follow_life_expectancy([mortality.female, mortality.male], context)
    else:
        trajectory = _follow_trend(context)
    return replace(future, person_years=trajectory)


def warn_of_crisis(year: int, context: ScenarioContext) -> None:
    """Warn of the regions whose death rates are held from a year, if those rest on a year of crisis."""
    basis = context.base.sources.inputs["mortality_basis"]
    basis = basis[basis["year"] == year]
    for crisis in basis["crisis_year"].dropna().astype(int).unique():
        if crisis == year:
            text = f"the death rates of {crisis}, a year of crisis, last for ever."
        else:
            text = f"death rates that are pooled with those of {crisis}, a year of crisis, last for ever."
        has_crisis = is_among(context.base.keys[["region"]], basis[basis["crisis_year"] == crisis])
        context.note("warning", text, has_crisis)


@dataclass(frozen=True)
class _BaseDeathRates:
    """Some regions' death rates of one sex in the base year, on the ages of their own life tables."""

    sex_index: int  # 0 for women, 1 for men
    region_positions: np.ndarray  # in the batch
    block: Block  # with `mx`

    def person_years(self, factors: Floats) -> Floats:
        """Return Lx with the rates times factors by region and age, which may have leading axes."""
        rates = self.block["mx"] * factors
        rates[..., -1] = np.maximum(rates[..., -1], _LOWEST_OPEN_RATE)
        female_share = np.full(rates.shape[:-1], 1.0 - self.sex_index)
        return compute_from_rates(rates, self.block.ages, female_share).Lx

    def life_expectancy(self, factors: Floats) -> Floats:
        """Return e0 with each region's rates times one factor at all ages."""
        return total(self.person_years(factors[..., None]))


def _find_base_death_rates(base: BaseYear) -> Iterator[_BaseDeathRates]:
    """Yield the base year's death rates, for each sex and each age grid of the life tables."""
    for block in base.sources.life_tables:
        for sex_index, sex in enumerate(SEXES):
            rows = find_positions(base.keys.assign(sex=sex), block.keys)
            is_found = rows >= 0
            if is_found.any():
                yield _BaseDeathRates(sex_index, np.flatnonzero(is_found), block.take(rows[is_found]))


def _repeat_base_person_years(base: BaseYear, count: int) -> Floats:
    """Return the base year's Lx at so many times, by time, region, sex and age."""
    return np.stack([stack_sexes(base.schedules.female_years, base.schedules.male_years)] * count)


def _follow_later_years(context: ScenarioContext, step_length: int) -> Trajectory:
    """Return the trajectory of the life tables of the sources' later years."""
    base, sources = context.base, context.base.sources
    context.check_later_years(sources.mortality_years, "mortality")
    years = context.years + step_length
    return follow_source_years(base.keys, sources.mortality_years, sources.person_years, base.ages, years)


def _hold_life_tables(year: int, context: ScenarioContext) -> Trajectory:
    """Return a trajectory that stays at one year's life tables, and refuse the regions that have none."""
    base = context.base
    warn_of_crisis(year, context)
    person_years = base.sources.person_years(base.keys.assign(year=year), base.ages)
    context.refuse(f"it has no life tables for {year}.", np.isnan(count_everyone(person_years)))
    # A refused region is still projected with its batch, so it needs numbers.
    return hold_constant(np.nan_to_num(person_years, nan=1))


def _follow_life_expectancy(paths: list[Mapping[int, float]], context: ScenarioContext) -> Trajectory:
    """Return the trajectory that reaches each life expectancy by one factor on all death rates.

    There is one path for each sex, or one for both, who then keep their gap.
    """
    base = context.base
    times, targets = _list_e0_targets(paths, context)
    person_years = [_repeat_base_person_years(base, len(sex_times)) for sex_times in times]
    is_missed = np.zeros(len(base.keys), dtype=bool)
    for rates in _find_base_death_rates(base):
        sex, regions = rates.sex_index, rates.region_positions
        target_e0 = targets[sex][:, regions]
        factors = solve_scaling_factors(target_e0, rates.life_expectancy)
        reached = rates.person_years(factors[..., None])
        is_missed[regions] |= (np.abs(total(reached) - target_e0) > _E0_TOLERANCE).any(axis=0)
        person_years[sex][:, regions, sex] = regroup(reached, rates.block.ages, base.ages)
    context.refuse("no multiple of its death rates gives the path's life expectancy.", is_missed)
    context.note("assumption", "death rates change by one factor at all ages, to give each life expectancy.")
    women = interpolate_points(times[0], person_years[0][:, :, 0])
    men = interpolate_points(times[1], person_years[1][:, :, 1])
    return lambda start, length: stack_sexes(women(start, length), men(start, length))


def _list_e0_targets(
    paths: list[Mapping[int, float]], context: ScenarioContext
) -> tuple[list[list[float]], list[Floats]]:
    """Return, for each sex, the times of its path, and its life expectancy by time and region."""
    schedules = context.base.schedules
    base_e0 = [schedules.e0_female, schedules.e0_male]
    if len(paths) == len(SEXES):
        path_starts = base_e0
    else:
        e0_both = (schedules.e0_female + schedules.sex_ratio * schedules.e0_male) / (1 + schedules.sex_ratio)
        paths, path_starts = [paths[0], paths[0]], [e0_both, e0_both]
    times, targets = [], []
    for path, path_start, sex_e0 in zip(paths, path_starts, base_e0, strict=True):
        path_times, path_values = context.list_path_points(path, path_start)
        times.append(path_times)
        targets.append(np.array(path_values) + sex_e0 - path_start)
    return times, targets


def _follow_trend(context: ScenarioContext) -> Trajectory:
    """Return the trajectory of the base year's fitted rates, each changing at its fitted pace.

    A rate that rises does so for _LONGEST_RISE years only, as no such rise has lasted.
    """
    base = context.base
    trends = base.sources.inputs["mortality_trend"]
    trends = trends[(trends["scenario"] == context.name) & is_among(trends[["region"]], base.keys)]
    is_fitted = is_among(base.keys[["region"]], trends)
    context.refuse(f"a trend needs life tables for {FEWEST_YEARS} years or more.", ~is_fitted)

    times = np.arange(0, context.years + 2 * _YEARS_BETWEEN_TABLES, _YEARS_BETWEEN_TABLES, dtype=float)
    person_years = _repeat_base_person_years(base, len(times))
    is_rising = np.zeros(len(base.keys), dtype=bool)
    for block in split_into_blocks(trends, ["region", "sex"], ["mx", "yearly_change"]):
        for sex_index, sex in enumerate(SEXES):
            trend = block.where(block.keys["sex"] == sex)
            regions = find_positions(trend.keys[["region"]], base.keys)
            rates = _BaseDeathRates(sex_index, regions, trend)
            reached = rates.person_years(_trend_factors(trend["yearly_change"], times))
            person_years[:, regions, sex_index] = regroup(reached, trend.ages, base.ages)
            is_rising[regions] |= (trend["yearly_change"] > _NEGLIGIBLE_CHANGE).any(axis=-1)

    text = f"death rates that have been rising stop after {_LONGEST_RISE} years."
    context.note("assumption", text, is_rising)
    e0_change = total(person_years[-1]) - total(person_years[0])
    text = "the trend of mortality ends in shorter lives than the base year's."
    context.note("warning", text, e0_change.min(axis=-1) < -_NOTABLE_E0_FALL)
    return interpolate_points(times, person_years)


def _trend_factors(yearly_change: Floats, times: Floats) -> Floats:
    """Return the factors on the base year's death rates, by time, region and age."""
    elapsed = times[:, None, None]
    years_of_change = np.where(yearly_change > 0, np.minimum(elapsed, _LONGEST_RISE), elapsed)
    return np.exp(years_of_change * yearly_change)
