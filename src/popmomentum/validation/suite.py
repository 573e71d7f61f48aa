"""A table's rules as a Great Expectations suite."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.config.workflow import Expectation
from popmomentum.validation.check import RelatedTables
from popmomentum.validation.result import Validation
from popmomentum.validation.rules import Rule, build_rules
from popmomentum.validation.user_expectations import build_user_expectations, read_user_outcome

_SHORT_TABLE = 50_000  # rows


def validate(
    name: str, frame: pd.DataFrame, related: RelatedTables, own: Sequence[Expectation] = ()
) -> Validation:
    """Run every rule over every row. Great Expectations gives the verdicts, and the rules name the rows."""
    gx, rules = import_great_expectations(), list(build_rules(name, frame, related))
    expectations = [_build_expectation(rule, is_derived=rule.column not in frame) for rule in rules]
    refused = _find_refused(rules, expectations) if len(frame) else set()
    outcomes = [
        rule.describe_outcome(frame, name, expectation.expectation_type, refused=number in refused)
        for number, (rule, expectation) in enumerate(zip(rules, expectations, strict=True))
    ]
    if own:
        users = build_user_expectations(gx, name, own)
        plain = frame.astype(dict.fromkeys(frame.select_dtypes("category"), "str"))
        for given, result in zip(own, _run_expectations(plain, users, "COMPLETE"), strict=True):
            outcomes.append(read_user_outcome(name, plain, given, result))
        expectations += users
    suite = gx.ExpectationSuite(name).to_json_dict()
    suite["expectations"] = [expectation.configuration.to_json_dict() for expectation in expectations]
    return replace(Validation.from_outcomes(name, frame, outcomes), suite=suite)


def import_great_expectations() -> Any:
    """Return the library. Importing it takes seconds, so that waits until it is needed."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations

    return great_expectations


def _find_refused(rules: list[Rule], expectations: list[Any]) -> set[int]:
    """Return the positions of the rules that Great Expectations refuses.

    An expectation takes it some milliseconds however few the rows. So a short table's ranges are tried all
    at once, those of errors and those of warnings, and one by one only if some value is out of range.
    """
    undecided = set(range(len(rules)))
    for severity in ("error", "warning"):
        ranges = [n for n, rule in enumerate(rules) if rule.kind == "between" and rule.severity == severity]
        if (
            len(ranges) > 2
            and len(rules[0].values) <= _SHORT_TABLE
            and _are_in_range([rules[n] for n in ranges])
        ):
            undecided -= set(ranges)
    if not undecided:
        return set()
    numbers = sorted(undecided)
    columns = pd.DataFrame({rules[number].column: rules[number].values for number in numbers}, copy=False)
    results = _run_expectations(columns, [expectations[number] for number in numbers], "BOOLEAN_ONLY")
    # An expectation that raised comes back unsuccessful, like one that failed.
    return {number for number, result in zip(numbers, results, strict=True) if not result.success}


def _are_in_range(rules: list[Rule]) -> bool:
    """Return whether Great Expectations finds every value of some rules between its own limits."""
    rows = len(rules[0].values)
    values = pd.DataFrame(
        {
            "low": np.repeat([float(rule.low) for rule in rules], rows),
            "value": np.concatenate([rule.values for rule in rules]),
            "high": np.repeat([float(rule.high) for rule in rules], rows),
        }
    )
    is_above = import_great_expectations().expectations.ExpectColumnPairValuesAToBeGreaterThanB
    expectations = [
        is_above(column_A="value", column_B="low", or_equal=True),
        is_above(column_A="high", column_B="value", or_equal=True),
    ]
    return all(result.success for result in _run_expectations(values, expectations, "BOOLEAN_ONLY"))


def _run_expectations(frame: pd.DataFrame, expectations: list[Any], detail: str) -> list[Any]:
    """Return the results in the order of the expectations, which Great Expectations does not keep."""
    numbered = [
        expectation.copy(update={"meta": {"number": number}})
        for number, expectation in enumerate(expectations)
    ]
    batch = _define_batch().get_batch(batch_parameters={"dataframe": frame})
    suite = import_great_expectations().ExpectationSuite("rows", numbered)
    results = batch.validate(suite, result_format=detail).results
    return sorted(results, key=lambda result: result.expectation_config.meta["number"])


@cache
def _define_batch() -> Any:
    """Return the batch definition that takes a whole frame."""
    context = import_great_expectations().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("popmomentum").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("rows")


def _build_expectation(rule: Rule, is_derived: bool) -> Any:
    classes = import_great_expectations().expectations
    common = {
        "column": rule.column,
        "description": rule.claim,
        "severity": "critical" if rule.severity == "error" else "warning",
        "meta": {"derived": is_derived},
    }
    if rule.kind == "present":
        return classes.ExpectColumnValuesToNotBeNull(**common)
    if rule.kind == "among":
        return classes.ExpectColumnValuesToBeInSet(value_set=list(rule.allowed), **common)
    return classes.ExpectColumnValuesToBeBetween(min_value=rule.low, max_value=rule.high, **common)
