"""What a file holds, judged by its first rows."""

from pathlib import Path

from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_AGES, MEASURES
from popmomentum.sources.containers import sheets
from popmomentum.sources.layout import NotASource, Request, merged
from popmomentum.sources.layouts import recognise
from popmomentum.sources.sheet import Sheet

_BIRTHS_ALONE = ("births", "crude_birth_rate")


def roles_of(path: Path, source: Source) -> list[str]:
    roles: dict[str, None] = {}
    refusals = []
    for sheet in sheets(path, source):
        try:
            roles |= dict.fromkeys(_roles_of_sheet(sheet, source))
        except NotASource as refusal:
            refusals.append(str(refusal))
    if not roles:
        raise InputError(refusals[0] if refusals else f"{source.path}: it holds no measure that is used.")
    return list(roles)


def _roles_of_sheet(sheet: Sheet, source: Source) -> list[str]:
    layout = recognise(sheet, Request(source, None))
    columns = list({str(facts.get("measure")): facts for facts in layout.values.values()}.values())
    held = set()
    for row in sheet.head[layout.header + 1 :]:
        row = row + [""] * len(layout.column_names)
        labels = [read(*(row[index] for index in indices)) for indices, read in layout.labels.items()]
        for facts in (merged(layout.common, *labels, column) for column in columns):
            if "skip" not in facts and "problem" not in facts:
                held.add((facts.get("measure"), facts.get("age", ALL_AGES) != ALL_AGES))
    measures = {measure for measure, _ in held}
    if measures & {"migrants", "migration_rate"}:
        return ["migration"]
    by_mother = {measure for measure, by_age in held if by_age or measure not in _BIRTHS_ALONE}
    roles = [
        role for role in MEASURES if role not in ("births", "migration") and by_mother & {*MEASURES[role]}
    ]
    roles = [role for role in roles if role != "sex_ratio_at_birth" or "sex_ratio" in measures]
    return roles or (["births"] if measures & set(_BIRTHS_ALONE) else [])
