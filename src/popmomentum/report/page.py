"""One self-contained HTML report of a dataset."""

import re
from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.flags import Flag, Quote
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
_MARKS = {"projected": "projected", "women_alone": "women only"}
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
            "marks": [words for column, words in _MARKS.items() if row[column]],
            "flags": _flag_row(results, row, measures),
            "address": urlencode({"region": row["region"], "year": row["year"]}),
            "cells": [row["year"], *(_cell(row[each.column], each) for each in measures)],
        }
        for row in most_populous(results, latest).to_dict("records")
    ]
    return {
        "measures": measures,
        "rows": rows,
        "count": len(latest),
        "any_flagged": any(row["flags"] for row in rows),
    }


def _flag_row(results: Results, row: dict[str, Any], measures: list[Measure]) -> list[Flag]:
    tables = dict.fromkeys(measure.table for measure in measures if pd.notna(row[measure.column]))
    quotes = [Quote(table, row["region"], row["year"]) for table in tables]
    return [Flag(text) for text in results.flags.texts(quotes)]


def _cell(value: float, measure: Measure) -> str:
    return "" if pd.isna(value) else f"{value * measure.scale:,.{measure.digits}f}"


def _notes(results: Results) -> list[list[dict[str, Any]]]:
    """Each text once, with the first places that it concerns. Those alike but for years are together."""
    rows = results.table("notes").dropna(subset="region").drop_duplicates(["kind", "text", "region", "year"])
    counts = rows.groupby(["kind", "text"]).size().to_dict()
    firsts = rows.groupby(["kind", "text"]).head(3)
    places = firsts["region"] + firsts["year"].astype("Int32").astype("str").radd(" ").fillna("")
    listed = places.groupby([firsts["kind"], firsts["text"]]).agg("; ".join).to_dict()
    # Several stages and validations may give the same text.
    distinct = dict.fromkeys((note["kind"], note["text"]) for note in results.manifest["notes"])
    alike = defaultdict(list)
    for kind, text in sorted(distinct, key=lambda note: _KINDS.index(note[0])):
        note = {
            "kind": kind,
            "text": text,
            "places": listed.get((kind, text), ""),
            "count": counts.get((kind, text), 0),
        }
        alike[kind, re.sub(r"\b\d{4}\b", "", text)].append(note)
    return list(alike.values())
