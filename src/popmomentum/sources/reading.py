"""Reading one role's sheets into observations, a chunk at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.config.sources import Source, SourceSettings
from popmomentum.frames.notes import NoteKind, Notes
from popmomentum.frames.observations import COLUMNS, COUNTS, Trait, has_trait
from popmomentum.sources.account import ReadTable
from popmomentum.sources.cells import defaults
from popmomentum.sources.cells.corrections import Corrections
from popmomentum.sources.cells.dashes import take_dashes_as_zero
from popmomentum.sources.cells.dates_elsewhere import list_prose, warn_of_date
from popmomentum.sources.cells.filters import Filters
from popmomentum.sources.cells.moves import put_moves_at_both_ends
from popmomentum.sources.cells.numbers import Numbers, UnclearMark
from popmomentum.sources.cells.places import place_of
from popmomentum.sources.cells.problems import Problems
from popmomentum.sources.cells.regions import Regions
from popmomentum.sources.cells.table_cells import TableCells
from popmomentum.sources.cells.units import Units
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.layouts.layout import NotASource, Request, Unsettled
from popmomentum.sources.layouts.stated import pair_blocks
from popmomentum.sources.scrutiny import Scrutiny
from popmomentum.sources.series.months import PARTS_OF_YEAR, add_up_months
from popmomentum.sources.series.namesakes import number_namesakes
from popmomentum.sources.series.parts import list_parts, resolve_parts


class Reading:
    """What a role's files have shown so far. `finish` raises whatever was wrong in them."""

    def __init__(
        self,
        settings: SourceSettings,
        role: str,
        files: list[str],
        notes: Notes,
        spellings: Iterable[str] = (),
    ) -> None:
        self._role, self._notes = role, notes
        self._filters = Filters(settings, role)
        self._regions = Regions(settings.rename_regions, self._filters.named_regions, spellings, notes)
        self._corrections = Corrections(settings.corrections, role, files)
        self._held: list[pd.DataFrame] = []  # cells that wait to be added up, or chosen among
        self._undated_years: set[int] = set()  # of the latest file
        self.scrutiny = Scrutiny(role, notes)  # of the latest file
        self.problems = Problems(notes)
        self.layouts: dict[str, None] = {}
        self.left_out: Counter[str] = Counter()
        self.tables: list[ReadTable] | None = None  # where a caller gives a list, it gets every cell's fate

    def read(self, sheets: list[Sheet], source: Source) -> Iterator[pd.DataFrame]:
        """Yield one file's rows. Of several tables, those that hold nothing for the role are left out.

        So are hidden sheets, if a visible one holds data.
        """
        self._regions.start_file(source.rename_regions)
        self.scrutiny = Scrutiny(self._role, self._notes)
        self._undated_years = set()
        refusals: list[tuple[Sheet, NotASource]] = []
        read_from: list[Sheet] = []
        for sheet, block in pair_blocks(sorted(sheets, key=lambda sheet: sheet.is_hidden), source):
            if sheet.is_hidden and block is None and not all(each.is_hidden for each in read_from):
                self._notes.add("note", f"Left out: {sheet.title}: it is hidden. `sheet` would read it.")
                continue
            following: tuple[Sheet, Facts] | None = sheet, {}
            while following:
                table = TableCells(following[0], Request(source, self._role, following[1], block))
                try:
                    yield from self._read_table(table)
                except NotASource as refusal:
                    refusals.append((table.sheet, refusal))
                else:
                    read_from.append(sheet)
                    if sheet.is_hidden:
                        self._notes.add("note", f"{sheet.title} is read, though it is hidden.")
                following = table.following
        if not read_from:
            raise _join_refusals([reason for _, reason in refusals])
        names = {sheet.name for sheet in read_from}
        for sheet, _ in refusals:
            if self._undated_years and sheet.name not in names:
                self._look_for_date(sheet.title, list_prose(sheet))
        yield from self._release_held(source, source.path)  # the parts of a sum may be in several blocks
        for sheet, reason in refusals:
            self.scrutiny.record_refusal(sheet, reason, source)
        if not self.problems.count:
            self.scrutiny.conclude(is_guessed=not source.blocks)

    def finish(self) -> None:
        self._corrections.record(self._notes)
        self.problems.stop_if_any()
        self._filters.check(self._regions.seen, self._notes)
        self._regions.warn_if_apart(self._role)

    def _read_table(self, table: TableCells) -> Iterator[pd.DataFrame]:
        sheet, source, layout = table.sheet, table.source, table.layout
        numbers = Numbers(
            source.decimal or layout.decimal or sheet.decimal, sheet.delimiter, layout.flags, source
        )
        units = Units(sheet, source)
        account = ReadTable(sheet, layout, table.request)
        if self.tables is not None:
            self.tables.append(account)
        if not source.blocks:
            self._held = []  # those of a table that was refused
        self.scrutiny.start_table()
        for cells, texts in table.chunks():
            cells = _parse_values(table.mark_skipped(self._regions.name_cells(cells)), texts, numbers)
            self._corrections.apply(cells, texts)
            self.scrutiny.add_cells(cells, texts, numbers)
            if self.tables is not None:
                account.chunks.append(cells[["line", "column", "skip", "problem", "bad"]])
            cells = take_dashes_as_zero(self._complete(cells, table, units), texts, table.remarks)
            cells = self._filters.keep(cells, source)
            cells = self.problems.check(cells, texts, layout.column_names)
            dimensions = list_parts(cells)
            if self._role not in ("population", "undercoverage"):
                dimensions += [name for name in PARTS_OF_YEAR if name in cells]
            if dimensions or self._held or source.namesakes:
                self._held.append(cells[[*COLUMNS, "problem", *dimensions]])
            else:
                yield self.scrutiny.add_rows(cells[list(COLUMNS)].astype(COLUMNS))
        self.left_out += table.left_out
        self.problems.choices |= layout.choices
        account.counts_women = table.counts_women
        table.require_data()
        if not source.blocks:
            self._look_for_date(sheet.title, table.late_footnotes)
            yield from self._release_held(source, sheet.title)
        self.scrutiny.finish_table(table, numbers)
        self.layouts[layout.name] = None
        assumed = (*sheet.assumptions, *numbers.assumptions, *layout.assumptions)
        self._record(
            [*(("assumption", text) for text in assumed), *table.remarks, *units.remarks], sheet.file
        )

    def _complete(self, cells: pd.DataFrame, table: TableCells, units: Units) -> pd.DataFrame:
        """Return the cells that are not skipped, in persons or fractions, each with a date and a sex."""
        is_wanted = (cells["skip"] == "").to_numpy()
        cells = units.undo(cells if is_wanted.all() else cells[is_wanted])
        cells = defaults.assign_dates(cells, table.source, self._role, table.remarks)
        if self._role == "population":
            self._undated_years.update(cells["year"][has_trait(cells, Trait.DATE_ASSUMED)].unique().tolist())
        cells = defaults.assign_sexes(cells, self._role, table.counts_women, table.remarks)
        cells = defaults.assign_kind_of_age(cells, self._role, table.remarks)
        return put_moves_at_both_ends(cells, table.remarks)

    def _look_for_date(self, title: str, prose: list[str]) -> None:
        """Warn, once for a file, of a day that may be that of its undated counts."""
        if self._undated_years and (warning := warn_of_date(title, prose, self._undated_years)):
            self._notes.add("warning", warning)
            self._undated_years = set()

    def _release_held(self, source: Source, title: str) -> Iterator[pd.DataFrame]:
        """Yield the cells that were held back, once their months are added up and their parts resolved."""
        held, self._held = self._held, []
        if held and not self.problems.count:
            remarks: defaults.Remarks = {}
            cells = add_up_months(_join_chunks(held), title, remarks)
            if source.namesakes:
                cells = number_namesakes(cells, remarks)
            cells = resolve_parts(cells, source, title, remarks)
            self._record(remarks, source.path)
            yield self.scrutiny.add_rows(cells[list(COLUMNS)].astype(COLUMNS))

    def _record(self, remarks: Iterable[tuple[str, str]], file: str) -> None:
        for kind, text in remarks:
            self._notes.add(cast(NoteKind, kind), f"{file}: {text}")


def _join_refusals(refusals: list[NotASource]) -> NotASource:
    """Return a whole file's refusal. The sheet that lacks only its region, year or measure comes first."""
    refusals = sorted(
        refusals, key=lambda refusal: not {"region", "year", "measure"} & refusal.options.keys()
    )
    return NotASource("\n".join(list(dict.fromkeys(map(str, refusals)))[:5]), **refusals[0].options)


def _join_chunks(chunks: list[pd.DataFrame]) -> pd.DataFrame:
    """Return chunks end to end, with their texts as categories again."""
    joined = pd.concat(chunks, ignore_index=True)
    if len(chunks) == 1:
        return joined
    texts = [name for name in joined if COLUMNS.get(name, "category") == "category"]
    texts = [name for name in texts if name not in PARTS_OF_YEAR]
    return joined.assign(**{name: joined[name].astype("str").fillna("").astype("category") for name in texts})


def _parse_values(cells: pd.DataFrame, texts: pa.Array, numbers: Numbers) -> pd.DataFrame:
    """Return the cells with their `value`, whether it is `bad`, and the scale of a % or ‰ `sign` in it."""
    is_wanted = (cells["skip"] == "").to_numpy()
    is_count = cells["measure"].isin([*COUNTS, "lx", "Lx"]).to_numpy()
    try:
        parsed = numbers.parse(texts if is_wanted.all() else pc.if_else(is_wanted, texts, None), is_count)
    except UnclearMark as unclear:
        raise Unsettled(
            f'{place_of(next(cells.iloc[[unclear.position]].itertuples()))}: "{texts[unclear.position]}" '
            'could have a decimal mark or a thousands separator. Set `decimal` to "." or ",".',
            decimal=unclear.likely_mark,
        ) from None
    available = (cells["unavailable"] == 0).to_numpy()
    typed = numbers.drop_missing(cells["value"].to_numpy())
    values = np.where(available, np.where(np.isnan(typed), parsed.values, typed), np.nan)
    sign = np.full(len(cells), np.nan) if parsed.scale is None else parsed.scale
    bad = (parsed.bad | (is_count & ~np.isnan(sign))) & available
    return cells.assign(value=values, typed=values, bad=bad, sign=sign)
