"""The way through for a file that cannot be read: an entry that reads it, or the blocks to start from."""

from functools import partial
from textwrap import indent

from popmomentum.commands.inspection.inspected import InspectedFile
from popmomentum.commands.inspection.summary import describe_rows
from popmomentum.config.blocks import OPEN_CHOICE
from popmomentum.errors import InputError
from popmomentum.sources.cells.unused import count_rows_of_figures
from popmomentum.sources.entry import Suggestion, add_options, find_options, format_entry
from popmomentum.sources.formats.rows import count_columns
from popmomentum.sources.proposal.blocks import format_blocks, propose_blocks
from popmomentum.sources.proposal.sketch import sketch_block

_WIDEST_TRIED = 5000  # columns
_SHOWN = ("measures", "regions", "years", "sexes", "ages", "values")
_MOST_WARNINGS, _MOST_BLOCKS = 5, 12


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


def _offer_entry(file: InspectedFile, suggestion: Suggestion) -> list[str]:
    """Return the lines that say what an entry gave when it was run, and then the entry."""
    lines = []
    for attempt in suggestion.attempts:
        facts = describe_rows(attempt.rows) if len(attempt.rows) else {}
        shown = [f"  {name + ':':11}{facts[name]}" for name in _SHOWN if facts]
        lines += [f"The entry below was tried, and gives as {attempt.role}:", *shown]
        lines += [f"  confirmed: {check}" for check in attempt.list_confirmed()]
        lines += [f"  warning: {text}" for _, text in attempt.list_notes("warning")[:_MOST_WARNINGS]]
    if suggestion.other_sheets:
        lines.append(
            f"These sheets also read alone, perhaps with other options: {', '.join(suggestion.other_sheets)}."
        )
    entries = "\n".join(format_entry(role, file.source, suggestion.guesses) for role in file.roles)
    heading = "The nearest entry, under a dataset in config.yaml. It reads once the marked choices are made."
    return [*lines, "", heading, "", indent(entries, "    ")]


def _ask(file: InspectedFile, suggestion: Suggestion, error: InputError) -> list[str]:
    """Return the lines that ask what no option settles, and show the blocks that come nearest."""
    lines = ["No entry was found that reads it soundly."]
    if suggestion.guesses and str(suggestion.obstacle) != str(error):
        options = ", ".join(f"`{name}`" for name in suggestion.guesses)
        first_line = str(suggestion.obstacle).partition("\n")[0]
        lines.append(f"With a guess at {options}, this is left open: {first_line}")
    if file.source.blocks:
        return lines
    source = add_options(file.source, suggestion.guesses)
    try:
        sheets = file.open(source)
    except InputError:
        return lines
    blocks = propose_blocks(sheets, [table for attempt in suggestion.attempts for table in attempt.tables])
    if 0 < len(blocks) <= _MOST_BLOCKS:  # more are a guess in pieces
        # Where a placeholder stood in for an option, the choice is still open.
        guessed = {
            name: str(suggestion.guesses[name]) for name in ("region", "year") if name in suggestion.guesses
        }
        for block in blocks:
            block |= {name: OPEN_CHOICE for name, text in guessed.items() if block.get(name) == text}
    elif sketch := sketch_block(sheets, file.source, next(iter(file.roles), "population")):
        blocks = [sketch]
    else:
        return lines
    heading = (
        "These `blocks` come nearest. They are a start, and may be wrong or cover only a part of the file.\n"
        "Edit them and add them to its entry; --html PAGE then shows what they read."
    )
    return [*lines, heading, "", indent(format_blocks(blocks), "    ")]
