"""A user's own table: long, or with years, sexes or ages as columns, under any titles."""

from pathlib import PurePath

from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import COUNTS, MEASURES
from popmomentum.sources.labels import Facts, read_sex, read_year, words
from popmomentum.sources.layout import Layout, NotASource, Request, filled_rightwards
from popmomentum.sources.layouts.own_headings import read_heading
from popmomentum.sources.layouts.own_labels import OPTIONAL, label_reader
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.vocabulary import KEYS, key_named, measures_in, without_unit

_ONLY_MEASURE = {
    "population": "population",
    "undercoverage": "rate",
    "migration": "migrants",
    "births": "births",
}
TITLE_ROWS = 40


def table(sheet: Sheet, request: Request) -> Layout:
    header, names = _header(sheet, request)
    keys = _key_columns(sheet, names)
    values = _value_columns(sheet, request, names, keys)
    given = {*keys, *(name for facts in values.values() for name in facts)}
    common = _from_name(sheet, given)
    if "measure" not in keys:
        values = _with_measures(sheet, request, header, values)
    _check_keys(sheet, request, names, {*given, *common}, values)
    # The sheet's order of columns must not decide whether a flow's name or `direction` has the last word.
    labels = {
        (keys[key], *([keys["width"]] if key == "age" and "width" in keys else [])): label_reader(
            key, request
        )
        for key in KEYS
        if key in keys and key != "width"
    }
    unread = tuple(
        name for index, name in enumerate(names) if name and index not in {*keys.values(), *values}
    )
    return Layout("a table of your own", header, names, labels, values, common, None, unread_columns=unread)


def _header(sheet: Sheet, request: Request) -> tuple[int, list[str]]:
    """Of the rows before the data, the one that names most keys."""
    best, score = None, 0.0
    for index, row in enumerate(sheet.head[:TITLE_ROWS]):
        names = _renamed(row, request)
        keys = {key_named(name) for name in names} - {None}
        has_values = any(
            read_heading(name, request.role) is not None for name in names if not key_named(name)
        )
        if len(keys) + has_values / 2 > score:
            best, score = index, len(keys) + has_values / 2
        if score > 2:
            break
    if best is None:
        reason = (
            "no row names columns such as region, year, sex and age"
            if any(map(any, sheet.head))
            else "it is empty"
        )
        raise NotASource(f"{sheet.title}: {reason}. `columns` gives odd ones their tidy names.")
    row = sheet.head[best]
    for old, new in request.source.columns.items():
        if not {words(old), words(new)} & set(map(words, row)):
            raise InputError(
                f'{sheet.title}: `columns` names "{old}", which is not there.{suggest(old, row)}'
            )
    names = _renamed(row, request)
    below = sheet.head[best + 1] if best + 1 < len(sheet.head) else []
    if _is_second_header(names, below, request):
        return best + 1, _joined(names, below)
    above = sheet.head[best - 1] if best else []
    if _is_second_header(names, above, request) and len(set(names)) < len(names):
        return best, _joined([*above, *[""] * len(names)][: len(names)], names)
    while not names[-1]:
        names = names[:-1]
    return best, names


def _renamed(row: list[str], request: Request) -> list[str]:
    """`columns` may be written either way round."""
    columns = request.source.columns
    mapping = {words(new): old for old, new in columns.items() if words(old) not in map(words, row)}
    mapping |= {words(old): new for old, new in columns.items()}
    return [mapping.get(words(name), name) for name in row]


def _is_second_header(names: list[str], row: list[str], request: Request) -> bool:
    """A row of sexes or years, with nothing in the key columns."""
    beside_keys = any(cell and key_named(name) for name, cell in zip(names, row, strict=False))
    headings = [read_heading(cell, request.role) or {} for cell in row if cell]
    has_sexes = any("sex" in each for each in headings) or any(
        "sex" in (read_heading(n, None) or {}) for n in names
    )
    return (
        not beside_keys
        and has_sexes
        and len(headings) > 0
        and all({"sex", "year"} & set(each) for each in headings)
    )


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one."""
    spread = filled_rightwards([*upper, *[""] * (len(lower) - len(upper))])
    return [
        f"{top} {bottom}".strip() for top, bottom in zip(spread, [*lower, *[""] * len(upper)], strict=False)
    ]


def _key_columns(sheet: Sheet, names: list[str]) -> dict[str, int]:
    keys = {}
    for key in KEYS:
        found = [index for index, name in enumerate(names) if key_named(name) == key]
        exact = [index for index in found if words(names[index]) == key]
        if len(exact or found) > 1:
            listed = " and ".join(f'"{names[index]}"' for index in exact or found)
            raise NotASource(f"{sheet.title}: {listed} could each be the {key}. Choose one with `columns`.")
        if found:
            keys[key] = (exact or found)[0]
    return keys


def _value_columns(
    sheet: Sheet, request: Request, names: list[str], keys: dict[str, int]
) -> dict[int, Facts]:
    read = (
        (index, read_heading(name, request.role, request.source.census_transition))
        for index, name in enumerate(names)
        if not key_named(name)
    )
    values = {index: facts for index, facts in read if facts is not None}
    for facts in values.values():
        if "problem" in facts:
            raise InputError(f"{sheet.title}: {facts['problem']}.")
    # Beside columns of years, ages or a named measure, "Total" and "Count" are something else.
    for spread in ("year", "age", "measure"):
        if any(spread in facts for facts in values.values()):
            values = {
                n: facts for n, facts in values.items() if spread in facts or _is_one_sex(facts, spread)
            }
    if "sex" in keys:
        values = {
            n: {k: v for k, v in facts.items() if (k, v) != ("sex", "both")} for n, facts in values.items()
        }
    if not values:
        wanted = ", ".join(MEASURES[request.role]) if request.role else "population, deaths or asfr, say"
        raise NotASource(
            f"{sheet.title}: none of its columns ({', '.join(filter(None, names))}) holds values. "
            f"Expected {wanted}; `columns` gives odd ones their tidy names."
        )
    return values


def _is_one_sex(facts: Facts, spread: str) -> bool:
    return spread == "measure" and facts.get("sex", "both") != "both"


def _from_name(sheet: Sheet, given: set[str]) -> Facts:
    """The year or the sex in a sheet's name, where no column has it."""
    for facts in (read_year(sheet.name), read_sex(sheet.name)):
        for key in {"year", "sex"} & facts.keys() - given:
            return {key: facts[key], "note": f"The {key} is taken from the name of the sheet."}
    return {}


def _with_measures(sheet: Sheet, request: Request, header: int, values: dict[int, Facts]) -> dict[int, Facts]:
    titles = sheet.text_above(header)
    unit = without_unit(titles)[1]
    if any("measure" not in facts for facts in values.values()):
        measure = _unnamed_measure(sheet, request, titles)
        values = {index: {**measure, **facts} for index, facts in values.items()}
    if unit and unit > 1 and request.source.thousands is None:
        stated = {"scale": unit, "note": f"Its title says that counts are in units of {unit:,.0f}."}
        return {
            n: {**stated, **facts} if facts["measure"] in COUNTS else facts for n, facts in values.items()
        }
    return values


def _unnamed_measure(sheet: Sheet, request: Request, titles: str) -> Facts:
    role, chosen = request.role, request.source.measure
    known = MEASURES[role] if role else sorted({each for measures in MEASURES.values() for each in measures})
    if chosen:
        if chosen not in known:
            raise InputError(f'{sheet.title}: `measure` must be one of {", ".join(known)}, not "{chosen}".')
        return {"measure": chosen}
    of_sheet = measures_in(sheet.name) if "." not in sheet.name else set()
    if role in _ONLY_MEASURE and not of_sheet - {*known}:
        return {"measure": _ONLY_MEASURE[role]}
    for text in (titles, sheet.name, PurePath(sheet.file).stem):
        named = of_sheet if text == sheet.name and role in _ONLY_MEASURE else measures_in(text) & {*known}
        if named == {"asfr"} and not _has_fractions(sheet):
            continue  # a file called "fertility" may hold births
        if len(named) == 1 and not (named & {*COUNTS} and (without_unit(text)[1] or 1) < 1):
            return {
                "measure": min(named),
                "note": f'Its values are taken as {min(named)}, from "{text[:80]}".',
            }
    raise NotASource(
        f"{sheet.title}: nothing says what its values are. Set `measure` to one of {', '.join(known)}."
    )


def _has_fractions(sheet: Sheet) -> bool:
    return any(cell[:2] in ("0.", "0,") for row in sheet.head for cell in row)


def _check_keys(
    sheet: Sheet, request: Request, names: list[str], given: set[str], values: dict[int, Facts]
) -> None:
    if request.role is None or not any(
        f.get("measure") in (None, *MEASURES[request.role]) for f in values.values()
    ):
        return
    given |= request.source.model_dump(include={"region", "year", "sex"}, exclude_none=True).keys()
    given |= {"region", "direction"} if {"origin", "destination"} <= given else set()
    may_lack = {"sex", *OPTIONAL.get(request.role, ())}
    lacking = [key for key in ("region", "year", "age") if key not in {*given, *may_lack}]
    if request.role == "migration" and not {"direction", "flow"} & given:
        lacking.append("direction")
    if lacking:
        option = f", or set `{lacking[0]}` for the source" if lacking[0] in ("region", "year") else ""
        raise NotASource(
            f"{sheet.title}: it has no column for the {' or the '.join(lacking)} "
            f"(it has {', '.join(filter(None, names))}). Name one with `columns`{option}."
        )
