"""Mortality that is unusually high, as in a year of crisis, or too low to be true."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.schedules import total, weighted_total
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population

_AGES, _OLD = AgeGrid.regular(5, 85), 80
_OLDEST_MEAN_AGE = 89  # of those aged 85 and over
_FEWEST_USUAL_DEATHS = 2 / 3  # of those at the lowest rates
_OVER_WOMEN = {"female": 1, "male": 1.8, "both": 1.3}  # each sex's lowest rates
_EXCESS = 0.12  # in the logarithm of the death rates
_CHANCE = 5  # times 1 / sqrt(deaths), which is about three standard errors of a difference between years
_FASTEST_DECLINE = 0.04  # a year
_MOST_PROGRESS = 0.1  # less than _EXCESS, so that a year with no rise at all is no crisis
_RECENT = 3  # years; a crisis can last so long


def summarise(table: Block, population: Population) -> pd.DataFrame:
    """Return each life table's keys with its `level`: the logarithm of the sum of its rates below age 80.

    Its `deaths` a year, its `young_deaths` below that age and the `fewest_deaths` that it could have are 0
    where it has no population.
    """
    dying = regroup(table["lx"] * table["qx"], table.ages, _AGES)
    rates, is_young = ratio(dying, regroup(table["Lx"], table.ages, _AGES)), _AGES.between(0, _OLD)
    persons = np.nan_to_num(population.by_age(table.keys, _AGES))
    over_women = table.keys["sex"].astype(object).map(_OVER_WOMEN).astype(float)
    return table.keys.assign(
        level=np.log(np.maximum(total(rates * is_young), 1e-6)),
        deaths=weighted_total(rates, persons),
        young_deaths=weighted_total(rates * is_young, persons),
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


def find_crises(tables: pd.DataFrame) -> np.ndarray:
    """Return which tables are of a year whose `level` stands well above that around it.

    It is set against the lowest of the last few years, and against a line from the year before to the next.
    """
    years = tables.astype({"region": "str"}).groupby(REGION_YEAR, as_index=False)
    years = years.agg({"level": "mean", "young_deaths": "sum"})
    of_region = years.groupby("region")[["year", "level"]]
    before, after = of_region.shift(1), of_region.shift(-1)
    along = (years["year"] - before["year"]) / (after["year"] - before["year"])
    progress = (along * (before["level"] - after["level"])).fillna(0)
    expected = before["level"] - progress.clip(0, _MOST_PROGRESS)
    expected = expected.fillna(after["level"] + _FASTEST_DECLINE * (after["year"] - years["year"]))
    for back in range(2, _RECENT + 1):
        earlier = of_region.shift(back)
        expected = np.fmin(expected, earlier["level"].where(years["year"] - earlier["year"] <= _RECENT))
    chance = _CHANCE * ratio(np.ones(1), np.sqrt(years["young_deaths"].to_numpy()))
    return is_among(tables[REGION_YEAR], years[years["level"] - expected > _EXCESS + chance])
