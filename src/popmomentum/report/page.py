"""One self-contained HTML report of a dataset."""

import re
from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from popmomentum.frames.latest import select_latest_by_region
from popmomentum.records.manifest import Manifest
from popmomentum.report.flags import Flag, Quote
from popmomentum.report.html import render
from popmomentum.report.limits import keep_most_populous, prefer_years_with_momentum
from popmomentum.report.measures import MEASURES, Measure, tabulate_measures
from popmomentum.report.results import Results
from popmomentum.report.story import build_story

_REGION_TABLE_COLUMNS = (
    *("population", "s1", "total", "nonstable", "stable"),
    *("tfr", "mean_age", "grr", "replacement_grr", "nrr", "intrinsic_growth_rate"),
    *("counted", "ex_female", "ex_male"),
)
_TAGS = {"projected": "projected", "women_alone": "women only"}  # beside a region's name, by column
_NOTE_ORDER = ("invalid", "correction", "warning", "incomplete", "assumption", "note")
_REGION_YEARS_NAMED = 3  # under a note; templates/evidence.html counts the rest


def render_report(results: Results) -> str:
    """Return the HTML of a dataset's report."""
    latest = select_latest_by_region(prefer_years_with_momentum(tabulate_measures(results)))
    return render(
        "report.html",
        title=results.title,
        settings=results.settings,
        explorer=results.has_file("explorer.html"),
        story=build_story(results, latest),
        regions=_build_region_table(results, latest),
        validations=results.read_validations(),
        notes=_group_notes(results),
        credits=results.credits,
        sources=results.manifest["sources"],
        packages=_list_packages(results.manifest),
    )


def _list_packages(manifest: Manifest) -> dict[str, str]:
    """Return the version of each library that made any result."""
    versions = [pair for artefact in manifest["artefacts"].values() for pair in artefact["packages"].items()]
    return dict(sorted(versions))


def _build_region_table(results: Results, latest: pd.DataFrame) -> dict[str, Any]:
    measures = [MEASURES[name] for name in _REGION_TABLE_COLUMNS if name in latest]
    aggregates = results.aggregates
    rows = [
        {
            "name": row["region"],
            "aggregate": row["region"] in aggregates,
            "marks": [tag for column, tag in _TAGS.items() if row[column]],
            "flags": _flag_row(results, row, measures),
            "address": urlencode({"region": row["region"], "year": row["year"]}),
            "cells": [row["year"], *(_format_cell(row[measure.column], measure) for measure in measures)],
        }
        for row in keep_most_populous(results, latest).to_dict("records")
    ]
    return {
        "measures": measures,
        "rows": rows,
        "count": len(latest),
        "any_flagged": any(row["flags"] for row in rows),
    }


def _flag_row(results: Results, row: dict[str, Any], measures: list[Measure]) -> list[Flag]:
    """Return the warnings on the measures that a region's row shows."""
    tables = dict.fromkeys(measure.table for measure in measures if pd.notna(row[measure.column]))
    quotes = [Quote(table, row["region"], row["year"]) for table in tables]
    return [Flag(text) for text in results.flags.find_texts(quotes)]


def _format_cell(value: float, measure: Measure) -> str:
    return "" if pd.isna(value) else f"{value * measure.scale:,.{measure.digits}f}"


def _group_notes(results: Results) -> list[list[dict[str, Any]]]:
    """Return each note once, with the first regions and years that it concerns.

    Notes whose texts differ only in the years that they mention form one group.
    """
    rows = results.table("notes").dropna(subset="region").drop_duplicates(["kind", "text", "region", "year"])
    counts = rows.groupby(["kind", "text"]).size().to_dict()
    first_rows = rows.groupby(["kind", "text"]).head(_REGION_YEARS_NAMED)
    year_suffixes = first_rows["year"].astype("Int32").astype("str").radd(" ").fillna("")
    names = first_rows["region"] + year_suffixes
    region_years = names.groupby([first_rows["kind"], first_rows["text"]]).agg("; ".join).to_dict()
    # Several stages and validations may give the same text.
    distinct = dict.fromkeys((note["kind"], note["text"]) for note in results.manifest["notes"])
    groups = defaultdict(list)
    for kind, text in sorted(distinct, key=lambda note: _NOTE_ORDER.index(note[0])):
        note = {
            "kind": kind,
            "text": text,
            "region_years": region_years.get((kind, text), ""),
            "count": counts.get((kind, text), 0),
        }
        text_without_years = re.sub(r"\b\d{4}\b", "", text)
        groups[kind, text_without_years].append(note)
    return list(groups.values())
