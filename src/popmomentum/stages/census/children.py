"""The children under 10 whom a census missed, from their mothers, fertility and survival."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.children import (
    AGES_OF_CHILDREN,
    AGES_OF_MOTHERS,
    AGES_OF_WOMEN,
    YEARS_BEFORE,
    estimate_past_births,
    estimate_surviving_children,
)
from popmomentum.frames.blocks import (
    Block,
    Inputs,
    Tables,
    build_frame_by_age,
    gather_counts,
    split_into_blocks,
    stack,
)
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import find_neighbours
from popmomentum.stages.census.replay import replay_stages, require_sources
from popmomentum.stages.common.row_filters import is_in_years
from popmomentum.stages.common.sex_ratio import find_sex_ratios

_MAX_SHARE_MISSED, _MAX_SHARE_IN_EXCESS = 1 / 3, 0.1  # of the expected children
_FARTHEST_RATES = 10  # years from the census
_FIVE_YEAR_GROUPS = AgeGrid.of([0, 5], 10)
_REFUSED = "Restoring children is refused: "


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return `missed_children`: those counted and expected, and the undercoverage rate that follows."""
    require_sources(inputs, "children", "population", "mortality", "fertility")
    # Children's death rates rest on their count, so a first estimate corrects that count for the second.
    tables = replay_stages("children", inputs, settings, years=None)
    first_estimate = _estimate_missed(tables, None, settings, Notes("unrecorded", "skip"))
    mended_inputs = {**inputs, "missed_children": conform(first_estimate, TABLES["missed_children"])}
    tables = replay_stages("children", mended_inputs, settings, years=None)
    return {"missed_children": _estimate_missed(tables, first_estimate, settings, notes)}


def _estimate_missed(
    tables: Inputs, first_estimate: pd.DataFrame | None, settings: Dataset, notes: Notes
) -> pd.DataFrame:
    """Return rows of `missed_children`. If `tables` include a first estimate, its counts stand for theirs."""
    population = list(split_into_blocks(tables["population"], REGION_YEAR_SEX, ["population"]))
    census_dates = tables["sources/population"].drop_duplicates(REGION_YEAR)
    with_all_mothers = [block for block in population if block.starts[-1] >= AGES_OF_WOMEN.bounds[-1]]
    parts = []
    for block in population:
        block = block.where(is_in_years(block.keys, settings.years))
        keys = block.keys
        if keys.empty:
            continue
        ages = AGES_OF_CHILDREN if 1 in block.starts else _FIVE_YEAR_GROUPS
        censuses = keys.assign(date=look_up(keys[REGION_YEAR], census_dates, "begins"))
        women = gather_counts(keys.assign(sex="female"), with_all_mothers, "population", AGES_OF_WOMEN)
        expected = regroup(
            _expected_children(censuses, women, tables, settings, notes), AGES_OF_CHILDREN, ages
        )
        has_child_groups = {5, 10} <= set(block.starts)
        is_estimated = ~np.isnan(expected).any(axis=-1) & has_child_groups
        text = (
            f"{_REFUSED}it needs each sex at 0-4 and 5-9, women by age up to 60, and life tables and "
            f"fertility by age within {_FARTHEST_RATES} years."
        )
        notes.add("warning", text, keys[~is_estimated])
        counted = regroup(block["population"], block.ages, ages)
        if first_estimate is not None and len(first_estimate):
            unmended = gather_counts(
                keys, split_into_blocks(first_estimate, REGION_YEAR_SEX, ["counted"]), "counted", ages
            )
            counted = np.where(np.isnan(unmended), counted, unmended)
        parts.append(Block.from_grid(keys, ages, counted=counted, expected=expected).where(is_estimated))
    return _add_undercoverage_rates(parts, notes)


def _expected_children(
    censuses: pd.DataFrame, women: Floats, tables: Inputs, settings: Dataset, notes: Notes
) -> Floats:
    """Return the children aged 0, 1-4 and 5-9 that each region, year and sex should have at its `date`."""
    life_tables = list(split_into_blocks(tables["life_tables"], REGION_YEAR_SEX, ["Lx"]))
    # Births per woman in a whole age group can be regrouped as counts are.
    births_per_woman = [
        replace(block, values={"births": block["asfr"] * block.widths})
        for block in split_into_blocks(tables["fertility"], REGION_YEAR, ["asfr"])
    ]
    fertility, lacks_earlier_fertility = _interpolate_past_rates(
        censuses.drop(columns="sex"), tables["fertility_basis"], births_per_woman, "births", AGES_OF_MOTHERS
    )
    basis = tables["mortality_basis"]
    female_years, _ = _interpolate_past_rates(
        censuses.assign(sex="female"), basis, life_tables, "Lx", AGES_OF_WOMEN
    )
    female_years = np.where(female_years > 0, female_years, np.nan)
    child_years, _ = _interpolate_past_rates(censuses, basis, life_tables, "Lx", AGES_OF_CHILDREN)

    boys_per_girl = find_sex_ratios(censuses[REGION_YEAR], tables, settings, Notes("unrecorded"))
    sex = censuses["sex"]
    share_of_sex = np.select([sex == "female", sex == "male"], [1, boys_per_girl], np.nan) / (
        1 + boys_per_girl
    )
    births = estimate_past_births(women, female_years, fertility / AGES_OF_MOTHERS.widths) * share_of_sex
    expected = estimate_surviving_children(births, child_years)
    text = (
        "It has no fertility from before the census, so children are restored as if it had not changed. "
        "Where it has fallen, too few are."
    )
    notes.add("warning", text, censuses[lacks_earlier_fertility & ~np.isnan(expected[:, 0])])
    return expected


def _interpolate_past_rates(
    censuses: pd.DataFrame, basis: pd.DataFrame, schedules: list[Block], column: str, ages: AgeGrid
) -> tuple[Floats, np.ndarray]:
    """Return a column's values as YEARS_BEFORE by censuses by ages, and which censuses have no earlier ones.

    Values lie on a line between the periods in `basis`, and are held level beyond them. The most recent are
    NaN if no period is near. "Earlier" means at least as early as the births of those aged 0-4.
    """
    periods = basis.assign(date=basis["start"] + basis["years"] / 2)
    values = gather_counts(periods[list(censuses.columns.drop("date"))], schedules, column, ages)
    # The position -1, of a series with no periods, finds NaN.
    values = np.append(values, np.full((1, len(ages)), np.nan), axis=0)
    dates = np.append(periods["date"], np.nan)

    past_rates = []
    for years in YEARS_BEFORE:
        wanted = censuses.drop(columns="year").assign(date=censuses["date"] - years)
        before, after, share = find_neighbours(wanted, periods)
        rates = values[before] + share[:, None] * (values[after] - values[before])
        if years == YEARS_BEFORE[0]:
            date = wanted["date"].to_numpy()
            distance = np.minimum(np.abs(dates[before] - date), np.abs(dates[after] - date))
            rates[distance > _FARTHEST_RATES] = np.nan
        past_rates.append(rates)
    earliest_used = dates[before]  # YEARS_BEFORE ends with the most distant
    is_too_recent = (earliest_used > censuses["date"] - YEARS_BEFORE[1]).to_numpy()
    return np.array(past_rates), is_too_recent & ~np.isnan(past_rates[0][:, 0])


def _add_undercoverage_rates(children: list[Block], notes: Notes) -> pd.DataFrame:
    """Return the children as rows with a rate, which adds to a five-year group and never takes from it."""
    rows = stack(build_frame_by_age(block.keys, block.ages, **block.values) for block in children)
    if rows.empty:
        return rows
    five_year_groups = rows.groupby(
        [*(rows[name] for name in REGION_YEAR_SEX), rows["age"] // 5], observed=True
    )
    counted = five_year_groups["counted"].transform("sum").to_numpy()
    expected = five_year_groups["expected"].transform("sum").to_numpy()
    share_missed = 1 - ratio(counted, expected, np.inf)
    rate = 1 - ratio(rows["counted"].to_numpy(), rows["expected"].to_numpy(), np.inf)

    is_usable = (rows["counted"] > 0) & (rows["expected"] > 0) & (share_missed <= _MAX_SHARE_MISSED)
    is_refused = is_among(rows[REGION_YEAR], rows[~is_usable])
    text = (
        f"{_REFUSED}over a third would have been missed, so the fertility or the count of women is in doubt."
    )
    notes.add("warning", text, rows[is_refused])
    text = (
        "It counts over a tenth more children than its fertility gives. Births may be missing, fertility may "
        "have fallen, or mothers left. None are taken away."
    )
    notes.add("warning", text, rows[~is_refused & (share_missed < -_MAX_SHARE_IN_EXCESS)])
    is_restored = ~is_refused & (share_missed > 0)
    notes.add("correction", "Missed children under 10 are restored, from their mothers.", rows[is_restored])
    return rows.assign(undercoverage_rate=np.where(is_restored, rate, 0))
