"""The way through for a file that cannot be read: an entry that reads it, or the blocks to start from."""

from collections.abc import Container
from functools import partial
from textwrap import indent

from popmomentum.commands.inspection.excerpt import format_excerpt
from popmomentum.commands.inspection.inspected import InspectedFile
from popmomentum.commands.inspection.nearest import TriedBlocks, find_nearest_blocks
from popmomentum.commands.inspection.summary import describe_rows
from popmomentum.config.blocks import OPEN_CHOICE, parse_rectangle
from popmomentum.errors import InputError
from popmomentum.sources.attempt import Attempt
from popmomentum.sources.cells.unused import ADVICE, count_rows_of_figures
from popmomentum.sources.entry import Suggestion, find_options, format_entry, format_guesses
from popmomentum.sources.formats.rows import count_columns
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.proposal.blocks import format_blocks

_WIDEST_TRIED = 5000  # columns
_SHOWN = ("measures", "regions", "years", "sexes", "ages", "values")
_MOST_WARNINGS, _MOST_FAULTS = 8, 3


def advise(file: InspectedFile, error: InputError) -> str:
    """Return what to say after a file's error."""
    if max(map(count_columns, file.open(file.source)), default=0) > _WIDEST_TRIED:
        return "It is too wide for other entries to be tried quickly. `blocks` can state its layout."
    sheets = [sheet.name for sheet in file.open(file.source) if count_rows_of_figures(sheet) > 1]
    if len(file.open(file.source)) == 1:
        sheets = []
    suggestion = find_options(file.source, file.role, sheets, partial(file.read, keeps_tables=True))
    lines = _offer_entry(file, suggestion) if suggestion.obstacle is None else _ask(file, suggestion, error)
    hint = [] if file.role else ["--role says what the file is for, and --option sets an option."]
    return "\n".join([*hint, *lines])


def offer_fuller_blocks(file: InspectedFile, attempt: Attempt) -> str:
    """Return blocks that read more of a file whose reading left numbers unused, or "" if none are found."""
    has_unused = any(ADVICE in text for _, text in attempt.list_notes("warning"))
    sheets = file.open(file.source)
    if not has_unused or max(map(count_columns, sheets)) > _WIDEST_TRIED:
        return ""
    nearest = find_nearest_blocks(file, sheets, Suggestion({}, [], None))
    if (
        nearest is None
        or nearest.error
        or sum(len(other.rows) for other in nearest.attempts) <= len(attempt.rows)
    ):
        return ""
    return "\n".join(_show_blocks(nearest, sheets))


def _offer_entry(file: InspectedFile, suggestion: Suggestion) -> list[str]:
    """Return the lines that say what an entry gave when it was run, and then the entry."""
    lines = []
    for attempt in suggestion.attempts:
        lines += _describe_attempt("The entry below was tried, and gives", attempt, suggestion.guesses)
    if suggestion.other_sheets:
        lines.append(
            f"These sheets also read alone, perhaps with other options: {', '.join(suggestion.other_sheets)}."
        )
    entries = "\n".join(format_entry(role, file.source, suggestion.guesses) for role in file.roles)
    heading = "The nearest entry, under a dataset in config.yaml. It reads once the marked choices are made."
    return [*lines, "", heading, "", indent(entries, "    ")]


def _describe_attempt(opening: str, attempt: Attempt, guessed: Container[str] = ()) -> list[str]:
    """Return the lines that say what a reading gave. A year that only stood in is not shown."""
    facts = describe_rows(attempt.rows) if len(attempt.rows) else {}
    if "year" in guessed:
        facts.pop("years", None)
    return [
        f"{opening} as {attempt.role}:",
        *(f"  {name + ':':11}{facts[name]}" for name in _SHOWN if name in facts),
        *(f"  confirmed: {check}" for check in attempt.list_confirmed()),
        *(f"  warning: {text}" for _, text in attempt.list_notes("warning")[:_MOST_WARNINGS]),
    ]


def _ask(file: InspectedFile, suggestion: Suggestion, error: InputError) -> list[str]:
    """Return the lines that ask what no option settles, and show the blocks that come nearest."""
    lines = ["No entry was found that reads it soundly."]
    sheets = file.open(file.source)
    if "sheet" in suggestion.guesses:
        sheets = [sheet for sheet in sheets if sheet.name == suggestion.guesses["sheet"]]
    nearest = None if file.source.blocks else find_nearest_blocks(file, sheets, suggestion)
    have_read = nearest is not None and nearest.error is None and not nearest.has_failed_check
    if suggestion.guesses and str(suggestion.obstacle) != str(error) and not have_read:
        lines += [
            "These options get further:",
            *(f"    {line}" for line in format_guesses(suggestion.guesses)),
        ]
        lines += ["They leave this open:", indent(_shorten(str(suggestion.obstacle)), "    ")]
    return [*lines, *(_show_blocks(nearest, sheets) if nearest else [])]


def _shorten(message: str) -> str:
    """Return the first few faults of a long list, and its advice."""
    lines = message.splitlines()
    return (
        message if len(lines) <= 2 * _MOST_FAULTS else "\n".join(lines[:_MOST_FAULTS] + lines[-_MOST_FAULTS:])
    )


def _show_blocks(nearest: TriedBlocks, sheets: list[Sheet]) -> list[str]:
    """Return the lines that show some blocks, what comes of them, and the cells at which they start."""
    first = nearest.blocks[0]
    sheet = next(sheet for sheet in sheets if sheet.name == first.get("sheet", ""))
    if nearest.error:
        outcome = ["As they stand, they stop here:", indent(_shorten(str(nearest.error)), "    ")]
    else:
        outcome = [line for attempt in nearest.attempts for line in _describe_attempt("They give", attempt)]
    return [
        "",
        "Or state its layout. These `blocks` come nearest, and may cover only a part of the file:",
        "",
        indent(format_blocks(nearest.blocks), "    "),
        *(f"    {line}" for line in format_guesses(nearest.options)),
        "",
        *outcome,
        "Mend them by the cells below, and add them to its entry. --html PAGE then shows what they read.",
        f"For any {OPEN_CHOICE}, put a label, or its place: {{column: B}}, {{row: 4}} or {{cell: A1}}.",
        "",
        indent("\n".join(format_excerpt(sheet, parse_rectangle(first["values"]))), "    "),
    ]
