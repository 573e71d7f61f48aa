"""Where the projections lead, and why."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.runs import CAUSES, causes_of, leading
from popmomentum.report.words import listed, per_cent, persons, signed

_ORDER = "The causes are taken in the order momentum, fertility, mortality, migration, which is a convention."
_NAMES = {"mortality": "changing mortality", "fertility": "fertility away from replacement"}
_MEANINGS = {
    "momentum": "momentum: the change that its present ages would bring even at replacement fertility",
    "fertility": "fertility, which is {side} replacement on the whole",
    "mortality": "the change in mortality",
    "migration": "migration, with the children and grandchildren of those who move",
}
_TARGETS = {
    "total": "its size",
    "working_ages": "the number aged 15 to 64",
    "support_ratio": "the ratio of those aged 15 to 64 to the old",
}


def of_regions(results: Results) -> Iterator[Finding]:
    settings = results.settings.projection
    runs = leading(results.table("projection"), settings)
    ends = _ends(runs, results).merge(
        runs.drop_duplicates("region", keep="last")[["region", "share_65_and_over"]]
    )
    for row, first in zip(ends.itertuples(), runs.drop_duplicates("region").itertuples(), strict=False):
        yield _heading(row, first, settings)
        yield _why(row)
    yield from _replacement(
        runs[~runs["region"].isin(results.aggregates)], results.table("replacement_migration")
    )


def _ends(runs: pd.DataFrame, results: Results) -> pd.DataFrame:
    return causes_of(runs.drop_duplicates("region", keep="last"), results.table("growth_causes"))


def _heading(row: Any, first: Any, settings: Projection) -> Finding:
    text = (
        f"{_assuming(row.scenario, row.run, settings)}, its {persons(row.base_population)} people of "
        f"{row.base_year} become {persons(row.population)} by {row.year}: {_split(row)}."
    )
    if pd.notna(row.share_65_and_over):
        shares = per_cent(first.share_65_and_over), per_cent(row.share_65_and_over)
        text += " Those aged 65 and over go from {} to {} of all.".format(*shares)
    how = f"in the scenario “{row.scenario}”" if row.scenario in settings.scenarios else "at current rates"
    basis = f"{_rests_on(row.scenario, settings)}This is what the assumptions imply, and no forecast."
    headline = persons(row.population), f"people in {row.year}, {how}"
    return Finding(Section.HEADING, text, row.region, None, ("growth_causes", "paths"), basis, headline)


def _assuming(scenario: str, migration: str, settings: Projection) -> str:
    if scenario in settings.scenarios:
        return f"In the scenario “{scenario}”"
    return f"At current fertility and mortality, with {'no' if migration == 'none' else 'current'} migration"


def _rests_on(scenario: str, settings: Projection) -> str:
    if scenario not in settings.scenarios:
        return ""
    words = {
        "sources": "the sources' later years",
        "current": "as in the base year",
        "replacement": "at replacement",
        "trend": "its own past trend",
        "none": "none",
    }
    given = settings.scenarios[scenario]
    parts = (
        f"{name.capitalize()}: {words.get(str(getattr(given, name)), 'as the scenario sets it')}. "
        for name in CAUSES[1:]
    )
    return "".join(parts)


def _split(row: Any) -> str:
    sizes = {
        name: getattr(row, name) for name in CAUSES if name == "momentum" or abs(getattr(row, name)) >= 0.5
    }
    return listed(
        [f"{signed(size, persons(size))} from {_NAMES.get(name, name)}" for name, size in sizes.items()]
    )


def _why(row: Any) -> Finding:
    largest = max(CAUSES, key=lambda name: abs(getattr(row, name)))
    size = getattr(row, largest)
    text = (
        f"The largest cause of its change to {row.year} is "
        f"{_MEANINGS[largest].format(side='above' if size > 0 else 'below')}. That "
        f"{'adds' if size > 0 else 'takes away'} {per_cent(size / row.base_population)} of its size in "
        f"{row.base_year}."
    )
    return Finding(Section.WHY, text, row.region, None, basis=_ORDER)


def _replacement(runs: pd.DataFrame, table: pd.DataFrame) -> Iterator[Finding]:
    keys = ["region", "scenario"]
    rows = table.merge(runs[keys].drop_duplicates())
    years = rows.groupby("region", observed=True)["year"]
    rows = rows.assign(first=years.transform("min"), last=years.transform("max")).query("year < last")
    means = rows.groupby(["region", "first", "last", "arrival_ages", "target"], observed=True)["net_migrants"]
    for (region, first, last, ages), needs in means.mean(skipna=False).unstack().to_dict("index").items():
        parts = [
            f"{persons(needs[name])} to hold {what}" for name, what in _TARGETS.items() if needs[name] >= 0.5
        ]
        if parts:
            text = f"From {first} to {last} it would take, in net migrants a year, about {listed(parts)}."
            whose = "a model's ages" if ages == "model" else "the ages of its present arrivals"
            basis = f"The migrants have {whose}. Each figure is a mean, in place of any other migration."
            yield Finding(Section.MIGRATION, text, region, None, basis=basis)


def of_dataset(results: Results) -> Iterator[Finding]:
    settings, rows = results.settings.projection, results.table("projection")
    ends = _ends(leading(rows[~rows["region"].isin(results.aggregates)], settings), results)
    if len(ends) < 2:
        return
    # Only regions under the same assumptions, over the same years, can be added up.
    (scenario, run, base_year, year), alike = max(
        ends.groupby(["scenario", "run", "base_year", "year"], observed=True), key=lambda group: len(group[1])
    )
    largest = alike[list(CAUSES)].abs().idxmax(axis=1).value_counts()
    text = (
        f"{_assuming(scenario, run, settings)}, {int((alike['change'] > 0).sum()):,} of {len(alike):,} "
        f"regions grow from {base_year} to {year}. The largest cause of change is "
        f"{listed([f'{name} in {count:,}' for name, count in largest.items()])}."
    )
    yield Finding(Section.HEADING, text, figures=("causes_by_region",), basis=_ORDER)
