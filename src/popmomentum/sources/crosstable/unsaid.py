"""What a table's labels leave unsaid: it comes from the config or the titles, or it is asked for."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from popmomentum.errors import InputError
from popmomentum.frames.observations import COUNTS, MEASURES
from popmomentum.sources.crosstable.grid import Grid
from popmomentum.sources.crosstable.keys import OPTIONAL, Dimension, Keys
from popmomentum.sources.crosstable.titles import Titles, read_titles, region_named
from popmomentum.sources.facts import Facts, merged
from popmomentum.sources.headings import UNUSED, as_rate
from popmomentum.sources.labels import OLDEST
from popmomentum.sources.layout import NotASource, Request
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.words import mentions

_ONLY_MEASURE = {
    "population": "population",
    "undercoverage": "rate",
    "migration": "migrants",
    "births": "births",
}
_WITH_YEAR = ("year", "start", "years", "note", "warning")
_SEX_CODES = {"0": "both", "1": "male", "2": "female", "3": "both", "9": "both"}


def from_titles(
    sheet: Sheet,
    request: Request,
    titles: Titles,
    told: set[str],
    is_unnamed: bool,
    grid: Grid,
    values: dict[int, Facts],
    implied: Callable[[Facts], Facts],
) -> Facts:
    """The facts of the whole table. `told` are those that its labels give."""
    source, facts = request.source, read_titles(titles, sheet, request.role)
    facts = {**{k: v for k, v in request.inherited.items() if k != "note"}, **facts}
    if "year" in told or source.year:
        facts = {
            name: each
            for name, each in facts.items()
            if name not in (*_WITH_YEAR, "traits") or (name == "traits" and "years" not in facts)
        }
    for name in ("sex", "age", "width", "direction"):
        if name in told or (name == "sex" and source.sex):
            facts.pop(name, None)
    if "region" not in told:
        region, sets_apart = region_named(titles, sheet, request.role)
        if region and (sets_apart or not source.region):
            facts["region"] = region
    facts = merged(facts, implied({**facts, "is_unnamed": is_unnamed, "titles": titles.lines}))
    if is_unnamed:
        facts = merged(facts, _measure(sheet, request, facts, _has_fractions(sheet)))
    else:
        facts.pop("measure", None)
    if "per" in facts:
        facts = _with_base(sheet, facts, told, grid, values)
    if "times" in told or source.thousands is not None:
        facts.pop("times", None)
    taken: list[str] = [name for name in ("region", "year", "sex") if name in facts]
    taken += [f"unit of {facts['times']:,.0f}"] if facts.get("times", 1) > 1 else []
    notes = [
        facts.get("note"),
        f"Its title or its sheet's name gives the {', '.join(taken)}." if taken else "",
    ]
    facts = {name: each for name, each in facts.items() if name not in ("measures", "of_sheet", "note")}
    return {**facts, "note": " ".join(filter(None, notes))} if any(notes) else facts


def _measure(sheet: Sheet, request: Request, facts: Facts, has_fractions: bool) -> Facts:
    role, chosen = request.role, request.source.measure
    known = MEASURES[role] if role else sorted({each for measures in MEASURES.values() for each in measures})
    if chosen:
        if chosen not in known:
            raise InputError(f'{sheet.title}: `measure` must be one of {", ".join(known)}, not "{chosen}".')
        return {"measure": chosen}
    if "measure" in facts and not facts["measures"]:
        return {}
    of_file = tuple(mentions("measures", PurePath(sheet.file).stem))
    for named in (facts["of_sheet"], facts["measures"], () if role in _ONLY_MEASURE else of_file):
        named = tuple(as_rate({**facts, "measure": each}, role)["measure"] for each in named)
        if role is None and len(set(named)) > 1 and named[0] != "population":
            named = tuple(each for each in named if each != "population")
        own = {*named} & {*known}
        if (
            named
            and named is not of_file
            and ((named[0] == UNUSED and not own & {*named[1:2]}) or not own)
            and named != of_file
            and "measure" not in facts
        ):
            raise NotASource(
                f"{sheet.title}: by its title it holds {named[0].replace(UNUSED, 'something else')}. "
                "If not, set `measure`.",
                measure=known[0],
            )
        if own == {"asfr"} and not has_fractions and "per" not in facts:
            continue  # a file called "fertility" may hold births
        if len(own) == 1:
            note = (
                {}
                if role in _ONLY_MEASURE
                else {"note": f"Its values are taken as {min(own)}, from its title or name."}
            )
            return {"measure": min(own), **({} if "note" in facts else note)}
    if "measure" in facts:
        return {}
    if role in _ONLY_MEASURE:
        return as_rate({**facts, "measure": _ONLY_MEASURE[role]}, role)
    raise NotASource(
        f"{sheet.title}: nothing says what its values are. Set `measure` to one of {', '.join(known)}.",
        measure=known[0] if role else "population",
    )


def _with_base(sheet: Sheet, facts: Facts, told: set[str], grid: Grid, values: dict[int, Facts]) -> Facts:
    """A title's "per cent" or "per 1,000" is that of the values only if they are of one kind that it fits."""
    measures = {each.get("measure", facts.get("measure")) for each in values.values()}
    fits = "per" not in told and len(measures) == 1 and None not in measures
    if fits and measures <= {*COUNTS}:
        cells = (each for index in list(values)[:20] for each in grid.columns[index].members[:200])
        digits = [len(each.replace(",", ".").partition(".")[0].lstrip("-")) for each in cells]
        fits = max(digits, default=0) <= len(f"{facts['per']:.0f}")
    return facts if fits else {name: each for name, each in facts.items() if name != "per"}


def _has_fractions(sheet: Sheet) -> bool:
    return any(cell[:2] in ("0.", "0,") for row in sheet.head for cell in row)


def check_keys(
    sheet: Sheet,
    request: Request,
    grid: Grid,
    dimensions: list[Dimension],
    given: set[str],
    values: list[Facts],
) -> None:
    role = request.role
    if role is None or not any(each.get("measure") in (None, *MEASURES[role]) for each in values):
        return
    given |= request.source.model_dump(include={"region", "year", "sex"}, exclude_none=True).keys()
    lacking = [key for key in ("region", "year", "age") if key not in {*given, *OPTIONAL.get(role, ())}]
    if role == "migration" and not {"direction", "flow"} & given:
        lacking.append("direction")
    if lacking:
        key, names = lacking[0], [each.name for each in grid.columns if each.name]
        unused = [each for each in dimensions if each.key is None and each.column and len(each.members) > 1]
        guess: dict[str, Any] = (
            {key: "NAME" if key == "region" else 2000} if key in ("region", "year") else {}
        )
        if unused and ((key != "year" and not (key == "region" and len(unused[0].members) < 5)) or not guess):
            guess = {"columns": {unused[0].column.name or unused[0].column.index + 1: key}}  # type: ignore[union-attr]
        option = f", or set `{key}` for the source" if key in ("region", "year") else ""
        raise NotASource(
            f"{sheet.title}: it has no column for the {' or the '.join(lacking)} "
            f"(it has {', '.join(list(dict.fromkeys(names))[:20])}). Name one with `columns`{option}.",
            **guess,
        )


def choices_for(dimensions: list[Dimension], keys: Keys) -> dict[str, Any]:
    """The usual meanings of codes that the table does not explain."""
    labels: dict[str, dict[int, str]] = {}
    for each in dimensions:
        for label in each.members[:200] if each.key in ("sex", "age") else ():
            if keys.meant(each, label).isdecimal() and (each.key == "sex" or int(label) > OLDEST):
                meaning = _SEX_CODES.get(label, "both") if each.key == "sex" else "total"
                labels.setdefault(str(each.key), {})[int(label)] = meaning
    return {"labels": labels} if labels else {}
