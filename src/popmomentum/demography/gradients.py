"""How each result answers a proportional change in each of its inputs, in closed form."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, sum_from
from popmomentum.demography.momentum import stable_model
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.stable import Discount

# A gradient is an array of these five inputs, by region-year, by age.
FERTILITY, FEMALE_YEARS, MALE_YEARS, WOMEN, MEN = range(5)


def gradients(given: Schedules) -> Iterator[tuple[str, Floats, Floats]]:
    """Each measure, its value, and the derivative of its logarithm by those of the inputs. For r, of r."""
    model, ages, age = stable_model(given), given.ages, given.ages.midpoints

    def of(parts: dict[int, Floats]) -> Floats:
        gradient = np.zeros((5, *given.women.shape))
        for part, values in parts.items():
            gradient[part] = values
        return gradient

    def of_sum(parts: dict[int, Floats]) -> Floats:
        return of(parts) / sum(map(total, parts.values()))[:, None]  # type: ignore[index]

    def of_maternity(values: Floats) -> Floats:
        return of({FERTILITY: values, FEMALE_YEARS: values})

    yield "e0_female", given.e0_female, of_sum({FEMALE_YEARS: given.female_years})
    yield "e0_male", given.e0_male, of_sum({MALE_YEARS: given.male_years})
    yield "tfr", given.tfr, of_sum({FERTILITY: given.fertility * ages.spans})
    yield "nrr", given.nrr, of_maternity(given.net_maternity / given.nrr[:, None])
    discount = Discount(model.growth_rate, ages).factors
    terms = discount * given.net_maternity
    rate = of_maternity(terms / weighted_total(terms, age)[:, None])
    yield "intrinsic_growth_rate", model.growth_rate, rate

    population = of_sum({WOMEN: given.women, MEN: given.men})
    expectancy = of_sum(
        {FEMALE_YEARS: given.female_years, MALE_YEARS: given.sex_ratio[:, None] * given.male_years}
    )
    stable_years = of_sum({FEMALE_YEARS: model.stable_women, MALE_YEARS: model.stable_men})
    closed = (stable_years[FEMALE_YEARS] + stable_years[MALE_YEARS])[:, :-1]
    mean_age = weighted_total(closed, age[:-1])
    for part, years in (
        (FEMALE_YEARS, given.female_open_expectancy),
        (MALE_YEARS, given.male_open_expectancy),
    ):
        mean_age += stable_years[part][:, -1] * (ages.starts[-1] + years)
    stable_years -= mean_age[:, None] * rate

    timing, mothers = _worth(ratio(given.women, given.female_years), given.net_maternity, ages)
    spe = of({FERTILITY: timing, FEMALE_YEARS: timing - mothers, WOMEN: mothers}) + expectancy
    yield "total", model.both.total, spe - population
    timing, mothers = _worth(ratio(given.women, discount * given.female_years), terms, ages)
    q_births = of({FERTILITY: timing, FEMALE_YEARS: timing - mothers, WOMEN: mothers})
    q_births += weighted_total(mothers - timing, age)[:, None] * rate
    yield "nonstable", model.both.nonstable, q_births + stable_years - population
    timing, mothers = _worth(discount, given.net_maternity, ages)
    s2_births = of_maternity(timing) - weighted_total(mothers, age)[:, None] * rate
    yield "stable", model.both.stable, s2_births + expectancy - stable_years
    yield "spe", model.both.s1, spe


def _worth(cohorts: Floats, terms: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """The elasticities of sum(c tail(g)) / sum(a g) to each term g of Lotka's sum, and to each cohort c."""
    cohorts = cohorts * ages.spans
    by_cohort = cohorts * (sum_from(terms) - terms / 2)
    by_term = terms * (np.cumsum(cohorts, axis=-1) - cohorts / 2)
    by_age = terms * ages.midpoints
    worth = total(by_cohort)[:, None]
    return by_term / worth - by_age / total(by_age)[:, None], by_cohort / worth


@dataclass(frozen=True)
class Mortality:
    """One sex's life table, as far as a change in its death rates acts on its person-years."""

    rates: Floats
    hazard: Floats  # -log of survival through each closed group; 1 in the open one
    within: Floats  # how much of a group's hazard its own person-years feel

    @classmethod
    def of(cls, person_years: Floats, dying: Floats, ages: AgeGrid) -> "Mortality":
        alive = sum_from(dying)
        survivors = np.maximum(alive - dying, 0)
        hazard = -np.log(np.clip(ratio(survivors, alive, 1), 1e-9, 1))
        guarded = np.maximum(hazard, 1e-4)
        if_constant = 1 / guarded - 1 / np.expm1(guarded)
        lived_by_dying = np.clip(ratio(person_years / ages.spans - survivors, dying, 0.5), 0, 1)
        # Exact where the hazard is constant, and where it is small however it is spread over the group.
        within = np.clip(2 * if_constant - lived_by_dying, 0, 1)
        hazard[:, -1] = within[:, -1] = 1
        return cls(ratio(dying, person_years), hazard, within)

    def elasticity(self, to_person_years: Floats) -> Floats:
        """A gradient by each age's person-years, as one by each age's death rate."""
        later = np.zeros_like(to_person_years)
        later[:, :-1] = sum_from(to_person_years[:, 1:])
        return -self.hazard * (later + self.within * to_person_years)
