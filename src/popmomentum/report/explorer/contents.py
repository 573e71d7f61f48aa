"""What the explorer is given: an overview of all regions, and each region's rows of the tables."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report import limits
from popmomentum.report.claims import AGES_REST_ON, real_intervals
from popmomentum.report.explorer.flag_index import FlagIndex
from popmomentum.report.explorer.packing import ByRegion, columns, packed
from popmomentum.report.explorer.shapes import shapes
from popmomentum.report.finding import Section, flag_statement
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
    index = FlagIndex(results.flags)
    tables, thinned = _tables(shown, index)
    if len(kept.series) > len(kept.rows):
        tables["series"] = _mark_measures(kept.series, index)
    told = _findings(results, shown, index)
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
        "rows": columns(_mark_measures(kept.rows, index)),
        "runs": _runs(tables["projection"]),
        "leading": {row.region: f"{row.scenario}.{row.migration}" for row in first_runs.itertuples()},
        "agesRestOn": AGES_REST_ON,
        "findings": told[None],
        "notes": columns(_general_notes(results)),
        "income": _income(results, index),
        "map": shapes([each for each in regions if each not in aggregates], map_file),
        "leftOut": [*kept.left_out, *thinned, *_without_results(results, every)],
    }
    overview["warnings"] = index.contents()
    parts = {name: ByRegion(rows) for name, rows in tables.items()}
    details = (
        {"findings": told[each], **{name: part[each] for name, part in parts.items()}} for each in regions
    )
    return packed(overview), list(map(packed, details))


def _tables(shown: Results, index: FlagIndex) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """And what was left out of them."""
    tables = {name: shown.table(name) for name in _COLUMNS}
    tables["intervals"] = real_intervals(tables["intervals"])
    step = max(-(-len(tables["projection"]) // limits.MOST_PROJECTED_ROWS), 1)
    tables["projection"] = limits.few_enough_steps(tables["projection"], RUN, step)
    causes = to_horizon(tables["growth_causes"], shown.settings.projection)
    tables["growth_causes"] = limits.few_enough_steps(causes, ["scenario"], step)
    for name, names in _COLUMNS.items():
        rows = tables[name] if name == "notes" else index.mark_rows(name, tables[name])
        tables[name] = rows.filter(["region", *names.split(), "flags"])
    ages, left_out = limits.few_enough_ages(shown)
    tables["age_structure"] = index.mark_rows("age_structure", ages)
    if step > 1:
        left_out.append(f"Projections are shown at one step in {step}.")
    return tables, left_out


def _mark_measures(rows: pd.DataFrame, index: FlagIndex) -> pd.DataFrame:
    """A row of measures draws on several tables, and each has its own warnings."""
    for table in dict.fromkeys(measure.table for name, measure in MEASURES.items() if name in rows):
        rows = index.mark_rows(table, rows, f"flags_{table}")
    return rows


def _findings(results: Results, shown: Results, index: FlagIndex) -> dict[str | None, list[dict[str, Any]]]:
    told, sections = defaultdict(list), list(Section)
    for finding in findings(results, shown):
        entry: dict[str, Any] = {
            "year": finding.year,
            "section": sections.index(finding.section),
            "text": finding.text,
            "basis": finding.basis,
            "flags": index.number_flags(flag_statement(finding, results.flags)),
        }
        if headline := finding.headline:
            flags = index.number_flags(flag_statement(headline, results.flags))
            entry["headline"] = headline.number, headline.words, flags
        told[finding.region].append(entry)
    return told


def _general_notes(results: Results) -> pd.DataFrame:
    notes = results.table("notes")
    return notes.loc[notes["region"].isna(), ["year", "stage", "kind", "text"]]


def _runs(projection: pd.DataFrame) -> list[dict[str, str]]:
    runs = projection[RUN].drop_duplicates().to_dict("records")
    return [{**run, "key": ".".join(run.values()), "label": run_label(**run)} for run in runs]


def _income(results: Results, index: FlagIndex) -> dict[str, Any]:
    rows = results.table("income")
    scenarios = rows["scenario"].unique()
    rows = rows[rows["scenario"].isin(scenarios[:: len(scenarios) // _MOST_INCOME_SCENARIOS + 1])]
    marked = index.mark_rows("income", rows).filter(["group", "generation", "per_capita_index", "flags"])
    return {
        "title": income_title(results),
        "region": results.settings.income and results.settings.income.region,
        "rows": columns(marked.assign(label=income_labels(rows))),
    }


def _without_results(results: Results, rows: pd.DataFrame) -> list[str]:
    lacking = sorted(set(results.table("coverage")["region"].unique()) - set(rows["region"].unique()))
    more = f" and {len(lacking) - 20:,} more" * (len(lacking) > 20)
    return [f"There is nothing to show here for {', '.join(lacking[:20])}{more}."] * bool(lacking)
