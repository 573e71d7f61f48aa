"""A life table's columns beside each other, and beside a printed life expectancy.

Each of mx, qx, lx and Lx fixes the years that are lived before the last age group. Beyond it, a table may
say nothing, so a life expectancy is known only within bounds.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import exp
from typing import NamedTuple

from popmomentum.sources.cells.printed import Subject
from popmomentum.sources.series.age_groups import Group
from popmomentum.sources.series.checks.sample import Comparison, Sample, SeriesKey, describe_subject

IDENTITIES = "the life table's columns agree"
E0 = "the life table gives the printed life expectancy"

_TOLERANCE, _GROSS = 1.5, 10  # years. Some offices print whole years of life, which are half a year less.
_YOUNGEST_LAST_AGE = 60
_OLDEST_MEAN_DEATH, _FEWEST_YEARS_LEFT = 92, 6  # together, they bound the years left at the last age


class YearsLived(NamedTuple):
    """Per person born."""

    last_age: int
    before: float  # the last age
    survivors: float  # to the last age

    @property
    def most(self) -> float:
        return self.before + self.survivors * max(_OLDEST_MEAN_DEATH - self.last_age, _FEWEST_YEARS_LEFT)


def compare_life_table_columns(sample: Sample) -> Iterator[Comparison]:
    """Compare the years of life that each column of a life table gives with those that its first gives."""
    first: dict[tuple[object, ...], tuple[str, YearsLived]] = {}
    for key, lived in list_years_lived(sample):
        measure, other = first.setdefault((key.subject, key.variant, lived.last_age), (key.measure, lived))
        if measure != key.measure:
            gap = abs(lived.before - other.before)
            text = f"{key.measure} gives {lived.before:.1f} years of life for {describe_subject(key.subject)}"
            text = f"{sample.series[key].place}: {text}, but {measure} gives {other.before:.1f}."
            yield Comparison(IDENTITIES, gap <= _TOLERANCE, gap > _GROSS, text)


def compare_life_expectancy(sample: Sample) -> Iterator[Comparison]:
    """Compare life tables with the life expectancies that are printed for them, by the nearest pair."""
    printed: dict[frozenset[Subject], list[float]] = {}
    for figure in sample.printed:
        if figure.name == "ex" and figure.age <= 0 and 10 < figure.value < 110:
            printed.setdefault(figure.subjects, []).append(figure.value)
    tables = list_years_lived(sample) if printed else []
    for subjects, values in printed.items():
        pairs = [
            (max(lived.before - value, value - lived.most, 0), value, key, lived)
            for key, lived in tables
            if key.subject in subjects
            for value in values
        ]
        if pairs:
            gap, value, key, lived = min(pairs, key=lambda pair: pair[0])
            text = f"{key.measure} gives a life expectancy of {lived.before:.0f} to {lived.most:.0f} for "
            text += f"{describe_subject(key.subject)}, but it prints {value:.1f}."
            yield Comparison(E0, gap <= _TOLERANCE, gap > _GROSS, f"{sample.series[key].place}: {text}")


def list_years_lived(sample: Sample) -> list[tuple[SeriesKey, YearsLived]]:
    """Return what each sampled column of a life table gives, if it runs unbroken from birth to old age."""
    found = []
    for key, series in sample.series.items():
        if key.measure not in ("mx", "qx", "lx", "Lx"):
            continue
        values = {group: value for group, value in series.by_age(sample.role).items() if group[0] >= 0}
        groups = list(values)
        if not groups or groups[0][0] != 0 or groups[-1][0] < _YOUNGEST_LAST_AGE:
            continue
        if any(age + width != later for (age, width), (later, _) in pairwise(groups)):
            continue
        if key.measure != "Lx":
            if survivors := _list_survivors(key.measure, values):
                found.append((key, _add_up_years(groups, survivors)))
        elif (lx := sample.find(key, measure="lx")) and (radix := max(lx.values.values(), default=0)):
            before = sum(list(values.values())[:-1]) / radix
            found.append((key, YearsLived(groups[-1][0], before, values[groups[-2]] / groups[-2][1] / radix)))
    return found


def _list_survivors(measure: str, values: dict[Group, float]) -> list[float]:
    """Return the share of those born who reach each age group, from mx, qx or lx."""
    if measure == "lx":
        radix = next(iter(values.values()))
        return [value / radix for value in values.values()] if radix else []
    survivors = [1.0]
    for (_, width), value in list(values.items())[:-1]:
        survivors.append(survivors[-1] * (1 - value if measure == "qx" else exp(-width * value)))
    return survivors


def _add_up_years(groups: list[Group], survivors: list[float]) -> YearsLived:
    spans = zip(groups, pairwise(survivors), strict=False)
    before = sum(width * (start + end) / 2 for (_, width), (start, end) in spans)
    return YearsLived(groups[-1][0], before, survivors[-1])
