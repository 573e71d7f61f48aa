"""What the explorer is given: an overview of all regions, and each region's rows of the tables."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.frames.latest import select_latest_by_region
from popmomentum.report import limits
from popmomentum.report.claims import AGE_CAVEATS, drop_modelled_intervals
from popmomentum.report.explorer.flag_index import FlagIndex
from popmomentum.report.explorer.packing import ColumnsByRegion, list_columns, pack
from popmomentum.report.explorer.shapes import build_map
from popmomentum.report.finding import Section, flag_statement
from popmomentum.report.findings import collect_findings
from popmomentum.report.findings.income import label_income_scenarios, write_income_title
from popmomentum.report.measures import MEASURES, MIGRATION_MEASURES, tabulate_measures
from popmomentum.report.projection_runs import RUN_KEYS, cut_at_horizon, label_run, select_leading_runs
from popmomentum.report.results import Results

_MOST_INCOME_SCENARIOS = 200
_MOST_EMPTY_REGIONS_NAMED = 20
# The tables that are packed with each region, and their columns.
_COLUMNS = {
    "intervals": "year measure lower upper",
    "spe": "year births_effect total_effect",
    "spe_flows": "year flow direction effect relative_effect modelled derived",
    "projection": "scenario migration year population median_age share_65_and_over dependency_ratio emptied",
    "growth_causes": "scenario run year change momentum fertility mortality migration",
    "fertility_projection": "scenario year tfr",
    "notes": "year kind text",
}

FindingsByRegion = dict[str | None, list[dict[str, Any]]]  # under None, those of the whole dataset


def pack_contents(results: Results, map_file: Path | None) -> tuple[str, list[str]]:
    """Return the packed overview, and each region's packed details.

    Each region is packed apart, so that the page opens only those that are chosen.
    """
    all_rows = tabulate_measures(results)
    page_rows = limits.apply_limits(results, all_rows)
    selectable = page_rows.selectable
    latest = select_latest_by_region(limits.prefer_years_with_momentum(selectable)).reset_index(drop=True)
    regions = list(latest["region"])
    shown = results.restrict_to(regions, selectable if len(selectable) < len(all_rows) else None)

    flag_index = FlagIndex(results.flags)
    tables, table_omissions = _read_tables(shown, flag_index)
    if len(page_rows.series) > len(selectable):
        tables["series"] = _mark_measures(page_rows.series, flag_index)
    findings = _group_findings(results, shown, flag_index)
    aggregates = results.aggregates
    overview = {
        "dataset": results.manifest["dataset"],
        "constructed": results.settings.constructed,
        "level": results.settings.interval_level,
        "sections": list(Section),
        "regions": [
            {"name": name, "latest": year, "aggregate": name in aggregates}
            for name, year in zip(regions, latest["year"].tolist(), strict=True)
        ],
        "first": _choose_first_region(results.choose_focus(latest), regions),
        "measures": _list_measures(results, all_rows),
        "rows": list_columns(_mark_measures(selectable, flag_index)),
        "runs": _list_runs(tables["projection"]),
        "leading": _name_leading_runs(shown),
        "agesRestOn": AGE_CAVEATS,
        "findings": findings[None],
        "notes": list_columns(_read_general_notes(results)),
        "income": _read_income(results, flag_index),
        "map": build_map([region for region in regions if region not in aggregates], map_file),
        "leftOut": [*page_rows.omissions, *table_omissions, *_name_empty_regions(results, all_rows)],
    }
    overview["warnings"] = flag_index.list_sets_and_texts()
    return pack(overview), _pack_details(regions, findings, tables)


def _pack_details(
    regions: list[str], findings: FindingsByRegion, tables: dict[str, pd.DataFrame]
) -> list[str]:
    by_region = {name: ColumnsByRegion(rows) for name, rows in tables.items()}
    details = []
    for region in regions:
        region_tables = {name: columns[region] for name, columns in by_region.items()}
        details.append(pack({"findings": findings[region], **region_tables}))
    return details


def _read_tables(shown: Results, flag_index: FlagIndex) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Return the tables that are packed by region, and sentences that say what was left out of them."""
    tables = {name: shown.table(name) for name in _COLUMNS}
    tables["intervals"] = drop_modelled_intervals(tables["intervals"])
    stride = limits.choose_projection_stride(tables["projection"])
    tables["projection"] = limits.thin_projected_years(tables["projection"], RUN_KEYS, stride)
    causes = cut_at_horizon(tables["growth_causes"], shown.settings.projection)
    tables["growth_causes"] = limits.thin_projected_years(causes, ["scenario"], stride)
    for name, columns in _COLUMNS.items():
        rows = tables[name]
        if name != "notes":
            rows = flag_index.mark_rows(name, rows)
        tables[name] = rows.filter(["region", *columns.split(), "flags"])
    ages, omissions = limits.read_age_structure(shown)
    tables["age_structure"] = flag_index.mark_rows("age_structure", ages)
    if stride > 1:
        omissions.append(f"Projections are shown at one step in {stride}.")
    return tables, omissions


def _mark_measures(rows: pd.DataFrame, flag_index: FlagIndex) -> pd.DataFrame:
    """Return rows of measures with a column of warnings for each of the tables that they draw on."""
    for table in dict.fromkeys(measure.table for name, measure in MEASURES.items() if name in rows):
        rows = flag_index.mark_rows(table, rows, f"flags_{table}")
    return rows


def _group_findings(results: Results, shown: Results, flag_index: FlagIndex) -> FindingsByRegion:
    by_region, sections = defaultdict(list), list(Section)
    for finding in collect_findings(results, shown):
        entry: dict[str, Any] = {
            "year": finding.year,
            "section": sections.index(finding.section),
            "text": finding.text,
            "basis": finding.basis,
            "flags": flag_index.number_flags(flag_statement(finding, results.flags)),
        }
        if headline := finding.headline:
            flags = flag_index.number_flags(flag_statement(headline, results.flags))
            entry["headline"] = headline.number, headline.words, flags
        by_region[finding.region].append(entry)
    return by_region


def _choose_first_region(focus: list[str], regions: list[str]) -> str | None:
    """Return the region that the page opens on: the first in focus that it holds, or else its first."""
    for region in focus:
        if region in regions:
            return region
    return regions[0] if regions else None


def _list_measures(results: Results, rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the measures in the rows. One is `modelled` if it rests on migrants not counted by age."""
    has_uncounted_ages = results.table("spe_flows", list(AGE_CAVEATS)).any(axis=None)
    modelled = MIGRATION_MEASURES if has_uncounted_ages else ()
    return [
        asdict(measure) | {"modelled": name in modelled} for name, measure in MEASURES.items() if name in rows
    ]


def _list_runs(projection: pd.DataFrame) -> list[dict[str, str]]:
    runs = projection[RUN_KEYS].drop_duplicates().to_dict("records")
    return [{**run, "key": ".".join(run.values()), "label": label_run(**run)} for run in runs]


def _name_leading_runs(shown: Results) -> dict[str, str]:
    """Return the key of the projection that is shown first, by region."""
    runs = select_leading_runs(shown.table("projection"), shown.settings.projection).drop_duplicates("region")
    return {row.region: f"{row.scenario}.{row.migration}" for row in runs.itertuples()}


def _read_general_notes(results: Results) -> pd.DataFrame:
    """Return the notes that concern every region."""
    notes = results.table("notes")
    return notes.loc[notes["region"].isna(), ["year", "stage", "kind", "text"]]


def _read_income(results: Results, flag_index: FlagIndex) -> dict[str, Any]:
    """Return the income scenarios, or an even sample of them if there are too many."""
    rows = results.table("income")
    scenarios = rows["scenario"].unique()
    stride = len(scenarios) // _MOST_INCOME_SCENARIOS + 1
    rows = rows[rows["scenario"].isin(scenarios[::stride])]
    marked = flag_index.mark_rows("income", rows).filter(["group", "generation", "per_capita_index", "flags"])
    income = results.settings.income
    return {
        "title": write_income_title(results),
        "region": income.region if income else None,
        "rows": list_columns(marked.assign(label=label_income_scenarios(rows))),
    }


def _name_empty_regions(results: Results, rows: pd.DataFrame) -> list[str]:
    """Return a sentence on the sources' regions that have no measure, if there are any."""
    regions = sorted(set(results.table("coverage")["region"].unique()) - set(rows["region"].unique()))
    if not regions:
        return []
    names = ", ".join(regions[:_MOST_EMPTY_REGIONS_NAMED])
    if len(regions) > _MOST_EMPTY_REGIONS_NAMED:
        names += f" and {len(regions) - _MOST_EMPTY_REGIONS_NAMED:,} more"
    return [f"There is nothing to show here for {names}."]
