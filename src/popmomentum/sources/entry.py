"""The config entry that reads a file, or the one that comes nearest."""

from collections.abc import Callable
from typing import Any

import yaml

from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.sources.layouts.layout import Unsettled

_MOST_CHOICES = 8
_MARKS = {
    "region": "choose: the region's name",
    "year": "choose: the year",
    "where": "choose, or use sum_over",
}


def nearest_options(source: Source, attempt: Callable[[Source], object]) -> tuple[dict[str, Any], bool]:
    """Guesses at the options that are lacking, made one after another, and whether the file then reads."""
    guesses: dict[str, Any] = {}
    for _ in range(_MOST_CHOICES):
        try:
            attempt(Source.model_validate(_together(_given(source), guesses)))
            return guesses, True
        except InputError as error:
            more = _together(guesses, error.options if isinstance(error, Unsettled) else {})
            if more == guesses:
                break
            guesses = more
    return guesses, False


def entry(role: str, source: Source, guesses: dict[str, Any]) -> str:
    """As it stands under a dataset, with a comment on each guess."""
    lines = [f"{role}:"]
    for name, value in _together(_given(source), guesses).items():
        text = yaml.safe_dump(
            [{name: value}], default_flow_style=True, width=10**6, allow_unicode=True, sort_keys=False
        )
        mark = f"  # {_MARKS.get(name, 'choose: this is a guess')}" if name in guesses else ""
        lines.append(f"  {text.strip()[2:-2]}{mark}")
    return "\n".join(lines)


def _given(source: Source) -> dict[str, Any]:
    return source.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def _together(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    nested = {key for key in first.keys() & second.keys() if isinstance(first[key], dict)}
    return {**first, **second, **{key: _together(first[key], second[key]) for key in nested}}
