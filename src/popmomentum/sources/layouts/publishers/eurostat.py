"""Eurostat's conventions: its codes, its flags, and what each of its datasets holds."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pyarrow.compute as pc

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sheet import Chunk, Sheet
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.layout import Conventions, NotASource, Reader, Request

_FLAGS = r"^(:|-?[\d., ]*\d) *\(?[a-zA-Z@ ]*\)?$"
_DATASET = r"(?<![a-z])(demo|proj|migr|cens)_[a-z0-9_]+"
_POPULATION: Facts = {"measure": "population", "day": 0.0, "traits": Trait.ADJUSTED}
_REACHED = {"marks": Mark.AGE_REACHED | Mark.AGE_STATED}
_DATASETS: dict[str, Facts] = {
    r"demo_(r_)?(pjan(?!ind)|d2jan)|proj_\d+r?np(?![a-z])": _POPULATION,
    r"demo_(r_)?magec": {"measure": "deaths", "marks": Mark.AGE_STATED},
    r"demo_mager": {"measure": "deaths", **_REACHED},
    r"demo_(r_)?frate|proj_\d+naasfr": {"measure": "asfr", "per": 1},
    r"demo_(r_)?(fasec|fagec|fordagec)": {"measure": "births", "marks": Mark.AGE_STATED},
    r"demo_(fager|fordager)": {"measure": "births", **_REACHED},
    r"migr_imm": {"measure": "migrants", "flow": "immigrants", "direction": "in", "scope": "international"},
    r"migr_emi": {"measure": "migrants", "flow": "emigrants", "direction": "out", "scope": "international"},
}
_OF_ROLE = {"population": "population", "mortality": "deaths", "fertility": "births", "births": "births"}
_GROUPS = r"E[UA]\d.*|EEA.*|EFTA|EU|EA|Euro(pean)? (area|Union|Economic Area|Free Trade).*"


def with_keys_apart(sheet: Sheet) -> Sheet:
    """Return a TSV download with a column for each of the keys that its first has, as in `A,NR,Y1,F,BE`."""
    header = _find_joined_header(sheet)
    if header is None:
        return sheet
    names = sheet.head[header][0].rpartition("\\")[0].split(",")
    added = len(names) - 1

    def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        in_file = [0, *(column - added for column in used if column > added)]
        for chunk in sheet.body(header, width - added, in_file, sample):
            keys = pc.split_pattern(pc.binary_join_element_wise(chunk.columns[0], "," * added, ""), ",")
            columns = {
                column: pc.list_element(keys, column) if column <= added else chunk.columns[column - added]
                for column in used
            }
            yield replace(chunk, columns=columns)

    rows = [_split_first_cell(row, len(names)) for row in sheet.head[header + 1 :]]
    head = [*sheet.head[:header], [*names, *sheet.head[header][1:]], *rows]
    return replace(sheet, head=head, body=body, titles=["Source: ESTAT"])


def _find_joined_header(sheet: Sheet) -> int | None:
    for number, row in enumerate(sheet.head[:10]):
        if row and re.search(r",\w+\\(TIME_PERIOD|time)$", row[0]):
            return number
    return None


def _split_first_cell(row: list[str], count: int) -> list[str]:
    if not row:
        return row
    keys = row[0].split(",") + [""] * count
    return [*keys[:count], *row[1:]]


def is_recognised(sheet: Sheet) -> bool:
    """Return whether a sheet has the columns of Eurostat's CSV, or names Eurostat or one of its datasets."""
    cells = _list_top_cells(sheet)
    if {"geo", "TIME_PERIOD", "OBS_VALUE"} <= set(cells) or {"TIME", "GEO", "UNIT", "Value"} <= set(cells):
        return True
    return bool(re.search(r"\bESTAT\b|\[(demo|proj|migr)_", " ".join(cells)))


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how Eurostat's labels are read. They may be codes, names, or both, as in "BE:Belgium"."""
    readers: dict[str, Reader] = {
        "region": _read_region,
        "sex": lambda usual, label: usual(label.rpartition(":")[2]),
        "age": _read_code,
        "measure": _read_code,
        "unit": _read_code,
        "scenario": lambda _, label: {"scenario": label.partition(":")[0], "traits": Trait.PROJECTED},
        "kind of age": partial(_read_kind_of_age, request.role),
    }
    is_for_machines = sheet.delimiter == "\t" or "OBS_VALUE" in _list_top_cells(sheet)
    return Conventions(
        "Eurostat",
        publisher="eurostat",
        key_of=lambda name: "kind of age" if words(name) in ("agedef", "age definition") else None,
        readers=readers,
        coded_keys=tuple(readers),
        implied=partial(_find_implied, sheet, request),
        bare_width=1,
        decimal="." if is_for_machines else None,
        flags=_FLAGS,
    )


def _list_top_cells(sheet: Sheet) -> list[str]:
    return [*sheet.titles, *(cell for row in sheet.head[:12] for cell in row[:30])]


def _find_implied(sheet: Sheet, request: Request, dimensions: list[str], titled: Facts) -> Facts:
    """Return what a table holds, by its dataset's code if that is known. Its title overrules its name."""
    if not titled["is_unnamed"]:
        return {"per": 1} if "indic_de" in dimensions else {}
    printed = re.search(_DATASET, " ".join(_list_top_cells(sheet)).lower())
    found = printed or re.search(_DATASET, sheet.title.lower())
    dataset = found[0] if found else ""
    known = next((facts for code, facts in _DATASETS.items() if re.match(code, dataset)), None)
    if known is None or request.source.measure not in (None, known["measure"]):
        return _guess_content(sheet, request, dataset, dimensions, titled)
    facts = {**known, "measures": (), "of_sheet": ()}
    if printed or request.source.measure:
        return facts
    if titled["measures"] and known["measure"] not in titled["measures"]:
        return _guess_content(sheet, request, dataset, dimensions, titled)
    content, options = known.get("flow", known["measure"]), "`measure` overrules"
    if content == "population":
        content, options = "the population on 1 January", "`measure` and `reference_date` overrule"
    return {
        **facts,
        "note": f"Only the code {dataset} in its name says that it holds {content}; {options} that.",
    }


def _guess_content(
    sheet: Sheet, request: Request, dataset: str, dimensions: list[str], titled: Facts
) -> Facts:
    """Return what a table holds by `measure`, its title, its dimensions or, if it has no code, the role.

    Only fertility rates have a definition of age and no sex. Population and deaths have the same dimensions.
    """
    measure, note = request.source.measure or next(iter(titled["measures"]), None), titled.get("note")
    if measure is None and "agedef" in dimensions and "sex" not in dimensions:
        measure = "asfr"
    if measure is None:
        if dataset or request.role not in _OF_ROLE:
            cause = (
                f"what Eurostat's {dataset} holds is not known"
                if dataset
                else "it does not say what it holds"
            )
            usual = _OF_ROLE.get(request.role or "", "population")
            raise NotASource(f"{sheet.title}: {cause}. Set `measure`.", measure=usual)
        measure = _OF_ROLE[str(request.role)]
        note = f"It does not say what it holds, which is taken to be {measure}."
    facts = dict(_POPULATION) if measure == "population" else {"measure": measure}
    return facts if note is None else {**facts, "note": note}


def _read_code(usual: Reader, label: str) -> Facts:
    return usual(label.partition(":")[0])


def _read_region(usual: Reader, label: str) -> Facts:
    name = re.sub(r"^([A-Z][A-Z0-9_]+) ?:.*", r"\1", label)
    return merge_facts(usual(name), {"traits": Trait.AGGREGATE if re.fullmatch(_GROUPS, name) else 0})


def _read_kind_of_age(role: str | None, _: Reader, label: str) -> Facts:
    """Return how ages are counted. Those reached in the year are read only where they can be converted."""
    if label.startswith("COMPLET") or "completed" in label:
        return {"marks": Mark.AGE_STATED}
    if (label.startswith("REACH") or "reached" in label) and role in ("mortality", "migration"):
        return _REACHED
    return {"skip": "ages other than in completed years"}
