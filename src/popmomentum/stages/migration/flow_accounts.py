"""A source's flows of migrants as persons a year, and their totals.

A flow is a named stream of migrants in a region and year, such as "immigrants". Its direction is in, out or
net, and its scope says which borders it crosses: international, internal or unspecified.
"""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid
from popmomentum.errors import InputError
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.frames.sums import list_series
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.projection.source_years import count_years_covered

FLOW_KEYS = [*REGION_YEAR, "flow", "direction"]
SCOPE_KEYS = [*REGION_YEAR, "scope"]
YEARS_BETWEEN_CENSUSES = 5
UNNAMED_FLOWS = {"in": "arrivals", "out": "departures", "net": "net migration"}


def direction_signs(flows: pd.DataFrame) -> np.ndarray:
    """Return -1 for departures, and 1 for arrivals and net flows."""
    return np.where(flows["direction"] == "out", -1, 1)


def age_ends(rows: pd.DataFrame) -> pd.Series:
    """Return the age at which each row's group ends; infinite for an open group."""
    return (rows["age"] + rows["width"]).where(rows["width"] != OPEN, np.inf)


def fill_names_and_scopes(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a default for each blank name or scope.

    Refuse a row with no direction, and migrants with no year.
    """
    undirected = rows[rows["direction"] == ""]
    if len(undirected):
        row = undirected.iloc[0]
        raise InputError(
            f'{row.file}: the flow "{row.flow}" has no direction. Add a column with in, out or net.'
        )
    undated = rows[(rows["year"] == EVERY_YEAR) & (rows["measure"] == "migrants")]
    if len(undated):
        row = undated.iloc[0]
        raise InputError(f'{row.file}: the migrants of "{row.flow}" in {row.region} have no year.')
    flow = rows["flow"]
    for direction, name in UNNAMED_FLOWS.items():
        flow = _fill_blanks(flow, name, rows["direction"] == direction)
    return rows.assign(flow=flow, scope=_fill_blanks(rows["scope"], "unspecified"))


def _fill_blanks(texts: pd.Series, default: str, where: pd.Series | bool = True) -> pd.Series:
    """Return the texts with a default for blanks, as categories: text is slow for millions of moves."""
    texts = texts.astype("category")
    texts = texts.cat.set_categories(texts.cat.categories.union([default]))
    return texts.mask((texts == "") & where, default)


def convert_to_yearly_migrants(rows: pd.DataFrame, population: Population, notes: Notes) -> pd.DataFrame:
    """Return the rows of the complete flows, in persons a year, with the years in their `period`."""
    rows = _convert_rates_to_persons(rows, population, notes)
    is_from_census = has_trait(rows, Trait.CENSUS_TRANSITION)
    text = "Migrants between censuses are divided by five, and made 2.5 years younger."
    notes.add("assumption", text, rows[is_from_census])
    rows = rows.assign(value=rows["value"] / np.where(is_from_census, YEARS_BETWEEN_CENSUSES, 1))
    rows = _drop_incomplete_flows(rows, notes)
    return rows.assign(
        period=count_years_covered(rows["year"], rows["ends"]), repeated=False, source_total=False
    )


def _convert_rates_to_persons(rows: pd.DataFrame, population: Population, notes: Notes) -> pd.DataFrame:
    """Return each flow's migrants: as counted or, if it has no counts, from its rates."""
    counts = rows[rows["measure"] == "migrants"]
    rates = rows[
        (rows["measure"] == "migration_rate") & ~is_among(rows[FLOW_KEYS], counts.dropna(subset="value"))
    ]
    counts = counts[~is_among(counts[FLOW_KEYS], rates)]
    has_population = is_among(rates[REGION_YEAR], list_series(population.blocks))
    unusable = rates[~has_population].drop_duplicates(FLOW_KEYS)
    text = '" is a rate, and the year has no population to apply it to, so it is not counted.'
    notes.add("warning", 'The flow "' + unusable["flow"].astype("str") + text, unusable)
    rates = rates[has_population]
    return pd.concat([counts, rates.assign(value=rates["value"] * _count_at_risk(rates, population))])


def _count_at_risk(rates: pd.DataFrame, population: Population) -> np.ndarray:
    """Return the persons of each rate's sex and ages: none for an unknown age or those born in the year."""
    persons = np.full(len(rates), np.nan)
    for (age, width), index in rates.groupby(["age", "width"]).indices.items():
        start = max(age, 0)
        group = AgeGrid.of([start], np.inf if width == OPEN else start + width)
        persons[index] = population.by_age(rates.iloc[index], group)[:, 0]
        if age < 0 and age != ALL_AGES:
            persons[index] *= 0  # stays NaN where the population lacks the sex
    return persons


def _drop_incomplete_flows(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less flows with no values, and less whole region-years with a gap or a bad value."""
    has_values = is_among(rows[FLOW_KEYS], rows[rows["value"].notna() | has_trait(rows, Trait.INVALID)])
    blank = rows[~has_values].drop_duplicates(FLOW_KEYS)
    texts = [f'The flow "{flow}" has no values, and is not counted.' for flow in blank["flow"]]
    notes.add("warning", texts, blank)
    rows = rows[has_values]

    gaps = rows[rows["value"].isna() & (rows["age"] != UNKNOWN_AGE)].drop_duplicates(FLOW_KEYS)
    texts = [f'The flow "{flow}" lacks some values, so migration is left out.' for flow in gaps["flow"]]
    notes.add("warning", texts, gaps)
    incomplete = pd.concat([gaps, rows[has_trait(rows, Trait.INVALID)]])
    return rows[~is_among(rows[REGION_YEAR], incomplete)].dropna(subset="value")


def sum_flow_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flow, with its `migrants` a year of all ages and both sexes."""
    aggregations = {
        "scope": ("scope", "first"),
        "migrants": ("value", "sum"),
        "date_from": ("begins", "min"),
        "date_to": ("ends", "max"),
        "period": ("period", "max"),
        "repeated": ("repeated", "all"),
        "source_total": ("source_total", "all"),
    }
    flows = rows.groupby(FLOW_KEYS, observed=True).agg(**aggregations).reset_index()
    return flows.assign(**{name: flows[name].astype(float).round(3) for name in ("date_from", "date_to")})


def warn_of_one_direction(flows: pd.DataFrame, notes: Notes) -> None:
    """Warn of a scope that has arrivals but no departures, or departures but no arrivals."""
    for direction, opposite, lacking in (("in", "out", "departures"), ("out", "in", "arrivals")):
        is_alone = ~is_among(flows[SCOPE_KEYS], flows[flows["direction"] == opposite])
        alone = flows[(flows["direction"] == direction) & is_alone]
        texts = [
            f"Migration of {scope} scope has no {lacking}, so its effect is one-sided."
            for scope in alone["scope"]
        ]
        notes.add("warning", texts, alone)
