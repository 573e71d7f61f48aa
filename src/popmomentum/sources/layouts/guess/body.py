"""Which rows below a header are not its data: a repeat of the header, footnotes, or another table."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, is_filled, is_text
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import are_numbers, is_no_number, may_be_mistyped_number
from popmomentum.sources.layouts.guess.corners import Corner, repeats, repeats_beside_corner, start_alike
from popmomentum.sources.layouts.guess.header import Line


@dataclass
class Rows:
    """What the rows of one chunk are."""

    has_numbers: np.ndarray
    aside: np.ndarray  # those that are known not to be data
    lone: list[int] = field(default_factory=list)  # those with one cell
    pairs: list[int] = field(default_factory=list)  # those with two cells and no number
    corners: list[int] = field(default_factory=list)  # those that repeat the header under another name
    repeats_header: bool = False
    next_table: int | None = None  # the line after which a table with another header starts

    @property
    def last_numbers(self) -> int:
        """Return the last row that has numbers, or -1."""
        return int(self.has_numbers.nonzero()[0].max(initial=-1))

    def set_aside(self, rows: int | slice) -> None:
        self.aside[rows], self.has_numbers[rows] = True, False


def sort_rows(
    chunk: Chunk, header: list[Line], labels: list[int], values: list[int], corner: Corner | None
) -> Rows:
    """Return what a chunk's rows are, given the columns of labels and of values, and the header's corner."""
    labels = [index for index in labels if index in chunk.columns]
    values = [index for index in values if index in chunk.columns]
    rows = Rows(_have_numbers(chunk, values), aside=np.zeros(len(chunk.lines), dtype=bool))
    odd = _find_odd_rows(chunk, rows, header, labels, corner)
    if not odd.size:
        return rows
    filled = {index: is_filled(cells.take(odd)) for index, cells in chunk.columns.items()}
    sizes = np.sum(list(filled.values()), axis=0)
    rows.aside[odd[sizes == 0]] = True
    has_values = np.any([filled[index] for index in values], axis=0)
    sizes[_find_echoes(chunk, odd, (sizes > 1) & ~has_values, values[0])] = 1
    for row in odd[has_values].tolist():
        if corner is not None and _starts_table(chunk, row, header, corner):
            rows.set_aside(row)
            rows.corners.append(row)
        elif any(repeats(chunk, row, printed) for printed in header):
            rows.set_aside(row)
            rows.repeats_header = True
        elif corner is not None and not rows.has_numbers[row] and _is_running_head(chunk, row, values):
            rows.set_aside(row)
        elif _is_header(chunk, row, labels, values, rows.has_numbers[row]) and rows.has_numbers[:row].any():
            last = np.flatnonzero(rows.has_numbers[:row])[-1]
            rows.next_table = int(chunk.lines[last])
            rows.set_aside(slice(last + 1, None))
            break
    rows.lone = odd[(sizes == 1) & ~rows.aside[odd]].tolist()
    rows.pairs = odd[(sizes == 2) & ~rows.aside[odd] & ~rows.has_numbers[odd]].tolist()
    gaps = odd[(odd > rows.last_numbers) & (sizes <= 1)]
    if len(gaps) and not rows.next_table:
        _set_footnotes_aside(chunk, rows, gaps[0], values)
    return rows


def _find_echoes(chunk: Chunk, rows: np.ndarray, may_be: np.ndarray, first_value: int) -> list[int]:
    """Return the positions among some rows of those that count as having one cell."""
    return [place for place in np.flatnonzero(may_be).tolist() if _is_echoed(chunk, rows[place], first_value)]


def _is_echoed(chunk: Chunk, row: int, first_value: int) -> bool:
    """Return whether a row has one text, before the values and again beside them for each panel."""
    texts = {index: text for index in chunk.columns if (text := chunk.text(row, index))}
    return len(set(texts.values())) == 1 and min(texts) < first_value < max(texts)


def _have_numbers(chunk: Chunk, values: list[int]) -> np.ndarray:
    """Return which rows have a number in any column of values. The first column settles most."""
    found = are_numbers(chunk.columns[values[0]])
    if len(values) > 1 and (rest := np.flatnonzero(~found)).size:
        cells = pa.concat_arrays([chunk.columns[index].take(rest).cast(pa.string()) for index in values[1:]])
        found[rest] = are_numbers(cells).reshape(-1, len(rest)).any(axis=0)
    return found


def _find_odd_rows(
    chunk: Chunk, rows: Rows, header: list[Line], labels: list[int], corner: Corner | None
) -> np.ndarray:
    """Return the rows that need a closer look: they have no numbers, or start as the header does."""
    is_odd = ~rows.has_numbers
    if labels and is_text(cells := chunk.columns[labels[0]]):
        is_odd |= pc.is_in(cells, pa.array([row[labels[0]] for row in header], cells.type)).to_numpy(False)
    if corner is not None:
        is_odd |= start_alike(chunk, header[corner.row], corner.column)
    return np.flatnonzero(is_odd)


def _starts_table(chunk: Chunk, row: int, header: list[Line], corner: Corner) -> bool:
    """Return whether a row repeats the header's with a label in its corner."""
    has_label = corner.column in chunk.columns and bool(chunk.text(row, corner.column))
    return has_label and repeats_beside_corner(chunk, row, header[corner.row], corner.column)


def _is_running_head(chunk: Chunk, row: int, values: list[int]) -> bool:
    """Return whether a row only names a wide table again for each page, as "Males (continued)" does."""
    return any(mentions("asides", chunk.text(row, index), "continued") for index in values)


def _is_header(chunk: Chunk, row: int, labels: list[int], values: list[int], has_numbers: bool) -> bool:
    """Return whether a row names keys, or has no label at all, beside headings of values."""
    names = [text for index in labels if (text := chunk.text(row, index))]
    if not all(map(key_named, names)):
        return False
    texts = [text for index in values if (text := chunk.text(row, index)) and not is_no_number(text)]
    needed = 1 if names else 2
    if has_numbers:
        readers = (read_year, read_age) if names else (read_year,)
        return len(texts) >= needed and all(
            any("problem" not in read(text) for read in readers) for text in texts
        )
    return sum(bool(read_heading(text, None).facts) for text in texts) >= needed


def _set_footnotes_aside(chunk: Chunk, rows: Rows, gap: int, values: list[int]) -> None:
    """After the last numbers and a gap, a row is a footnote unless it has a mistyped number."""
    for row in range(gap, len(chunk.lines)):
        texts = (chunk.text(row, index) for index in values[:5])
        rows.aside[row] = not any(" " not in text and may_be_mistyped_number(text) for text in texts)
