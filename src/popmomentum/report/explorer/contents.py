"""What the explorer is given: an overview of all regions, and each region's rows of the tables."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report import limits
from popmomentum.report.claims import real_intervals, women_alone
from popmomentum.report.explorer.packing import columns, columns_by_region, packed
from popmomentum.report.explorer.shapes import shapes
from popmomentum.report.finding import Section
from popmomentum.report.findings import findings
from popmomentum.report.findings.income import income_labels, income_title
from popmomentum.report.measures import MEASURES, measure_rows
from popmomentum.report.results import Results

_MOST_INCOME_SCENARIOS = 200
_COLUMNS = {
    "age_structure": "year sex age width observed stable stationary",
    "intervals": "year measure lower upper",
    "spe": "year spe births_effect total_effect",
    "spe_flows": "year flow direction migrants effect relative_effect modelled",
    "projection": "scenario migration year population median_age share_65_and_over dependency_ratio",
    "growth_causes": "scenario year change momentum fertility mortality migration",
    "fertility_projection": "scenario year tfr",
    "notes": "year kind text",
}


def contents(results: Results, map_file: Path | None) -> tuple[str, list[str]]:
    """Each region is packed apart, so that the page opens only those that are chosen."""
    every = measure_rows(results)
    rows, left_out = limits.within_limits(results, every)
    latest = latest_by_region(limits.fullest(rows)).set_index("region")
    regions = list(latest.index)
    shown = results.about(regions, rows if len(rows) < len(every) else None)

    tables = {name: shown.table(name) for name in _COLUMNS if results.has(name)}
    if "intervals" in tables:
        tables["intervals"] = real_intervals(tables["intervals"])
    steps, thinned = limits.projected_years(shown.table("projection"))
    for name in {"projection", "growth_causes"} & set(tables):
        tables[name] = tables[name].merge(steps)
    details: dict[str | None, dict[str, Any]] = defaultdict(dict)
    for name, table in tables.items():
        for region, own in columns_by_region(table.filter(["region", *_COLUMNS[name].split()])).items():
            details[region][name] = own
    for each in findings(results, shown):
        told = {name: getattr(each, name) for name in ("year", "text", "basis", "headline")}
        details[each.region].setdefault("findings", []).append(
            told | {"section": list(Section).index(each.section)}
        )

    aggregates = results.aggregates
    women = women_alone(shown.table("momentum"))
    notes = results.table("notes")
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
        "measures": [asdict(measure) for name, measure in MEASURES.items() if name in rows],
        "rows": columns(rows),
        "runs": _runs(shown),
        "findings": details[None].get("findings", []),
        "notes": columns(notes.loc[notes["region"].isna(), _COLUMNS["notes"].split()]),
        "income": _income(results),
        "map": shapes([each for each in regions if each not in aggregates], map_file),
        "leftOut": [*left_out, *thinned, *_without_results(results, every)],
    }
    return packed(overview), [packed(details[region]) for region in regions]


def _first_region(results: Results, latest: pd.DataFrame) -> str | None:
    by_size = latest.sort_values("population", ascending=False) if "population" in latest else latest
    return next((each for each in (*results.settings.focus, *by_size.index) if each in latest.index), None)


def _runs(results: Results) -> list[dict[str, str]]:
    runs = results.table("projection")[["scenario", "migration"]].drop_duplicates()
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
