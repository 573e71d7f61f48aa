"""A table's rules as a Great Expectations suite."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib.util import LazyLoader, find_spec, module_from_spec
from typing import Any
from unittest.mock import patch

import pandas as pd

from popmomentum.config.workflow import Expectation
from popmomentum.validation.check import Related
from popmomentum.validation.own import own_expectations, own_outcome
from popmomentum.validation.result import Validation
from popmomentum.validation.rules import Rule, rules_for


def validate(name: str, frame: pd.DataFrame, related: Related, own: Sequence[Expectation] = ()) -> Validation:
    """Run every rule over every row. Great Expectations gives the verdicts, and the rules name the rows."""
    gx, rules = great_expectations()[0], list(rules_for(name, frame, related))
    expectations = [_expectation(gx, rule, rule.column not in frame) for rule in rules]
    columns = pd.DataFrame({rule.column: rule.values for rule in rules}, copy=False)
    # An expectation that raised comes back unsuccessful, like one that failed.
    results = _results(columns, expectations, "BOOLEAN_ONLY") if len(frame) else []
    refused = {number for number, result in enumerate(results) if not result.success}
    outcomes = [
        rule.outcome(frame, name, each.expectation_type, refused=number in refused)
        for number, (rule, each) in enumerate(zip(rules, expectations, strict=True))
    ]
    if theirs := own_expectations(gx, name, own):
        plain = frame.astype(dict.fromkeys(frame.select_dtypes("category"), "str"))
        results = _results(plain, theirs, "COMPLETE")
        outcomes += [own_outcome(name, plain, *each) for each in zip(own, results, strict=True)]
    suite = gx.ExpectationSuite(name).to_json_dict()
    suite["expectations"] = [each.configuration.to_json_dict() for each in (*expectations, *theirs)]
    return replace(Validation.of(name, frame, outcomes), suite=suite)


def _results(frame: pd.DataFrame, expectations: list[Any], detail: str) -> list[Any]:
    """In the order of the expectations, which Great Expectations does not keep."""
    gx, definition = great_expectations()
    numbered = [each.copy(update={"meta": {"number": number}}) for number, each in enumerate(expectations)]
    batch = definition.get_batch(batch_parameters={"dataframe": frame})
    base, configuration = gx.expectations.Expectation, gx.expectations.expectation.ExpectationConfiguration
    # It turns each expectation into a configuration and back some ninety times, which is most of its work.
    with (
        patch.object(base, "configuration", property(_remembered(base.configuration.fget))),
        patch.object(configuration, "to_domain_obj", _remembered(configuration.to_domain_obj)),
    ):
        results = batch.validate(gx.ExpectationSuite("rows", numbered), result_format=detail).results
    return sorted(results, key=lambda result: result.expectation_config.meta["number"])


def _remembered(build: Callable[[Any], Any]) -> Callable[[Any], Any]:
    built: dict[int, tuple[Any, Any]] = {}  # holding each original keeps its id its own

    def once(original: Any) -> Any:
        if id(original) not in built:
            built[id(original)] = original, build(original)
        return built[id(original)][1]

    return once


def _import_when_used(name: str) -> None:
    if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
        package, _, part = name.rpartition(".")
        setattr(sys.modules[package], part, sys.modules[name])


@cache
def great_expectations() -> tuple[Any, Any]:
    """The library and a batch definition. The import takes seconds, so it waits until it is needed."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    _import_when_used("scipy.stats")  # a third of the import, for expectations that few use
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig
    from great_expectations.execution_engine import pandas_execution_engine

    # Otherwise it hashes every row for a fingerprint that nothing reads: the manifests hold checksums.
    pandas_execution_engine.HASH_THRESHOLD = 0
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("popmomentum").add_dataframe_asset("table")
    return gx, asset.add_batch_definition_whole_dataframe("rows")


def _expectation(gx: Any, rule: Rule, is_derived: bool) -> Any:
    severity = "critical" if rule.severity == "error" else "warning"
    common = {
        "column": rule.column,
        "description": rule.claim,
        "severity": severity,
        "meta": {"derived": is_derived},
    }
    if rule.kind == "present":
        return gx.expectations.ExpectColumnValuesToNotBeNull(**common)
    if rule.kind == "among":
        return gx.expectations.ExpectColumnValuesToBeInSet(value_set=list(rule.allowed), **common)
    return gx.expectations.ExpectColumnValuesToBeBetween(min_value=rule.low, max_value=rule.high, **common)
