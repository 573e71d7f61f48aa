"""A table's rules, from its declaration and its checks, and the rows that break them.

`analyze` applies these as they are. The pipeline hands them to Great Expectations.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.catalog.spec import Column, Table, Usual
from popmomentum.demography.ages import ratio
from popmomentum.errors import SHOWN_IN_FULL
from popmomentum.frames.keys import series_ids
from popmomentum.validation.check import Related
from popmomentum.validation.checks import CHECKS
from popmomentum.validation.result import Outcome, Validation

LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True)
class Rule:
    """A claim about one column of values, which is the table's own or is derived from it."""

    claim: str
    kind: Literal["present", "between", "among"]
    column: str
    values: pd.Series
    low: float = -LARGEST
    high: float = LARGEST
    allowed: tuple[str, ...] = ()
    severity: Literal["error", "warning"] = "error"

    @cached_property
    def broken(self) -> np.ndarray:
        """The positions of the rows that break the rule. Only `present` minds a null."""
        values = self.values
        if self.kind == "present":
            return np.flatnonzero(values.isna())
        if self.kind == "among":
            return np.flatnonzero(~values.isin(self.allowed) & values.notna())
        numbers = values.to_numpy()
        return np.flatnonzero((numbers < self.low) | (numbers > self.high))

    def outcome(
        self, frame: pd.DataFrame, table: str, expectation: str = "", refused: bool = False
    ) -> Outcome:
        """How the rule fared. `refused` is the verdict of the `expectation` that Great Expectations ran."""
        shown, examples = self.broken[:SHOWN_IN_FULL], None
        if len(shown):
            found = {"found": self.values.to_numpy()[shown]} if self.kind != "present" else {}
            examples = frame.iloc[shown][TABLES[table].key_names].assign(**found)
        low, high = (None if abs(bound) == LARGEST else bound for bound in (self.low, self.high))
        success = not refused and not len(self.broken)
        return Outcome(self.claim, expectation, self.severity, low, high, success, self.broken, examples)


def rules_for(name: str, frame: pd.DataFrame, related: Related) -> Iterator[Rule]:
    table = TABLES[name]
    keys = ", ".join(table.key_names)
    yield Rule(f"no two rows share their {keys}", "between", "rows_of_key", _rows_of_key(frame, table), 1, 1)
    for column in table.columns:
        yield from _declared(column, frame[column.name].reset_index(drop=True))
        # The figures of a table that only passes between stages are flagged where they are published.
        if column.usual and table.published:
            yield _usual(column.name, column.usual, frame)
    if table.key_names[-1] == "age" and "width" in frame:
        yield Rule("age groups adjoin", "between", "age_gap", pd.Series(_age_gaps(frame, table)), 0, 0)
    for number, check in enumerate(CHECKS.get(name, []), 1):
        with np.errstate(all="ignore"):
            values = np.asarray(check.quantity(frame, related) if len(frame) else [], dtype=float)
        low, high = _bounds(check.low, check.high)
        yield Rule(
            check.claim,
            "between",
            f"check_{number}",
            _without_nulls(values, np.inf),
            low,
            high,
            severity=check.severity,
        )


def _declared(column: Column, values: pd.Series) -> Iterator[Rule]:
    name = column.name
    if column.dtype == "float" or (column.low, column.high) != (None, None):
        yield _in_range(column, values.to_numpy(dtype=float, na_value=np.nan))
    elif not column.nullable and not (isinstance(values.dtype, np.dtype) and values.dtype.kind in "iub"):
        yield Rule(f"{name} is never null", "present", name, values)
    if column.values:
        yield Rule(
            f"{name} is one of {', '.join(column.values)}", "among", name, values, allowed=column.values
        )


def _in_range(column: Column, numbers: np.ndarray) -> Rule:
    """One rule covers nulls too, as each expectation costs time however few the rows."""
    limits = [
        f"{word} {limit:g}"
        for word, limit in (("at least", column.low), ("at most", column.high))
        if limit is not None
    ]
    claim = " and ".join(["finite", *limits] if column.high is None else limits)
    claim = f"{column.name} is {'null, or ' if column.nullable else 'never null, and is '}{claim}"
    low, high = _bounds(column.low, column.high)
    values = _without_nulls(numbers, low if column.nullable else np.inf)
    return Rule(claim, "between", column.name, values, low, high)


def _usual(name: str, usual: Usual, frame: pd.DataFrame) -> Rule:
    values = frame[name].to_numpy(dtype=float, na_value=np.nan)
    if usual.per:
        values = ratio(values, frame[usual.per].to_numpy(dtype=float), np.nan)
    if "emptied" in frame:  # such rows have a warning that says more
        values = np.where(frame["emptied"], np.nan, values)
    claim = replace(usual, of=usual.of or name).claim
    values = _without_nulls(values, usual.low)
    return Rule(claim, "between", f"usual_{name}", values, usual.low, usual.high, severity="warning")


def _without_nulls(numbers: np.ndarray, stand_in: float) -> pd.Series:
    """Great Expectations passes over nulls, and copies the whole table to do so."""
    nulls = np.isnan(numbers)
    return pd.Series(np.where(nulls, stand_in, numbers) if nulls.any() else numbers, copy=False)


def _bounds(low: float | None, high: float | None) -> tuple[float, float]:
    return -LARGEST if low is None else low, LARGEST if high is None else high


def _rows_of_key(frame: pd.DataFrame, table: Table) -> pd.Series:
    """As floats, since Great Expectations compares narrow integers one row at a time."""
    ids = series_ids(frame, table.key_names)
    if (ids[1:] > ids[:-1]).all():
        return pd.Series(np.ones(len(ids)))
    return pd.Series(ids).groupby(ids).transform("size").astype(float)


def _age_gaps(frame: pd.DataFrame, table: Table) -> np.ndarray:
    """Years between the end of each group and the start of the next in its series."""
    ends = frame["age"].to_numpy(dtype=float) + frame["width"].to_numpy(dtype=float, na_value=np.inf)
    continues = np.diff(series_ids(frame, table.key_names[:-1]), append=-1) == 0
    return np.where(continues, np.roll(frame["age"].to_numpy(dtype=float), -1) - ends, 0)


def evaluate(name: str, frame: pd.DataFrame, related: Related) -> Validation:
    """The table's validation, without Great Expectations."""
    rules = rules_for(name, frame, related)
    return Validation.of(name, frame, [rule.outcome(frame, name) for rule in rules])
