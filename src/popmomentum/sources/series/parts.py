"""Dimensions that are no key, such as marital status: summed, chosen by their total, or named."""

import re
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.config.sources import Source
from popmomentum.frames.keys import encode_keys
from popmomentum.frames.observations import COUNTS, Trait, has_trait
from popmomentum.sources.cells.defaults import Remarks
from popmomentum.sources.cells.places import place_of, subject
from popmomentum.sources.labels.facts import PART
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.labels.words import mentions, words
from popmomentum.sources.layouts.layout import Clash, Unsettled

COUNTS_TWICE = "`sum_over` may count everyone twice"
_KEYS = ["region", "year", "sex", "age", "width", "measure", "flow", "direction", "partner"]
_TOLERANCE, _ROUNDING = 0.005, 3
_FEW_LABELS, _ALIKE = 12, 0.75


def list_parts(cells: pd.DataFrame) -> list[str]:
    return [name for name in cells.columns if name.startswith(PART)]


def identify_cells(cells: pd.DataFrame, *others: str) -> np.ndarray:
    """Return a number for each cell, equal for those with the same keys, date and basis, and `others`."""
    basis = cells["traits"] & (Trait.OLD_TERRITORY | Trait.AGE_AT_START).value
    date = pd.factorize(cells["begins"])[0]
    return encode_keys(cells.assign(basis=basis, date=date), [*_KEYS, "basis", "date", *others])


def resolve_parts(cells: pd.DataFrame, source: Source, title: str, remarks: Remarks) -> pd.DataFrame:
    """Return a whole table's cells, with no two that differ only in such a dimension."""
    cells = cells.assign(id=identify_cells(cells))
    summed = [PART + name for name in source.sum_over if PART + name in cells]
    # A column of codes goes with its column of labels.
    others = [
        name for name in list_parts(cells) if not any(_go_together(cells, name, each) for each in summed)
    ]
    for number, name in enumerate(summed):
        cells = _sum_over(cells, name, [*others, *summed[number + 1 :]], title, remarks)
    while differing := _list_differing(cells, others):
        totals = {name: _find_totals(cells, name) for name in differing}
        name = next((each for each in differing if totals[each].any()), "")
        if not name:
            wordiest = max(differing, key=lambda each: len("".join(_list_members(cells, each))))
            raise _ask_for_choice(cells, wordiest, source, title)
        remarks["assumption", f"Of {_describe(cells, name)}, the total is read; `where` chooses another."] = (
            None
        )
        # Another block may not have this dimension at all.
        cells = cells[totals[name] | ((cells[name] == "") & bool(source.blocks))]
        others.remove(name)
    chosen = set(map(words, source.where))
    for name in others:
        members = _list_members(cells, name)
        if (_is_total(cells[name]) | (cells[name] == "")).all() or (
            len(members) == 1 and words(name.removeprefix(PART)) in chosen
        ):
            continue
        of_region = len(members) > 1 and _count(cells, "region", name) == _count(cells, "region")
        text = f"No use is made of {_describe(cells, name)}."
        advice = " If it bears on the values, choose with `where`; if not, name it `ignore` in `columns`."
        remarks[("note", text) if of_region else ("warning", text + advice)] = None
    return cells


def _sum_over(
    cells: pd.DataFrame, name: str, others: list[str], title: str, remarks: Remarks
) -> pd.DataFrame:
    if rates := sorted(set(cells["measure"].unique()) - {*COUNTS, ""}):
        raise Unsettled(f"{title}: `sum_over` adds counts, and it holds {rates[0]}. Choose with `where`.")
    cells = cells.assign(group=encode_keys(cells, ["id", *others])).drop_duplicates(["group", name, "value"])
    for twice in cells[cells.duplicated(["group", name]) & (cells["problem"] == "")].head(1).itertuples():
        raise Clash(
            f"{place_of(twice)}: {subject(twice)} is given twice in one part of {_describe(cells, name)}."
        )
    is_sum = _is_total(cells[name])
    parts, totals = cells[~is_sum], cells[is_sum]
    groups = parts.groupby("group", sort=False)
    sums = groups["value"].sum(skipna=False)
    first = parts.drop_duplicates("group")
    first = first.assign(value=sums[first["group"]].to_numpy(), traits=merge_traits(first, parts))
    gaps = np.abs(sums.reindex(totals["group"]).to_numpy() - totals["value"])
    allowed = _TOLERANCE * totals["value"].abs() + _ROUNDING * np.sqrt(len(_list_members(cells, name)))
    for total in totals[gaps > allowed].head(1).itertuples():
        text = f"The sum over {_describe(cells, name)} is {sums[total.group]:.10g} for {subject(total)}, but"
        remarks[
            "warning",
            f"{text} its total is {total.value:.10g}. Parts may overlap or be missing.",
        ] = None
    by_label = parts.groupby(name, observed=True)["value"].sum()
    if _holds_total(by_label):
        text = f'"{by_label.idxmax()}" is the sum of the rest of {_describe(parts, name)}'
        remarks["warning", f"{text}, so {COUNTS_TWICE}. `where` would choose it."] = None
    if (sums.isna() & groups["value"].count().gt(0)).any():
        remarks[
            "warning", f"Some sums over {_describe(parts, name)} are unavailable, as a part of each is."
        ] = None
    remarks["note", f"It is summed over {_describe(parts, name)}."] = None
    return pd.concat([first, totals[~totals["group"].isin(first["group"])]])


def merge_traits(sums: pd.DataFrame, parts: pd.DataFrame) -> pd.Series:
    """Return the traits of sums. One is invalid, or corrected, if any of the parts in its `group` is."""
    traits = sums["traits"]
    for trait in (Trait.INVALID, Trait.CORRECTED):
        traits = traits | sums["group"].isin(parts.loc[has_trait(parts, trait), "group"]) * trait.value
    return traits


def _list_differing(cells: pd.DataFrame, names: list[str]) -> list[str]:
    """Return those of some dimensions in which cells with the same keys differ."""
    twice = cells[cells.duplicated("id", keep=False) & (cells["problem"] == "")]
    return [name for name in names if len(twice) and _count(twice, "id", name) > _count(twice, "id")]


def _ask_for_choice(cells: pd.DataFrame, name: str, source: Source, title: str) -> Unsettled:
    """Return the refusal of a dimension that has no total."""
    heading, members = name.removeprefix(PART), _list_members(cells, name)
    if all(re.fullmatch(r"-?\d+[.,]\d+|\d{5,}", label) for label in members[:3]):
        text = f"{_describe(cells, name)} has figures that were taken as labels"
        place = heading.removeprefix("column ")
        return Unsettled(f"{title}: {text}. Name it in `columns`.", columns={place: "ignore"})
    can_add = set(cells["measure"].unique()) <= {*COUNTS}
    chosen = _choose_member(cells, name) if can_add else members[0]
    options: dict[str, Any] = (
        {"where": {heading: chosen}} if chosen else {"sum_over": [*source.sum_over, heading]}
    )
    if _may_be_places(members, name):
        options = {"columns": {heading.removeprefix("column "): "region"}, "otherwise": options}
    adding = f", or add them up with `sum_over: [{heading}]`" if can_add else ""
    return Unsettled(
        f"{title}: rows differ only in {_describe(cells, name)}. "
        f"Keep one with `where: {{{heading}: {chosen or members[0]}}}`"
        f"{adding}; or name it as a key, such as `region`, in `{'blocks' if source.blocks else 'columns'}`.",
        **options,
    )


def _may_be_places(labels: list[str], name: str) -> bool:
    """Return whether labels are many names, and nothing shows them to be causes or other traits."""
    is_trait = mentions("no_places", name) or 3 * sum(
        bool(mentions("no_places", label)) for label in labels
    ) > len(labels)
    is_named = all(re.match(r"[^\W\d]{2}", label) for label in labels)
    return len(labels) > _FEW_LABELS and is_named and not is_trait


def _choose_member(cells: pd.DataFrame, name: str) -> str | None:
    """Return the label that most likely counts everyone, or None if the counts are more likely parts.

    One that is the sum of the others is their total. A few of about one size are versions of each other.
    One that is nowhere smaller than a few others holds them if its words say so, as "All births" do.
    """
    cells = cells[cells.duplicated("id", keep=False)]
    sums = cells.groupby(name, observed=True, sort=False)["value"].sum()
    largest = str(sums.idxmax())
    if _holds_total(sums):
        return largest
    if mentions("partitions", name) or len(sums) > _FEW_LABELS or largest.isdecimal():
        return None
    if sums.min() > _ALIKE * sums.max():
        return str(sums.index[0])
    is_in_others = all(set(words(largest).split()) <= set(words(str(label)).split()) for label in sums.index)
    if not is_in_others and not mentions("totals", largest):
        return None
    by_cell = cells.groupby(["id", name], observed=True)["value"].sum().unstack()
    return largest if (by_cell[largest].fillna(0) >= by_cell.max(axis=1)).all() else None


def _holds_total(sums: pd.Series) -> bool:
    """Return whether one of some sums is that of two or more others."""
    return bool(len(sums) > 2 and abs(sums.sum() - 2 * sums.max()) < _TOLERANCE * sums.max())


def _list_members(cells: pd.DataFrame, name: str) -> list[str]:
    return [each for each in cells[name].unique() if each]


def _describe(cells: pd.DataFrame, name: str) -> str:
    members = _list_members(cells, name)
    listed = ", ".join(each[:60] for each in members[:8]) + (", ..." if len(members) > 8 else "")
    return f'"{name.removeprefix(PART)}" ({listed})'


def _find_totals(cells: pd.DataFrame, name: str) -> np.ndarray:
    """Return which cells are a dimension's total: by their label, or as the unlabelled sum of the others."""
    is_total = _is_total(cells[name])
    if is_total.any() or not set(cells["measure"].unique()) <= {*COUNTS}:
        return is_total
    sums = cells[cells.duplicated("id", keep=False)].groupby(name, observed=True)["value"].sum()
    return np.asarray(cells[name] == "") if _holds_total(sums) and sums.idxmax() == "" else is_total


def _is_total(labels: pd.Series) -> np.ndarray:
    """Also "All marital statuses", or "Citizenship - total"."""
    found = [each for each in labels.cat.categories if is_total(each)]
    loose = [
        each
        for each in labels.cat.categories
        if any(map(is_total, (words(each).partition(" ")[0], words(each).rpartition(" ")[2])))
        and not {"other", "others"} & set(words(each).split())
    ]
    return labels.isin(found[:1] or (loose if len(loose) == 1 else [])).to_numpy()


def _count(cells: pd.DataFrame, *names: str) -> int:
    return len(pd.unique(encode_keys(cells, names)))


def _go_together(cells: pd.DataFrame, name: str, other: str) -> bool:
    return _count(cells, name, other) == _count(cells, name) == _count(cells, other)
