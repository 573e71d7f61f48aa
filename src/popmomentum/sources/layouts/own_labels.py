"""What the labels in the key columns of a user's own table say."""

import re
from collections.abc import Callable

from popmomentum.frames.observations import EVERY_REGION, MOVES, OPEN
from popmomentum.sources.labels import TOTAL, Facts, read_age, read_sex, read_year, words
from popmomentum.sources.layout import Request
from popmomentum.sources.layouts.own_headings import read_heading
from popmomentum.sources.vocabulary import direction_of, without_unit

# The keys that a role may leave blank or out, to mean all.
OPTIONAL = {
    "undercoverage": ("region", "year", "sex", "age"),
    "sex_ratio_at_birth": ("region", "year", "sex", "age"),
    "fertility": ("region", "year", "sex", "age"),
    "births": ("sex", "age"),
    "migration": ("sex", "age", "year"),
}
_NEVER_NEEDED = ("scope", "unit", "scenario", "flow", "direction")
_SUM = {"skip": "a row of totals"}


def label_reader(key: str, request: Request) -> Callable[..., Facts]:
    readers: dict[str, Callable[..., Facts]] = {
        "region": lambda label: _region(label, request),
        "origin": lambda label: {"region": label, "direction": "out", "scope": "internal", "flow": MOVES},
        "destination": lambda label: {"partner": label},
        "year": lambda label: _year(label, request),
        "sex": read_sex,
        "age": _age,
        "flow": lambda label: (
            _SUM if re.fullmatch(TOTAL, words(label)) else {"flow": label, **direction_of(label)}
        ),
        "direction": _direction,
        "scope": _scope,
        "measure": lambda label: _measure(label, request),
        "unit": lambda label: {"scale": scale} if (scale := without_unit(label)[1]) else {},
        "scenario": lambda label: {"scenario": label},
    }

    def read(label: str, *others: str) -> Facts:
        if label:
            return readers[key](label, *others)
        if key in (*OPTIONAL.get(request.role or "undercoverage", ()), *_NEVER_NEEDED):
            return {}
        return {"problem": f"the {key} is blank"}

    return read


def _region(label: str, request: Request) -> Facts:
    if not re.fullmatch(r"(grand |sub ?)?totals?|all( regions)?", words(label)) or label == "ALL":
        return {"region": label}
    everywhere = {"region": EVERY_REGION, "note": f'The rates for "{label}" apply to every region.'}
    return everywhere if request.role == "undercoverage" else _SUM


def _year(label: str, request: Request) -> Facts:
    if re.fullmatch(TOTAL, words(label)):
        return {} if request.role == "undercoverage" else _SUM
    return read_year(label, request.source.census_transition)


def _age(label: str, width: str | None = None) -> Facts:
    if width is None:
        return read_age(label)
    if width.lower() in ("", "inf", "na", "nan", "-1"):
        return read_age(label, OPEN)
    if re.fullmatch(r"[1-9]\d?(\.0)?", width):
        return read_age(label, int(float(width)))
    return {"problem": f'"{width}" is not the width of an age group'}


def _direction(label: str) -> Facts:
    return direction_of(label) or {"problem": f'"{label}" is not a direction; use in, out or net'}


def _scope(label: str) -> Facts:
    scope = {"interne": "internal", "internationale": "international"}.get(words(label), words(label))
    if scope in ("internal", "international"):
        return {"scope": scope}
    return {"problem": f'"{label}" is not a scope; use international or internal'}


def _measure(label: str, request: Request) -> Facts:
    facts = read_heading(label, request.role) or {}
    return facts if "measure" in facts else {"skip": f'the measure "{label}"'}
