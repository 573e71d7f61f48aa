"""`popmomentum inspect`: how a file is read."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from math import inf
from pathlib import Path
from textwrap import indent

import numpy as np
import pandas as pd

from popmomentum.commands.printing import format_list, format_ranges
from popmomentum.config.blocks import name_column
from popmomentum.config.dataset import Dataset
from popmomentum.config.load import parse_dataset, parse_value
from popmomentum.config.sources import ROLES, Source
from popmomentum.demography.ages import age_label
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait, join_observations
from popmomentum.report.html import render
from popmomentum.sources.account import USES, ReadTable, account_for_sheet
from popmomentum.sources.entry import entry, nearest_options
from popmomentum.sources.files import take_inventory
from popmomentum.sources.formats.containers import open_sheets
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.reading import Reading
from popmomentum.sources.roles import roles_of
from popmomentum.sources.series.deduplicate import deduplicate

_KEYS = ["region", "year", "flow", "direction", "scope", "measure", "sex", "age", "width"]
_MOST_NOTES = 30


def main(arguments: Namespace) -> None:
    if arguments.role not in (None, *ROLES):
        raise InputError(f"--role must be one of {', '.join(ROLES)}.{suggest(arguments.role, ROLES)}")
    options = {}
    for option in arguments.option:
        key, _, value = option.partition("=")
        options[key] = parse_value(value)
    settings = parse_dataset({"sources": {"path": str(arguments.file), **options}})
    if arguments.file.is_dir():
        if arguments.html:
            raise InputError(f"--html draws one file, and {arguments.file} is a folder.")
        _print_folder(settings)
        return
    (source,) = settings.sources
    file_sheets = open_sheets(arguments.file, source)
    if arguments.html:
        _write_page(arguments, file_sheets, source, settings)
    try:
        roles = [arguments.role] if arguments.role else roles_of(arguments.file, source)
        for role in roles:
            _print_file(file_sheets, source, role, settings, arguments.rows)
    except InputError as error:
        raise InputError(f"{error}\n\n{_suggest_entry(arguments, file_sheets, source, settings)}") from None


def _write_page(arguments: Namespace, file_sheets: list[Sheet], source: Source, settings: Dataset) -> None:
    """Draw the file's sheets as far as they can be read. A page helps most where they cannot."""
    if arguments.html.exists() and arguments.html.samefile(arguments.file):
        raise InputError(f"--html names the source itself, {arguments.file}. Name a page to write.")
    tables: list[ReadTable] = []
    kept, error = [], ""
    try:
        roles = [arguments.role] if arguments.role else roles_of(arguments.file, source)
        for role in roles:
            reading = Reading(settings, role, [source.path], Notes(role))
            reading.tables = tables
            kept.append(join_observations(reading.read(file_sheets, source)))
            reading.problems.stop_if_any()
            kept[-1] = deduplicate(kept[-1], role, Notes(role))
    except InputError as refusal:
        error = str(refusal)
    observations = join_observations(kept)
    accounts = [account_for_sheet(sheet, tables, observations) for sheet in file_sheets]
    page = render(
        "sheet.html", file=source.path, accounts=accounts, error=error, uses=USES, name_column=name_column
    )
    arguments.html.write_text(page, encoding="utf-8")
    print(f"Open {arguments.html} to see what each cell is taken as.", file=sys.stderr)


def _print_folder(settings: Dataset) -> None:
    """Print the role of each file in a folder, and why any is left out."""
    inventory = take_inventory(Path(), settings)
    for role, sources in inventory.by_role.items():
        print(f"{role}: {', '.join(source.path for source in sources)}")
    for reason in inventory.unread:
        print(f"left out: {reason}")


def _print_file(
    file_sheets: list[Sheet], source: Source, role: str, settings: Dataset, as_rows: bool
) -> None:
    """Print a summary of a file's observations and its config entry, or the observations as CSV.

    Bad cells are raised only after the summary, which helps to find their cause.
    """
    notes = Notes(role)
    reading = Reading(settings, role, [source.path], notes)
    all_rows = join_observations(reading.read(file_sheets, source))
    try:
        rows = all_rows[:0] if reading.problems.count else deduplicate(all_rows, role, notes)
        if as_rows:
            _print_csv(rows)
        elif len(all_rows):
            if not len(rows):
                rows = all_rows
            reading.left_out["a total or an overlap of finer groups, or a repeat"] = len(all_rows) - len(rows)
            print("\n".join(_format_summary(source.path, role, rows, reading, notes)))
    finally:
        reading.problems.stop_if_any()
    if not as_rows:
        print(f"\nIts entry, under a dataset in config.yaml:\n\n{indent(entry(role, source, {}), '    ')}\n")


def _print_csv(rows: pd.DataFrame) -> None:
    columns = [*_KEYS, "value"]
    if (rows["partner"] != "").any():
        columns.append("partner")
    rows.astype({"region": "str"}).sort_values(_KEYS)[columns].to_csv(sys.stdout, index=False)


def _suggest_entry(arguments: Namespace, file_sheets: list[Sheet], source: Source, settings: Dataset) -> str:
    """Return, for a file that cannot be read, the config entry that comes nearest to reading it."""
    roles = [arguments.role] if arguments.role else []

    def try_reading(candidate: Source) -> None:
        """Raise an InputError unless the file reads with a candidate's options, in each of its roles."""
        nonlocal roles  # those that are first recognised stand, for later candidates and for the entry
        if not roles:
            roles = list(roles_of(arguments.file, candidate))
        for role in roles:
            reading = Reading(settings, role, [candidate.path], Notes(role))
            rows = join_observations(reading.read(file_sheets, candidate))
            reading.problems.stop_if_any()
            deduplicate(rows, role, Notes(role))  # refuses repeats that conflict, and ages that overlap

    guesses, is_readable = nearest_options(source, try_reading)
    if not roles:
        roles = ["population"]
    entries = "\n".join(entry(role, source, guesses) for role in roles)
    outcome = "It reads once the marked choices are made" if is_readable else "It does not settle everything"
    hint = "" if arguments.role else " --role says what the file is for, and --option sets an option."
    return f"The nearest entry, under a dataset in config.yaml. {outcome}.{hint}\n\n{indent(entries, '    ')}"


def _format_summary(
    file: str, role: str, rows: pd.DataFrame, reading: Reading, notes: Notes
) -> Iterator[str]:
    yield f"{file}, as {role}"
    facts = {"layout": "; ".join(reading.layouts), **_describe_rows(rows)}
    for name, text in facts.items():
        if text:
            yield f"  {name + ':':11}{text}"
    for reason, count in reading.left_out.items():
        if count:
            yield f"  left out:  {count:,} cells: {reason}"
    for kind, text in notes.frame()[["kind", "text"]].drop_duplicates().to_numpy()[:_MOST_NOTES]:
        yield f"  {kind}: {text}"


def _describe_rows(rows: pd.DataFrame) -> dict[str, str]:
    """Return what some observations cover, by heading. A text is empty where there is nothing to say."""
    regions = sorted(set(rows["region"]) - {""})
    years = set(rows["year"]) - {EVERY_YEAR}
    groups = rows[["age", "width"]].drop_duplicates().sort_values(["age", "width"]).itertuples(index=False)
    flows = rows[["flow", "direction"]].drop_duplicates().to_numpy()
    traits = Trait(int(np.bitwise_or.reduce(rows["traits"].to_numpy())))
    values = rows["value"]
    return {
        "measures": ", ".join(sorted(set(rows["measure"]))),
        "regions": f"{len(regions):,}: {format_list(regions, 16)}" if regions else "all",
        "years": format_ranges(years) if years else "all",
        "dates": f"{rows['begins'].min():.2f} to {rows['ends'].max():.2f}" if years else "",
        "sexes": ", ".join(sorted(set(rows["sex"]))),
        "ages": format_list([_format_age_group(age, width) for age, width in groups], 24),
        "flows": ", ".join(sorted({f"{flow} ({direction})" for flow, direction in flows if direction})),
        "marked as": ", ".join(str(trait.name).lower().replace("_", " ") for trait in traits),
        "values": f"{values.count():,} from {values.min():g} to {values.max():g}, "
        f"and {values.isna().sum():,} unavailable",
    }


def _format_age_group(age: int, width: int) -> str:
    if age == ALL_AGES:
        return "all"
    if age == UNKNOWN_AGE:
        return "unknown"
    return age_label(age, inf if width == OPEN else abs(width))
