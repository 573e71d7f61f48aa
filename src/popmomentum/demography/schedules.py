"""The population, life tables and fertility by age that the stable model starts from."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats


@dataclass(frozen=True)
class Schedules:
    """Region-years on one grid of single years or five-year groups, from birth to an open group."""

    ages: AgeGrid
    women: Floats
    men: Floats
    female_years: Floats  # LF: life-table person-years per birth
    male_years: Floats  # LM
    fertility: Floats  # f: births of both sexes per woman and year
    sex_ratio: Floats  # s: boys per girl, one for each region-year, as are the next two
    female_open_expectancy: Floats  # life expectancy at the start of the open group
    male_open_expectancy: Floats

    @cached_property
    def net_maternity(self) -> Floats:
        """The daughters that a newborn girl will bear in each age group: phi = LF f / (1 + s)."""
        return self.female_years * self.fertility / (1 + self.sex_ratio[..., None])

    @cached_property
    def nrr(self) -> Floats:
        return total(self.net_maternity)

    @cached_property
    def tfr(self) -> Floats:
        return weighted_total(self.fertility, self.ages.spans)

    @cached_property
    def mean_age_childbearing(self) -> Floats:
        """K = sum(a phi) / NRR."""
        return weighted_total(self.net_maternity, self.ages.midpoints) / self.nrr

    @cached_property
    def e0_female(self) -> Floats:
        return total(self.female_years)

    @cached_property
    def e0_male(self) -> Floats:
        return total(self.male_years)

    @cached_property
    def births(self) -> Floats:
        """Births a year, of both sexes: B = sum(P f)."""
        return weighted_total(self.women, self.fertility)

    @cached_property
    def population(self) -> Floats:
        return total(self.women) + total(self.men)

    def take(self, rows: np.ndarray | slice) -> Self:
        """Return some of the region-years."""
        names = [field.name for field in fields(self) if field.name != "ages"]
        return replace(self, **{name: getattr(self, name)[rows] for name in names})


def total(values: Floats) -> Floats:
    """Return the sum over age; on short rows, several times quicker than `sum`."""
    return np.einsum("...a->...", values)


def weighted_total(values: Floats, weights: Floats) -> Floats:
    """Return the sum over age of values x weights. A matrix product would round differently in each batch."""
    return np.einsum("...a,...a->...", values, weights)
