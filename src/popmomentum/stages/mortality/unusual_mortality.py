"""The level of each life table's mortality, and whether it is too low to be true."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.schedules import total, weighted_total
from popmomentum.frames.blocks import Block
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.mortality.crisis_years import variance_of_level

_AGES, _OLD = AgeGrid.regular(5, 85), 80
_OLDEST_MEAN_AGE = 89  # of those aged 85 and over
_FEWEST_USUAL_DEATHS = 2 / 3  # of those at the lowest rates
_OVER_WOMEN = {"female": 1, "male": 1.8, "both": 1.3}  # each sex's lowest rates


def summarise(table: Block, population: Population) -> pd.DataFrame:
    """Return each life table's keys with its `level`: the logarithm of the sum of its rates below age 80.

    That level's `variance`, its `deaths` a year and the `fewest_deaths` that it could have are 0 where it has
    no population.
    """
    dying = regroup(table["lx"] * table["qx"], table.ages, _AGES)
    rates, is_young = ratio(dying, regroup(table["Lx"], table.ages, _AGES)), _AGES.between(0, _OLD)
    persons = np.nan_to_num(population.by_age(table.keys, _AGES))
    over_women = table.keys["sex"].astype(object).map(_OVER_WOMEN).astype(float)
    return table.keys.assign(
        level=np.log(np.maximum(total(rates * is_young), 1e-6)),
        deaths=weighted_total(rates, persons),
        variance=variance_of_level(rates * is_young, persons * table.keys[["years"]].to_numpy()),
        fewest_deaths=over_women * weighted_total(persons, _lowest_rates()),
    )


def _lowest_rates() -> Floats:
    """Return a curve with a life expectancy of 88 years, about that of women in Japan and Hong Kong."""
    odds = 1.6e-6 * np.exp(0.12 * np.append(_AGES.midpoints[:-1], _OLDEST_MEAN_AGE))
    return 1.2e-4 + odds / (1 + odds)


def warn_of_few_deaths(tables: pd.DataFrame, projected_after: int | None, notes: Notes) -> None:
    deaths, fewest = tables["deaths"], tables["fewest_deaths"]
    is_few = deaths < _FEWEST_USUAL_DEATHS * fewest
    is_few &= fewest - deaths > 3 * np.sqrt(fewest / tables["years"])
    is_projected = has_trait(tables, Trait.PROJECTED) | (tables["year"] > (projected_after or np.inf))
    text = (
        "Its deaths are far too few for its population: under two thirds of those at the lowest rates of any "
        "country. Check their unit, their period and whether all are recorded."
    )
    notes.add("warning", text, tables[is_few & ~is_projected])
