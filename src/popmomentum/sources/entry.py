"""The config entry that reads a file. One that is suggested has been run, and has passed the checks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from popmomentum.config.blocks import OPEN_CHOICE
from popmomentum.config.load import format_value
from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.attempt import Attempt
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.layout import Clash, Unsettled
from popmomentum.sources.objections import find_objection, has_every_age

Options = dict[str, Any]
Reader = Callable[[Source], list[Attempt]]
_MOST_TRIES, _MOST_SHEETS, _MOST_CODES = 20, 30, 2
_FEWEST_AGES = 6
_RISKY = {"where", "sum_over"}  # a wrong guess at these gives some of the people, or counts them twice
_BASES = (1000, 1, 100, 100_000, 10_000, 1_000_000)
_MARKS = {
    "region": "choose: the region's name",
    "labels": "choose: say what each label means",
    "sheet": "choose; list the file once for each sheet that you want",
    "year": "choose: the year",
    "direction": "choose: in, out or net",
    "missing": "choose: right only if these stand for no value",
    "namesakes": "choose: right only if the repeated names are different places",
    "where": "choose, or use sum_over",
    "sum_over": "choose: right only if the parts are all there, and do not overlap; or use where",
}


@dataclass(frozen=True)
class Suggestion:
    guesses: Options
    attempts: list[Attempt]  # with those options, one for each role
    obstacle: InputError | None  # what then still stands in the way
    other_sheets: Sequence[str] = ()  # those that also read alone


def find_options(source: Source, role: str | None, sheets: list[str], read: Reader) -> Suggestion:
    """Return guesses at the options that a file lacks: some that read it soundly, or else the nearest.

    If no options read all its `sheets`, each is tried alone, and the one that gives most is offered.
    """
    whole = _search(source, role, {}, read)
    is_plain = whole.obstacle is None and not {"sheet", *_RISKY} & whole.guesses.keys()
    if is_plain or source.sheet or source.blocks or not sheets:
        return whole
    alone = [_search(source, role, {"sheet": sheet}, read) for sheet in sheets[:_MOST_SHEETS]]
    sound = [suggestion for suggestion in alone if suggestion.obstacle is None]
    if whole.obstacle is None and "sheet" not in whole.guesses:  # a sheet that needs no such guess is safer
        sound = [suggestion for suggestion in sound if not _RISKY & suggestion.guesses.keys()]
    if not sound:
        return whole
    best = max(sound, key=_rank)
    return replace(
        best,
        other_sheets=[other.guesses["sheet"] for other in sound if other is not best and _rank(other)[0]],
    )


def _rank(suggestion: Suggestion) -> tuple[int, bool, int]:
    """Prefer a reading with all ages and both sexes, then one with no guess at its values, then the largest.

    A sheet that feeds a chart is a copy of some other.
    """
    rows = [attempt.rows for attempt in suggestion.attempts]
    is_by_age = any(part["age"].nunique() >= _FEWEST_AGES for part in rows)
    detail = is_by_age + (is_by_age and all(map(has_every_age, suggestion.attempts)))
    needs_sexes = any(attempt.role in ("population", "mortality") for attempt in suggestion.attempts)
    if is_by_age and needs_sexes and all({"female", "male"} <= set(part["sex"].unique()) for part in rows):
        detail += 1
    is_chart = bool(mentions("charts", suggestion.guesses["sheet"]))
    return (
        detail,
        not is_chart and not {"measure", "columns", "per", *_RISKY} & suggestion.guesses.keys(),
        sum(map(len, rows)),
    )


def _search(source: Source, role: str | None, start: Options, read: Reader) -> Suggestion:
    """Try the option that each refusal names. A unit or a measure that fails is tried another way."""
    waiting: list[Options] = [start]
    tried: list[Suggestion] = []
    while waiting and len(tried) < _MOST_TRIES:
        guesses = waiting.pop(0)
        if any(guesses == earlier.guesses for earlier in tried):
            continue
        tried.append(_try(add_options(source, guesses), guesses, read))
        if tried[-1].obstacle is None:
            return tried[-1]
        waiting[:0] = [
            *_list_next_guesses(guesses, tried[-1].obstacle, source, role),
            *_read_more_codes(tried[-1], source),
        ]
    # The first to get as far as any shows what is wrong with the likeliest guesses.
    return max(tried, key=lambda suggestion: len(suggestion.guesses.keys() - {"per", "columns"}))


def _try(source: Source, guesses: Options, read: Reader) -> Suggestion:
    try:
        attempts = read(source)
    except InputError as error:
        return Suggestion(guesses, [], error)
    for attempt in attempts:
        if attempt.error:
            return Suggestion(guesses, attempts, attempt.error)
        if objection := find_objection(attempt, guesses):
            return Suggestion(guesses, attempts, InputError(objection))
    return Suggestion(guesses, attempts, None)


def _list_next_guesses(
    guesses: Options, obstacle: InputError, source: Source, role: str | None
) -> Iterator[Options]:
    if not isinstance(obstacle, Unsettled):
        return
    likeliest = _merge(guesses, obstacle.options)
    yield likeliest
    if obstacle.otherwise:
        yield _merge(guesses, obstacle.otherwise)
    elif "region" in obstacle.options.get("columns", {}).values():  # the column may be something else
        yield {**guesses, "region": "NAME"}
    if "direction" in obstacle.options:
        yield {**likeliest, "direction": "net"}
    if "dash" in obstacle.options:
        yield {**likeliest, "dash": "missing"}
    sexes = obstacle.options.get("labels", {}).get("sex", {})
    if unknown := {code: "unknown" for code, sex in sexes.items() if sex == "both"}:  # 9 may be either
        yield _merge(likeliest, {"labels": {"sex": unknown}})
    if "per" in obstacle.options and source.per is None:
        yield from ({**likeliest, "per": base} for base in _BASES)
    if "measure" in obstacle.options and source.measure is None and role:
        yield from (
            {**likeliest, "measure": measure} for measure in MEASURES[role][:6] if measure != "exposure"
        )


def _read_more_codes(failed: Suggestion, source: Source) -> Iterator[Options]:
    """Yield guesses that use a column of codes which was not read, if rows clash for want of one."""
    if not isinstance(failed.obstacle, Clash) or failed.obstacle.options:
        return
    summed = failed.guesses.get("sum_over", source.sum_over)
    layouts = [table.layout for attempt in failed.attempts for table in attempt.tables]
    for name in [name for layout in layouts for name in layout.unread_codes][:_MOST_CODES]:
        yield {**failed.guesses, "sum_over": [*summed, name]}
        yield _merge(failed.guesses, {"columns": {name: "region"}})


def add_options(source: Source, options: Options) -> Source:
    return Source.model_validate(_merge(_list_given(source), options))


def format_entry(role: str, source: Source, guesses: Options) -> str:
    """Return a source's entry as it stands under a dataset, with a comment on each guess."""
    options = _merge(_list_given(source), guesses)
    lines = [_format_option(name, value) for name, value in options.items() if name not in guesses]
    lines += format_guesses({name: options[name] for name in guesses})
    return "\n  ".join([f"{role}:", *lines])


def format_guesses(guesses: Options) -> list[str]:
    """Return a line for each guess. Any year or direction serves to try an entry, but must not be pasted."""
    shown = guesses | dict.fromkeys(guesses.keys() & {"year", "direction"}, OPEN_CHOICE)
    return [
        f"{_format_option(name, value)}  # {_MARKS.get(name, 'choose: this is a guess')}"
        for name, value in shown.items()
    ]


def _format_option(name: str, value: Any) -> str:
    return format_value([{name: value}])[2:-2]


def _list_given(source: Source) -> Options:
    return source.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def _merge(first: Options, second: Options) -> Options:
    nested = {key for key in first.keys() & second.keys() if isinstance(first[key], dict)}
    return {**first, **second, **{key: _merge(first[key], second[key]) for key in nested}}
