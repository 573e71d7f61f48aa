"""All births and all deaths between two counts, where the sources have them year by year."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.frames.sums import find_neighbours
from popmomentum.stages.common.groups import RegionGroups, drop_published_groups, relabel_as_groups
from popmomentum.stages.common.screening import read_periods
from popmomentum.stages.migration.dated_rates import trim_overlapping_periods

# The share of an interval for which a component must be known. Its mean then stands for the rest.
LEAST_SHARE_KNOWN = 0.89
# The first age and the end of the ages. Events outside them are so few that a blank counts as 0.
_AGES_NEEDED = {"births": (15, 45), "deaths": (-1, 105)}
_PERIOD = [*REGION_YEAR, "start", "years"]
_COLUMNS = [*_PERIOD, "events"]


def add_known_events(intervals: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the intervals with their `births` and `deaths` a year; NaN where too many years are lacking.

    A year's events are those counted or, failing that, those that its rates give in its own population.
    """
    births = [
        _sum_counted_events(inputs, role, "births", "parity_ratios") for role in ("births", "fertility")
    ]
    deaths = [_sum_counted_events(inputs, "mortality", "deaths", "death_adjustment")]
    if "schedule_constants" in inputs:
        schedules = inputs["schedules"]
        births_by_age = (schedules["women"] * schedules["fertility"]).rename("events")
        region_years = [schedules[key] for key in REGION_YEAR]
        births_from_rates = births_by_age.groupby(region_years, observed=True).sum().reset_index()
        births.append(_keep_single_years(births_from_rates, inputs["fertility_basis"]))
        deaths_from_rates = inputs["schedule_constants"].rename(columns={"deaths": "events"})
        deaths.append(
            _keep_single_years(deaths_from_rates, inputs["mortality_basis"].query("sex == 'female'"))
        )
    return intervals.assign(
        births=_average_over_intervals(intervals, births), deaths=_average_over_intervals(intervals, deaths)
    )


def _sum_counted_events(inputs: Inputs, role: str, measure: str, adjustment_table: str) -> pd.DataFrame:
    """Return a source's `events` a year, of all ages and both sexes, with the period of each total.

    A region in the `adjustment_table` has none: its events were mended, as those counted are too few.
    """
    rows = inputs.get(f"sources/{role}")
    if rows is None:
        return pd.DataFrame()
    rows = rows[rows["measure"] == measure]
    if rows.empty:
        return pd.DataFrame()
    if adjustment_table in inputs:
        rows = rows[~is_among(rows[["region"]], inputs[adjustment_table])]
    series = _sum_complete_series(rows, measure)
    totals = series.drop_duplicates(REGION_YEAR).astype({"region": "str"})
    female = look_up(totals[REGION_YEAR].assign(sex="female"), series, "value")
    male = look_up(totals[REGION_YEAR].assign(sex="male"), series, "value")
    both = look_up(totals[REGION_YEAR].assign(sex="both"), series, "value")
    totals = totals.assign(
        events=np.where(np.isnan(female + male), both, female + male), **read_periods(totals)
    )
    return _add_group_totals(totals[_COLUMNS].dropna(), RegionGroups.from_inputs(inputs))


def _sum_complete_series(rows: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Return the sums over ages by region, year and sex, where they are dated and no age needed is blank."""
    first, end = _AGES_NEEDED[measure]
    is_needed = (rows["age"] == ALL_AGES) | rows["age"].between(first, end - 1)
    is_blank = rows["value"].isna() & (is_needed | has_trait(rows, Trait.INVALID))
    rows = rows.assign(
        is_blank=is_blank, is_last=reaches_oldest_needed_age(measure, rows["age"], rows["width"])
    )
    aggregations = {"value": "sum", "is_blank": "any", "is_last": "any", "begins": "min", "ends": "max"}
    series = rows.groupby(REGION_YEAR_SEX, observed=True).agg(aggregations).reset_index()
    return series[~series["is_blank"] & series["is_last"] & series["begins"].notna()]


def reaches_oldest_needed_age(measure: str, age: ArrayLike, width: ArrayLike) -> np.ndarray:
    """Return which age groups reach the oldest at which births, or deaths, must be counted."""
    age, width = np.asarray(age), np.asarray(width)
    return (age != UNKNOWN_AGE) & ((width == OPEN) | (age + width >= _AGES_NEEDED[measure][1]))


def _add_group_totals(totals: pd.DataFrame, groups: RegionGroups) -> pd.DataFrame:
    """Return the totals with those of each group of regions, for the periods that all its members have."""
    for members in groups.iter_member_tables():
        parts = drop_published_groups(relabel_as_groups(totals, members), totals, Notes("unrecorded"))
        sums = parts.groupby(_PERIOD, as_index=False).agg(
            events=("events", "sum"), members=("member", "size")
        )
        has_all_members = sums["members"] == sums["region"].map(members["region"].value_counts())
        totals = pd.concat([totals, sums.loc[has_all_members, _COLUMNS]])
    return totals


def _keep_single_years(events: pd.DataFrame, basis: pd.DataFrame) -> pd.DataFrame:
    """Return the events of rates that hold for a year. One count cannot give those of a longer period."""
    rows = trim_overlapping_periods(basis)
    rows = rows[rows["years"] <= 1]
    return rows.assign(events=look_up(rows[REGION_YEAR], events, "events"))[_COLUMNS].dropna()


def _average_over_intervals(intervals: pd.DataFrame, preferred_first: list[pd.DataFrame]) -> Floats:
    """Return each interval's mean events a year; NaN where they are known for too little of it.

    A region-year's events come from the first of the tables that has it.
    """
    totals = stack(preferred_first)
    if totals.empty:
        return np.full(len(intervals), np.nan)
    knots = _accumulate_events(totals.drop_duplicates(REGION_YEAR))
    # The last row is for a region with no knots.
    sums = np.append(knots[["years", "events"]].to_numpy(), [[0, 0]], axis=0)

    def sum_until(date: pd.Series) -> Floats:
        earlier, later, share = find_neighbours(intervals[["region"]].assign(date=date), knots)
        return sums[earlier] + share[:, None] * (sums[later] - sums[earlier])

    years_known, events = (sum_until(intervals["date_to"]) - sum_until(intervals["date_from"])).T
    return np.where(years_known >= LEAST_SHARE_KNOWN * intervals["years"], ratio(events, years_known), np.nan)


def _accumulate_events(totals: pd.DataFrame) -> pd.DataFrame:
    """Return a region's `events` so far, and the `years` that they cover, at each period's start and end."""
    totals = totals.sort_values(["region", "start", "year"], ignore_index=True)
    # Where periods overlap, each holds until the next one starts.
    next_start = totals.groupby("region")["start"].shift(-1)
    lengths = np.fmin(totals["years"], next_start - totals["start"])
    amounts = pd.DataFrame({"years": lengths, "events": lengths * totals["events"]})
    at_end = amounts.groupby(totals["region"]).cumsum()
    return pd.concat(
        [
            (at_end - amounts).assign(region=totals["region"], date=totals["start"]),
            at_end.assign(region=totals["region"], date=totals["start"] + lengths),
        ]
    )
