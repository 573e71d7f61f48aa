"""A file's bad cells, gathered so that they are all reported at once."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.config.blocks import OPEN_CHOICE
from popmomentum.config.load import format_value
from popmomentum.errors import SHOWN_IN_FULL, list_problems
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import COUNTS, EVERY_REGION, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.sources.cells.numbers import DASH
from popmomentum.sources.cells.places import place, place_of, subject
from popmomentum.sources.cells.units import find_limits
from popmomentum.sources.labels.dates import YEAR
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.layout import Unsettled

_UNREAD_LABEL = re.compile(r'"(.*)" is not an? (age|sex|year|direction)\b')
_MOST_LABELS, _MOST_SYMBOLS = 30, 3
_NOT_NET = " in a flow that is not net; if it is, its `direction` must say so"
_MEANINGS = {
    "age": "an age such as 0, 1-4 or 85+, total or unknown",
    "sex": "female, male, both or unknown",
    "year": "a year or a period",
    "direction": "in, out or net",
}
_ADVICE = (
    "Fix the file, add an entry under `corrections` in config.yaml, "
    "or set `on_invalid: skip` to leave these region-years out."
)


class Problems:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self.shown: list[str] = []
        self.count = 0
        self._unread_labels: dict[tuple[str, str], None] = {}  # each with its key
        self._symbols: dict[str, None] = {}  # texts with no digit that stand in place of values
        self.choices: dict[str, Any] = {}  # options that may mend them

    def check(self, cells: pd.DataFrame, texts: pa.Array, column_names: list[str]) -> pd.DataFrame:
        """Gather the bad ones among cells in persons and fractions, and return them all, those as INVALID."""
        bounds = np.array(list(map(find_limits, cells["measure"].cat.categories)))[cells["measure"].cat.codes]
        values, flows = cells["value"].to_numpy(), cells["flow"].cat
        is_net = flows.categories.str.lower().str.startswith("net")[flows.codes] | (
            cells["direction"] == "net"
        )
        low = np.where((cells["measure"] == "migrants") & ~is_net, 0, bounds[:, 0])
        unread = (cells["problem"] != "").to_numpy()
        faulty = (
            unread | cells["bad"].to_numpy() | (values < low) | (values > bounds[:, 1]) | np.isinf(values)
        )
        if not faulty.any():
            return cells
        found = cells[faulty].sort_values(["line", "column"])
        found = found if self._notes.on_invalid == "skip" else found.drop_duplicates(["line", "column"])
        found = found[(found["problem"] == "") | ~found.duplicated(["line", "problem"])]
        # Without its region and year, a row cannot be set aside.
        lost = (found["problem"] != "") & ((found["region"] == EVERY_REGION) | (found["year"] == EVERY_YEAR))
        fatal = found[lost] if self._notes.on_invalid == "skip" else found
        self.count += len(fatal)
        # One label that cannot be read would otherwise fill the list, and hide the next.
        is_repeat = fatal["problem"].str.startswith('"') & fatal.duplicated("problem")
        self.shown += _describe_cells(fatal[~is_repeat].head(SHOWN_IN_FULL), texts, column_names)
        for text in fatal["problem"].unique():
            if unread_label := _UNREAD_LABEL.match(text):
                self._unread_labels[unread_label[2], unread_label[1]] = None
            elif blank := re.fullmatch("the (age|sex) is blank", text):
                self._unread_labels[blank[1], ""] = None
        is_symbol = fatal["bad"] & (fatal["problem"] == "")
        for text in pc.unique(texts.take(fatal.index[is_symbol].to_numpy())).drop_null().to_pylist():
            if not re.search(rf"\d|{DASH}", text.strip()):
                self._symbols[text.strip()] = None
        if self._notes.on_invalid == "skip":
            self._notes.add("invalid", _describe_cells(found[~lost], texts, column_names), found[~lost])
        return cells.assign(
            value=np.where(faulty, np.nan, values),
            traits=cells["traits"] | faulty * Trait.INVALID.value,
            age=np.where(unread, UNKNOWN_AGE, cells["age"]),
            width=np.where(unread, OPEN, cells["width"]),
        )

    def stop_if_any(self) -> None:
        if not self.count:
            return
        options = {**self._suggest_meanings(), **self.choices}
        if any("`dash`" in text for text in self.shown):
            options["dash"] = "zero"
        if 0 < len(self._symbols) <= _MOST_SYMBOLS:
            options["missing"] = list(self._symbols)
        advice = f"{self._ask_for_meanings()}\n{_ADVICE}" if self._unread_labels else _ADVICE
        raise Unsettled(f"{list_problems(self.shown, self.count)}\n{advice}", **options)

    def _suggest_meanings(self) -> dict[str, Any]:
        """Return `labels` with a guess at each age that is not known, and at each label with one year."""
        meanings: dict[str, dict[str, str]] = {}
        for key, label in self._unread_labels:
            years = re.findall(YEAR, label)
            if not label:  # a total, if the others prove it
                meanings.setdefault(key, {})[label] = "total"
            elif key == "age":
                meanings.setdefault(key, {})[label] = _guess_age(label)
            elif key == "year" and len(years) == 1:
                meanings.setdefault(key, {})[label] = years[0]
        if not meanings or len(self._unread_labels) > _MOST_LABELS:
            return {}
        return {"labels": meanings}

    def _ask_for_meanings(self) -> str:
        """Return the `labels` that are needed, for the user to fill in."""
        blank: dict[str, dict[str, str]] = {}
        for key, label in list(self._unread_labels)[:_MOST_LABELS]:
            blank.setdefault(key, {})[label] = OPEN_CHOICE
        words = "; ".join(_MEANINGS[key] for key in blank)
        return f"Say what each label means with `labels: {format_value(blank)}`: {words}; or ignore."


def _guess_age(label: str) -> str:
    """Return the age group in a label's brackets, or else that it is a total or is to be ignored."""
    for text in re.findall(r"\((.*?)\)", label):
        if "problem" not in read_age(text) and not text.isdecimal():
            return str(text)
    return "total" if mentions("totals", label, "total") and not re.search(r"\d", label) else "ignore"


def _describe_cells(cells: pd.DataFrame, texts: pa.Array, column_names: list[str]) -> list[str]:
    messages = []
    for cell in cells.itertuples():
        if cell.problem:
            messages.append(f"{place(cell.file, cell.sheet, cell.line)}: {cell.problem}.")
            continue
        text = texts[cell.Index].as_py() or f"{cell.typed:g}"
        if cell.bad:
            dash = "; set `dash` to zero or missing" if text.strip() in ("-", "–", "—") else ""
            hint = "; `missing` lists what stands for no value" if not re.search(r"\d", text) else ""
            fault = f"is not a number{dash or hint}"
        elif cell.value < 0 and cell.measure in COUNTS:
            fault = "is a negative count" + (_NOT_NET if cell.measure == "migrants" else "")
        else:
            low, high = find_limits(cell.measure)
            fault = f"is impossible for {cell.measure}, which lies between {low:g} and {high:g}"
        name = column_names[cell.column - 1] or cell.column
        about = f" ({subject(cell)})" if subject(cell) else ""
        messages.append(f'{place_of(cell)}: "{text[:60]}" in column {name} {fault}{about}.')
    return messages
