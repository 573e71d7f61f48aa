"""What the explorer is given: an overview of all regions, and each region's rows of the tables."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report import limits
from popmomentum.report.claims import real_intervals, women_alone
from popmomentum.report.explorer.packing import ByRegion, columns, packed
from popmomentum.report.explorer.shapes import shapes
from popmomentum.report.finding import Section
from popmomentum.report.findings import findings
from popmomentum.report.findings.income import income_labels, income_title
from popmomentum.report.measures import MEASURES, OF_MIGRANTS, measure_rows
from popmomentum.report.results import Results

_MOST_INCOME_SCENARIOS = 200
_COLUMNS = {
    "age_structure": "year sex age width observed stable stationary",
    "intervals": "year measure lower upper",
    "spe": "year births_effect total_effect",
    "spe_flows": "year flow direction effect relative_effect modelled",
    "projection": "scenario migration year population median_age share_65_and_over dependency_ratio",
    "fertility_projection": "scenario year tfr",
    "notes": "year kind text",
}


def contents(results: Results, map_file: Path | None) -> tuple[str, list[str]]:
    """Each region is packed apart, so that the page opens only those that are chosen."""
    every = measure_rows(results)
    kept = limits.within_limits(results, every)
    latest = latest_by_region(limits.fullest(kept.rows)).set_index("region")
    regions = list(latest.index)
    shown = results.about(regions, kept.rows if len(kept.rows) < len(every) else None)
    tables, thinned = _tables(shown)
    if len(kept.series) > len(kept.rows):
        tables["series"] = kept.series
    told = _findings(results, shown)
    aggregates, women = results.aggregates, women_alone(shown.table("momentum"))
    modelled = OF_MIGRANTS if results.table("spe_flows", ["modelled"])["modelled"].any() else ()
    overview = {
        "dataset": results.manifest["dataset"],
        "constructed": results.settings.constructed,
        "level": results.settings.interval_level,
        "sections": list(Section),
        "regions": [
            {"name": name, "latest": year, "aggregate": name in aggregates, "womenOnly": name in women}
            for name, year in zip(regions, latest["year"].tolist(), strict=True)
        ],
        "first": _first_region(results, latest),
        "measures": [
            asdict(each) | {"modelled": name in modelled} for name, each in MEASURES.items() if name in every
        ],
        "rows": columns(kept.rows),
        "runs": _runs(tables),
        "findings": told[None],
        "notes": columns(_general_notes(results)),
        "income": _income(results),
        "map": shapes([each for each in regions if each not in aggregates], map_file),
        "leftOut": [*kept.left_out, *thinned, *_without_results(results, every)],
    }
    parts = {name: ByRegion(rows) for name, rows in tables.items()}
    details = (
        {"findings": told[each], **{name: part[each] for name, part in parts.items()}} for each in regions
    )
    return packed(overview), list(map(packed, details))


def _tables(shown: Results) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """And what was left out of them."""
    tables = {name: shown.table(name, ["region", *names.split()]) for name, names in _COLUMNS.items()}
    tables["intervals"] = real_intervals(shown.table("intervals"))[tables["intervals"].columns]
    tables["age_structure"], grouped = limits.few_enough_ages(tables["age_structure"])
    steps, thinned = limits.projected_years(tables["projection"])
    for name in ("projection", "growth_causes"):
        if name in tables:
            tables[name] = tables[name].merge(steps)
    return tables, [*grouped, *thinned]


def _findings(results: Results, shown: Results) -> dict[str | None, list[dict[str, Any]]]:
    told, sections = defaultdict(list), list(Section)
    for each in findings(results, shown):
        words = {"text": each.text, "basis": each.basis, "headline": each.headline}
        told[each.region].append({"year": each.year, "section": sections.index(each.section), **words})
    return told


def _general_notes(results: Results) -> pd.DataFrame:
    notes = results.table("notes")
    return notes.loc[notes["region"].isna(), ["year", "stage", "kind", "text"]]


def _first_region(results: Results, latest: pd.DataFrame) -> str | None:
    by_size = latest.sort_values("population", ascending=False) if "population" in latest else latest
    return next((each for each in (*results.settings.focus, *by_size.index) if each in latest.index), None)


def _runs(tables: dict[str, pd.DataFrame]) -> list[dict[str, Any]]:
    runs = tables["projection"][["scenario", "migration"]].drop_duplicates()
    return [
        {
            **run,
            "key": f"{run['scenario']}.{run['migration']}",
            "label": f"{run['scenario']} {run['migration']}",
        }
        for run in runs.to_dict("records")
    ]


def _income(results: Results) -> dict[str, Any]:
    rows = results.table("income")
    scenarios = rows["scenario"].unique()
    rows = rows[rows["scenario"].isin(scenarios[:: len(scenarios) // _MOST_INCOME_SCENARIOS + 1])]
    return {
        "title": income_title(results),
        "region": results.settings.income and results.settings.income.region,
        "rows": columns(rows[["group", "generation", "per_capita_index"]].assign(label=income_labels(rows))),
    }


def _without_results(results: Results, rows: pd.DataFrame) -> list[str]:
    lacking = sorted(set(results.table("coverage")["region"].unique()) - set(rows["region"].unique()))
    more = f" and {len(lacking) - 20:,} more" * (len(lacking) > 20)
    return [f"The sources have too little for any result in {', '.join(lacking[:20])}{more}."] * bool(lacking)
