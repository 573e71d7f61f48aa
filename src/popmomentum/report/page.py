"""One self-contained HTML report of a dataset."""

import re
from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.html import render
from popmomentum.report.limits import fullest, most_populous
from popmomentum.report.measures import MEASURES, Measure, measure_rows
from popmomentum.report.results import Results
from popmomentum.report.story import story

_COLUMNS = (
    *("population", "s1", "total", "nonstable", "stable"),
    *("tfr", "mean_age", "grr", "replacement_grr", "nrr", "intrinsic_growth_rate"),
    *("counted", "ex_female", "ex_male"),
)
_KINDS = ("invalid", "correction", "warning", "incomplete", "assumption", "note")


def report_page(results: Results) -> str:
    manifest = results.manifest
    latest = latest_by_region(fullest(measure_rows(results)))
    return render(
        "report.html",
        title=results.title,
        settings=results.settings,
        explorer=results.lists("explorer.html"),
        story=story(results, latest),
        regions=_regions(results, latest),
        validations=results.validations(),
        notes=_notes(results),
        credits=results.credits,
        sources=manifest["sources"],
        packages=dict(
            sorted(pair for each in manifest["artefacts"].values() for pair in each["packages"].items())
        ),
    )


def _regions(results: Results, latest: pd.DataFrame) -> dict[str, Any]:
    measures = [MEASURES[name] for name in _COLUMNS if name in latest]
    aggregates = results.aggregates
    rows = [
        {
            "name": row["region"],
            "aggregate": row["region"] in aggregates,
            "marks": ["projected"] * row["projected"] + ["women only"] * row["women_alone"],
            "address": urlencode({"region": row["region"], "year": row["year"]}),
            "cells": [row["year"], *(_cell(row[each.column], each) for each in measures)],
        }
        for row in most_populous(results, latest).to_dict("records")
    ]
    return {"measures": measures, "rows": rows, "count": len(latest)}


def _cell(value: float, measure: Measure) -> str:
    return "" if pd.isna(value) else f"{value * measure.scale:,.{measure.digits}f}"


def _notes(results: Results) -> list[list[dict[str, Any]]]:
    """Each note with the first places that it concerns. Those that differ only in years are together."""
    rows = results.table("notes").dropna(subset="region")
    firsts = rows.groupby(["stage", "kind", "text"]).head(3)
    places = firsts["region"] + firsts["year"].astype("Int32").astype("str").radd(" ").fillna("")
    listed = places.groupby([firsts["stage"], firsts["kind"], firsts["text"]]).agg("; ".join).to_dict()
    notes = [
        {**note, "places": listed.get((note["stage"], note["kind"], note["text"]), "")}
        for note in results.manifest["notes"]
    ]
    alike = defaultdict(list)
    for note in sorted(notes, key=lambda note: _KINDS.index(note["kind"])):
        alike[note["kind"], re.sub(r"\b\d{4}\b", "", note["text"])].append(note)
    return list(alike.values())
