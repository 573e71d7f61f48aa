"""All births and all deaths between two counts, where the sources have them year by year."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.frames.sums import around
from popmomentum.stages.common.groups import Groups, as_groups, without_published
from popmomentum.stages.common.screening import periods
from popmomentum.stages.migration.dated_rates import own_periods

# The share of an interval for which a component must be known. Its mean then stands for the rest.
KNOWN_ENOUGH = 0.89
# Events outside these ages are so few that a blank counts as 0.
_AGES_NEEDED = {"births": (15, 45), "deaths": (-1, 105)}
_COLUMNS = [*REGION_YEAR, "start", "years", "events"]


def with_known_events(intervals: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the intervals with their `births` and `deaths` a year; NaN where too many years are lacking.

    A year's events are those counted or, failing that, those that its rates give in its own population.
    """
    births = [_counted(inputs, role, "births", "parity_ratios") for role in ("births", "fertility")]
    deaths = [_counted(inputs, "mortality", "deaths", "death_adjustment")]
    if "schedule_constants" in inputs:
        schedules = inputs["schedules"]
        born = (schedules["women"] * schedules["fertility"]).rename("events")
        born = born.groupby([schedules[key] for key in REGION_YEAR], observed=True).sum().reset_index()
        births.append(_of_single_years(born, inputs["fertility_basis"]))
        died = inputs["schedule_constants"].rename(columns={"deaths": "events"})
        deaths.append(_of_single_years(died, inputs["mortality_basis"].query("sex == 'female'")))
    return intervals.assign(births=_yearly_mean(intervals, births), deaths=_yearly_mean(intervals, deaths))


def _counted(inputs: Inputs, role: str, measure: str, mending: str) -> pd.DataFrame:
    """Return a source's totals a year. A mended region has none, as its counted events are too few."""
    rows = inputs.get(f"sources/{role}")
    if rows is None or (rows := rows[rows["measure"] == measure]).empty:
        return pd.DataFrame()
    if mending in inputs:
        rows = rows[~is_among(rows[["region"]], inputs[mending])]
    first, end = _AGES_NEEDED[measure]
    is_needed = (rows["age"] == ALL_AGES) | rows["age"].between(first, end - 1)
    is_blank = rows["value"].isna() & (is_needed | has_trait(rows, Trait.INVALID))
    rows = rows.assign(is_blank=is_blank, is_last=reaches_oldest(measure, rows["age"], rows["width"]))
    how = {"value": "sum", "is_blank": "any", "is_last": "any", "begins": "min", "ends": "max"}
    series = rows.groupby(REGION_YEAR_SEX, observed=True).agg(how).reset_index()
    series = series[~series["is_blank"] & series["is_last"] & series["begins"].notna()]
    totals = series.drop_duplicates(REGION_YEAR).astype({"region": "str"})
    women, men, both = (
        look_up(totals[REGION_YEAR].assign(sex=sex), series, "value") for sex in (*SEXES, "both")
    )
    totals = totals.assign(events=np.where(np.isnan(women + men), both, women + men), **periods(totals))
    return _with_groups(totals[_COLUMNS].dropna(), Groups.of(inputs))


def reaches_oldest(measure: str, age: ArrayLike, width: ArrayLike) -> np.ndarray:
    """Return which age groups reach the oldest at which births, or deaths, must be counted."""
    age, width = np.asarray(age), np.asarray(width)
    return (age != UNKNOWN_AGE) & ((width == OPEN) | (age + width >= _AGES_NEEDED[measure][1]))


def _with_groups(totals: pd.DataFrame, groups: Groups) -> pd.DataFrame:
    for members in groups.rounds():
        parts = without_published(as_groups(totals, members), totals, Notes("unrecorded"))
        sums = parts.groupby(_COLUMNS[:-1], as_index=False).agg(
            events=("events", "sum"), members=("member", "size")
        )
        is_whole = sums["members"] == sums["region"].map(members["region"].value_counts())
        totals = pd.concat([totals, sums.loc[is_whole, _COLUMNS]])
    return totals


def _of_single_years(events: pd.DataFrame, basis: pd.DataFrame) -> pd.DataFrame:
    """Return the events of rates that hold for a year. One count cannot give those of a longer period."""
    dated = own_periods(basis)
    dated = dated[dated["years"] <= 1]
    return dated.assign(events=look_up(dated[REGION_YEAR], events, "events"))[_COLUMNS].dropna()


def _yearly_mean(intervals: pd.DataFrame, preferred_first: list[pd.DataFrame]) -> Floats:
    totals = stack(preferred_first)
    if totals.empty:
        return np.full(len(intervals), np.nan)
    totals = totals.drop_duplicates(REGION_YEAR).sort_values(["region", "start", "year"], ignore_index=True)
    # Where periods overlap, each holds until the next one starts.
    following = totals.groupby("region")["start"].shift(-1)
    lengths = np.fmin(totals["years"], following - totals["start"])
    amounts = pd.DataFrame({"years": lengths, "events": lengths * totals["events"]})
    after = amounts.groupby(totals["region"]).cumsum()
    knots = pd.concat(
        [
            (after - amounts).assign(region=totals["region"], date=totals["start"]),
            after.assign(region=totals["region"], date=totals["start"] + lengths),
        ]
    )
    reached = np.append(knots[["years", "events"]].to_numpy(), [[0, 0]], axis=0)

    def cumulative(date: pd.Series) -> Floats:
        earlier, later, share = around(intervals[["region"]].assign(date=date), knots)
        return reached[earlier] + share[:, None] * (reached[later] - reached[earlier])

    years, events = (cumulative(intervals["date_to"]) - cumulative(intervals["date_from"])).T
    return np.where(years >= KNOWN_ENOUGH * intervals["years"], ratio(events, years), np.nan)
