"""`popmomentum inspect`: how a file is read."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd

from popmomentum.commands.printing import as_list, as_ranges
from popmomentum.config.load import parse_dataset, parse_value
from popmomentum.config.sources import ROLES, Source
from popmomentum.demography.ages import age_label
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, UNKNOWN_AGE, Trait, join_observations
from popmomentum.sources.containers import sheets
from popmomentum.sources.files import take_inventory
from popmomentum.sources.reading import Reading
from popmomentum.sources.roles import roles_of
from popmomentum.sources.settle import settle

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
    for role in [arguments.role] if arguments.role else _roles(arguments, source):
        notes = Notes(role)
        reading = Reading(settings, role, [source.path], notes)
        read = join_observations(reading.read(sheets(arguments.file, source), source))
        try:
            rows = settle(read, role, notes) if not reading.problems.count else read[:0]
            if arguments.rows:
                rows.astype({"region": "str"}).sort_values(_KEYS)[[*_KEYS, "value"]].to_csv(
                    sys.stdout, index=False
                )
            else:
                reading.left_out["a total or an overlap of finer groups, or a repeat"] = (
                    len(read) - len(rows) if len(rows) else 0
                )
                print("\n".join(_lines(source.path, role, rows if len(rows) else read, reading, notes)))
        finally:
            reading.problems.stop_if_any()


def _roles(arguments: Namespace, source: Source) -> list[str]:
    try:
        return roles_of(arguments.file, source)
    except InputError as error:
        hint = (
            "\n--role says what the file is for, and --option sets an option."
            if arguments.file.exists()
            else ""
        )
        raise InputError(f"{error}{hint}") from None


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
