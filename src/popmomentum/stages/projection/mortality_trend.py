"""Each region's trend of mortality up to its base year, for the scenarios that carry one on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio, regroup
from popmomentum.demography.mortality_trend import History, Trend, fit_trends
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import with_both_sexes
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.projection.death_history import GROUPS, Deaths, past_deaths
from popmomentum.stages.projection.outset import base_years
from popmomentum.stages.projection.source_years import SourceYears

FEWEST_YEARS = 3
_SHORTEST_SOUND_SPAN = 10  # years
_FEWEST_SOUND_YEARS = 5
_WIDEST_SOUND_ERROR = 0.003  # of the yearly change, which is about a year of life in forty
_PRIOR_OPEN_DEATHS = 20


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    complete = with_both_sexes(inputs)
    bases = base_years(complete, settings.projection.base_year, Notes("unrecorded"))
    if bases.empty:
        return {"mortality_trend": pd.DataFrame()}
    bases = bases[REGION_YEAR].astype({"region": "str"}).sort_values("region", ignore_index=True)
    past, tables, parts = past_deaths(inputs, settings, bases), SourceYears(inputs).life_tables, []
    for name, scenario in settings.projection.scenarios.items():
        if scenario.trend_years is None:
            continue
        chosen = _choose_years(past, scenario.trend_years)
        regions = bases[is_among(bases[["region"]], chosen.keys)]
        if regions.empty:
            continue
        # An aggregate's deaths are its members' once more.
        may_lend = ~regions["region"].isin(Groups.of(inputs).aggregates).to_numpy()
        trends = []
        for sex in SEXES:
            keys = regions.assign(sex=sex)
            trends.append(fit_trends(_history(chosen, keys), may_lend))
            open_ages = look_up(keys[["region"]], chosen.keys.drop_duplicates("region"), "open_age")
            open_factors = _open_factors(past, keys, open_ages, trends[-1], settings.pool_years > 1)
            for rows in _on_table_ages(keys, trends[-1], open_ages, open_factors, tables):
                parts.append(rows.assign(scenario=name))
        _note(name, regions, chosen.keys, trends, inputs["mortality_basis"], notes)
    return {"mortality_trend": stack(parts)}


def _choose_years(past: Deaths, years: Years) -> Deaths:
    """Return the regions with enough of the years for both sexes, each closed at its earliest open age."""
    past = past.where(past.keys["year"].map(years.__contains__).to_numpy(dtype=bool))
    has_both = past.keys.groupby(REGION_YEAR)["sex"].transform("size") == len(SEXES)
    past = past.where(has_both.to_numpy())
    past = past.where((past.keys.groupby("region")["year"].transform("nunique") >= FEWEST_YEARS).to_numpy())
    return past.closed_at(past.keys.groupby("region")["open_age"].transform("min").to_numpy())


def _history(past: Deaths, keys: pd.DataFrame) -> History:
    """Return the deaths of some regions of one sex, by the years from the middle of their base year."""
    rows = past.keys.assign(owner=positions(past.keys[["region", "sex"]], keys))
    rows = rows[rows["owner"] >= 0].sort_values(["owner", "year"])
    owner, place = rows["owner"].to_numpy(), rows.groupby("owner").cumcount().to_numpy()
    # Periods that overlap, as life tables of three years may, count each year once.
    years = np.fmin(rows["years"], -rows.groupby("owner")["year"].diff(-1)).to_numpy()[:, None]
    deaths, exposure = np.zeros((2, len(keys), place.max() + 1, len(GROUPS)))
    deaths[owner, place], exposure[owner, place] = (
        years * past.deaths[rows.index],
        years * past.exposure[rows.index],
    )
    times = np.zeros(deaths.shape[:2])
    times[owner, place] = rows["date"] - keys["year"].to_numpy()[owner] - 0.5
    return History(deaths, exposure, times, rows.groupby("owner")["modelled"].all().to_numpy())


def _open_factors(
    past: Deaths, keys: pd.DataFrame, open_ages: Floats, trend: Trend, is_pooled: bool
) -> Floats:
    """Return the fitted rate of each open group over that of the base year.

    A life table's own rate for the group is that of a stationary population, so it cannot be compared with
    the fitted one. A pooled table has little chance left to take out.
    """
    found = positions(keys[REGION_YEAR_SEX], past.keys)
    last, rows = (open_ages // 5).astype(int), np.arange(len(keys))
    is_open = open_ages[:, None] <= GROUPS.starts
    deaths, exposure = ((each[found] * is_open).sum(axis=-1) for each in (past.deaths, past.exposure))
    prior = _PRIOR_OPEN_DEATHS * trend.dispersion
    factors = (trend.rates[rows, last] * exposure + prior) / (deaths + prior)
    return np.where((found < 0) | is_pooled, 1, factors)


def _on_table_ages(
    keys: pd.DataFrame, trend: Trend, open_ages: Floats, open_factors: Floats, tables: list[Block]
) -> Iterator[pd.DataFrame]:
    """Yield the trend on the ages of each base year's life table, whose shape within a group it keeps."""
    for table in tables:
        found = positions(keys[REGION_YEAR_SEX], table.keys)
        rows, table = np.flatnonzero(found >= 0), table.take(found[found >= 0])
        last = (open_ages[rows, None] // 5).astype(int)
        group = np.minimum(table.starts // 5, last)
        dying, lived = (regroup(table[name], table.ages, GROUPS) for name in ("dx", "Lx"))
        own, fitted, change = (
            np.take_along_axis(each, group, axis=-1)
            for each in (ratio(dying, lived), trend.rates[rows], trend.change[rows])
        )
        rates = np.where(own > 0, table["mx"] * ratio(fitted, own), fitted)
        rates = np.where(group == last, table["mx"] * open_factors[rows, None], rates)
        described = (
            keys.iloc[rows].rename(columns={"year": "base_year"}).assign(own_share=trend.own_share[rows])
        )
        yield by_age(described, table.ages, mx=rates, yearly_change=change)


def _note(
    scenario: str,
    regions: pd.DataFrame,
    years: pd.DataFrame,
    trends: list[Trend],
    basis: pd.DataFrame,
    notes: Notes,
) -> None:
    opening = f'In the scenario "{scenario}", '
    spans = years.groupby("region")["year"].agg(["min", "max"]).loc[regions["region"]]
    texts = [
        f"{opening}mortality follows its trend of {first} to {last}." for first, last in spans.to_numpy()
    ]
    notes.add("assumption", texts, regions)
    is_shared = np.minimum(*(trend.own_share for trend in trends)) < 1
    text = "its deaths are too few for a trend of its own, so it shares that of the dataset's small regions."
    notes.add("assumption", opening + text, regions[is_shared])
    is_short = (spans["max"] - spans["min"] < _SHORTEST_SOUND_SPAN).to_numpy()
    text = f"the trend of mortality rests on under {_SHORTEST_SOUND_SPAN} years."
    notes.add("warning", opening + text, regions[is_short])
    observed = years.drop_duplicates(REGION_YEAR).groupby("region")["years"].sum().loc[regions["region"]]
    text = f"the trend has the deaths of under {_FEWEST_SOUND_YEARS} years, so one odd year can set it."
    notes.add("warning", opening + text, regions[(observed < _FEWEST_SOUND_YEARS).to_numpy() & ~is_short])
    is_unsure = np.maximum(*(trend.error for trend in trends)) > _WIDEST_SOUND_ERROR
    text = "the trend of mortality rests on so few deaths that chance may set it. Add years or regions."
    notes.add("warning", opening + text, regions[is_unsure])
    crises = basis.loc[
        (basis["crisis_year"] == basis["year"]) & is_among(basis[REGION_YEAR], years), REGION_YEAR
    ].drop_duplicates()
    crises = regions.merge(crises.astype({"region": "str"}).rename(columns={"year": "crisis"}))
    text = ", a year of crisis. Leave it out with `mortality: {trend: ...}`."
    notes.add(
        "warning",
        f"{opening}the trend of mortality rests on " + crises["crisis"].astype("str") + text,
        crises,
    )
