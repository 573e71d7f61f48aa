"""What a table's values are, where its headings and labels do not say."""

from pathlib import PurePath

from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_MEASURES, MEASURES
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.labels.headings import UNUSED, as_rate
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.keys import USUAL_MEASURES
from popmomentum.sources.layouts.layout import HoldsOtherData, NotASource, Request
from popmomentum.sources.layouts.titles import read_title


def sections_name_measures(levels: list[SheetColumn], facts: Facts, role: str | None) -> bool:
    """Return whether the measure is left to the sections. A title that names one speaks for the first."""
    headings = [label for level in levels if level.key == "title" for label in level.members]
    if not any("measures" in read_title(heading, role) for heading in headings):
        return False
    return len(set(facts["measures"])) != 1


def choose_measure(sheet: Sheet, request: Request, facts: Facts) -> Facts:
    """Return the measure by the config, or else the titles, the publisher, the role or the file's name.

    `facts` has the `measures` that the titles mention, and a `measure` if the publisher implies one.
    """
    role, chosen = request.role, request.source.measure
    known = MEASURES[role] if role else ALL_MEASURES
    if chosen and chosen not in known:
        raise InputError(f'{sheet.title}: `measure` must be one of {", ".join(known)}, not "{chosen}".')
    if chosen:
        return {"measure": chosen}
    titled = _list_titled_measures(facts, role)
    if "measure" not in facts:
        _refuse_other_measure(titled, known, sheet)
    if measure := _pick_measure(titled, known, sheet, facts):
        if "measure" in facts or role in USUAL_MEASURES:
            return {"measure": measure}
        return {"measure": measure, "note": f"Its values are taken as {measure}, from its title or name."}
    if "measure" in facts:
        return {"measure": titled[0]} if len(set(titled)) == 1 and titled[0] != UNUSED else {}
    if role in USUAL_MEASURES:
        return {"measure": as_rate({**facts, "measure": USUAL_MEASURES[role]}, role)["measure"]}
    if measure := _pick_measure(mentions("measures", PurePath(sheet.file).stem), known, sheet, facts):
        warning = f"Only the file's name says that its values are {measure}. `measure` states what they are."
        return {"measure": measure, "warning": warning}
    raise NotASource(
        f"{sheet.title}: nothing says what its values are. Set `measure` to one of {', '.join(known)}.",
        measure=known[0] if role else "population",
    )


def _list_titled_measures(facts: Facts, role: str | None) -> list[str]:
    """Return the measures that the titles mention, as rates if they give a base such as "per 1,000"."""
    titled = [as_rate({**facts, "measure": measure}, role)["measure"] for measure in facts["measures"]]
    if role is None and titled[:1] != ["population"]:  # as in "Deaths in the resident population"
        return [measure for measure in titled if measure != "population"]
    return titled


def _refuse_other_measure(titled: list[str], known: tuple[str, ...], sheet: Sheet) -> None:
    """Refuse a table whose titles mention no known measure, or begin with two that are not."""
    if not titled:
        return
    is_unused = titled[0] == UNUSED
    if not set(titled[:2] if is_unused else titled) & set(known):
        held = "a measure that is not used" if is_unused else titled[0]
        raise HoldsOtherData(
            f"{sheet.title}: by its title it holds {held}. If not, set `measure`.", measure=known[0]
        )


def _pick_measure(mentioned: list[str], known: tuple[str, ...], sheet: Sheet, facts: Facts) -> str | None:
    """Return the one known measure that a text mentions, or None if it is ambiguous.

    "Fertility" may mean births or rates. It means rates only with a base, or if the table has fractions.
    """
    candidates = set(mentioned) & set(known)
    if len(candidates) != 1:
        return None
    (measure,) = candidates
    if measure == "asfr" and "per" not in facts:
        has_fractions = any(cell[:2] in ("0.", "0,") for row in sheet.head for cell in row)
        return measure if has_fractions else None
    return measure
