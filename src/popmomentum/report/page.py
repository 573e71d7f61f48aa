"""One self-contained HTML report of a dataset."""

import base64
from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.catalog.figures import FIGURES
from popmomentum.frames.latest import latest_by_region
from popmomentum.report.findings import findings
from popmomentum.report.html import render
from popmomentum.report.results import Results

_MOST_REGIONS = 5000
# A column's heading, the factor on its values, and their format.
_COLUMNS = {
    "year": ("Year", 1, ".0f"),
    "population": ("Population", 1, ",.0f"),
    "tfr": ("TFR", 1, ".2f"),
    "mean_age": ("Mean age", 1, ".1f"),
    "nrr": ("NRR", 1, ".3f"),
    "intrinsic_growth_rate": ("r per 1,000", 1000, ".1f"),
    "total": ("Total momentum", 1, ".3f"),
    "nonstable": ("Nonstable", 1, ".3f"),
    "stable": ("Stable", 1, ".3f"),
    "s1": ("SPE", 1, ",.0f"),
}
_KINDS = ("invalid", "correction", "warning", "incomplete", "assumption", "note")


def report_page(results: Results) -> str:
    manifest = results.manifest
    return render(
        "report.html",
        title=manifest["dataset"],
        settings=results.settings,
        findings=_sections(results),
        figures=list(_figures(results)),
        regions=_regions(results),
        validations=results.validations(),
        notes=_notes(results),
        sources=manifest["sources"],
        packages=dict(
            sorted(pair for each in manifest["artefacts"].values() for pair in each["packages"].items())
        ),
    )


def _sections(results: Results) -> dict[str, list[str]]:
    years = dict(latest_by_region(results.table("coverage"))[["region", "year"]].to_numpy())
    sections: dict[str, list[str]] = {}
    for each in findings(results, results.regions_in_focus):
        if each.year in (None, years.get(each.region)):
            sections.setdefault(each.region or "The whole dataset", []).append(f"{each.text} {each.basis}")
    return sections


def _figures(results: Results) -> Iterator[dict[str, str]]:
    for name, facts in results.figures.items():
        image = base64.b64encode(results.files[name][0].read_bytes()).decode()
        yield {
            "name": name,
            "title": facts["title"],
            "caption": FIGURES[name.rpartition("/")[2]].caption,
            "png": image,
        }


def _regions(results: Results) -> dict[str, Any]:
    rows = results.table("intrinsic_rates").merge(results.table("momentum").query("sex == 'both'"))
    rows = latest_by_region(rows if len(rows) else results.table("fertility_moments").dropna(subset="tfr"))
    columns = {name: how for name, how in _COLUMNS.items() if name in rows and rows[name].notna().any()}
    lines = [
        (row["region"], row["projected"], [_cell(row[name], *how[1:]) for name, how in columns.items()])
        for row in rows[:_MOST_REGIONS].to_dict("records")
    ]
    return {"headings": [heading for heading, *_ in columns.values()], "rows": lines, "count": len(rows)}


def _cell(value: float, factor: float, style: str) -> str:
    return "" if pd.isna(value) else format(value * factor, style)


def _notes(results: Results) -> list[dict[str, Any]]:
    """Each note of the manifest, with the first places that it concerns."""
    rows = results.table("notes").dropna(subset="region")
    firsts = rows.groupby(["stage", "kind", "text"]).head(3)
    places = firsts["region"] + firsts["year"].astype("Int32").astype("str").radd(" ").fillna("")
    listed = places.groupby([firsts["stage"], firsts["kind"], firsts["text"]]).agg("; ".join).to_dict()
    notes = [
        {**note, "places": listed.get((note["stage"], note["kind"], note["text"]), "")}
        for note in results.manifest["notes"]
    ]
    return sorted(notes, key=lambda note: _KINDS.index(note["kind"]))
