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
_POPULATION = {"measure": "population", "day": 0.0, "traits": Trait.ADJUSTED}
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
    """A TSV download has all its keys in the first column, as in `A,NR,Y1,F,BE`."""
    top = next(
        (
            n
            for n, row in enumerate(sheet.head[:10])
            if row and re.search(r",\w+\\(TIME_PERIOD|time)$", row[0])
        ),
        None,
    )
    if top is None:
        return sheet
    names = sheet.head[top][0].rpartition("\\")[0].split(",")
    added = len(names) - 1

    def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        for chunk in sheet.body(header, width - added, [0, *(n - added for n in used if n > added)], sample):
            keys = chunk.columns[0]
            padded = pc.split_pattern(pc.binary_join_element_wise(keys, "," * added, ""), ",")
            columns = {
                n: pc.list_element(padded, n) if n <= added else chunk.columns[n - added] for n in used
            }
            yield replace(chunk, columns=columns)

    head = [
        [*(row[0].split(",") + [""] * added)[: added + 1], *row[1:]] if row else row for row in sheet.head
    ]
    head[: top + 1] = [*sheet.head[:top], [*names, *sheet.head[top][1:]]]
    return replace(sheet, head=head, body=body, titles=["Source: ESTAT"])


def conventions(sheet: Sheet, request: Request) -> Conventions | None:
    top = " ".join((*sheet.titles, *(" ".join(row[:30]) for row in sheet.head[:12])))
    names = {cell for row in sheet.head[:12] for cell in row[:30]}
    is_download = {"geo", "TIME_PERIOD", "OBS_VALUE"} <= names or {"TIME", "GEO", "UNIT", "Value"} <= names
    if not is_download and not re.search(r"\bESTAT\b|\[(demo|proj|migr)_", top):
        return None
    return build_conventions(sheet, request)


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    top = " ".join((*sheet.titles, *(" ".join(row[:30]) for row in sheet.head[:12])))
    names = {cell for row in sheet.head[:12] for cell in row[:30]}
    dataset = re.search(_DATASET, f"{top} {sheet.title}".lower())
    readers: dict[str, Reader] = {
        "region": _region,
        "sex": lambda usual, label: usual(label.rpartition(":")[2]),
        "age": lambda usual, label: usual(label.partition(":")[0]),
        "measure": lambda usual, label: usual(label.partition(":")[0]),
        "unit": lambda usual, label: usual(label.partition(":")[0]),
        "scenario": lambda _, label: {"scenario": label.partition(":")[0], "traits": Trait.PROJECTED},
        "kind of age": _kind_of_age,
    }
    return Conventions(
        "Eurostat",
        publisher="eurostat",
        key_of=lambda name: {"agedef": "kind of age", "age definition": "kind of age"}.get(words(name)),
        readers=readers,
        implied=partial(_implied, sheet, request, dataset[0] if dataset else None),
        bare_width=1,
        decimal="." if sheet.delimiter == "\t" or "OBS_VALUE" in names else None,
        flags=_FLAGS,
    )


def _implied(
    sheet: Sheet, request: Request, dataset: str | None, dimensions: list[str], titled: Facts
) -> Facts:
    """Population and deaths have the same dimensions, so a code, a title or the role must tell."""
    if not titled["is_unnamed"]:
        return {"per": 1} if "indic_de" in dimensions else {}
    for code, facts in _DATASETS.items():
        if re.match(code, dataset or "") and request.source.measure in (None, facts["measure"]):
            return {**facts, "measures": (), "of_sheet": ()}
    by_content = "asfr" if "agedef" in dimensions and "sex" not in dimensions else None
    measure = request.source.measure or next(iter(titled["measures"]), by_content)
    if measure is None and (dataset or request.role not in _OF_ROLE):
        known = (
            f"what Eurostat's {dataset} holds is not known" if dataset else "it does not say what it holds"
        )
        raise NotASource(
            f"{sheet.title}: {known}. Set `measure`.", measure=_OF_ROLE.get(request.role or "", "population")
        )
    if measure is None:
        measure = _OF_ROLE[str(request.role)]
        titled = {"note": f"It does not say what it holds, which is taken to be {measure}."}
    note = {"note": titled["note"]} if "note" in titled else {}
    return merge_facts(_POPULATION if measure == "population" else {"measure": measure}, note)


def _region(usual: Reader, label: str) -> Facts:
    name = re.sub(r"^([A-Z][A-Z0-9_]+) ?:.*", r"\1", label)
    return merge_facts(usual(name), {"traits": Trait.AGGREGATE if re.fullmatch(_GROUPS, name) else 0})


def _kind_of_age(_: Reader, label: str) -> Facts:
    if label.startswith("COMPLET") or "completed" in label:
        return {"marks": Mark.AGE_STATED}
    return {"skip": "ages other than in completed years"}
