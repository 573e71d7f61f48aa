"""What a validation found, for people and for the audit trail."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, list_problems
from popmomentum.frames.notes import Notes

Report = dict[str, Any]  # as it is written to JSON


@dataclass(frozen=True)
class Outcome:
    """How a table fared under one rule, or one of a user's expectations."""

    claim: str
    expectation: str  # its type in Great Expectations; empty if that was not run
    severity: str  # "error" or "warning"
    low: float | None
    high: float | None
    success: bool
    broken_rows: np.ndarray  # the positions of the rows that fail
    examples: pd.DataFrame | None  # the keys of the first of them, and the value `found`

    def to_report(self) -> Report:
        examples = []
        if self.examples is not None:
            examples = json.loads(self.examples.to_json(orient="records", double_precision=15))
        return {
            "claim": self.claim,
            "expectation": self.expectation,
            "severity": self.severity,
            "low": self.low,
            "high": self.high,
            "success": self.success,
            "unexpected_count": len(self.broken_rows),
            "examples": examples,
        }


@dataclass(frozen=True)
class Validation:
    """How a table fared under all of its rules and expectations."""

    report: Report
    warnings: pd.DataFrame  # rows for the `notes` table
    suite: Report | None = None  # in Great Expectations' own JSON

    @classmethod
    def from_outcomes(cls, table: str, frame: pd.DataFrame, outcomes: Sequence[Outcome]) -> "Validation":
        """Return a table's validation, with a note for each outcome that fails as a warning."""
        notes = Notes(f"validation/{table}")
        for outcome in outcomes:
            if outcome.severity == "warning" and not outcome.success:
                _warn(f"normally {outcome.claim}.", frame.iloc[outcome.broken_rows], notes)
        report = _build_report(table, len(frame), [outcome.to_report() for outcome in outcomes])
        return cls(report, notes.frame())

    @property
    def passed(self) -> bool:
        return bool(self.report["passed"])

    @property
    def message(self) -> str:
        """Each failed expectation, with the keys of its first rows."""
        lines = [f"The table {self.report['table']} failed validation, so it was not published."]
        for expectation in self.report["expectations"]:
            if expectation["success"] or expectation["severity"] != "error":
                continue
            lines.append(f"Expected that {expectation['claim']}:")
            examples = [f"  {_describe_example(example)}" for example in expectation["examples"]]
            listing = list_problems(examples, expectation["unexpected_count"])
            if listing:
                lines.append(listing)
        return "\n".join(lines).removesuffix(":")


def _warn(text: str, rows: pd.DataFrame, notes: Notes) -> None:
    """Note a warning under the region-years of some rows: a projection's base year, an interval's end."""
    if rows.empty:
        notes.add("warning", f"Unusual: {text}")
        return
    for name in ("base_year", "year_to"):
        if name in rows:
            rows = rows.assign(year=rows[name])
    if "base_year" in rows:
        texts = 'In the scenario "' + rows["scenario"].astype("str") + f'", a figure is unusual: {text}'
        notes.add("warning", texts, rows)
    else:
        notes.add("warning", f"Unusual: {text}", rows)


def merge_reports(reports: Sequence[Report]) -> Report:
    """Return one table's report, from those of its shards."""
    by_claim: dict[str, list[Report]] = {}
    for report in reports:
        for expectation in report["expectations"]:
            by_claim.setdefault(expectation["claim"], []).append(expectation)
    merged = [_merge_expectation(shards) for shards in by_claim.values()]
    return _build_report(reports[0]["table"], sum(report["rows"] for report in reports), merged)


def _merge_expectation(shards: list[Report]) -> Report:
    """Return one expectation's entry in a report, from its entries in the shards' reports."""
    examples = [example for shard in shards for example in shard["examples"]]
    # A stable sort, since each region's rows come from one shard and are in order there.
    examples.sort(key=lambda example: example.get("region") or "")
    return shards[0] | {
        "success": all(shard["success"] for shard in shards),
        "unexpected_count": sum(shard["unexpected_count"] for shard in shards),
        "examples": examples[:SHOWN_IN_FULL],
    }


def _build_report(table: str, row_count: int, expectations: list[Report]) -> Report:
    passed = all(expectation["success"] for expectation in expectations if expectation["severity"] == "error")
    return {"table": table, "rows": row_count, "passed": passed, "expectations": expectations}


def _describe_example(example: Report) -> str:
    """Return a failing row as text, such as "Quebec, 1992, age 20: found 1.3"."""
    labels = []
    for name, value in example.items():
        if name in ("region", "year"):
            labels.append(str(value))
        elif name != "found":
            labels.append(f"{name} {value}")
    keys = ", ".join(labels)
    if "found" not in example:
        return keys
    value = example["found"]
    if value is None:
        return f"{keys}: found no finite value"
    if isinstance(value, str):
        return f"{keys}: found {value}"
    return f"{keys}: found {value:.6g}"
