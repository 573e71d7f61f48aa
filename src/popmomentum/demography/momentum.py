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

    population: Floats
    s1: Floats
    q: Floats
    s2: Floats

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

    growth_rate: Floats
    stable_women: Floats  # exp(-r a) LF: by age, for each girl born a year
    stable_men: Floats  # s exp(-r a) LM
    reproductive_value: Floats
    replacement_value: Floats
    s1_births: Floats  # girls born a year in S1
    q_births: Floats
    s2_births: Floats
    female: Momentum
    both: Momentum

    @property
    def birth_rate(self) -> Floats:
        """b = 1 / sum(exp(-r a) LF)."""
        return 1 / total(self.stable_women)


def stable_model(given: Schedules) -> StableModel:
    ages, maternity = given.ages, given.net_maternity
    rate = intrinsic_growth_rate(maternity, ages)
    discount = Discount(rate, ages)
    stable_women = discount.of(given.female_years, given.female_open_expectancy)
    stable_men = discount.of(given.male_years, given.male_open_expectancy)
    stable_men *= given.sex_ratio[..., None]

    value, stable_mean_age = reproductive_value(discount, maternity, given.female_years)
    value_at_replacement, mean_age = replacement_value(maternity, given.female_years, ages)
    q_births = weighted_total(given.women, value) / stable_mean_age
    s1_births = weighted_total(given.women, value_at_replacement) / mean_age
    s2_births = q_births * weighted_total(stable_women, value_at_replacement) / mean_age

    def sizes(population: Floats, stationary_years: Floats, stable_years: Floats) -> Momentum:
        s1, s2 = s1_births * stationary_years, s2_births * stationary_years
        return Momentum(population, s1, q_births * stable_years, s2)

    female_stable_years = total(stable_women)
    female = sizes(total(given.women), given.e0_female, female_stable_years)
    both = sizes(
        given.population,
        given.e0_female + given.sex_ratio * given.e0_male,
        female_stable_years + total(stable_men),
    )
    return StableModel(
        rate,
        stable_women,
        stable_men,
        value,
        value_at_replacement,
        s1_births,
        q_births,
        s2_births,
        female,
        both,
    )
