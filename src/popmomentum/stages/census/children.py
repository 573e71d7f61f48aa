"""The children under 10 whom a census missed, from their mothers, fertility and survival."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.children import CHILDREN, MOTHERS, WOMEN, YEARS_BEFORE, births_before, survivors
from popmomentum.frames.blocks import Block, Inputs, Tables, blocks, by_age, gathered, stack
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import around
from popmomentum.stages.census.replay import replayed, require
from popmomentum.stages.common.selection import in_years
from popmomentum.stages.common.sex_ratio import sex_ratios

_MOST_MISSED, _MOST_IN_EXCESS = 1 / 3, 0.1
_FARTHEST_RATES = 10  # years from the census
_REFUSED = "Restoring children is refused: "


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    require(inputs, "children", "population", "mortality", "fertility")
    # Children's death rates rest on their count, so a first estimate corrects that count for the second.
    first = _missed(
        replayed("children", inputs, settings, years=None), None, settings, Notes("unrecorded", "skip")
    )
    again = replayed(
        "children",
        {**inputs, "missed_children": conform(first, TABLES["missed_children"])},
        settings,
        years=None,
    )
    return {"missed_children": _missed(again, first, settings, notes)}


def _missed(made: Inputs, restored: pd.DataFrame | None, settings: Dataset, notes: Notes) -> pd.DataFrame:
    persons = list(blocks(made["population"], REGION_YEAR_SEX, ["population"]))
    dates = made["sources/population"].drop_duplicates(REGION_YEAR)
    mothers = [block for block in persons if block.starts[-1] >= WOMEN.bounds[-1]]
    parts = []
    for block in persons:
        block = block.where(in_years(block.keys, settings.years))
        keys, ages = block.keys, CHILDREN if 1 in block.starts else AgeGrid.of([0, 5], 10)
        if keys.empty:
            continue
        dated = keys.assign(date=look_up(keys[REGION_YEAR], dates, "begins"))
        women = gathered(keys.assign(sex="female"), mothers, "population", WOMEN)
        expected = regroup(_expected(dated, women, made, settings, notes), CHILDREN, ages)
        known = ~np.isnan(expected).any(axis=-1) & ({5, 10} <= set(block.starts))
        text = (
            f"{_REFUSED}it needs each sex at 0-4 and 5-9, women by age up to 60, and life tables and "
            f"fertility by age within {_FARTHEST_RATES} years."
        )
        notes.add("warning", text, keys[~known])
        counted = regroup(block["population"], block.ages, ages)
        if restored is not None and len(restored):
            before = gathered(keys, blocks(restored, REGION_YEAR_SEX, ["counted"]), "counted", ages)
            counted = np.where(np.isnan(before), counted, before)
        parts.append(Block.on(keys, ages, counted=counted, expected=expected).where(known))
    return _judged(parts, notes)


def _expected(keys: pd.DataFrame, women: Floats, made: Inputs, settings: Dataset, notes: Notes) -> Floats:
    lives = list(blocks(made["life_tables"], REGION_YEAR_SEX, ["Lx"]))
    rates = [
        replace(block, values={"births": block["asfr"] * block.widths})
        for block in blocks(made["fertility"], REGION_YEAR, ["asfr"])
    ]
    fertility, is_held = _before(keys.drop(columns="sex"), made["fertility_basis"], rates, "births", MOTHERS)
    female_years = _before(keys.assign(sex="female"), made["mortality_basis"], lives, "Lx", WOMEN)[0]
    female_years = np.where(female_years > 0, female_years, np.nan)
    boys = sex_ratios(keys[REGION_YEAR], made, settings, Notes("unrecorded"))
    share = np.select([keys["sex"] == "female", keys["sex"] == "male"], [1, boys], np.nan) / (1 + boys)
    births = births_before(women, female_years, fertility / MOTHERS.widths) * share
    expected = survivors(births, _before(keys, made["mortality_basis"], lives, "Lx", CHILDREN)[0])
    text = (
        "It has no fertility from before the census, so children are restored as if it had not changed. "
        "Where it has fallen, too few are."
    )
    notes.add("warning", text, keys[is_held & ~np.isnan(expected[:, 0])])
    return expected


def _before(
    keys: pd.DataFrame, basis: pd.DataFrame, given: list[Block], column: str, ages: AgeGrid
) -> tuple[Floats, np.ndarray]:
    """Rates at each of YEARS_BEFORE, on a line between the years that have them, and which are held level."""
    names = list(keys.columns.drop("date"))
    known = basis.assign(date=basis["start"] + basis["years"] / 2)
    values = np.append(gathered(known[names], given, column, ages), np.full((1, len(ages)), np.nan), axis=0)
    dates, found = np.append(known["date"], np.nan), []
    for years in YEARS_BEFORE:
        wanted = keys.drop(columns="year").assign(date=keys["date"] - years)
        before, after, share = around(wanted, known)
        found.append(values[before] + share[:, None] * (values[after] - values[before]))
        if years == YEARS_BEFORE[0]:
            away = np.minimum(*(np.abs(dates[each] - wanted["date"].to_numpy()) for each in (before, after)))
            found[0][away > _FARTHEST_RATES] = np.nan
    return np.array(found), (dates[before] > keys["date"] - YEARS_BEFORE[1]).to_numpy() & ~np.isnan(
        found[0][:, 0]
    )


def _judged(parts: list[Block], notes: Notes) -> pd.DataFrame:
    """Children are added to a five-year group, and never taken from it."""
    rows = stack(by_age(block.keys, block.ages, **block.values) for block in parts)
    if rows.empty:
        return rows
    sums = rows.groupby([*(rows[name] for name in REGION_YEAR_SEX), rows["age"] // 5], observed=True)
    counted, expected = (sums[name].transform("sum").to_numpy() for name in ("counted", "expected"))
    missed = 1 - ratio(counted, expected, np.inf)
    rate = 1 - ratio(rows["counted"].to_numpy(), rows["expected"].to_numpy(), np.inf)
    is_usable = (rows["counted"] > 0) & (rows["expected"] > 0) & (missed <= _MOST_MISSED)
    refused = is_among(rows[REGION_YEAR], rows[~is_usable])
    text = (
        f"{_REFUSED}over a third would have been missed, so the fertility or the count of women is in doubt."
    )
    notes.add("warning", text, rows[refused])
    text = (
        "It counts over a tenth more children than its fertility gives. Births may be missing, fertility may "
        "have fallen, or mothers left. None are taken away."
    )
    notes.add("warning", text, rows[~refused & (missed < -_MOST_IN_EXCESS)])
    restored = ~refused & (missed > 0)
    notes.add("correction", "Missed children under 10 are restored, from their mothers.", rows[restored])
    return rows.assign(undercoverage_rate=np.where(restored, rate, 0))
