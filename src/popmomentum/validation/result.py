"""What a validation found, for people and for the audit trail."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, list_problems
from popmomentum.frames.notes import Notes

Report = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    claim: str
    expectation: str
    severity: str
    low: float | None
    high: float | None
    success: bool
    broken: np.ndarray  # positions of rows
    examples: pd.DataFrame | None  # the keys of the first of them, and the value `found`

    def report(self) -> Report:
        examples = (
            "[]" if self.examples is None else self.examples.to_json(orient="records", double_precision=15)
        )
        return {
            "claim": self.claim,
            "expectation": self.expectation,
            "severity": self.severity,
            "low": self.low,
            "high": self.high,
            "success": self.success,
            "unexpected_count": len(self.broken),
            "examples": json.loads(examples),
        }


@dataclass(frozen=True)
class Validation:
    report: Report
    warnings: pd.DataFrame  # rows for the `notes` table
    suite: Report | None = None  # in Great Expectations' own JSON

    @classmethod
    def of(cls, table: str, frame: pd.DataFrame, outcomes: Sequence[Outcome]) -> "Validation":
        notes = Notes(f"validation/{table}")
        for outcome in outcomes:
            if outcome.severity == "warning" and not outcome.success:
                _warn(f"normally {outcome.claim}.", frame.iloc[outcome.broken], notes)
        return cls(_report(table, len(frame), [outcome.report() for outcome in outcomes]), notes.frame())

    @property
    def passed(self) -> bool:
        return bool(self.report["passed"])

    @property
    def message(self) -> str:
        """Each failed expectation, with the keys of its first rows."""
        parts = [f"The table {self.report['table']} failed validation, so it was not published."]
        for each in self.report["expectations"]:
            if not each["success"] and each["severity"] == "error":
                rows = [f"  {_described(example)}" for example in each["examples"]]
                parts += [f"Expected that {each['claim']}:", list_problems(rows, each["unexpected_count"])]
        return "\n".join(filter(None, parts)).removesuffix(":")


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
    """One table's report, from those of its shards."""
    by_claim: dict[str, list[Report]] = {}
    for report in reports:
        for each in report["expectations"]:
            by_claim.setdefault(each["claim"], []).append(each)
    merged = []
    for parts in by_claim.values():
        examples = [example for part in parts for example in part["examples"]]
        # A stable sort, since each region's rows come from one shard and are in order there.
        examples.sort(key=lambda example: example.get("region") or "")
        merged.append(
            parts[0]
            | {
                "success": all(part["success"] for part in parts),
                "unexpected_count": sum(part["unexpected_count"] for part in parts),
                "examples": examples[:SHOWN_IN_FULL],
            }
        )
    return _report(reports[0]["table"], sum(report["rows"] for report in reports), merged)


def _report(table: str, rows: int, expectations: list[Report]) -> Report:
    passed = all(each["success"] for each in expectations if each["severity"] == "error")
    return {"table": table, "rows": rows, "passed": passed, "expectations": expectations}


def _described(example: Report) -> str:
    keys = ", ".join(
        str(value) if name in ("region", "year") else f"{name} {value}"
        for name, value in example.items()
        if name != "found"
    )
    if "found" not in example:
        return keys
    found = "no finite value" if example["found"] is None else example["found"]
    return f"{keys}: found {found if isinstance(found, str) else format(found, '.6g')}"
