"""A source's options that name a table's dimensions, and those that its labels may need."""

import re
from collections.abc import Container, Sequence
from typing import Any

from popmomentum.config.sources import Source
from popmomentum.errors import suggest
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.dimensions import Dimension, SheetColumn
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import NotASource

_MOST_STUBS = 30  # columns
_SEX_CODES = {"1": "male", "2": "female"}


def apply_options(dimensions: Sequence[Dimension], source: Source, title: str) -> None:
    """Tie `where`, `sum_over` and `scenario` to their dimensions. One that is summed over is no key."""
    for name in source.where:
        _spare_keyed_sections(_find_named(dimensions, name, "where", title), name, source.where[name])
    for name in source.sum_over:
        for dimension in _find_named(dimensions, name, "sum_over", title):
            dimension.name, dimension.key = name, None
    if source.scenario and not any(dimension.key == "scenario" for dimension in dimensions):
        _take_as_scenario(dimensions, str(source.scenario))


def _find_named(dimensions: Sequence[Dimension], name: str, option: str, title: str) -> list[Dimension]:
    """Return the dimensions that an option means. Others, as "SEX" beside "Sex", stop answering to it."""
    found = [dimension for dimension in dimensions if dimension.answers_to(name)]
    if not found:
        known = [dimension.name for dimension in dimensions]
        hint = suggest(name, known) or f" It has: {', '.join(known)}."
        raise NotASource(f'{title}: `{option}` names "{name}", which is not there.{hint}')
    exact = [dimension for dimension in found if dimension.name == name]
    meant = exact or [dimension for dimension in found if dimension.key != "ignore"] or found
    for dimension in found:
        if dimension not in meant:
            dimension.deaf_to.add(name)
    return meant


def _spare_keyed_sections(found: list[Dimension], name: str, chosen: Sequence[str]) -> None:
    """Of several levels of sections, leave out of a choice those of sexes or years that it does not name."""
    if len(found) < 2 or all(dimension.key for dimension in found):
        return
    for dimension in found:
        if dimension.key and set(map(words, chosen)).isdisjoint(map(words, dimension.members)):
            dimension.deaf_to.add(name)


def _take_as_scenario(dimensions: Sequence[Dimension], scenario: str) -> None:
    """Take the first dimension that mentions the chosen scenario as that key, whatever its name."""
    for dimension in dimensions:
        if dimension.key is None and any(words(scenario) in words(label) for label in dimension.members):
            dimension.key = "scenario"
            return


def describe_choices(dimensions: Sequence[Dimension], keys: Keys) -> str:
    """Return the labels among which `where` chooses, for a message."""
    chosen = filter(keys.is_chosen, dimensions)
    return " ".join(f'"{dimension.name}" has {", ".join(dimension.members[:12])}.' for dimension in chosen)


def list_unread_codes(columns: Sequence[SheetColumn], read: Container[int]) -> tuple[str, ...]:
    """Return the headings of the unread columns in which whole numbers recur, those with the most first."""
    unread = [
        column
        for column in columns[:_MOST_STUBS]
        if column.heading
        and not column.key
        and column.index not in read
        and 1 < len(column.members) <= len(column.cells) // 2
        and all(label.isdecimal() for label in column.members[:200])
    ]
    return tuple(column.name for column in sorted(unread, key=lambda column: -len(column.members)))


def suggest_meanings(dimensions: Sequence[Dimension], keys: Keys) -> dict[str, Any]:
    """Return a `labels` option with the usual meanings of codes for sexes and ages, to offer to the user."""
    labels: dict[str, dict[str, str]] = {}
    for dimension in dimensions:
        if dimension.key not in ("sex", "age"):
            continue
        for code in dimension.members[:200]:
            meant = keys.meant(dimension, code)
            if meant.isdecimal() and dimension.key == "sex" and _SEX_CODES.keys() & {*dimension.members}:
                labels.setdefault("sex", {})[code] = _SEX_CODES.get(code, "both")
            elif dimension.key == "age" and re.fullmatch("9+8?", meant) and int(meant) > OLDEST:
                labels.setdefault("age", {})[code] = "total"
    return {"labels": labels} if labels else {}
