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
from popmomentum.frames.observations import COLUMNS, COUNTS
from popmomentum.sources.account import ReadTable
from popmomentum.sources.cells import defaults
from popmomentum.sources.cells.corrections import Corrections
from popmomentum.sources.cells.filters import Filters
from popmomentum.sources.cells.moves import at_both_ends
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
from popmomentum.sources.series.parts import parts_of, resolve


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
        self.problems = Problems(notes)
        self.layouts: dict[str, None] = {}
        self.left_out: Counter[str] = Counter()
        self.tables: list[ReadTable] | None = None  # where a caller gives a list, it gets every cell's fate

    def read(self, sheets: list[Sheet], source: Source) -> Iterator[pd.DataFrame]:
        """Yield one file's rows. Of several tables, those that hold nothing for the role are left out.

        So are hidden sheets, if a visible one holds data.
        """
        self._regions.start_file(source.rename_regions)
        refusals: list[NotASource] = []
        tables, has_visible_data = 0, False
        for sheet, block in pair_blocks(sorted(sheets, key=lambda sheet: sheet.is_hidden), source):
            if sheet.is_hidden and has_visible_data and block is None:
                self._notes.add("note", f"Left out: {sheet.title}: it is hidden. `sheet` would read it.")
                continue
            following: tuple[Sheet, Facts] | None = sheet, {}
            while following:
                table = TableCells(following[0], Request(source, self._role, following[1], block))
                tables += 1
                try:
                    yield from self._read_table(table)
                except NotASource as refusal:
                    refusals.append(refusal)
                else:
                    has_visible_data |= not sheet.is_hidden
                    if sheet.is_hidden:
                        self._notes.add("note", f"{sheet.title} is read, though it is hidden.")
                following = table.following
        if len(refusals) == tables:
            # The sheet that lacks only its region or its year is the one to mend.
            refusals.sort(key=lambda each: not {"region", "year", "measure"} & each.options.keys())
            raise NotASource("\n".join(map(str, refusals[:5])), **refusals[0].options)
        for each in refusals:
            is_wanted = source.blocks or {"region", "year"} & each.options.keys()
            self._notes.add("warning" if is_wanted else "note", f"Left out: {each}")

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
        units, remarks = Units(sheet, source), table.remarks
        held: list[pd.DataFrame] = []
        account = ReadTable(sheet.name, layout, table.request.block)
        if self.tables is not None:
            self.tables.append(account)
        for found, texts in table.chunks():
            found = table.skipping(self._regions.of(found))
            wanted = (found["skip"] == "").to_numpy()
            found = _with_values(found, texts, wanted, numbers)
            self._corrections.apply(found, texts)
            if self.tables is not None:
                account.chunks.append(found[["line", "column", "skip", "problem", "bad"]])
            found = units.undo(found if wanted.all() else found[wanted])
            found = defaults.assign_dates(found, source, self._role, remarks)
            found = defaults.assign_sexes(
                found, self._role, bool(table.measures & {"population", "deaths"}), remarks
            )
            found = at_both_ends(defaults.assign_kind_of_age(found, self._role, remarks), remarks)
            found = self.problems.check(self._filters.keep(found, source), texts, layout.column_names)
            if parts_of(found) or held:
                held.append(found[[*COLUMNS, "problem", *parts_of(found)]])
            else:
                yield found[list(COLUMNS)].astype(COLUMNS)
        self.left_out += table.left_out
        self.problems.choices |= layout.choices
        table.check()
        if held and not self.problems.count:
            yield resolve(_joined(held), source, sheet.title, remarks)[list(COLUMNS)].astype(COLUMNS)
        self.layouts[layout.name] = None
        assumed = [
            ("assumption", text) for text in (*sheet.assumptions, *numbers.assumptions, *layout.assumptions)
        ]
        for kind, text in (*assumed, *remarks, *units.remarks):
            self._notes.add(cast(NoteKind, kind), f"{sheet.file}: {text}")
        if layout.unread_columns:
            self._notes.add(
                "note", f"{sheet.file}: columns not read: {', '.join(layout.unread_columns[:30])}."
            )


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """A later chunk's categories include those of the earlier ones, but for the regions'."""
    joined = pd.concat(parts, ignore_index=True)
    texts = [name for name in joined.columns if COLUMNS.get(name, "category") == "category"]
    return joined.assign(
        **{name: joined[name].astype("str").fillna("").astype("category") for name in texts if len(parts) > 1}
    )


def _with_values(cells: pd.DataFrame, texts: pa.Array, wanted: np.ndarray, numbers: Numbers) -> pd.DataFrame:
    is_count = cells["measure"].isin([*COUNTS, "lx", "Lx"]).to_numpy()
    try:
        parsed = numbers.parse(texts if wanted.all() else pc.if_else(wanted, texts, None), is_count)
    except UnclearMark as unclear:
        raise Unsettled(
            f'{place_of(next(cells.iloc[[unclear.position]].itertuples()))}: "{texts[unclear.position]}" '
            'could have a decimal mark or a thousands separator. Set `decimal` to "." or ",".',
            decimal=",",
        ) from None
    available = (cells["unavailable"] == 0).to_numpy()
    typed = numbers.without_missing(cells["value"].to_numpy())
    values = np.where(available, np.where(np.isnan(typed), parsed.values, typed), np.nan)
    sign = np.full(len(cells), np.nan) if parsed.scale is None else parsed.scale
    bad = (parsed.bad | (is_count & ~np.isnan(sign))) & available
    return cells.assign(value=values, typed=values, bad=bad, sign=sign)
