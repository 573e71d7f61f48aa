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

_AGES = AgeGrid.regular(5, 85)
_LEVEL_BELOW_AGE = 80
_OPEN_GROUP_MEAN_AGE = 89  # of those aged 85 and over
_FEWEST_USUAL_DEATHS = 2 / 3  # of those at the lowest rates
_RATIO_TO_WOMEN = {"female": 1, "male": 1.8, "both": 1.3}  # of each sex's lowest rates


def summarise_mortality(table: Block, population: Population) -> pd.DataFrame:
    """Return each life table's keys with its `level`: the logarithm of the sum of its rates below age 80.

    That level's `variance`, its `deaths` a year and the `fewest_deaths` that it could have are 0 where it has
    no population.
    """
    table_deaths = regroup(table["lx"] * table["qx"], table.ages, _AGES)
    rates = ratio(table_deaths, regroup(table["Lx"], table.ages, _AGES))
    younger_rates = rates * _AGES.between(0, _LEVEL_BELOW_AGE)
    persons = np.nan_to_num(population.by_age(table.keys, _AGES))
    ratio_to_women = table.keys["sex"].astype(object).map(_RATIO_TO_WOMEN).astype(float)
    return table.keys.assign(
        level=np.log(np.maximum(total(younger_rates), 1e-6)),
        deaths=weighted_total(rates, persons),
        variance=variance_of_level(younger_rates, persons * table.keys[["years"]].to_numpy()),
        fewest_deaths=ratio_to_women * weighted_total(persons, _lowest_rates()),
    )


def _lowest_rates() -> Floats:
    """Return a curve with a life expectancy of 88 years, about that of women in Japan and Hong Kong."""
    odds = 1.6e-6 * np.exp(0.12 * np.append(_AGES.midpoints[:-1], _OPEN_GROUP_MEAN_AGE))
    return 1.2e-4 + odds / (1 + odds)


def warn_of_few_deaths(summaries: pd.DataFrame, projected_after: int | None, notes: Notes) -> None:
    """Warn of observed deaths that are far below those at the lowest known rates, and not by chance."""
    deaths, fewest = summaries["deaths"], summaries["fewest_deaths"]
    is_few = deaths < _FEWEST_USUAL_DEATHS * fewest
    is_beyond_chance = fewest - deaths > 3 * np.sqrt(fewest / summaries["years"])
    last_observed = projected_after if projected_after else np.inf
    is_projected = has_trait(summaries, Trait.PROJECTED) | (summaries["year"] > last_observed)
    text = (
        "Its deaths are far too few for its population: under two thirds of those at the lowest rates of any "
        "country. Check their unit, their period and whether all are recorded."
    )
    notes.add("warning", text, summaries[is_few & is_beyond_chance & ~is_projected])
