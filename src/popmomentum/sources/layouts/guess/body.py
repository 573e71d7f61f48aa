"""Which rows below a header are not its data: a repeat of the header, footnotes, or another table."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, is_filled, is_text
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.layouts.dimensions import are_numbers, is_no_number
from popmomentum.sources.layouts.guess.header import Line


@dataclass
class Rows:
    has_numbers: np.ndarray
    aside: np.ndarray
    lone: list[int] = field(default_factory=list)  # those with one cell
    repeats_header: bool = False
    next_table: int | None = None


def sort_rows(chunk: Chunk, header: list[Line], labels: list[int], values: list[int]) -> Rows:
    labels, values = ([index for index in each if index in chunk.columns] for each in (labels, values))
    numeric = _have_numbers(chunk, values)
    rows, is_odd = Rows(numeric, np.zeros(len(numeric), dtype=bool)), ~numeric
    if labels and is_text(cells := chunk.columns[labels[0]]):
        is_odd |= pc.is_in(cells, pa.array([row[labels[0]] for row in header], cells.type)).to_numpy(False)
    if not (odd := np.flatnonzero(is_odd)).size:
        return rows
    filled = {index: is_filled(each.take(odd)) for index, each in chunk.columns.items()}
    sizes = np.sum(list(filled.values()), axis=0)
    rows.aside[odd[sizes == 0]] = True
    for row in odd[np.any([filled[index] for index in values], axis=0)].tolist():
        if any(_repeats(chunk, row, each) for each in header):
            rows.aside[row], numeric[row], rows.repeats_header = True, False, True
        elif _is_header(chunk, row, labels, values, numeric[row]) and numeric[:row].any():
            last = np.flatnonzero(numeric[:row])[-1]
            rows.next_table = int(chunk.lines[last])
            rows.aside[last + 1 :], numeric[last + 1 :] = True, False
            break
    rows.lone = odd[(sizes == 1) & ~rows.aside[odd]].tolist()
    # After the last numbers and a gap, a row is a footnote unless it has a mistyped number.
    gaps = odd[(odd > numeric.nonzero()[0].max(initial=-1)) & (sizes <= 1)]
    for row in range(gaps[0], len(numeric)) if len(gaps) and not rows.next_table else ():
        rows.aside[row] = not any(re.fullmatch(r"\S*\d\S*", chunk.text(row, index)) for index in values[:5])
    return rows


def _have_numbers(chunk: Chunk, values: list[int]) -> np.ndarray:
    found = are_numbers(chunk.columns[values[0]])
    if len(values) > 1 and (rest := np.flatnonzero(~found)).size:
        cells = pa.concat_arrays([chunk.columns[index].take(rest).cast(pa.string()) for index in values[1:]])
        found[rest] = are_numbers(cells).reshape(-1, len(rest)).any(axis=0)
    return found


def _repeats(chunk: Chunk, row: int, printed: Line) -> bool:
    used = [index for index in chunk.columns if index < len(printed)]
    return all(chunk.text(row, n) == printed[n] for n in used) and any(printed[n] for n in used)


def _is_header(chunk: Chunk, row: int, labels: list[int], values: list[int], has_numbers: bool) -> bool:
    """It names keys, or has no label at all, beside headings of values."""
    names = [text for index in labels if (text := chunk.text(row, index))]
    if not all(map(key_named, names)):
        return False
    texts = [text for index in values if (text := chunk.text(row, index)) and not is_no_number(text)]
    if has_numbers:
        readers = (read_year, read_age) if names else (read_year,)
        headings = [each for each in texts if any("problem" not in read(each) for read in readers)]
        return len(headings) == len(texts) > (0 if names else 1)
    return sum(bool(read_heading(each, None).facts) for each in texts) > (0 if names else 1)
