"""Migrants by age: a model pattern, and the stationary population that a constant flow sustains."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules, total, weighted_total


def rogers_castro(ages: AgeGrid, person_years: Floats) -> Floats:
    """Migrants' shares by age: Rogers and Castro's standard rates, applied to a stationary population."""
    age = ages.starts[:, None] + ages.spans[:, None] * np.arange(0.1, 1, 0.2)
    children = 0.02 * np.exp(-0.1 * age)
    workers = 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20)))
    migrants = (children + workers + 0.003).mean(axis=-1) * person_years
    return migrants / total(migrants)[..., None]


def sustained_by(net_women: Floats, net_men: Floats, given: Schedules) -> tuple[Floats, Floats]:
    """The women and men at which yearly net migrants leave a population with NRR < 1 (Espenshade and others).

    The migrants bear some girls a year. With their daughters and so on, these are 1 / (1 - NRR) as many.
    """
    women = _alive(net_women, given.female_years, given.female_open_expectancy, given.ages)
    men = _alive(net_men, given.male_years, given.male_open_expectancy, given.ages)
    girls = ratio(weighted_total(women, given.fertility) / (1 + given.sex_ratio), 1 - given.nrr)[:, None]
    return women + girls * given.female_years, men + girls * given.sex_ratio[:, None] * given.male_years


def _alive(migrants: Floats, person_years: Floats, open_expectancy: Floats, ages: AgeGrid) -> Floats:
    """Survivors of all earlier years' migrants, who arrive on average in the middle of their age group."""
    as_births = ratio(ages.spans * migrants, person_years)
    as_births[:, -1] = 0
    alive = person_years * (np.cumsum(as_births, axis=-1) - as_births / 2)
    alive[:, -1] += migrants[:, -1] * open_expectancy
    return alive


def ryder_indices(persons: Floats, net_migrants: Floats, ages: AgeGrid) -> dict[str, Floats]:
    def aged(first: float, end: float = np.inf, of: Floats = persons) -> Floats:
        return weighted_total(of, ages.between(first, end).astype(float))

    working = aged(20, 60)
    very_old = aged(80) if ages.starts[-1] >= 80 else np.full(len(persons), np.nan)
    return {
        "dependency_ratio": ratio(aged(0, 20) + aged(60), working, np.nan),
        "very_old_share": ratio(very_old, aged(60), np.nan),
        "working_age_birth_rate": ratio(aged(0, 40) / 40 + aged(20, 60, net_migrants), working, np.nan),
    }
