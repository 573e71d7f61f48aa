"""Migrants by age: a model pattern, and the stationary population that a constant flow sustains."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules, total, weighted_total


def rogers_castro_shares(ages: AgeGrid, person_years: Floats) -> Floats:
    """Return migrants' shares by age: Rogers and Castro's standard rates, in a stationary population."""
    age = ages.starts[:, None] + ages.spans[:, None] * np.arange(0.1, 1, 0.2)  # five points in each group
    children = 0.02 * np.exp(-0.1 * age)
    workers = 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20)))
    migrants = (children + workers + 0.003).mean(axis=-1) * person_years
    return migrants / total(migrants)[..., None]


def sustained_population(net_women: Floats, net_men: Floats, schedules: Schedules) -> tuple[Floats, Floats]:
    """Return the women and men, by age, of the stationary population that yearly net migrants sustain.

    It needs an NRR below 1 (Espenshade and others). The migrants bear some girls a year. With their daughters
    and so on, these are 1 / (1 - NRR) as many.
    """
    ages, sex_ratio = schedules.ages, schedules.sex_ratio
    women = _surviving_migrants(net_women, schedules.female_years, schedules.female_open_expectancy, ages)
    men = _surviving_migrants(net_men, schedules.male_years, schedules.male_open_expectancy, ages)
    migrants_daughters = weighted_total(women, schedules.fertility) / (1 + sex_ratio)
    girls = ratio(migrants_daughters, 1 - schedules.nrr)[:, None]
    return women + girls * schedules.female_years, men + girls * sex_ratio[:, None] * schedules.male_years


def _surviving_migrants(
    migrants: Floats, person_years: Floats, open_expectancy: Floats, ages: AgeGrid
) -> Floats:
    """Return the survivors of all earlier years' migrants, who arrive on average in mid age group."""
    equivalent_births = ratio(ages.spans * migrants, person_years)
    equivalent_births[:, -1] = 0
    alive = person_years * (np.cumsum(equivalent_births, axis=-1) - equivalent_births / 2)
    alive[:, -1] += migrants[:, -1] * open_expectancy
    return alive


def ryder_indices(persons: Floats, net_migrants: Floats, ages: AgeGrid) -> dict[str, Floats]:
    """Return Ryder's three indices of an age structure, in which the working ages are 20-59."""

    def sum_ages(counts: Floats, first: float, end: float = np.inf) -> Floats:
        return weighted_total(counts, ages.between(first, end).astype(float))

    young = sum_ages(persons, 0, 20)
    working = sum_ages(persons, 20, 60)
    old = sum_ages(persons, 60)
    very_old = sum_ages(persons, 80) if ages.starts[-1] >= 80 else np.full(len(persons), np.nan)
    yearly_entries = sum_ages(persons, 0, 40) / 40 + sum_ages(net_migrants, 20, 60)
    return {
        "dependency_ratio": ratio(young + old, working, np.nan),
        "very_old_share": ratio(very_old, old, np.nan),
        "working_age_birth_rate": ratio(yearly_entries, working, np.nan),
    }
