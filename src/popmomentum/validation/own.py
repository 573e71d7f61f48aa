"""A user's own expectations of a table, run on its columns as they are published."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.workflow import Expectation
from popmomentum.errors import SHOWN_IN_FULL, InputError, suggest
from popmomentum.validation.result import Outcome


def own_expectations(gx: Any, table: str, given: Sequence[Expectation]) -> list[Any]:
    return [_built(gx, table, each) for each in given]


def own_outcome(table: str, frame: pd.DataFrame, given: Expectation, result: Any) -> Outcome:
    raised = result.exception_info or {}
    for each in (raised, *raised.values()):
        if isinstance(each, dict) and each.get("raised_exception"):
            raise _mistake(table, f"{given.type} cannot be run. {each['exception_message']}")
    arguments = given.model_extra or {}
    listed = ", ".join(f"{key}={value}" for key, value in arguments.items())
    claim = f"{given.type}({listed}) holds"
    found = {} if result.success else result.result
    broken, examples = np.sort(np.array(found.get("unexpected_index_list") or [], dtype=int)), None
    if len(broken):
        shown = frame.iloc[broken[:SHOWN_IN_FULL]]
        values = {"found": shown[arguments["column"]].to_numpy()} if "column" in arguments else {}
        examples = shown[TABLES[table].key_names].assign(**values)
    elif "observed_value" in found:
        claim += f" (it found {str(found['observed_value'])[:200]})"
    severity = "error" if given.severity == "critical" else "warning"
    return Outcome(f"your {claim}", given.type, severity, None, None, bool(result.success), broken, examples)


def _built(gx: Any, table: str, given: Expectation) -> Any:
    classes = (each for name, each in vars(gx.expectations).items() if name.startswith("Expect"))
    known = {each.expectation_type: each for each in classes if getattr(each, "expectation_type", "")}
    if given.type not in known:
        raise _mistake(table, f'Great Expectations has no "{given.type}".{suggest(given.type, known)}')
    arguments, fields = given.model_extra or {}, known[given.type].__fields__
    columns = [column.name for column in TABLES[table].columns]
    for key, value in arguments.items():
        if key not in fields:
            raise _mistake(table, f'{given.type} has no argument "{key}".{suggest(key, fields)}')
        named = (
            [value] if key in ("column", "column_A", "column_B") else value if key == "column_list" else []
        )
        for column in map(str, named):
            if column not in columns:
                raise _mistake(table, f'the table has no column "{column}".{suggest(column, columns)}')
    try:
        return known[given.type](**arguments, severity=given.severity)
    except Exception as error:  # it has several kinds, from two versions of Pydantic
        raise _mistake(table, f"{given.type}: {' '.join(str(error).split())}") from None


def _mistake(table: str, text: str) -> InputError:
    return InputError(f"config.yaml: expectations.{table}: {text}")
