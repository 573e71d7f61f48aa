"""How each result answers a proportional change in each of its inputs, in closed form.

A gradient here is that of a logarithm by logarithms: an array of elasticities. So the gradient of a product
is the sum of its factors' gradients, and that of a ratio is their difference.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, sum_at_and_above
from popmomentum.demography.momentum import StableModel, solve_stable_model
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.stable import Discount

# A gradient is an array of these five inputs, by region-year, by age.
FERTILITY, FEMALE_YEARS, MALE_YEARS, WOMEN, MEN = range(5)


def compute_gradients(schedules: Schedules) -> Iterator[tuple[str, Floats, Floats]]:
    """Yield each measure's name, value and gradient. For r it is the gradient of r, not of its logarithm."""
    model, ages = solve_stable_model(schedules), schedules.ages
    yield "e0_female", schedules.e0_female, _gradient_of_sum({FEMALE_YEARS: schedules.female_years})
    yield "e0_male", schedules.e0_male, _gradient_of_sum({MALE_YEARS: schedules.male_years})
    yield "tfr", schedules.tfr, _gradient_of_sum({FERTILITY: schedules.fertility * ages.spans})
    yield "nrr", schedules.nrr, _gradient_through_maternity(schedules.net_maternity / schedules.nrr[:, None])
    discount = Discount(model.growth_rate, ages).factors
    lotka_terms = discount * schedules.net_maternity
    mean_age = weighted_total(lotka_terms, ages.midpoints)
    growth_gradient = _gradient_through_maternity(lotka_terms / mean_age[:, None])
    yield "intrinsic_growth_rate", model.growth_rate, growth_gradient
    yield from _momentum_gradients(schedules, model, discount, growth_gradient)


def _momentum_gradients(
    schedules: Schedules, model: StableModel, discount: Floats, growth_gradient: Floats
) -> Iterator[tuple[str, Floats, Floats]]:
    """Yield the three kinds of momentum and the SPE, as `compute_gradients` does.

    Each population is its yearly births times the years lived for each. The local variables that are named
    after such quantities hold their gradients.
    """
    ages, maternity = schedules.ages, schedules.net_maternity
    women, female_years = schedules.women, schedules.female_years
    population = _gradient_of_sum({WOMEN: women, MEN: schedules.men})
    stationary_years = _gradient_of_sum(
        {FEMALE_YEARS: female_years, MALE_YEARS: schedules.sex_ratio[:, None] * schedules.male_years}
    )
    stable_years = _gradient_of_stable_years(schedules, model, growth_gradient)

    to_terms, to_cohorts = _elasticities_of_births(ratio(women, female_years), maternity, ages)
    spe = _gradient_of_births(to_terms, to_cohorts) + stationary_years
    yield "total", model.both.total, spe - population

    cohorts = ratio(women, discount * female_years)
    to_terms, to_cohorts = _elasticities_of_births(cohorts, discount * maternity, ages)
    q_births = _gradient_of_births(to_terms, to_cohorts)
    q_births += weighted_total(to_cohorts - to_terms, ages.midpoints)[:, None] * growth_gradient
    yield "nonstable", model.both.nonstable, q_births + stable_years - population

    to_terms, to_cohorts = _elasticities_of_births(discount, maternity, ages)
    through_growth = weighted_total(to_cohorts, ages.midpoints)[:, None] * growth_gradient
    s2_births_over_q_births = _gradient_through_maternity(to_terms) - through_growth
    yield "stable", model.both.stable, s2_births_over_q_births + stationary_years - stable_years
    yield "spe", model.both.s1, spe


def _build_gradient(elasticities: dict[int, Floats]) -> Floats:
    """Return a gradient with these elasticities to some inputs, and 0 to the others."""
    shape = np.broadcast_shapes(*(values.shape for values in elasticities.values()))
    gradient = np.zeros((5, *shape))
    for position, values in elasticities.items():
        gradient[position] = values
    return gradient


def _gradient_of_sum(terms: dict[int, Floats]) -> Floats:
    """Return the gradient of a sum over age, whose terms are each proportional to one input."""
    return _build_gradient(terms) / sum(map(total, terms.values()))[:, None]  # type: ignore[index]


def _gradient_through_maternity(to_maternity: Floats) -> Floats:
    """Return a gradient from elasticities to net maternity, which is fertility times person-years."""
    return _build_gradient({FERTILITY: to_maternity, FEMALE_YEARS: to_maternity})


def _gradient_of_births(to_terms: Floats, to_cohorts: Floats) -> Floats:
    """Return a gradient from `_elasticities_of_births`, where a cohort is women over their person-years."""
    return _build_gradient({FERTILITY: to_terms, FEMALE_YEARS: to_terms - to_cohorts, WOMEN: to_cohorts})


def _gradient_of_stable_years(schedules: Schedules, model: StableModel, growth_gradient: Floats) -> Floats:
    """Return the gradient of sum(exp(-r a) (LF + s LM)). Its logarithm falls with r by the mean age."""
    ages = schedules.ages
    at_fixed_growth = _gradient_of_sum({FEMALE_YEARS: model.stable_women, MALE_YEARS: model.stable_men})
    female_shares, male_shares = at_fixed_growth[FEMALE_YEARS], at_fixed_growth[MALE_YEARS]
    mean_age = weighted_total((female_shares + male_shares)[:, :-1], ages.midpoints[:-1])
    mean_age += female_shares[:, -1] * (ages.starts[-1] + schedules.female_open_expectancy)
    mean_age += male_shares[:, -1] * (ages.starts[-1] + schedules.male_open_expectancy)
    return at_fixed_growth - mean_age[:, None] * growth_gradient


def _elasticities_of_births(cohorts: Floats, terms: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """Return the elasticities of sum(c tail(g)) / sum(a g) to each term g of Lotka's sum, and each cohort c.

    That ratio is the yearly births that the cohorts are worth: see `stable.reproductive_value`.
    """
    cohorts = cohorts * ages.spans
    by_cohort = cohorts * (sum_at_and_above(terms) - terms / 2)
    by_term = terms * (np.cumsum(cohorts, axis=-1) - cohorts / 2)
    by_age = terms * ages.midpoints
    numerator = total(by_cohort)[:, None]
    return by_term / numerator - by_age / total(by_age)[:, None], by_cohort / numerator


@dataclass(frozen=True)
class LifeTableResponse:
    """One sex's life table, as far as a change in its death rates acts on its person-years."""

    rates: Floats  # mx
    hazard: Floats  # -log of survival through each closed group; 1 in the open one
    within: Floats  # the share of a group's hazard that acts on its own person-years

    @classmethod
    def of(cls, person_years: Floats, dying: Floats, ages: AgeGrid) -> "LifeTableResponse":
        """Return the response of a life table with this Lx and dx."""
        alive = sum_at_and_above(dying)
        survivors = np.maximum(alive - dying, 0)
        hazard = -np.log(np.clip(ratio(survivors, alive, 1), 1e-9, 1))
        # The share of a group's width that those who die in it live: at a constant hazard, and in the table.
        nonzero_hazard = np.maximum(hazard, 1e-4)
        lived_if_constant = 1 / nonzero_hazard - 1 / np.expm1(nonzero_hazard)
        lived_by_dying = np.clip(ratio(person_years / ages.spans - survivors, dying, 0.5), 0, 1)
        # Exact where the hazard is constant, and where it is small however it is spread over the group.
        within = np.clip(2 * lived_if_constant - lived_by_dying, 0, 1)
        hazard[:, -1] = within[:, -1] = 1
        return cls(ratio(dying, person_years), hazard, within)

    def elasticity(self, to_person_years: Floats) -> Floats:
        """Return a result's elasticity to each age's death rate, from that to each age's person-years."""
        to_older_ages = np.zeros_like(to_person_years)
        to_older_ages[:, :-1] = sum_at_and_above(to_person_years[:, 1:])
        return -self.hazard * (to_older_ages + self.within * to_person_years)
