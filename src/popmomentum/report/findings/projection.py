"""Where the projections lead, and why."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote
from popmomentum.report.projection_runs import CAUSES, join_causes, select_leading_runs
from popmomentum.report.results import Results
from popmomentum.report.words import (
    HALF_A_PERSON,
    format_per_cent,
    format_persons,
    format_signed_persons,
    join_with_and,
)

_ORDER_CAVEAT = (
    "The causes are taken in the order momentum, fertility, mortality, migration, which is a convention."
)
_CAUSE_NAMES = {"mortality": "changing mortality", "fertility": "fertility away from replacement"}
_CAUSE_MEANINGS = {
    "momentum": "momentum: the change that its present ages would bring even at replacement fertility",
    "fertility": "fertility away from the base year's replacement level",
    "mortality": "the change in mortality",
    "migration": "migration, with the descendants of those who move",
}
# The words for a scenario's setting of fertility, mortality or migration.
_ASSUMPTIONS = {
    "sources": "the sources' later years",
    "current": "as in the base year",
    "replacement": "at replacement",
    "trend": "the past trend",
    "none": "none",
}
_COMPARABLE_KEYS = ["scenario", "run", "base_year", "year"]


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield where each region's leading run ends, and the largest cause of its change."""
    settings = results.settings.projection
    runs = select_leading_runs(results.table("projection"), settings)
    by_region = runs.groupby("region", observed=True)["share_65_and_over"]
    shares = pd.DataFrame(
        {"first_share": by_region.first(skipna=False), "last_share": by_region.last(skipna=False)}
    )
    for row in _join_final_causes(runs, results).join(shares, on="region").itertuples():
        yield _describe_outcome(row, settings)
        yield _describe_largest_cause(row)


def _join_final_causes(runs: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Return each region's last year of its run, with the causes of its change since the base year."""
    return join_causes(runs.drop_duplicates("region", keep="last"), results.table("growth_causes"))


def _describe_outcome(row: Any, settings: Projection) -> Finding:
    text = (
        f"{_write_opening(row.scenario, row.run, settings)}, its {format_persons(row.base_population)} "
        f"people of {row.base_year} become {format_persons(row.population)} by {row.year}: "
        f"{_list_causes(row)}."
    )
    if pd.notna(row.first_share) and pd.notna(row.last_share):
        first, last = format_per_cent(row.first_share), format_per_cent(row.last_share)
        text += f" The share aged 65 and over goes from {first} to {last}."
    basis = "This is what the assumptions imply, and no forecast."
    if row.scenario in settings.scenarios:
        condition = f"in the scenario “{row.scenario}”"
        basis = _write_assumptions(row.scenario, settings) + basis
    elif row.run == "none":
        condition = "at current rates, with no migration"
    else:
        condition = "at current rates, with current migration"
    size_quote = _quote_run("projection", row)
    return Finding(
        Section.HEADING,
        text,
        row.region,
        figures=("growth_causes", "paths"),
        basis=basis,
        headline=Headline(format_persons(row.population), f"people in {row.year}, {condition}", [size_quote]),
        quotes=[size_quote, _quote_run("growth_causes", row)],
    )


def _write_opening(scenario: str, migration: str, settings: Projection) -> str:
    """Return the words with which a sentence says which run it is about."""
    if scenario in settings.scenarios:
        return f"In the scenario “{scenario}”"
    migrants = "no migration" if migration == "none" else "the base year's net migrants in every year"
    return f"At current fertility and mortality, with {migrants}"


def _write_assumptions(name: str, settings: Projection) -> str:
    """Return sentences on what a scenario of the config assumes, each followed by a space."""
    scenario = settings.scenarios[name]
    text = ""
    for component in ("fertility", "mortality", "migration"):
        assumption = _ASSUMPTIONS.get(str(getattr(scenario, component)), "as the scenario sets it")
        text += f"{component.capitalize()}: {assumption}. "
    if scenario.migration == "current" and settings.base_year is not None:
        text += "Any migrants derived from counts are those of the interval before the base year. "
    if scenario.departures == "rates" and scenario.migration != "none":
        text += "Departures are rates, and so change with the population. "
    return text


def _list_causes(row: Any) -> str:
    """Return words for what momentum adds, and each other cause that does not round to nobody."""
    parts = []
    for cause in CAUSES:
        size = getattr(row, cause)
        if cause == "momentum" or abs(size) >= HALF_A_PERSON:
            parts.append(f"{format_signed_persons(size)} from {_CAUSE_NAMES.get(cause, cause)}")
    return join_with_and(parts)


def _describe_largest_cause(row: Any) -> Finding:
    cause = max(CAUSES, key=lambda name: abs(getattr(row, name)))
    size = getattr(row, cause)
    verb = "adds" if size > 0 else "takes away"
    text = (
        f"The largest cause of its change to {row.year} is {_CAUSE_MEANINGS[cause]}. That {verb} "
        f"{format_per_cent(size / row.base_population)} of its size in {row.base_year}."
    )
    quotes = [_quote_run("growth_causes", row)]
    return Finding(Section.WHY, text, row.region, basis=_ORDER_CAVEAT, quotes=quotes)


def _quote_run(table: str, row: Any) -> Quote:
    return Quote(table, row.region, row.base_year, row.scenario, row.run)


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield how many regions grow and why, projected on their own and, if that was done, as one system."""
    settings = results.settings.projection
    rows = results.table("projection")
    runs = select_leading_runs(rows[~rows["region"].isin(results.aggregates)], settings)
    ends = _join_final_causes(runs, results)
    if len(ends) < 2:
        return
    # Only regions under the same assumptions, over the same years, can be added up.
    groups = ends.groupby(_COMPARABLE_KEYS, observed=True)
    (scenario, run, base_year, year), comparable = max(groups, key=lambda group: len(group[1]))
    growing = int((comparable["change"] > 0).sum())
    cause_counts = comparable[list(CAUSES)].abs().idxmax(axis=1).value_counts()
    causes = [f"{cause} in {count:,}" for cause, count in cause_counts.items()]
    text = (
        f"{_write_opening(scenario, run, settings)}, {growing:,} of {len(comparable):,} regions are larger "
        f"in {year} than in {base_year}, each projected on its own. The largest cause of change is "
        f"{join_with_and(causes)}."
    )
    if len(comparable) < len(ends):
        other_count = len(ends) - len(comparable)
        text += f" That leaves out {other_count:,} with another base year or other assumptions."
    counted = [_quote_run("growth_causes", row) for row in comparable.itertuples()]
    joint = _read_joint_projection(results, comparable)
    if len(joint):
        growing = int((joint["population"] > joint["base_population"]).sum())
        text += f" As one system, in which their moves cancel, {growing:,} of {len(joint):,} are larger."
        counted += [_quote_run("spatial_projection", row) for row in joint.itertuples()]
    yield Finding(Section.HEADING, text, figures=("causes_by_region",), basis=_ORDER_CAVEAT, counted=counted)


def _read_joint_projection(results: Results, ends: pd.DataFrame) -> pd.DataFrame:
    """Return the multiregional projection's rows for the same regions, runs and years as `ends`."""
    keys = ["region", *_COMPARABLE_KEYS]
    rows = results.table("spatial_projection").rename(columns={"migration": "run"})
    return rows.merge(ends[[*keys, "base_population"]], on=keys)
