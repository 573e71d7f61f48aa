"""Whether the reading of a file accounts for all its numbers, and agrees with those that it prints twice."""

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.config.sources import Source
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import COUNTS
from popmomentum.sources.cells import printed, unused
from popmomentum.sources.cells.numbers import Numbers
from popmomentum.sources.cells.table_cells import TableCells
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import UNKNOWN_SEX
from popmomentum.sources.layouts.layout import HoldsOtherData, NotASource
from popmomentum.sources.series.checks.sample import Comparison, Sample
from popmomentum.sources.series.checks.totals import compare_region_totals
from popmomentum.sources.series.checks.verdict import Verdict, judge


class Scrutiny:
    """Is shown a file's tables as they are read. It records warnings, and may refuse the file at the end."""

    def __init__(self, role: str, notes: Notes) -> None:
        self._role, self._notes = role, notes
        self._sample = Sample(role)
        self._region_totals: list[Comparison] = []
        self.verdict = Verdict()
        self.start_table()

    def start_table(self) -> None:
        self._sample.start_table()
        self._sampled_rows: pd.DataFrame | None = None
        self._has_unknown_sex = False
        self._table_totals: list[Comparison] | None = None

    def add_cells(self, cells: pd.DataFrame, texts: pa.Array, numbers: Numbers) -> None:
        """Take in a chunk's cells, the skipped ones among them."""
        self._sample.printed += printed.read_printed_rows(cells, texts, numbers)
        if UNKNOWN_SEX in cells["skip"].cat.categories:
            rows = np.flatnonzero((cells["skip"] == UNKNOWN_SEX) & cells["measure"].isin(COUNTS))
            counts = printed.parse_figures(texts.take(rows), cells["value"].to_numpy()[rows], numbers)
            self._has_unknown_sex |= bool((counts > 0).any())
        if self._table_totals is None:
            self._table_totals = list(compare_region_totals(cells, texts, numbers))
        else:
            self._table_totals = []  # the first chunk did not have all the regions

    def add_rows(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Take in a chunk's observations, and return them as they are."""
        sampled = self._sample.add(rows)
        if self._sampled_rows is None:
            self._sampled_rows = sampled
        return rows

    def finish_table(self, table: TableCells, numbers: Numbers) -> None:
        """Look at what a guessed layout did not read. Beside a stated block, nothing else is looked at."""
        self._region_totals += self._table_totals or []
        if self._has_unknown_sex:
            text = "Those of unknown sex are left out, so its women and men fall short of everyone."
            self._notes.add("warning", f"{table.sheet.title}: {text}")
        if table.request.block is not None:
            return
        sheet, layout = table.sheet, table.layout
        doubts = [unused.describe_numbers_above(sheet, layout, table.first_line)]
        if table.lines_passed_over:
            doubts.append(f"The numbers in {unused.name_rows(table.lines_passed_over)} are not used.")
        unexplained = unused.list_unexplained_columns(sheet, layout)
        checking = printed.find_printed_columns(sheet, layout, self._role)
        if columns := sorted({*unexplained, *checking}):
            width = unused.count_judged_columns(sheet, layout)
            chunk = next(sheet.body(layout.header, width, columns, sample=True))
            unexplained = [column for column in unexplained if column not in checking]
            doubts.append(unused.describe_unused_columns(sheet, layout, chunk, unexplained, table.last_line))
            if checking and self._sampled_rows is not None:
                self._sample.printed += printed.read_printed_columns(
                    chunk, checking, self._sampled_rows, numbers
                )
        for doubt in filter(None, doubts):
            self._notes.add("warning", f"{sheet.title}: {doubt} {unused.ADVICE}")
        for text in unused.describe_set_aside(sheet, layout):
            self._notes.add("note", f"{sheet.file}: {text}")

    def record_refusal(self, sheet: Sheet, refusal: NotASource, source: Source) -> None:
        """Record a table that is left out beside others: with a warning, if it may hold wanted figures."""
        lacks_little = bool({"region", "year"} & refusal.options.keys())
        has_figures = unused.count_rows_of_figures(sheet) > (0 if lacks_little else 1)
        if not isinstance(refusal, HoldsOtherData) and (source.blocks or has_figures):
            self._notes.add("warning", f"Left out: {refusal}")
        else:
            self._notes.add("note", f"Left out: {refusal}")

    def conclude(self, is_guessed: bool) -> None:
        self.verdict = judge(self._sample, self._region_totals, is_guessed)
        for text in (*self.verdict.warnings, *self.verdict.unbelievable):
            self._notes.add("warning", text)
