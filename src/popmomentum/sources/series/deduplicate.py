"""From the rows as read to series in which nobody is counted twice."""

from typing import Any

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, list_problems
from popmomentum.frames.blocks import group_series_by_marks
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, encode_keys, find_sort_order, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, COUNTS, OPEN, Trait, has_trait
from popmomentum.sources.cells.places import place_of, subject
from popmomentum.sources.labels.facts import UNSTATED
from popmomentum.sources.layouts.layout import Clash
from popmomentum.sources.series.age_groups import (
    fill_in_widths,
    find_finest_cover,
    share_their_ends,
    stop_short_of_upper_ages,
)
from popmomentum.sources.series.interpretation import interpret_series
from popmomentum.sources.series.kinds_of_age import choose_kind_of_age

AGES_MISS_TOTAL = "The age groups do not add up to the source's own total."
_SERIES = [*REGION_YEAR, "measure", "flow", "direction", "partner", "territory", "sex"]
# A census rounds each count at random, to a multiple of five.
_ROUNDING, _TOLERANCE = 3, 0.005
_YOUNGEST_OPEN = 60
_MIDDLE_AGES = range(25, _YOUNGEST_OPEN)
_FEW_COLUMNS = 3  # more than these that clash are a dimension that was not understood


def deduplicate(rows: pd.DataFrame, role: str, notes: Notes) -> pd.DataFrame:
    """Return observations sorted into series, without repeats, totals or groups that overlap finer ones."""
    if rows.empty:
        return rows
    rows = interpret_series(choose_kind_of_age(rows, notes), role, notes)
    if role == "mortality":
        rows = _prefer_life_tables(rows, notes)
    series = encode_keys(rows.assign(territory=has_trait(rows, Trait.OLD_TERRITORY)), _SERIES)
    if series.max() > 2**44:  # to leave room for the age and the width
        series = np.unique(series, return_inverse=True)[1]
    cells = (series * 256 + rows["age"].to_numpy() + 10) * 256 + rows["width"].to_numpy() + 1
    order = find_sort_order(cells)
    rows = rows.iloc[order].reset_index(drop=True).assign(series=series[order])
    rows = _drop_repeats(rows, cells[order], notes)
    if role != "undercoverage":
        rows = _drop_both_sexes(rows)
    return _keep_finest_ages(rows, role, notes).drop(columns="series").reset_index(drop=True)


def _prefer_life_tables(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less other files' rates where there is a life table, whose own are smoothed."""
    tables = rows[(rows["measure"] == "Lx") & rows["value"].notna() & (rows["age"] == 0)]
    if tables.empty or len(rows["file"].cat.categories) == 1:
        return rows
    rival = is_among(rows[REGION_YEAR_SEX], tables) & ~is_among(rows[[*REGION_YEAR_SEX, "file"]], tables)
    notes.add("note", "The published life table is used, not the other mortality files.", rows[rival])
    return rows[~rival]


def _drop_repeats(rows: pd.DataFrame, cells: np.ndarray, notes: Notes) -> pd.DataFrame:
    """Return sorted rows with one for each of `cells`, their keys' numbers. Reject repeats that differ."""
    is_repeat = np.diff(cells, prepend=-1) == 0
    if not is_repeat.any():
        return rows
    # Where one file has no value and another has, the value stands.
    order = np.lexsort((~_is_valued(rows), cells))
    rows = rows.iloc[order].reset_index(drop=True)
    firsts = np.maximum.accumulate(np.where(is_repeat, 0, np.arange(len(rows))))
    values, counts = rows["value"].to_numpy(), is_repeat & _is_valued(rows)
    agrees = np.isclose(values, values[firsts], rtol=1e-12, atol=0, equal_nan=True)
    notes.add("note", "Rows that are repeated exactly are counted once.", rows[counts & agrees])
    clashes = np.flatnonzero(counts & ~agrees)
    shown = clashes if notes.on_invalid == "skip" else clashes[:SHOWN_IN_FULL]
    texts = [
        f"{place_of(later)}: {later.measure} is {later.value:.10g} for {subject(later) or 'everyone'}, "
        f"but {first.value:.10g} at {place_of(first)}."
        for later, first in zip(
            rows.iloc[shown].itertuples(), rows.iloc[firsts[shown]].itertuples(), strict=True
        )
    ]
    advice = "Remove one of each pair, or choose between them with a source's `years`, `sheet` or `where`."
    options = _suggest_choice(rows.iloc[firsts[clashes]], rows.iloc[clashes])
    if not options and _may_be_namesakes(rows, clashes):
        advice += " If two places have one name, set `namesakes: true`."
        options = {"namesakes": True}
    return _reject(rows, firsts[clashes], texts, advice, notes, **options)[~is_repeat]


def _suggest_choice(firsts: pd.DataFrame, laters: pd.DataFrame) -> dict[str, Any]:
    """Return the option that keeps the first of cells that clash, in two sheets or side by side."""
    if firsts.empty or firsts["file"].iloc[0] != laters["file"].iloc[0]:
        return {}
    if firsts["sheet"].iloc[0] != laters["sheet"].iloc[0]:
        return {"sheet": firsts["sheet"].iloc[0]}
    if (firsts["line"].to_numpy() == laters["line"].to_numpy()).all() and laters[
        "column"
    ].nunique() <= _FEW_COLUMNS:
        return {"columns": {int(column): "ignore" for column in laters["column"].unique()}}
    return {}


def _may_be_namesakes(rows: pd.DataFrame, clashes: np.ndarray) -> bool:
    """Return whether a few regions clash in several cells each. If many do, a dimension was missed."""
    counts = rows["region"].iloc[clashes].value_counts()
    counts = counts[counts > 0]
    is_few = 0 < 3 * len(clashes) <= len(rows) and rows["region"].nunique() > _FEW_COLUMNS
    return is_few and counts.median() > 1


def _reject(
    rows: pd.DataFrame, bad: np.ndarray, texts: list[str], advice: str, notes: Notes, **options: Any
) -> pd.DataFrame:
    """Stop at some bad rows or, under `on_invalid: skip`, return the rows with those marked invalid."""
    if not len(bad):
        return rows
    if notes.on_invalid == "stop":
        raise Clash(f"{list_problems(texts, len(bad))}\n{advice}", **options)
    notes.add("invalid", texts, rows.iloc[bad])
    marked = np.isin(np.arange(len(rows)), bad)
    traits = rows["traits"] | (marked * Trait.INVALID.value).astype(np.uint16)
    return rows.assign(value=rows["value"].mask(marked), traits=traits)


def _is_valued(rows: pd.DataFrame) -> np.ndarray:
    return rows["value"].notna().to_numpy() | has_trait(rows, Trait.INVALID)


def _drop_both_sexes(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows less those of both sexes, where women and men are given in as much detail of age."""
    sex = rows["sex"]
    if not (sex == "both").any() or not (sex == "male").any():
        return rows
    # The sex is the last of a series' keys.
    families = np.cumsum(np.diff(rows["series"].to_numpy() // (len(sex.cat.categories) + 1), prepend=-1) != 0)
    detail = _is_valued(rows) * (1 + (rows["age"] != ALL_AGES).to_numpy())
    levels = {each: np.zeros(families[-1] + 1, dtype=int) for each in ("female", "male", "both")}
    for each, level in levels.items():
        np.maximum.at(level, families, detail * (sex == each).to_numpy())
    by_sex = (np.minimum(levels["female"], levels["male"]) >= levels["both"])[families]
    has_sexes = (np.bincount(families, sex != "both") > 0)[families]
    return rows[np.where(sex == "both", ~by_sex | ~has_sexes, by_sex | (rows["flow"] == ""))]


def _keep_finest_ages(rows: pd.DataFrame, role: str, notes: Notes) -> pd.DataFrame:
    """Return each series on its finest age groups, with their widths.

    Series with the same groups, and values in the same ones, are worked out once.
    """
    ages, widths = (rows[name].to_numpy(dtype=np.int64, copy=True) for name in ("age", "width"))
    valued, kept, lost = _is_valued(rows), np.ones(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    firsts = np.flatnonzero(np.diff(rows["series"].to_numpy(), prepend=-1))
    for cells in group_series_by_marks(rows["series"].to_numpy(), (ages * 512 + widths) * 2 + valued):
        has = valued[cells[0]].tolist()
        groups = fill_in_widths(
            list(zip(ages[cells[0]].tolist(), widths[cells[0]].tolist(), strict=True)), has, role
        )
        if share_their_ends(groups):
            groups = stop_short_of_upper_ages(groups)
            text = (
                "Its age groups share their ends, or end on round ages, so 5-10 is taken to stop short of 10."
            )
            notes.add("assumption", text, rows.iloc[cells[:, 0]])
        ages[cells], widths[cells] = np.array(groups).T
        if role != "undercoverage":
            chosen, overlapping = find_finest_cover(groups, has)
            kept[cells] = np.isin(np.arange(len(groups)), list(chosen))
            if overlapping is not None:
                lost[cells[:, overlapping]] = True
    opened = (rows["width"] == UNSTATED) & (widths == OPEN) & kept
    for age in np.unique(ages[opened]):
        # A table that stops in middle age is more likely cut short, or continued on another sheet.
        is_early = role in ("population", "mortality") and age in _MIDDLE_AGES
        text = f"The last age, {age}, is taken as an open group."
        notes.add("warning" if is_early else "assumption", text, rows[opened & (ages == age)])
    rows = rows.assign(age=ages.astype(np.int16), width=widths.astype(np.int16))
    shown = rows[lost] if notes.on_invalid == "skip" else rows[lost].head(SHOWN_IN_FULL)
    texts = [
        f"{place_of(cell)}: this group partly overlaps another ({subject(cell)})."
        for cell in shown.itertuples()
    ]
    advice = "Both ends belong to a group, as in 0-4 and 5-9."
    rows = _reject(rows, np.flatnonzero(lost), texts, advice, notes)
    _compare_totals(rows, kept, firsts, notes)
    if role in ("population", "mortality"):
        rows, kept = _open_last_counted_group(rows, kept, firsts, notes)
    return rows[kept | lost]


def _compare_totals(rows: pd.DataFrame, kept: np.ndarray, firsts: np.ndarray, notes: Notes) -> None:
    """Warn of each series whose kept groups miss its total, which sorts first."""
    values = rows["value"].to_numpy()
    sums, sizes = (np.add.reduceat(each, firsts) for each in (np.where(kept, values, 0), kept.astype(int)))
    has_total = ~kept[firsts] & (rows["age"] == ALL_AGES).to_numpy()[firsts]
    has_total &= rows["measure"].isin(COUNTS).to_numpy()[firsts]
    allowed = _TOLERANCE * np.abs(sums) + _ROUNDING * np.sqrt(sizes) * 3
    differs = has_total & (np.abs(sums - values[firsts]) > allowed)
    notes.add("warning", AGES_MISS_TOTAL, rows.iloc[firsts[differs]])


def _open_last_counted_group(
    rows: pd.DataFrame, kept: np.ndarray, firsts: np.ndarray, notes: Notes
) -> tuple[pd.DataFrame, np.ndarray]:
    """Return `rows` and `kept`, with the last counted group open where that makes up the total."""
    values, ages, places = rows["value"].to_numpy(), rows["age"].to_numpy(), np.arange(len(rows))
    is_blank = kept & ~_is_valued(rows) & (ages >= 0)
    if not is_blank.any():
        return rows, kept
    counted = kept & ~np.isnan(values)
    last = np.maximum.reduceat(np.where(counted & (ages >= 0), places, -1), firsts)
    first_blank = np.minimum.reduceat(np.where(is_blank, places, len(rows)), firsts)
    sums = np.add.reduceat(np.where(counted, values, 0), firsts)
    opens = (ages[firsts] == ALL_AGES) & (last >= 0) & (last < first_blank) & (first_blank < len(rows))
    opens &= (np.abs(sums - values[firsts]) < 0.5) & (ages[last] >= _YOUNGEST_OPEN)
    opened = np.isin(places, last[opens])
    notes.add("assumption", "By the source's total, its last age group with a value is open.", rows[opened])
    rows = rows.assign(width=rows["width"].mask(opened, OPEN))
    return rows, kept & ~(is_blank & np.repeat(opens, np.diff(firsts, append=len(rows))))
