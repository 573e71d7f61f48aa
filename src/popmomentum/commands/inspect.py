"""`popmomentum inspect`: how a file is read."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from math import inf
from pathlib import Path
from textwrap import indent

import numpy as np
import pandas as pd

from popmomentum.commands.printing import as_list, as_ranges
from popmomentum.config.dataset import Dataset
from popmomentum.config.load import parse_dataset, parse_value
from popmomentum.config.sources import ROLES, Source
from popmomentum.demography.ages import age_label
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, UNKNOWN_AGE, Trait, join_observations
from popmomentum.sources.containers import sheets
from popmomentum.sources.entry import entry, nearest_options
from popmomentum.sources.files import take_inventory
from popmomentum.sources.reading import Reading
from popmomentum.sources.roles import roles_of
from popmomentum.sources.settle import settle
from popmomentum.sources.sheet import Sheet

_KEYS = ["region", "year", "flow", "direction", "scope", "measure", "sex", "age", "width"]


def main(arguments: Namespace) -> None:
    if arguments.role not in (None, *ROLES):
        raise InputError(f"--role must be one of {', '.join(ROLES)}.{suggest(arguments.role, ROLES)}")
    options = {
        key: parse_value(value) for key, _, value in (each.partition("=") for each in arguments.option)
    }
    settings = parse_dataset({"sources": {"path": str(arguments.file), **options}})
    if arguments.file.is_dir():
        inventory = take_inventory(Path(), settings)
        for role, sources in inventory.by_role.items():
            print(f"{role}: {', '.join(source.path for source in sources)}")
        print("".join(f"left out: {reason}\n" for reason in inventory.unread), end="")
        return
    (source,) = settings.sources
    found = None
    try:
        found = sheets(arguments.file, source)
        for role in [arguments.role] if arguments.role else roles_of(arguments.file, source):
            _show(found, source, role, settings, arguments.rows)
    except InputError as error:
        if found is None:
            raise
        raise InputError(f"{error}\n\n{_nearest(arguments, found, source, settings)}") from None


def _show(found: list[Sheet], source: Source, role: str, settings: Dataset, as_rows: bool) -> None:
    notes = Notes(role)
    reading = Reading(settings, role, [source.path], notes)
    read = join_observations(reading.read(found, source))
    try:
        rows = settle(read, role, notes) if not reading.problems.count else read[:0]
        if as_rows:
            columns = [*_KEYS, "value", *(["partner"] if (rows["partner"] != "").any() else [])]
            rows.astype({"region": "str"}).sort_values(_KEYS)[columns].to_csv(sys.stdout, index=False)
        elif len(read):
            reading.left_out["a total or an overlap of finer groups, or a repeat"] = (
                len(read) - len(rows) if len(rows) else 0
            )
            print("\n".join(_lines(source.path, role, rows if len(rows) else read, reading, notes)))
    finally:
        reading.problems.stop_if_any()
    if not as_rows:
        print(f"\nIts entry, under a dataset in config.yaml:\n\n{indent(entry(role, source, {}), '    ')}\n")


def _nearest(arguments: Namespace, found: list[Sheet], source: Source, settings: Dataset) -> str:
    roles = [arguments.role] if arguments.role else []

    def attempt(tried: Source) -> None:
        roles[:] = roles or roles_of(arguments.file, tried)
        for role in roles:
            reading = Reading(settings, role, [tried.path], Notes(role))
            read = join_observations(reading.read(found, tried))
            reading.problems.stop_if_any()
            settle(read, role, Notes(role))

    guesses, reads = nearest_options(source, attempt)
    entries = "\n".join(entry(role, source, guesses) for role in roles or ["population"])
    outcome = "It reads once the marked choices are made" if reads else "It does not settle everything"
    hint = "" if arguments.role else " --role says what the file is for, and --option sets an option."
    return f"The nearest entry, under a dataset in config.yaml. {outcome}.{hint}\n\n{indent(entries, '    ')}"


def _lines(file: str, role: str, rows: pd.DataFrame, reading: Reading, notes: Notes) -> Iterator[str]:
    yield f"{file}, as {role}"
    regions, years = sorted(set(rows["region"]) - {""}), set(rows["year"]) - {EVERY_YEAR}
    groups = rows[["age", "width"]].drop_duplicates().sort_values(["age", "width"]).itertuples(index=False)
    special = {ALL_AGES: "all", UNKNOWN_AGE: "unknown"}
    traits = Trait(int(np.bitwise_or.reduce(rows["traits"].to_numpy())))
    facts = {
        "layout": "; ".join(reading.layouts),
        "measures": ", ".join(sorted(set(rows["measure"]))),
        "regions": f"{len(regions):,}: {as_list(regions, 16)}" if regions else "all",
        "years": as_ranges(years) or "all",
        "dates": f"{rows['begins'].min():.2f} to {rows['ends'].max():.2f}" if years else "",
        "sexes": ", ".join(sorted(set(rows["sex"]))),
        "ages": as_list([special.get(age) or age_label(age, abs(width) or inf) for age, width in groups], 24),
        "flows": ", ".join(
            sorted(
                {
                    f"{flow} ({way})"
                    for flow, way in rows[["flow", "direction"]].drop_duplicates().to_numpy()
                    if way
                }
            )
        ),
        "marked as": ", ".join(str(trait.name).lower().replace("_", " ") for trait in traits),
        "values": f"{rows['value'].count():,} from {rows['value'].min():g} to {rows['value'].max():g}, "
        f"and {rows['value'].isna().sum():,} unavailable",
    }
    yield from (f"  {name + ':':11}{text}" for name, text in facts.items() if text)
    yield from (
        f"  left out:  {count:,} cells: {reason}" for reason, count in reading.left_out.items() if count
    )
    yield from (
        f"  {kind}: {text}"
        for kind, text in notes.frame()[["kind", "text"]].drop_duplicates().to_numpy()[:30]
    )
