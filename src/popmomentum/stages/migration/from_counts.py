"""Net migrants by sex and age, as the residual between a region's counts."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.projection import Future, by_sex
from popmomentum.demography.residual import residual_migrants
from popmomentum.frames.blocks import Inputs, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.projection.source_years import SourceYears, course_of

DERIVED = "net migration between counts"
_LONGEST_INTERVAL = 20


def with_residuals(
    flows: pd.DataFrame, inputs: Inputs, population: Population, aggregates: set[str], notes: Notes
) -> pd.DataFrame:
    """Yearly migrants with the residual in place of mere totals, for all regions but aggregates."""
    counts = _counts(inputs["population"])
    counts = counts[~counts["region"].isin(aggregates)]
    complete = inputs["schedule_constants"].dropna(subset="male_open_expectancy")
    counts = counts[is_among(counts[["region"]], complete)]
    intervals = _intervals(counts)
    text = (
        f"Its migrants cannot be derived: that takes two counts of both sexes, as many years apart as their "
        f"age groups are wide, and at most {_LONGEST_INTERVAL}."
    )
    regions = inputs["schedule_constants"][["region"]]
    notes.add("warning", text, regions[~is_among(regions, intervals) & ~regions["region"].isin(aggregates)])
    if intervals.empty:
        return flows
    # A count with no later one has the migrants of the interval that leads up to it.
    lent = pd.merge_asof(counts[REGION_YEAR].sort_values("year"), _lenders(intervals), on="year", by="region")
    lent = lent[lent["year"] <= lent["to"]].astype({"start": "int64", "to": "int64"})

    detailed = flows[(flows["age"] != ALL_AGES) | (flows["scope"] == "internal")]
    is_given = is_among(lent[REGION_YEAR], detailed)
    text = "The source has its migrants by age, or its internal moves, so they are not derived from counts."
    notes.add("note", text, lent[is_given])
    lent = lent[~is_given]
    if lent.empty:
        return flows
    _say_what_they_rest_on(lent, counts, notes)
    text = "Its counts are no multiple of five years apart, so their groups are split, with some error."
    notes.add("assumption", text, intervals[intervals["is_split"]])
    is_replaced = is_among(flows[REGION_YEAR], lent)
    notes.add("note", "Migrants derived from counts replace the source's totals.", flows[is_replaced])

    sources = SourceYears(inputs)
    found = stack(
        _residuals(batch, AgeGrid.regular(step, open_age), years, sources, population)
        for (step, open_age, years), batch in intervals.groupby(["step", "open_age", "years"])
    )
    rows = lent.merge(found.rename(columns={"year": "start"}), on=["region", "start"])
    text = (
        "Its count of children implies far more migrants than the adults' does, which points to an error in "
        "that count or in the births. Their rate is held to half as much again as the adults' highest."
    )
    notes.add("assumption", text, rows[rows["is_limited"]])
    described = {"measure": "migrants", "flow": DERIVED, "direction": "net", "scope": "unspecified"}
    rows = rows.assign(**described, width=rows["width"].fillna(OPEN).astype(int), ends=rows["to"], traits=0)
    return stack([flows[~is_replaced], rows.drop(columns=["start", "to", "is_limited"])])


def _counts(population: pd.DataFrame) -> pd.DataFrame:
    """The region-years with both sexes, and their grids."""
    rows = population[population["sex"].isin(SEXES)]
    rows = rows.assign(wide=(rows["age"] < 50) & (rows["width"].fillna(OPEN) > 1))
    each = rows.groupby([*REGION_YEAR, "sex"], observed=True).agg(
        {"wide": "any", "age": "max", "projected": "any"}
    )
    both = each.groupby(REGION_YEAR, observed=True).agg(
        wide=("wide", "any"), open_age=("age", "min"), projected=("projected", "any"), sexes=("age", "size")
    )
    return both[both["sexes"] == len(SEXES)].reset_index().astype({"region": "str", "year": "int64"})


def _intervals(counts: pd.DataFrame) -> pd.DataFrame:
    """Each count with the first that is an age group's width later. Other gaps are worked in single years."""
    pairs = pd.merge_asof(
        counts.assign(earliest=counts["year"] + np.where(counts["wide"], 5, 1)).sort_values("earliest"),
        counts.assign(earliest=counts["year"]).sort_values("earliest"),
        on="earliest",
        by="region",
        direction="forward",
        suffixes=("", "_later"),
    )
    pairs = pairs[pairs["year_later"] - pairs["year"] <= _LONGEST_INTERVAL]
    years = (pairs["year_later"] - pairs["year"]).astype(int)
    is_wide = pairs["wide"] | pairs["wide_later"].astype(bool)
    return pairs[REGION_YEAR].assign(
        years=years,
        is_split=is_wide & (years % 5 != 0),
        step=np.where(is_wide & (years % 5 == 0), 5, 1),
        open_age=np.minimum(pairs["open_age"], pairs["open_age_later"]).astype(int),
    )


def _lenders(intervals: pd.DataFrame) -> pd.DataFrame:
    years = intervals["year"]
    return intervals[REGION_YEAR].assign(start=years, to=years + intervals["years"]).sort_values("year")


def _say_what_they_rest_on(lent: pd.DataFrame, counts: pd.DataFrame, notes: Notes) -> None:
    texts = [
        f"Net migrants are derived from the counts of {start} and {to}, and hold every error in those counts "
        "and in the rates between them."
        for start, to in zip(lent["start"], lent["to"], strict=True)
    ]
    notes.add("assumption", texts, lent)
    projected = counts[counts["projected"]]
    looks_ahead = is_among(lent[["region"]].assign(year=lent["to"]), projected)
    looks_ahead &= ~is_among(lent[REGION_YEAR], projected)
    notes.add(
        "assumption", "Its derived migrants rest on a later count that is projected.", lent[looks_ahead]
    )


def _residuals(
    keys: pd.DataFrame, ages: AgeGrid, years: int, sources: SourceYears, population: Population
) -> pd.DataFrame:
    keys = keys[REGION_YEAR]
    earlier, later = (
        by_sex(*(population.by_age(keys.assign(year=keys["year"] + gap, sex=sex), ages) for sex in SEXES))
        for gap in (0, years)
    )
    future = Future(
        ages,
        course_of(keys, sources.fertility_years, sources.fertility, ages, years),
        course_of(keys, sources.mortality_years, sources.person_years, ages, years),
        course_of(keys, sources.constants_years, sources.sex_ratio, ages, years),
    )
    net, is_limited = residual_migrants(earlier, later, future, years)
    return stack(
        by_age(keys.assign(sex=sex, is_limited=is_limited), ages, value=net[:, index])
        for index, sex in enumerate(SEXES)
    )
