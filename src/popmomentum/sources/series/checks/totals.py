"""Counts beside their printed totals by age, by sex and by region."""

from collections.abc import Iterable, Iterator
from math import sqrt

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.frames.keys import encode_keys
from popmomentum.frames.observations import ALL_AGES, COUNTS, OPEN
from popmomentum.sources.cells.numbers import Numbers
from popmomentum.sources.cells.places import name_ages, place_of, subject
from popmomentum.sources.cells.printed import parse_figures
from popmomentum.sources.labels.facts import PART
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.series.checks.sample import Comparison, Sample, describe_subject

BY_AGE = "the ages add up to the printed total"
OVERLAPS = "the wider age groups are the sums of the finer"
BY_SEX = "the sexes add up to the printed total"
BY_REGION = "the regions add up to the printed total"
BY_NESTED_REGION = "the regions add up to a multiple of the printed total, so some lie within others"

_TOLERANCE = 0.005
_RANDOM_ROUNDING = 9  # three standard errors of a census's rounding to multiples of five
# A sum this many times its total counts some twice. Beyond that, the total is probably of something else.
_GROSS = (1.5, 10)
_REGION_KEYS = ["year", "sex", "age", "width", "measure", "flow", "scenario"]


def compare_age_totals(sample: Sample) -> Iterator[Comparison]:
    """Compare each series of counts with its total. A download of some ages may fall short of it."""
    for key, series in sample.series.items():
        if key.measure not in COUNTS or series.total is None or len(series.values) < 3:
            continue
        by_age = series.by_age(sample.role)
        added, total = sum(by_age.values()), series.total
        agrees = _is_within_rounding(added, total, by_age.values())
        if agrees or added > total > 0 or _covers_all_ages(list(by_age)):
            text = f"the ages add up to {added:,.0f} for {describe_subject(key.subject)}"
            text = f"{series.place}: {text}, but the printed total is {total:,.0f}."
            yield Comparison(BY_AGE, agrees, _is_gross(added, total), text)


def compare_overlapping_groups(sample: Sample) -> Iterator[Comparison]:
    """Compare each group that is dropped with those that are kept in its place.

    It counts at least those that lie within it, and at most those that it touches.
    """
    for key, series in sample.series.items():
        if key.measure not in COUNTS or key.measure == "migrants":  # net migrants have no such bounds
            continue
        kept = series.by_age(sample.role)
        spans = [(age, age + (width or OLDEST), value) for (age, width), value in kept.items() if age >= -1]
        for (age, width), value in series.list_dropped(sample.role).items():
            end = age + (width or OLDEST)
            within = [
                count for first, last, count in spans if age <= first and (last <= end or width == OPEN)
            ]
            touched = [count for first, last, count in spans if first < end and age < last]
            nearest = min(max(value, sum(within)), sum(touched))
            text = f"{name_ages(age, width)} has {value:,.0f} for {describe_subject(key.subject)}"
            text = f"{series.place}: {text}, but the groups that are read in its place have {nearest:,.0f}."
            is_gross = not value / _GROSS[0] <= nearest <= value * _GROSS[0]
            agrees = _is_within_rounding(nearest, value, touched)
            yield Comparison(OVERLAPS, agrees, is_gross and not agrees, text)


def compare_sex_totals(sample: Sample) -> Iterator[Comparison]:
    """Compare the counts of women and men with those of both, over the age groups that all three have."""
    for key, both in sample.series.items():
        if key.measure not in COUNTS or key.subject.sex != "both":
            continue
        women, men = sample.find(key, sex="female"), sample.find(key, sex="male")
        if women is None or men is None:
            continue
        shared = both.values.keys() & women.values.keys() & men.values.keys()
        groups = sorted(group for group in shared if group[0] != ALL_AGES) or sorted(shared)
        parts = [series.values[group] for series in (women, men) for group in groups]
        added, total = sum(parts), sum(both.values[group] for group in groups)
        if groups:
            text = f"women and men add up to {added:,.0f} for {describe_subject(key.subject)}"
            text = f"{both.place}: {text}, but both sexes are printed as {total:,.0f}."
            is_gross = min(parts) >= 0 and (_is_gross(added, total) or _is_gross(total, added))
            yield Comparison(BY_SEX, _is_within_rounding(added, total, parts), is_gross, text)


def compare_region_totals(cells: pd.DataFrame, texts: pa.Array, numbers: Numbers) -> Iterator[Comparison]:
    """Compare a whole table's regions with a row of totals, in the file's own unit.

    Counties beside their districts add up to twice the total, so any multiple of it agrees.
    """
    is_total = (cells["skip"] == "a row of totals") & (cells["region"] == "") & cells["measure"].isin(COUNTS)
    is_part = ((cells["skip"] == "") & (cells["region"] != "") & (cells["partner"] == "")).to_numpy()
    totals = np.flatnonzero(is_total)
    if not len(totals) or not is_part.any() or (cells["year"].to_numpy()[totals] == 0).all():
        return
    others = [name for name in cells if name.startswith(PART) or name in ("month", "quarter")]
    ids = encode_keys(cells.assign(day=pd.factorize(cells["day"])[0]), [*_REGION_KEYS, "day", *others])
    figures = pd.Series(parse_figures(texts.take(totals), cells["value"].to_numpy()[totals], numbers), totals)
    # Of several rows of totals, all but the largest are those of some regions only.
    figures = figures.sort_values(ascending=False, kind="stable")
    figures = figures[~pd.Index(ids[figures.index]).duplicated()].sort_index()
    figures = figures.iloc[:: len(figures) // 12 + 1]
    totals, printed = figures.index.to_numpy(), figures.to_numpy()
    for cell, position, total in zip(cells.iloc[totals].itertuples(), totals, printed, strict=True):
        parts = cells["value"].to_numpy()[is_part & (ids == ids[position])]
        if len(parts) > 1 and total > 0 and not np.isnan(parts).any():
            levels = max(round(parts.sum() / total), 1)
            text = f"{place_of(cell)}: the regions add up to {parts.sum():,.10g} ({subject(cell)}), but the "
            text += f"printed total is {total:,.10g}. Some may lie within others, or be missing."
            agrees = _is_within_rounding(parts.sum(), levels * total, parts)
            yield Comparison(BY_NESTED_REGION if agrees and levels > 1 else BY_REGION, agrees, False, text)


def _is_within_rounding(added: float, total: float, parts: Iterable[float]) -> bool:
    """Return whether a sum is its total, given that parts which are all round were probably rounded."""
    parts = list(parts)
    unit = next((unit for unit in (1000, 100) if all(round(part) % unit == 0 for part in parts)), 0)
    rounding = min(max(unit, _RANDOM_ROUNDING) * sqrt(len(parts)), max(abs(total) / 10, 2 * _RANDOM_ROUNDING))
    return abs(added - total) <= _TOLERANCE * abs(total) + rounding


def _is_gross(larger: float, smaller: float) -> bool:
    return 0 < _GROSS[0] * smaller < larger < _GROSS[1] * smaller


def _covers_all_ages(groups: list[tuple[int, int]]) -> bool:
    groups = [group for group in groups if group[0] >= 0]
    ends = [0, *(age + width for age, width in groups[:-1])]
    return bool(groups) and groups[-1][1] == OPEN and ends == [age for age, _ in groups]
