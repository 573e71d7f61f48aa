"""Total, nonstable and stable momentum (Blue and Espenshade; Edmonston)."""

from dataclasses import dataclass

from popmomentum.demography.ages import Floats
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.stable import (
    Discount,
    intrinsic_growth_rate,
    replacement_value,
    reproductive_value,
)


@dataclass(frozen=True)
class Momentum:
    """The sizes of the four populations, and their ratios."""

    population: Floats  # P, the observed one
    s1: Floats  # where P ends at replacement fertility: its stationary population equivalent
    q: Floats  # the stable one that has P's long-run path
    s2: Floats  # where Q ends at replacement fertility

    @property
    def total(self) -> Floats:
        return self.s1 / self.population

    @property
    def nonstable(self) -> Floats:
        return self.q / self.population

    @property
    def stable(self) -> Floats:
        return self.s2 / self.q

    @property
    def offset(self) -> Floats:
        return self.s1 / self.s2


@dataclass(frozen=True)
class StableModel:
    """Everything that follows from holding a batch's rates constant."""

    growth_rate: Floats  # r
    stable_women: Floats  # exp(-r a) LF: by age, for each girl born a year
    stable_men: Floats  # s exp(-r a) LM
    reproductive_value: Floats  # by age
    replacement_value: Floats  # the same, once fertility is scaled to replacement
    s1_births: Floats  # girls born a year in S1
    q_births: Floats
    s2_births: Floats
    female: Momentum  # of women alone
    both: Momentum  # of both sexes

    @property
    def birth_rate(self) -> Floats:
        """The intrinsic birth rate, b = 1 / sum(exp(-r a) LF)."""
        return 1 / total(self.stable_women)


def solve_stable_model(schedules: Schedules) -> StableModel:
    """Return the stable population of each region-year's rates, and its momentum."""
    ages, maternity, female_years = schedules.ages, schedules.net_maternity, schedules.female_years
    growth_rate = intrinsic_growth_rate(maternity, ages)
    discount = Discount(growth_rate, ages)
    stable_women = discount.apply(female_years, schedules.female_open_expectancy)
    stable_men = discount.apply(schedules.male_years, schedules.male_open_expectancy)
    stable_men *= schedules.sex_ratio[..., None]

    value, stable_mean_age = reproductive_value(discount, maternity, female_years)
    value_at_replacement, mean_age = replacement_value(maternity, female_years, ages)
    q_births = weighted_total(schedules.women, value) / stable_mean_age
    s1_births = weighted_total(schedules.women, value_at_replacement) / mean_age
    s2_births = q_births * weighted_total(stable_women, value_at_replacement) / mean_age

    def build_momentum(population: Floats, stationary_years: Floats, stable_years: Floats) -> Momentum:
        """Return the four sizes, from the years lived for each girl born."""
        return Momentum(
            population=population,
            s1=s1_births * stationary_years,
            q=q_births * stable_years,
            s2=s2_births * stationary_years,
        )

    female_stable_years = total(stable_women)
    return StableModel(
        growth_rate=growth_rate,
        stable_women=stable_women,
        stable_men=stable_men,
        reproductive_value=value,
        replacement_value=value_at_replacement,
        s1_births=s1_births,
        q_births=q_births,
        s2_births=s2_births,
        female=build_momentum(total(schedules.women), schedules.e0_female, female_stable_years),
        both=build_momentum(
            schedules.population,
            schedules.e0_female + schedules.sex_ratio * schedules.e0_male,
            female_stable_years + total(stable_men),
        ),
    )
