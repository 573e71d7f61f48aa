"""What a file holds, judged by its first rows."""

from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_AGES, MEASURES
from popmomentum.sources.cells.defaults import is_marked
from popmomentum.sources.cells.table_cells import TableCells
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Mark
from popmomentum.sources.layouts.layout import NotASource, Request
from popmomentum.sources.layouts.stated import pair_blocks

_BIRTHS_ALONE = ("births", "crude_birth_rate")


def find_roles(sheets: list[Sheet], source: Source) -> list[str]:
    """Return the roles for which a file's sheets hold data."""
    roles: dict[str, None] = {}
    refusals = []
    for sheet, block in pair_blocks(sheets, source):
        try:
            roles |= dict.fromkeys(_roles_of_sheet(sheet, Request(source, None, block=block)))
        except NotASource as refusal:
            refusals.append(refusal)
    if source.measure:  # it then stands for every sheet, and only its own roles can take it
        roles = {role: None for role in roles if source.measure in MEASURES[role]} or roles
    if not roles:
        refusals.sort(key=lambda each: "measure" not in each.options)
        raise refusals[0] if refusals else InputError(f"{source.path}: it holds no measure that is used.")
    return list(roles)


def _roles_of_sheet(sheet: Sheet, request: Request) -> list[str]:
    held: set[tuple[str, bool]] = set()
    for cells, _ in TableCells(sheet, request).chunks(sample=True):
        cells = cells[(cells["skip"] == "") & (cells["measure"] != "")]
        by_age = (cells["age"] != ALL_AGES) | (cells["problem"] != "")
        held |= {
            (each, is_so) for is_so in (True, False) for each in cells["measure"][by_age == is_so].unique()
        }
        # A long file may give all its totals first.
        if not is_marked(cells, Mark.EVERY_AGE).all():
            break
    measures = {measure for measure, _ in held}
    if measures & {"migrants", "migration_rate"}:
        return ["migration"]
    by_mother = {measure for measure, by_age in held if by_age or measure not in _BIRTHS_ALONE}
    roles = [
        role for role in MEASURES if role not in ("births", "migration") and by_mother & {*MEASURES[role]}
    ]
    roles = [role for role in roles if role != "sex_ratio_at_birth" or "sex_ratio" in measures]
    return roles or (["births"] if measures & set(_BIRTHS_ALONE) else [])
