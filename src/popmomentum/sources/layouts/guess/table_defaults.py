"""What a table's labels leave unsaid: it comes from the titles or the config, or it is asked for."""

from collections.abc import Callable
from pathlib import PurePath

from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_MEASURES, COUNTS, MEASURES, Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import UNUSED, as_rate
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.keys import USUAL_MEASURES
from popmomentum.sources.layouts.layout import NotASource, Request
from popmomentum.sources.layouts.titles import WITH_YEAR, Titles, read_title


def from_titles(
    sheet: Sheet,
    request: Request,
    titles: Titles,
    told: set[str],
    is_unnamed: bool,
    values: dict[SheetColumn, Facts],
    implied: Callable[[Facts], Facts],
    sections: list[SheetColumn],
) -> Facts:
    """The facts of the whole table. Those that its labels have `told`, or the config, come first."""
    source, facts = request.source, {**request.inherited, **titles.read(request.role)}
    told = told | source.model_dump(include={"year", "sex"}, exclude_none=True).keys()
    told |= {*WITH_YEAR} if "year" in told else set()
    told |= {"times"} if source.thousands is not None else set()
    facts = {name: each for name, each in facts.items() if name not in told - {"traits", "marks", "note"}}
    if "year" in told:
        facts = {**facts, "note": "", "traits": facts.get("traits", 0) & ~Trait.DATE_ASSUMED.value}
    region, is_certain = titles.region(request.role) if "region" not in told else (None, False)
    if region and (is_certain or not source.region):
        facts["region"] = region
    elif source.region and "region" not in told:
        facts["region"], region = source.region, None
    facts = merge_facts(facts, implied({**facts, "is_unnamed": is_unnamed}))
    # Sections may name their measures, all but the first, which the title names.
    headings = [
        read_title(label, request.role) for each in sections if each.key == "title" for label in each.members
    ]
    if not is_unnamed or (any("measures" in each for each in headings) and len({*facts["measures"]}) != 1):
        facts.pop("measure", None)
    else:
        facts = merge_facts(facts, _measure(sheet, request, facts))
    if "per" in facts and not _fits_base(facts, values):
        del facts["per"]
    taken = [name for name in ("year", "sex") if name in facts] + ["region"] * bool(
        region and not source.region
    )
    taken += [f"unit of {facts['times']:,.0f}"] if facts.get("times", 1) > 1 else []
    notes = [
        facts.get("note"),
        f"Its title or its sheet's name gives the {', '.join(taken)}." if taken else "",
    ]
    facts = {name: each for name, each in facts.items() if name not in ("measures", "note")}
    return {**facts, "note": " ".join(filter(None, notes))} if any(notes) else facts


def _measure(sheet: Sheet, request: Request, facts: Facts) -> Facts:
    """From the config, the titles, the publisher, the role or the file's name, in that order."""
    role, chosen = request.role, request.source.measure
    known = MEASURES[role] if role else ALL_MEASURES
    if chosen and chosen not in known:
        raise InputError(f'{sheet.title}: `measure` must be one of {", ".join(known)}, not "{chosen}".')
    if chosen:
        return {"measure": chosen}
    titled = [as_rate({**facts, "measure": each}, role)["measure"] for each in facts["measures"]]
    if role is None and titled[:1] != ["population"]:  # as in "Deaths in the resident population"
        titled = [each for each in titled if each != "population"]
    if titled and "measure" not in facts and not {*titled[: 2 if titled[0] == UNUSED else None]} & {*known}:
        held = "a measure that is not used" if titled[0] == UNUSED else titled[0]
        raise NotASource(
            f"{sheet.title}: by its title it holds {held}. If not, set `measure`.", measure=known[0]
        )
    is_settled = "measure" in facts or role in USUAL_MEASURES
    has_fractions = any(cell[:2] in ("0.", "0,") for row in sheet.head for cell in row)
    for named in (titled, [] if is_settled else mentions("measures", PurePath(sheet.file).stem)):
        own = {*named} & {*known}
        # A table called "fertility" may hold births.
        if len(own) == 1 and (own != {"asfr"} or has_fractions or "per" in facts):
            note = f"{facts.get('note', '')} Its values are taken as {min(own)}, from its title or name."
            return {"measure": min(own), **({} if is_settled else {"note": note.strip()})}
    if "measure" in facts:
        return {"measure": titled[0]} if len({*titled}) == 1 and titled[0] != UNUSED else {}
    if role in USUAL_MEASURES:
        return as_rate({**facts, "measure": USUAL_MEASURES[role]}, role)
    raise NotASource(
        f"{sheet.title}: nothing says what its values are. Set `measure` to one of {', '.join(known)}.",
        measure=known[0] if role else "population",
    )


def _fits_base(facts: Facts, values: dict[SheetColumn, Facts]) -> bool:
    """A title's "per cent" or "per 1,000" is that of the values only if they are of one kind that it fits."""
    measures = {each.get("measure", facts.get("measure")) for each in values.values()}
    if facts["per"] == 1 or len(measures) > 1 or not measures <= {*COUNTS}:
        return facts["per"] == 1 or (len(measures) == 1 and None not in measures)
    cells = (cell for column in list(values)[:20] for cell in column.members[:200])
    digits = (len(cell.replace(",", ".").partition(".")[0].lstrip("-")) for cell in cells)
    return max(digits, default=0) <= len(f"{facts['per']:.0f}")
