"""The cells of one table, and which of them a role takes."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import COUNTS, MEASURES, Trait
from popmomentum.sources.cells.defaults import Remarks, is_marked
from popmomentum.sources.cells.extraction import Cells
from popmomentum.sources.cells.moves import is_stay, with_both_ends_named
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.layouts.layout import Layout, NotASource, Request, Unsettled
from popmomentum.sources.layouts.publishers.eurostat import with_keys_apart
from popmomentum.sources.layouts.recognise import recognise
from popmomentum.sources.layouts.titles import read_title

_TRAIT_OPTIONS = {
    "adjusted": Trait.ADJUSTED,
    "unadjusted_rates": Trait.UNADJUSTED_RATE,
    "age_at_start": Trait.AGE_AT_START,
    "census_transition": Trait.CENSUS_TRANSITION,
    "projected": Trait.PROJECTED,
    "modelled": Trait.MODELLED,
}
_BY_AGE_ONLY = ("asfr", "share", "mx", "qx", "lx", "Lx", "ax")
_INHERITED = ("region", "year", "start", "years", "day", "sex", "measure", "times", "per")
_SHARES = "per cents or rates, not counts"
_PART_OF_YEAR = "a month or a quarter, not a year"


class TableCells:
    def __init__(self, sheet: Sheet, request: Request) -> None:
        self.sheet, self.source, self.request = with_keys_apart(sheet), request.source, request
        self._role = str(request.role)
        self.measures: set[str] = set()  # all that the table holds
        self.left_out: Counter[str] = Counter()
        self.remarks: Remarks = {}
        self.following: tuple[Sheet, Facts] | None = None  # the table below it, and what that inherits
        self._scenarios: set[str] = set()
        self._has_data = False

    @cached_property
    def layout(self) -> Layout:
        """With the source's options, and only the role's columns."""
        layout, source = recognise(self.sheet, self.request), self.source
        self.measures = {facts["measure"] for facts in layout.values.values() if "measure" in facts}
        others = self.measures - {*MEASURES.get(self._role, self.measures)}
        values = {
            index: facts for index, facts in layout.values.items() if facts.get("measure") not in others
        }
        if self.request.block is None:
            for index, description in self.sheet.descriptions.items():
                if index in values:
                    values[index] = merge_facts(_read_description(description), values[index])
        given = source.model_dump(include={"region", "year", "sex"}, exclude_none=True)
        if self.sheet.has_twins and "region" in layout.common:  # the general reader has weighed the option
            given.pop("region", None)
        traits = sum(trait for option, trait in _TRAIT_OPTIONS.items() if getattr(source, option))
        return replace(layout, values=values, common=merge_facts(layout.common, {**given, "traits": traits}))

    def chunks(self, sample: bool = False) -> Iterator[tuple[pd.DataFrame, pa.Array]]:
        sheet, layout = self.sheet, self.layout
        cells = Cells(layout)
        body = sheet.body(layout.header, len(layout.column_names), layout.used, sample)
        for chunk in layout.reshape(body) if layout.values else ():
            if len(chunk.lines):
                found, texts = cells.of(chunk)
                yield (
                    found.assign(file=_constant(sheet.file, found), sheet=_constant(sheet.name, found)),
                    texts,
                )
            if chunk.next_table and sheet.after:
                inherited = {name: layout.common[name] for name in _INHERITED if name in layout.common}
                self.following = sheet.after(chunk.next_table), inherited
                break
        if layout.beside is not None:  # the last panel leads on to the table below
            self.following = layout.beside, self.request.inherited
        self.remarks |= cells.remarks

    def skipping(self, cells: pd.DataFrame) -> pd.DataFrame:
        skip, chosen = cells["skip"], self.source.scenario
        is_data = (skip == "").to_numpy()
        self.measures |= set(cells["measure"][is_data].unique()) - {""}
        self._scenarios.update(cells["scenario"][is_data].unique())
        others = [each for each in self._scenarios if each and chosen and not _is_chosen(each, chosen)]
        reasons = {
            "another measure": ~cells["measure"].isin(MEASURES[self._role]) & (cells["problem"] == ""),
            "a rate for all ages": is_marked(cells, Mark.EVERY_AGE) & cells["measure"].isin(_BY_AGE_ONLY),
            "another scenario": cells["scenario"].isin(others),
            _SHARES: ((cells["per"] > 1) | is_marked(cells, Mark.RATE)) & cells["measure"].isin(COUNTS),
            _PART_OF_YEAR: is_marked(cells, Mark.PART_OF_YEAR)
            & (self._role not in ("population", "undercoverage")),
            "those who stayed in their region": is_stay(cells),
        }
        for reason, rows in reasons.items():
            if (rows := np.asarray(rows) & is_data).any():
                skip, is_data = skip.cat.add_categories(reason).mask(rows, reason), is_data & ~rows
        if _PART_OF_YEAR in skip.cat.categories and cells["day"][is_data].notna().any():
            raise NotASource(f"{self.sheet.title}: its values are for {_PART_OF_YEAR}.")
        self._has_data |= bool(is_data.any())
        if not is_data.all():
            self.left_out.update(
                {str(reason): n for reason, n in skip.value_counts().items() if reason and n}
            )
        return with_both_ends_named(cells.assign(skip=skip))

    def check(self) -> None:
        """Once it has all been read."""
        title, chosen, named = self.sheet.title, self.source.scenario, sorted(self._scenarios - {""})
        if chosen is None and len(named) > 1:
            raise Unsettled(
                f"{title}: set `scenario` to one of these: {'; '.join(named[:30])}.", scenario=named[0]
            )
        if self._has_data:
            for reason in self.left_out:
                if reason.startswith("the measure") or reason in (_SHARES, _PART_OF_YEAR, "a row of totals"):
                    self.remarks["note", f"Left out: {reason}."] = None
            return
        if chosen and named:
            hint = suggest(chosen, named) or f" It has: {'; '.join(named[:30])}."
            raise InputError(f'{title}: there is no scenario "{chosen}".{hint}')
        for reason in {_SHARES, _PART_OF_YEAR} & self.left_out.keys():
            raise NotASource(f"{title}: its values are {'for ' * (reason != _SHARES)}{reason}.")
        others = sorted(self.measures - {*MEASURES[self._role]})
        holds = f"it holds {', '.join(others)}, which is not" if others else "it has no rows of"
        if any("`where`" in each for each in self.left_out) and not self.measures - {*MEASURES[self._role]}:
            raise NotASource(f"{title}: `where` leaves none of its rows. {self.layout.offered}")
        unknown = [each for each in self.left_out if each.startswith("the measure")]
        advice = f" Left out: {'; '.join(unknown[:8])}. `labels` says what a label means." if unknown else ""
        raise NotASource(f"{title}: {holds} {self._role} data.{advice}")


def _read_description(description: str) -> Facts:
    """Return the unit and the day that a column's description states, such as a Stata variable's label."""
    said = read_title(description, None)
    facts: Facts = {name: said[name] for name in ("times", "per", "day") if name in said}
    if facts:
        facts["note"] = f'The label "{description}" gives its column\'s unit or date.'
    return facts


def _constant(text: str, like: pd.DataFrame) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(len(like), dtype=np.int8), pd.Index([text], dtype="str"))


def _is_chosen(label: str, scenario: str) -> bool:
    """By the whole label, or by a code such as M1 in "Projection scenario M1: medium-growth"."""
    return scenario.casefold() in map(str.casefold, (label, *re.findall(r"(\w+) ?:", label)))
