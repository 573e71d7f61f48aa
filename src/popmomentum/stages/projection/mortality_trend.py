"""Each region's trend of mortality up to its base year, for the scenarios that carry one on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio, regroup
from popmomentum.demography.mortality_trend import FittedTrend, MortalityHistory, fit_trends
from popmomentum.frames.blocks import Block, Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import select_both_sexes
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.projection.base_year import choose_base_years
from popmomentum.stages.projection.death_history import (
    GROUP_WIDTH,
    TREND_AGES,
    PastDeaths,
    collect_past_deaths,
)
from popmomentum.stages.projection.source_years import SourceYears

FEWEST_YEARS = 3
_SHORTEST_SOUND_SPAN = 10  # years
_FEWEST_SOUND_YEARS = 5
_WIDEST_SOUND_ERROR = 0.003  # of the yearly change, which is about a year of life in forty
_PRIOR_OPEN_DEATHS = 20  # added to an open group's fitted and observed deaths, to steady their ratio


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    base_rows = choose_base_years(
        select_both_sexes(inputs), settings.projection.base_year, Notes("unrecorded")
    )
    if base_rows.empty:
        return {"mortality_trend": pd.DataFrame()}
    base_rows = base_rows[REGION_YEAR].astype({"region": "str"}).sort_values("region", ignore_index=True)
    past = collect_past_deaths(inputs, settings, base_rows)
    life_tables = SourceYears(inputs).life_tables
    parts = []
    for name, scenario in settings.projection.scenarios.items():
        if scenario.trend_years is None:
            continue
        sample = _select_trend_years(past, scenario.trend_years)
        regions = base_rows[is_among(base_rows[["region"]], sample.keys)]
        if regions.empty:
            continue
        # An aggregate's deaths are its members' once more, so it must not shape the shared trend.
        may_lend = ~regions["region"].isin(RegionGroups.from_inputs(inputs).aggregates).to_numpy()
        open_ages = look_up(regions[["region"]], sample.keys.drop_duplicates("region"), "open_age")
        trends = []
        for sex in SEXES:
            keys = regions.assign(sex=sex)
            trend = fit_trends(_arrange_history(sample, keys), may_lend)
            trends.append(trend)
            open_factors = _open_group_factors(past, keys, open_ages, trend, settings.pool_years > 1)
            for rows in _tabulate_trend(keys, trend, open_ages, open_factors, life_tables):
                parts.append(rows.assign(scenario=name))
        _note_trends(name, regions, sample.keys, trends, notes)
        _warn_of_crisis_years(name, regions, sample.keys, inputs["mortality_basis"], notes)
    return {"mortality_trend": stack(parts)}


def _select_trend_years(past: PastDeaths, years: Years) -> PastDeaths:
    """Return the regions with enough of the years for both sexes, each closed at its earliest open age."""
    is_wanted = past.keys["year"].map(lambda year: year in years)
    past = past.select_series(is_wanted.to_numpy(dtype=bool))
    has_both_sexes = past.keys.groupby(REGION_YEAR)["sex"].transform("size") == len(SEXES)
    past = past.select_series(has_both_sexes.to_numpy())
    has_enough_years = past.keys.groupby("region")["year"].transform("nunique") >= FEWEST_YEARS
    past = past.select_series(has_enough_years.to_numpy())
    return past.close_at(past.keys.groupby("region")["open_age"].transform("min").to_numpy())


def _arrange_history(past: PastDeaths, keys: pd.DataFrame) -> MortalityHistory:
    """Return the deaths of some regions of one sex, by the years from the middle of their base year."""
    rows = past.keys.assign(position=find_positions(past.keys[["region", "sex"]], keys))
    rows = rows[rows["position"] >= 0].sort_values(["position", "year"])
    by_region = rows.groupby("position")
    region_index, year_index = rows["position"].to_numpy(), by_region.cumcount().to_numpy()
    # Periods that overlap, as life tables of three years may, count each year once.
    years_to_next = -by_region["year"].diff(-1)
    years = np.fmin(rows["years"], years_to_next).to_numpy()[:, None]

    deaths, exposure = np.zeros((2, len(keys), year_index.max() + 1, len(TREND_AGES)))
    deaths[region_index, year_index] = years * past.deaths[rows.index]
    exposure[region_index, year_index] = years * past.exposure[rows.index]
    times = np.zeros(deaths.shape[:2])
    times[region_index, year_index] = rows["date"] - keys["year"].to_numpy()[region_index] - 0.5
    return MortalityHistory(deaths, exposure, times, by_region["modelled"].all().to_numpy())


def _open_group_factors(
    past: PastDeaths, keys: pd.DataFrame, open_ages: Floats, trend: FittedTrend, is_pooled: bool
) -> Floats:
    """Return the fitted rate of each open group over that of the base year's deaths.

    A life table's own rate for the group is that of a stationary population, so it cannot be compared with
    the fitted one. A pooled table has little chance left to take out, so its factor is 1.
    """
    if is_pooled:
        return np.ones(len(keys))
    rows = find_positions(keys[REGION_YEAR_SEX], past.keys)
    is_open = open_ages[:, None] <= TREND_AGES.starts
    deaths = (past.deaths[rows] * is_open).sum(axis=-1)
    exposure = (past.exposure[rows] * is_open).sum(axis=-1)
    fitted_rates = trend.rates[np.arange(len(keys)), (open_ages // GROUP_WIDTH).astype(int)]
    prior = _PRIOR_OPEN_DEATHS * trend.dispersion
    factors = (fitted_rates * exposure + prior) / (deaths + prior)
    return np.where(rows < 0, 1, factors)


def _tabulate_trend(
    keys: pd.DataFrame, trend: FittedTrend, open_ages: Floats, open_factors: Floats, life_tables: list[Block]
) -> Iterator[pd.DataFrame]:
    """Yield the trend on the ages of each base year's life table, whose shape within a group it keeps."""
    for block in life_tables:
        table_rows = find_positions(keys[REGION_YEAR_SEX], block.keys)
        regions = np.flatnonzero(table_rows >= 0)
        table = block.take(table_rows[regions])
        # For each region and each of the table's ages, the trend's age group and its values.
        open_group = (open_ages[regions, None] // GROUP_WIDTH).astype(int)
        groups = np.minimum(table.starts // GROUP_WIDTH, open_group)
        deaths = regroup(table["dx"], table.ages, TREND_AGES)
        person_years = regroup(table["Lx"], table.ages, TREND_AGES)
        observed = np.take_along_axis(ratio(deaths, person_years), groups, axis=-1)
        fitted = np.take_along_axis(trend.rates[regions], groups, axis=-1)
        yearly_change = np.take_along_axis(trend.change[regions], groups, axis=-1)

        rates = np.where(observed > 0, table["mx"] * ratio(fitted, observed), fitted)
        rates = np.where(groups == open_group, table["mx"] * open_factors[regions, None], rates)
        table_keys = keys.iloc[regions].rename(columns={"year": "base_year"})
        table_keys = table_keys.assign(own_share=trend.own_share[regions])
        yield build_frame_by_age(table_keys, table.ages, mx=rates, yearly_change=yearly_change)


def _note_trends(
    scenario: str, regions: pd.DataFrame, sample_keys: pd.DataFrame, trends: list[FittedTrend], notes: Notes
) -> None:
    """Say what each region's trends of the two sexes rest on, and warn where that is little."""
    opening = f'In the scenario "{scenario}", '
    female, male = trends
    spans = sample_keys.groupby("region")["year"].agg(["min", "max"]).loc[regions["region"]]
    texts = [
        f"{opening}mortality follows its trend of {first} to {last}." for first, last in spans.to_numpy()
    ]
    notes.add("assumption", texts, regions)

    is_shared = np.minimum(female.own_share, male.own_share) < 1
    text = "its deaths are too few for a trend of its own, so it shares that of the dataset's small regions."
    notes.add("assumption", opening + text, regions[is_shared])

    is_short = (spans["max"] - spans["min"] < _SHORTEST_SOUND_SPAN).to_numpy()
    text = f"the trend of mortality rests on under {_SHORTEST_SOUND_SPAN} years."
    notes.add("warning", opening + text, regions[is_short])

    years_observed = sample_keys.drop_duplicates(REGION_YEAR).groupby("region")["years"].sum()
    has_few_years = (years_observed.loc[regions["region"]] < _FEWEST_SOUND_YEARS).to_numpy()
    text = f"the trend has the deaths of under {_FEWEST_SOUND_YEARS} years, so one odd year can set it."
    notes.add("warning", opening + text, regions[has_few_years & ~is_short])

    is_unsure = np.maximum(female.error, male.error) > _WIDEST_SOUND_ERROR
    text = "the trend of mortality rests on so few deaths that chance may set it. Add years or regions."
    notes.add("warning", opening + text, regions[is_unsure])


def _warn_of_crisis_years(
    scenario: str, regions: pd.DataFrame, sample_keys: pd.DataFrame, basis: pd.DataFrame, notes: Notes
) -> None:
    """Warn of each year of crisis among those that a region's trend is fitted to."""
    is_crisis = (basis["crisis_year"] == basis["year"]) & is_among(basis[REGION_YEAR], sample_keys)
    crises = basis.loc[is_crisis, REGION_YEAR].drop_duplicates()
    crises = regions.merge(crises.astype({"region": "str"}).rename(columns={"year": "crisis"}))
    texts = (
        f'In the scenario "{scenario}", the trend of mortality rests on '
        + crises["crisis"].astype("str")
        + ", a year of crisis. Leave it out with `mortality: {trend: ...}`."
    )
    notes.add("warning", texts, crises)
