"""A table's rules as a Great Expectations suite."""

import os
from functools import cache
from typing import Any

import pandas as pd

from popmomentum.validation.check import Related
from popmomentum.validation.result import Validation
from popmomentum.validation.rules import Rule, rules_for


def validate(name: str, frame: pd.DataFrame, related: Related) -> Validation:
    """Run every rule over every row. Great Expectations gives the verdicts, and the rules name the rows."""
    gx, definition = _great_expectations()
    rules = list(rules_for(name, frame, related))
    expectations = [_expectation(gx, rule, number) for number, rule in enumerate(rules)]
    columns = pd.DataFrame({rule.column: rule.values for rule in rules}, copy=False)
    batch = definition.get_batch(batch_parameters={"dataframe": columns})
    results = batch.validate(gx.ExpectationSuite(name, expectations), result_format="BOOLEAN_ONLY").results
    # An expectation that raised comes back unsuccessful, like one that failed.
    passed = {result.expectation_config.meta["rule"] for result in results if result.success}
    outcomes = [
        rule.outcome(frame, name, expectation.expectation_type, refused=number not in passed)
        for number, (rule, expectation) in enumerate(zip(rules, expectations, strict=True))
    ]
    return Validation.of(name, frame, outcomes)


@cache
def _great_expectations() -> tuple[Any, Any]:
    """The library and a batch definition. The import takes seconds, so it waits until it is needed."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig
    from great_expectations.execution_engine import pandas_execution_engine

    # Otherwise it hashes every row for a fingerprint that nothing reads: the manifests hold checksums.
    pandas_execution_engine.HASH_THRESHOLD = 0
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("popmomentum").add_dataframe_asset("table")
    return gx, asset.add_batch_definition_whole_dataframe("rows")


def _expectation(gx: Any, rule: Rule, number: int) -> Any:
    severity = "critical" if rule.severity == "error" else "warning"
    common = {
        "column": rule.column,
        "description": rule.claim,
        "severity": severity,
        "meta": {"rule": number},
    }
    if rule.kind == "present":
        return gx.expectations.ExpectColumnValuesToNotBeNull(**common)
    if rule.kind == "unique":
        return gx.expectations.ExpectColumnValuesToBeUnique(**common)
    if rule.kind == "among":
        return gx.expectations.ExpectColumnValuesToBeInSet(value_set=list(rule.allowed), **common)
    return gx.expectations.ExpectColumnValuesToBeBetween(min_value=rule.low, max_value=rule.high, **common)
