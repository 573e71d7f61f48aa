"""The cells of one table, and which of them a role takes."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import COUNTS, EVERY_YEAR, MEASURES, Trait
from popmomentum.sources.cells.defaults import Remarks, is_marked, parse_reference_day
from popmomentum.sources.cells.extraction import Cells
from popmomentum.sources.cells.moves import is_stay, require_both_ends
from popmomentum.sources.cells.places import place_of
from popmomentum.sources.cells.printed import note_printed_measure
from popmomentum.sources.cells.unused import find_rows_with_numbers
from popmomentum.sources.formats.sheet import SAMPLE_ROWS, Sheet
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.keys import OPTIONAL
from popmomentum.sources.layouts.layout import HoldsOtherData, Layout, NotASource, Request, Unsettled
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
_MOST_FOOTNOTES = 60  # lines
_SHARES = "per cents or rates, not counts"
_PART_OF_YEAR = "a month or a quarter, not a year"
_OTHER_DAY = "a count on a day other than `reference_date`"


class TableCells:
    def __init__(self, sheet: Sheet, request: Request) -> None:
        self.sheet, self.source, self.request = with_keys_apart(sheet), request.source, request
        self._role = str(request.role)
        self.measures: set[str] = set()  # all that the table holds
        self.left_out: Counter[str] = Counter()
        self.remarks: Remarks = {}
        self.following: tuple[Sheet, Facts] | None = None  # the table below it, and what that inherits
        self.first_line = self.last_line = 0
        self.lines_passed_over: list[int] = []  # they have numbers, and are neither data nor totals
        self.late_footnotes: list[str] = []
        self._scenarios: set[str] = set()
        self._has_data = False

    @property
    def counts_women(self) -> bool:
        """Whether it counts people or deaths. Beside births, its sexes may then be the mothers'."""
        return bool(self.measures & {"population", "deaths"})

    @cached_property
    def layout(self) -> Layout:
        """The table's layout with the source's options, and with only the role's columns of values."""
        layout = recognise(self.sheet, self.request)
        self.measures = {facts["measure"] for facts in layout.values.values() if "measure" in facts}
        others = self.measures - {*MEASURES.get(self._role, self.measures)}
        values, set_aside = {}, dict(layout.set_aside)
        for column, facts in layout.values.items():
            if facts.get("measure") in others:
                set_aside[column] = "another measure"
            elif self.request.block is None and column in self.sheet.descriptions:
                values[column] = merge_facts(_read_description(self.sheet.descriptions[column]), facts)
            else:
                values[column] = facts
        labels = dict(layout.labels)
        for columns, key in layout.label_keys.items():
            if key in ("measure", "age"):
                labels[columns] = partial(note_printed_measure, labels[columns], self._role)
        common = self._add_options(layout.common)
        return replace(layout, values=values, set_aside=set_aside, labels=labels, common=common)

    def _add_options(self, common: Facts) -> Facts:
        """Return the facts of the whole table, with those that the source's options give."""
        given = self.source.model_dump(include={"region", "year", "sex", "direction"}, exclude_none=True)
        if self.request.block is not None:
            given = {name: value for name, value in given.items() if name not in common}
        elif self.sheet.has_twins and "region" in common:  # the guess has weighed the option
            given.pop("region", None)
        traits = sum(trait for option, trait in _TRAIT_OPTIONS.items() if getattr(self.source, option))
        return merge_facts(common, given, {"traits": traits})

    def chunks(self, sample: bool = False) -> Iterator[tuple[pd.DataFrame, pa.Array]]:
        """Yield the cells of values a chunk at a time, with their texts."""
        sheet, layout = self.sheet, self.layout
        if not layout.values:
            return
        extractor = Cells(layout)
        for chunk in layout.reshape(sheet.body(layout.header, len(layout.column_names), layout.used, sample)):
            if len(chunk.lines):
                cells, texts = extractor.extract(chunk)
                self.first_line = self.first_line or int(chunk.lines[0])
                self.last_line = chunk.next_table or int(chunk.lines[-1])
                passed_over = np.flatnonzero(extractor.is_passed_over & (chunk.lines <= self.last_line))
                # The guess has seen the footnotes of a shorter table.
                late = passed_over[chunk.lines[passed_over] > SAMPLE_ROWS][-_MOST_FOOTNOTES:].tolist()
                self.late_footnotes += [chunk.text(row, min(chunk.columns)) for row in late]
                self.lines_passed_over += find_rows_with_numbers(sheet, layout, chunk, passed_over)
                yield cells.assign(file=_repeat(sheet.file, cells), sheet=_repeat(sheet.name, cells)), texts
            if chunk.next_table and sheet.after:
                inherited = {name: layout.common[name] for name in _INHERITED if name in layout.common}
                self.following = sheet.after(chunk.next_table), inherited
                break
        if layout.beside is not None:  # the last panel leads on to the table below
            self.following = layout.beside, self.request.inherited
        self.remarks |= extractor.remarks

    def mark_skipped(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Return the cells, with a reason in `skip` for each that the role does not take."""
        skip = cells["skip"]
        is_data = (skip == "").to_numpy()
        self.measures |= set(cells["measure"][is_data].unique()) - {""}
        self._scenarios.update(cells["scenario"][is_data].unique())
        for reason, applies in self._list_reasons(cells).items():
            rows = np.asarray(applies) & is_data
            if rows.any():
                skip, is_data = skip.cat.add_categories(reason).mask(rows, reason), is_data & ~rows
        # In a monthly series that is labelled by days, 1 January would pass for the whole year.
        if _PART_OF_YEAR in skip.cat.categories and cells["day"][is_data & ~_has_month(cells)].notna().any():
            raise NotASource(f"{self.sheet.title}: its values are for {_PART_OF_YEAR}.")
        self._has_data |= bool(is_data.any())
        if not is_data.all():
            counts = skip.value_counts().items()
            self.left_out.update({str(reason): count for reason, count in counts if reason and count})
        self._require_years(cells, is_data)
        return require_both_ends(cells.assign(skip=skip))

    def _require_years(self, cells: pd.DataFrame, is_data: np.ndarray) -> None:
        """Refuse values that have no year where the role needs one, as the header dates only some columns."""
        if "year" in OPTIONAL.get(self._role, ()):
            return
        is_undated = is_data & (cells["year"].to_numpy() == EVERY_YEAR)
        if not is_undated.any():
            return
        for cell in cells[is_undated & (cells["problem"] == "")].head(1).itertuples():
            raise NotASource(
                f"{place_of(cell)}: nothing gives its year. Set `year`, or state it in `blocks`.", year=2000
            )

    def _list_reasons(self, cells: pd.DataFrame) -> dict[str, pd.Series | np.ndarray]:
        """Return each reason for skipping a cell, with the cells to which it applies."""
        chosen, measure = self.source.scenario, cells["measure"]
        others = [name for name in self._scenarios if name and chosen and not _is_chosen(name, chosen)]
        is_count = measure.isin(COUNTS)
        reasons = {
            "another measure": ~measure.isin(MEASURES[self._role]) & (cells["problem"] == ""),
            "a rate for all ages": is_marked(cells, Mark.EVERY_AGE) & measure.isin(_BY_AGE_ONLY),
            "another scenario": cells["scenario"].isin(others),
            _SHARES: ((cells["per"] > 1) | is_marked(cells, Mark.RATE)) & is_count,
            "those who stayed in their region": is_stay(cells),
        }
        if self._role not in ("population", "undercoverage"):
            has_month = _has_month(cells)
            can_be_added = has_month & is_count & (measure != "exposure")
            reasons[_PART_OF_YEAR] = (is_marked(cells, Mark.PART_OF_YEAR) | has_month) & ~can_be_added
        elif (day := parse_reference_day(self.source)) is not None:
            reasons[_OTHER_DAY] = _is_on_other_day(cells, day)
        return reasons

    def require_data(self) -> None:
        """Once the table has been read, refuse it if it gave nothing, or several scenarios."""
        title, chosen, named = self.sheet.title, self.source.scenario, sorted(self._scenarios - {""})
        if chosen is None and len(named) > 1:
            raise Unsettled(
                f"{title}: set `scenario` to one of these: {'; '.join(named[:30])}.", scenario=named[0]
            )
        if not self._has_data and chosen and named:
            hint = suggest(chosen, named) or f" It has: {'; '.join(named[:30])}."
            raise InputError(f'{title}: there is no scenario "{chosen}".{hint}')
        if not self._has_data:
            raise self._explain_lack_of_data()
        worth_noting = (_SHARES, _PART_OF_YEAR, _OTHER_DAY, "a row of totals")
        for reason in self.left_out:
            if reason.startswith(("the measure", "the label")) or reason in worth_noting:
                self.remarks[self._weigh_omission(reason), f"Left out: {reason}."] = None

    def _weigh_omission(self, reason: str) -> str:
        """Return "warning" for a measure that may be the role's own by age, and otherwise "note"."""
        label = reason.removeprefix("the measure")
        named = mentions("measures", label) if label != reason else []
        is_wanted = bool(named) and set(named) <= {*MEASURES[self._role]} and mentions("keys", label, "age")
        return "warning" if is_wanted else "note"

    def _explain_lack_of_data(self) -> NotASource:
        title = self.sheet.title
        if _SHARES in self.left_out:
            return HoldsOtherData(f"{title}: its values are {_SHARES}.")
        if _PART_OF_YEAR in self.left_out:
            return HoldsOtherData(f"{title}: its values are for {_PART_OF_YEAR}.")
        others = sorted(self.measures - {*MEASURES[self._role]})
        if not others and any("`where`" in reason for reason in self.left_out):
            return HoldsOtherData(f"{title}: `where` leaves none of its rows. {self.layout.offered}")
        unknown = [reason for reason in self.left_out if reason.startswith("the measure")]
        advice = f" Left out: {'; '.join(unknown[:8])}. `labels` says what a label means." if unknown else ""
        if others:
            return HoldsOtherData(
                f"{title}: it holds {', '.join(others)}, which is not {self._role} data.{advice}"
            )
        return NotASource(f"{title}: it has no rows of {self._role} data.{advice}")


def _has_month(cells: pd.DataFrame) -> np.ndarray:
    """Return whether each cell is known to be for a month or a quarter."""
    has_month = np.zeros(len(cells), dtype=bool)
    for name in {"month", "quarter"} & {*cells.columns}:
        has_month |= cells[name].to_numpy() > 0
    return has_month


def _is_on_other_day(cells: pd.DataFrame, day: float) -> np.ndarray:
    """Return whether each count is for another day, in a year that also has counts within a week of this."""
    gaps = np.abs(cells["day"].to_numpy() - day)
    years = cells["year"].to_numpy()
    return (gaps > 0.02) & np.isin(years, years[gaps <= 0.02])


def _read_description(description: str) -> Facts:
    """Return the unit and the day that a column's description states, such as a Stata variable's label."""
    said = read_title(description, None)
    facts: Facts = {name: said[name] for name in ("times", "per", "day") if name in said}
    if facts:
        facts["note"] = f'The label "{description}" gives its column\'s unit or date.'
    return facts


def _repeat(text: str, like: pd.DataFrame) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(len(like), dtype=np.int8), pd.Index([text], dtype="str"))


def _is_chosen(label: str, scenario: str) -> bool:
    """Return whether a label is a scenario's: wholly, or by a code such as M1 in "Scenario M1: medium"."""
    return scenario.casefold() in map(str.casefold, (label, *re.findall(r"(\w+) ?:", label)))
