"""What the explorer is given: an overview of all regions, and each region's rows of the tables."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report import limits
from popmomentum.report.claims import AGES_REST_ON, real_intervals
from popmomentum.report.explorer.packing import ByRegion, columns, packed
from popmomentum.report.explorer.shapes import shapes
from popmomentum.report.finding import Section
from popmomentum.report.findings import findings
from popmomentum.report.findings.income import income_labels, income_title
from popmomentum.report.measures import MEASURES, OF_MIGRANTS, measure_rows
from popmomentum.report.results import Results
from popmomentum.report.runs import RUN, leading, run_label, to_horizon

_MOST_INCOME_SCENARIOS = 200
_COLUMNS = {
    "intervals": "year measure lower upper",
    "spe": "year births_effect total_effect",
    "spe_flows": "year flow direction effect relative_effect modelled derived",
    "projection": "scenario migration year population median_age share_65_and_over dependency_ratio emptied",
    "growth_causes": "scenario run year change momentum fertility mortality migration",
    "fertility_projection": "scenario year tfr",
    "notes": "year kind text",
}


def contents(results: Results, map_file: Path | None) -> tuple[str, list[str]]:
    """Each region is packed apart, so that the page opens only those that are chosen."""
    every = measure_rows(results)
    kept = limits.within_limits(results, every)
    latest = latest_by_region(limits.fullest(kept.rows)).set_index("region")
    regions, focus = list(latest.index), results.regions_in_focus(latest.reset_index())
    shown = results.about(regions, kept.rows if len(kept.rows) < len(every) else None)
    tables, thinned = _tables(shown)
    if len(kept.series) > len(kept.rows):
        tables["series"] = kept.series
    told = _findings(results, shown)
    aggregates = results.aggregates
    modelled = OF_MIGRANTS if results.table("spe_flows", list(AGES_REST_ON)).any(axis=None) else ()
    first_runs = leading(shown.table("projection"), results.settings.projection).drop_duplicates("region")
    overview = {
        "dataset": results.manifest["dataset"],
        "constructed": results.settings.constructed,
        "level": results.settings.interval_level,
        "sections": list(Section),
        "regions": [
            {"name": name, "latest": year, "aggregate": name in aggregates}
            for name, year in zip(regions, latest["year"].tolist(), strict=True)
        ],
        "first": next((each for each in (*focus, *regions) if each in regions), None),
        "measures": [
            asdict(each) | {"modelled": name in modelled} for name, each in MEASURES.items() if name in every
        ],
        "rows": columns(kept.rows),
        "runs": _runs(tables["projection"]),
        "leading": {row.region: f"{row.scenario}.{row.migration}" for row in first_runs.itertuples()},
        "agesRestOn": AGES_REST_ON,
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
    tables = {name: shown.table(name)[["region", *names.split()]] for name, names in _COLUMNS.items()}
    tables["intervals"] = real_intervals(shown.table("intervals"))[tables["intervals"].columns]
    tables["age_structure"], grouped = limits.few_enough_ages(shown)
    causes = to_horizon(shown.table("growth_causes"), shown.settings.projection)
    step = max(-(-len(tables["projection"]) // limits.MOST_PROJECTED_ROWS), 1)
    tables["projection"] = limits.few_enough_steps(tables["projection"], RUN, step)
    tables["growth_causes"] = limits.few_enough_steps(
        causes[tables["growth_causes"].columns], ["scenario"], step
    )
    return tables, [*grouped, *[f"Projections are shown at one step in {step}."] * (step > 1)]


def _findings(results: Results, shown: Results) -> dict[str | None, list[dict[str, Any]]]:
    told, sections = defaultdict(list), list(Section)
    for each in findings(results, shown):
        words = {"text": each.text, "basis": each.basis, "headline": each.headline}
        told[each.region].append({"year": each.year, "section": sections.index(each.section), **words})
    return told


def _general_notes(results: Results) -> pd.DataFrame:
    notes = results.table("notes")
    return notes.loc[notes["region"].isna(), ["year", "stage", "kind", "text"]]


def _runs(projection: pd.DataFrame) -> list[dict[str, str]]:
    runs = projection[RUN].drop_duplicates().to_dict("records")
    return [{**run, "key": ".".join(run.values()), "label": run_label(**run)} for run in runs]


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
    return [f"There is nothing to show here for {', '.join(lacking[:20])}{more}."] * bool(lacking)
