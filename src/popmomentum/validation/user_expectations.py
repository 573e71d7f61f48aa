"""A user's own expectations of a table, run on its columns as they are published."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.workflow import Expectation
from popmomentum.errors import SHOWN_IN_FULL, InputError, suggest
from popmomentum.validation.result import Outcome

_LONGEST_OBSERVED_VALUE = 200  # characters


def build_user_expectations(gx: Any, table: str, expectations: Sequence[Expectation]) -> list[Any]:
    """Return the config's expectations of a table as objects of `gx`, the Great Expectations module."""
    return [_build_expectation(gx, table, expectation) for expectation in expectations]


def read_user_outcome(table: str, frame: pd.DataFrame, expectation: Expectation, result: Any) -> Outcome:
    """Return the outcome of a user's expectation, from Great Expectations' result for it."""
    _require_no_exception(table, expectation, result)
    arguments = expectation.model_extra or {}
    listed = ", ".join(f"{key}={value}" for key, value in arguments.items())
    claim = f"your {expectation.type}({listed}) holds"
    details = {} if result.success else result.result
    broken_rows = np.sort(np.array(details.get("unexpected_index_list") or [], dtype=int))
    examples = None
    if len(broken_rows):
        shown = frame.iloc[broken_rows[:SHOWN_IN_FULL]]
        examples = shown[TABLES[table].key_names]
        if "column" in arguments:
            examples = examples.assign(found=shown[arguments["column"]].to_numpy())
    elif "observed_value" in details:
        claim += f" (it found {str(details['observed_value'])[:_LONGEST_OBSERVED_VALUE]})"
    return Outcome(
        claim=claim,
        expectation=expectation.type,
        severity="error" if expectation.severity == "critical" else "warning",
        low=None,
        high=None,
        success=bool(result.success),
        broken_rows=broken_rows,
        examples=examples,
    )


def _require_no_exception(table: str, expectation: Expectation, result: Any) -> None:
    """Raise an error if the expectation could not be run. A result has one such record, or one per metric."""
    exception_info = result.exception_info or {}
    for record in (exception_info, *exception_info.values()):
        if isinstance(record, dict) and record.get("raised_exception"):
            raise _make_error(table, f"{expectation.type} cannot be run. {record['exception_message']}")


def _build_expectation(gx: Any, table: str, expectation: Expectation) -> Any:
    expectation_class = _require_class(gx, table, expectation.type)
    arguments = expectation.model_extra or {}
    fields = expectation_class.__fields__
    for key, value in arguments.items():
        if key not in fields:
            raise _make_error(table, f'{expectation.type} has no argument "{key}".{suggest(key, fields)}')
        if key in ("column", "column_A", "column_B"):
            _require_columns(table, [value])
        elif key == "column_list":
            if not isinstance(value, list):
                raise _make_error(table, "column_list must be a list of columns, such as [region, year].")
            _require_columns(table, value)
    try:
        return expectation_class(**arguments, severity=expectation.severity)
    except Exception as error:  # it has several kinds, from two versions of Pydantic
        raise _make_error(table, f"{expectation.type}: {' '.join(str(error).split())}") from None


def _require_class(gx: Any, table: str, expectation_type: str) -> Any:
    """Return the class of a type of expectation, or raise an error that suggests the nearest type."""
    classes = {
        candidate.expectation_type: candidate
        for name, candidate in vars(gx.expectations).items()
        if name.startswith("Expect") and getattr(candidate, "expectation_type", "")
    }
    if expectation_type not in classes:
        hint = suggest(expectation_type, classes)
        raise _make_error(table, f'Great Expectations has no "{expectation_type}".{hint}')
    return classes[expectation_type]


def _require_columns(table: str, names: Iterable[Any]) -> None:
    columns = [column.name for column in TABLES[table].columns]
    for name in map(str, names):
        if name not in columns:
            raise _make_error(table, f'the table has no column "{name}".{suggest(name, columns)}')


def _make_error(table: str, text: str) -> InputError:
    return InputError(f"config.yaml: expectations.{table}: {text}")
