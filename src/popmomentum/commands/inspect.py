"""`popmomentum inspect`: how a file is read."""

import sys
from argparse import Namespace
from pathlib import Path
from textwrap import indent

import pandas as pd

from popmomentum.commands.inspection.advice import advise, offer_fuller_blocks
from popmomentum.commands.inspection.inspected import InspectedFile
from popmomentum.commands.inspection.summary import format_summary
from popmomentum.config.blocks import name_column
from popmomentum.config.dataset import Dataset
from popmomentum.config.load import parse_dataset, parse_value
from popmomentum.config.sources import ROLES
from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import join_observations
from popmomentum.report.html import render
from popmomentum.sources.account import USES, account_for_sheet
from popmomentum.sources.attempt import Attempt
from popmomentum.sources.entry import add_options, format_entry
from popmomentum.sources.files import take_inventory
from popmomentum.sources.proposal.blocks import format_blocks, give_the_same_rows, propose_blocks

_KEYS = ["region", "year", "flow", "direction", "scope", "measure", "sex", "age", "width"]


def main(arguments: Namespace) -> None:
    if arguments.role not in (None, *ROLES):
        raise InputError(f"--role must be one of {', '.join(ROLES)}.{suggest(arguments.role, ROLES)}")
    options = {}
    for option in arguments.option:
        key, _, value = option.partition("=")
        options[key] = parse_value(value)
    of_dataset = {"on_invalid": options.pop("on_invalid")} if "on_invalid" in options else {}
    settings = parse_dataset({"sources": {"path": str(arguments.file), **options}, **of_dataset})
    if not arguments.file.is_dir():
        _inspect_file(InspectedFile(arguments.file, arguments.role, settings), arguments)
    elif arguments.html or arguments.blocks:
        raise InputError(f"--html and --blocks take one file, and {arguments.file} is a folder.")
    else:
        _print_folder(settings)


def _inspect_file(file: InspectedFile, arguments: Namespace) -> None:
    """Print what was asked for. An error comes after the summary, which helps to find its cause."""
    file.open(file.source)  # no option mends a file that cannot be opened
    attempts, error = file.try_reading(file.source, keeps_tables=bool(arguments.html or arguments.blocks))
    if arguments.html:
        _write_page(arguments.html, file, attempts, error)
    if arguments.blocks:
        if not error:
            _print_blocks(file, attempts)
    else:
        for attempt in attempts:
            _print_attempt(file, attempt, arguments.rows)
    if error:
        raise InputError(f"{error}\n\n{advise(file, error)}")


def _write_page(path: Path, file: InspectedFile, attempts: list[Attempt], error: InputError | None) -> None:
    """Draw the file's sheets as far as they can be read. A page helps most where they cannot."""
    if path.exists() and path.samefile(file.path):
        raise InputError(f"--html names the source itself, {file.path}. Name a page to write.")
    tables = [table for attempt in attempts for table in attempt.tables]
    observations = join_observations(attempt.rows for attempt in attempts)
    accounts = [account_for_sheet(sheet, tables, observations) for sheet in file.open(file.source)]
    context = {"accounts": accounts, "error": str(error or ""), "uses": USES, "name_column": name_column}
    path.write_text(render("sheet.html", file=file.source.path, **context), encoding="utf-8")
    print(f"Open {path} to see what each cell is taken as.", file=sys.stderr)


def _print_blocks(file: InspectedFile, attempts: list[Attempt]) -> None:
    """Print the guess as blocks, and say so if they would not give the same observations."""
    blocks = propose_blocks(
        file.open(file.source), [table for attempt in attempts for table in attempt.tables]
    )
    print(format_blocks(blocks))
    for guessed, stated in zip(
        attempts, file.read(add_options(file.source, {"blocks": blocks})), strict=True
    ):
        if stated.error or not give_the_same_rows(guessed.rows, stated.rows):
            cause = stated.error or "Compare the two with --rows."
            print(f"warning: these blocks do not read it as the guess does. {cause}", file=sys.stderr)


def _print_folder(settings: Dataset) -> None:
    """Print the role of each file in a folder, and why any is left out."""
    inventory = take_inventory(Path(), settings)
    for role, sources in inventory.by_role.items():
        print(f"{role}: {', '.join(source.path for source in sources)}")
    for reason in inventory.unread:
        print(f"left out: {reason}")


def _print_attempt(file: InspectedFile, attempt: Attempt, as_rows: bool) -> None:
    """Print a summary of a file's observations and its config entry, or the observations as CSV."""
    if as_rows:
        if not attempt.error:
            _print_csv(attempt.rows)
            for _, text in attempt.list_notes("warning"):
                print(f"warning: {text}", file=sys.stderr)
        return
    if len(attempt.rows):
        print("\n".join(format_summary(file.source.path, attempt)))
    if not attempt.error:
        entry = format_entry(attempt.role, file.source, {})
        print(f"\nIts entry, under a dataset in config.yaml:\n\n{indent(entry, '    ')}\n")
        if file.on_invalid == "skip":
            print("The dataset also needs `on_invalid: skip`.\n")
        if fuller := offer_fuller_blocks(file, attempt):
            print(fuller)


def _print_csv(rows: pd.DataFrame) -> None:
    columns = [*_KEYS, "value"]
    if (rows["partner"] != "").any():
        columns.append("partner")
    rows.astype({"region": "str"}).sort_values(_KEYS)[columns].to_csv(sys.stdout, index=False)
