"""A source's flows of migrants as persons a year, and their totals."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid
from popmomentum.errors import InputError
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.frames.sums import listing
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.projection.source_years import years_covered

FLOW = [*REGION_YEAR, "flow", "direction"]
SCOPE = [*REGION_YEAR, "scope"]
YEARS_BETWEEN_CENSUSES = 5
UNNAMED_FLOWS = {"in": "arrivals", "out": "departures", "net": "net migration"}


def signs(flows: pd.DataFrame) -> np.ndarray:
    return np.where(flows["direction"] == "out", -1, 1)


def age_ends(rows: pd.DataFrame) -> pd.Series:
    """Return the age at which each row's group ends; infinite for an open group."""
    return (rows["age"] + rows["width"]).where(rows["width"] != OPEN, np.inf)


def named(rows: pd.DataFrame) -> pd.DataFrame:
    """With a name, a direction and a scope on every row."""
    for row in rows[rows["direction"] == ""].head(1).itertuples():
        raise InputError(
            f'{row.file}: the flow "{row.flow}" has no direction. Add a column with in, out or net.'
        )
    for row in rows[(rows["year"] == EVERY_YEAR) & (rows["measure"] == "migrants")].head(1).itertuples():
        raise InputError(f'{row.file}: the migrants of "{row.flow}" in {row.region} have no year.')
    flow = rows["flow"]
    for direction, name in UNNAMED_FLOWS.items():
        flow = _filled(flow, name, rows["direction"] == direction)
    return rows.assign(flow=flow, scope=_filled(rows["scope"], "unspecified"))


def _filled(texts: pd.Series, default: str, where: pd.Series | bool = True) -> pd.Series:
    """Without turning categories into text, which is slow for millions of moves."""
    texts = texts.astype("category")
    texts = texts.cat.set_categories(texts.cat.categories.union([default]))
    return texts.mask((texts == "") & where, default)


def yearly_migrants(rows: pd.DataFrame, population: Population, notes: Notes) -> pd.DataFrame:
    """The rows of the flows that are whole, in persons a year."""
    counts = rows[rows["measure"] == "migrants"]
    rates = rows[(rows["measure"] == "migration_rate") & ~is_among(rows[FLOW], counts.dropna(subset="value"))]
    counts = counts[~is_among(counts[FLOW], rates)]
    is_uncounted = ~is_among(rates[REGION_YEAR], listing(population.blocks))
    uncounted, rates = rates[is_uncounted].drop_duplicates(FLOW), rates[~is_uncounted]
    text = '" is a rate, and the year has no population to apply it to, so it is not counted.'
    notes.add("warning", 'The flow "' + uncounted["flow"].astype("str") + text, uncounted)
    rows = pd.concat([counts, rates.assign(value=rates["value"] * _at_risk(rates, population))])
    in_census = has_trait(rows, Trait.CENSUS_TRANSITION)
    text = "Migrants between censuses are divided by five, and made 2.5 years younger."
    notes.add("assumption", text, rows[in_census])
    rows = rows.assign(value=rows["value"] / np.where(in_census, YEARS_BETWEEN_CENSUSES, 1))

    is_bad = has_trait(rows, Trait.INVALID)
    has_values = is_among(rows[FLOW], rows[rows["value"].notna() | is_bad])
    blank = rows[~has_values].drop_duplicates(FLOW)
    texts = [f'The flow "{flow}" has no values, and is not counted.' for flow in blank["flow"]]
    notes.add("warning", texts, blank)
    rows = rows[has_values]
    gaps = rows[rows["value"].isna() & (rows["age"] != UNKNOWN_AGE)]
    gaps = gaps.drop_duplicates(FLOW)
    notes.add(
        "warning",
        [f'The flow "{flow}" lacks some values, so migration is left out.' for flow in gaps["flow"]],
        gaps,
    )
    spoiled = pd.concat([gaps, rows[has_trait(rows, Trait.INVALID)]])
    rows = rows[~is_among(rows[REGION_YEAR], spoiled)].dropna(subset="value")
    return rows.assign(period=years_covered(rows["year"], rows["ends"]), repeated=False, source_total=False)


def _at_risk(rates: pd.DataFrame, population: Population) -> np.ndarray:
    """The persons of each rate's own sex and ages."""
    persons = np.full(len(rates), np.nan)
    for (age, width), index in rates.groupby(["age", "width"]).indices.items():
        start = max(age, 0)
        group = AgeGrid.of([start], np.inf if width == OPEN else start + width)
        persons[index] = population.by_age(rates.iloc[index], group)[:, 0] * (age >= 0 or age == ALL_AGES)
    return persons


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flow of yearly migrants."""
    how = {
        "scope": ("scope", "first"),
        "migrants": ("value", "sum"),
        "date_from": ("begins", "min"),
        "date_to": ("ends", "max"),
        "period": ("period", "max"),
        "repeated": ("repeated", "all"),
        "source_total": ("source_total", "all"),
    }
    flows = rows.groupby(FLOW, observed=True).agg(**how).reset_index()
    return flows.assign(**{name: flows[name].astype(float).round(3) for name in ("date_from", "date_to")})


def warn_of_one_direction(flows: pd.DataFrame, notes: Notes) -> None:
    for way, other, lacking in (("in", "out", "departures"), ("out", "in", "arrivals")):
        is_alone = ~is_among(flows[SCOPE], flows[flows["direction"] == other])
        alone = flows[(flows["direction"] == way) & is_alone]
        texts = [
            f"Migration of {scope} scope has no {lacking}, so its effect is one-sided."
            for scope in alone["scope"]
        ]
        notes.add("warning", texts, alone)
