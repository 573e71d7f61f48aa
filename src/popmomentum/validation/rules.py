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
from popmomentum.frames.keys import encode_keys
from popmomentum.validation.check import Check, RelatedTables
from popmomentum.validation.checks import CHECKS
from popmomentum.validation.result import Outcome, Validation

_LARGEST = float(np.finfo(float).max)  # stands for no bound, and still refuses infinity


@dataclass(frozen=True)
class Rule:
    """A claim about one column of values, which is the table's own or is derived from it."""

    claim: str
    kind: Literal["present", "between", "among"]  # never null; from `low` to `high`; one of `allowed`
    column: str  # the name under which Great Expectations gets the values
    values: pd.Series  # one for each row of the table
    low: float = -_LARGEST
    high: float = _LARGEST
    allowed: tuple[str, ...] = ()
    severity: Literal["error", "warning"] = "error"

    @cached_property
    def broken_rows(self) -> np.ndarray:
        """The positions of the rows that break the rule. Only `present` minds a null."""
        values = self.values
        if self.kind == "present":
            return np.flatnonzero(values.isna())
        if self.kind == "among":
            return np.flatnonzero(~values.isin(self.allowed) & values.notna())
        numbers = values.to_numpy()
        return np.flatnonzero((numbers < self.low) | (numbers > self.high))

    def describe_outcome(
        self, frame: pd.DataFrame, table: str, expectation: str = "", refused: bool = False
    ) -> Outcome:
        """Return how the rule fared. `refused` is Great Expectations' verdict, if it ran an `expectation`."""
        shown = self.broken_rows[:SHOWN_IN_FULL]
        examples = None
        if len(shown):
            examples = frame.iloc[shown][TABLES[table].key_names]
            if self.kind != "present":
                examples = examples.assign(found=self.values.to_numpy()[shown])
        return Outcome(
            claim=self.claim,
            expectation=expectation,
            severity=self.severity,
            low=None if abs(self.low) == _LARGEST else self.low,
            high=None if abs(self.high) == _LARGEST else self.high,
            success=not refused and not len(self.broken_rows),
            broken_rows=self.broken_rows,
            examples=examples,
        )


def evaluate(name: str, frame: pd.DataFrame, related: RelatedTables) -> Validation:
    """Return a table's validation, without Great Expectations."""
    rules = build_rules(name, frame, related)
    return Validation.from_outcomes(name, frame, [rule.describe_outcome(frame, name) for rule in rules])


def build_rules(name: str, frame: pd.DataFrame, related: RelatedTables) -> Iterator[Rule]:
    """Yield a table's rules: for its keys, its columns, its age groups and its demographic checks."""
    table = TABLES[name]
    claim = f"no two rows share their {', '.join(table.key_names)}"
    yield Rule(claim, "between", "rows_of_key", _count_rows_per_key(frame, table), low=1, high=1)
    for column in table.columns:
        yield from _make_column_rules(column, frame[column.name].reset_index(drop=True))
        # The figures of a table that only passes between stages are flagged where they are published.
        if column.usual and table.published:
            yield _make_usual_rule(column.name, column.usual, frame)
    if table.key_names[-1] == "age" and "width" in frame:
        gaps = pd.Series(_measure_age_gaps(frame, table))
        yield Rule("age groups adjoin", "between", "age_gap", gaps, low=0, high=0)
    for number, check in enumerate(CHECKS.get(name, []), 1):
        yield _make_check_rule(check, f"check_{number}", frame, related)


def _make_column_rules(column: Column, values: pd.Series) -> Iterator[Rule]:
    """Yield the rules that a column's declaration implies: its range, its nulls and its allowed values."""
    name = column.name
    if column.dtype == "float" or column.low is not None or column.high is not None:
        yield _make_range_rule(column, values.to_numpy(dtype=float, na_value=np.nan))
    elif not column.nullable and _can_hold_nulls(values):
        yield Rule(f"{name} is never null", "present", name, values)
    if column.values:
        claim = f"{name} is one of {', '.join(column.values)}"
        yield Rule(claim, "among", name, values, allowed=column.values)


def _can_hold_nulls(values: pd.Series) -> bool:
    """Return whether the type has a null, which NumPy's integers and booleans do not."""
    return not (isinstance(values.dtype, np.dtype) and values.dtype.kind in "iub")


def _make_range_rule(column: Column, numbers: np.ndarray) -> Rule:
    """Return one rule for a column's range and its nulls, as each costs time however few the rows."""
    limits = []
    if column.high is None:
        limits.append("finite")
    if column.low is not None:
        limits.append(f"at least {column.low:g}")
    if column.high is not None:
        limits.append(f"at most {column.high:g}")
    low, high = _fill_bounds(column.low, column.high)
    if column.nullable:
        claim = f"{column.name} is null, or {' and '.join(limits)}"
        values = _fill_nulls(numbers, low)
    else:
        claim = f"{column.name} is never null, and is {' and '.join(limits)}"
        values = _fill_nulls(numbers, np.inf)
    return Rule(claim, "between", column.name, values, low, high)


def _make_usual_rule(name: str, usual: Usual, frame: pd.DataFrame) -> Rule:
    """Return the rule that warns of values outside a column's usual range. Nulls pass."""
    numbers = frame[name].to_numpy(dtype=float, na_value=np.nan)
    if usual.per:
        numbers = ratio(numbers, frame[usual.per].to_numpy(dtype=float), np.nan)
    if "emptied" in frame:  # such rows have a warning that says more
        numbers = np.where(frame["emptied"], np.nan, numbers)
    if not usual.of:
        usual = replace(usual, of=name)
    values = _fill_nulls(numbers, usual.low)
    return Rule(usual.claim, "between", f"usual_{name}", values, usual.low, usual.high, severity="warning")


def _make_check_rule(check: Check, column: str, frame: pd.DataFrame, related: RelatedTables) -> Rule:
    """Return a demographic check as a rule. Nulls fail."""
    numbers = np.empty(0)
    if len(frame):
        with np.errstate(all="ignore"):
            numbers = np.asarray(check.quantity(frame, related), dtype=float)
    low, high = _fill_bounds(check.low, check.high)
    values = _fill_nulls(numbers, np.inf)
    return Rule(check.claim, "between", column, values, low, high, severity=check.severity)


def _fill_nulls(numbers: np.ndarray, stand_in: float) -> pd.Series:
    """Return the numbers with a stand-in for each null: one within the range passes, and infinity fails.

    Great Expectations passes over nulls, and copies the whole table to do so.
    """
    is_null = np.isnan(numbers)
    if is_null.any():
        numbers = np.where(is_null, stand_in, numbers)
    return pd.Series(numbers, copy=False)


def _fill_bounds(low: float | None, high: float | None) -> tuple[float, float]:
    return -_LARGEST if low is None else low, _LARGEST if high is None else high


def _count_rows_per_key(frame: pd.DataFrame, table: Table) -> pd.Series:
    """Return how many rows have each row's keys.

    The counts are floats, since Great Expectations compares narrow integers one row at a time.
    """
    ids = encode_keys(frame, table.key_names)
    if (ids[1:] > ids[:-1]).all():
        return pd.Series(np.ones(len(ids)))
    return pd.Series(ids).groupby(ids).transform("size").astype(float)


def _measure_age_gaps(frame: pd.DataFrame, table: Table) -> np.ndarray:
    """Return the years between the end of each group and the start of the next in its series."""
    starts = frame["age"].to_numpy(dtype=float)
    ends = starts + frame["width"].to_numpy(dtype=float, na_value=np.inf)
    continues = np.diff(encode_keys(frame, table.key_names[:-1]), append=-1) == 0
    return np.where(continues, np.roll(starts, -1) - ends, 0)
