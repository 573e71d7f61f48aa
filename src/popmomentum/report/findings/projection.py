"""Where the projections lead, and why."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.runs import CAUSES, causes_of, leading
from popmomentum.report.words import listed, per_cent, persons, signed

_ORDER = "The causes are taken in the order momentum, fertility, mortality, migration, which is a convention."
_NAMES = {"mortality": "changing mortality", "fertility": "fertility away from replacement"}
_MEANINGS = {
    "momentum": "momentum: the change that its present ages would bring even at replacement fertility",
    "fertility": "fertility away from the base year's replacement level",
    "mortality": "the change in mortality",
    "migration": "migration, with the descendants of those who move",
}


def of_regions(results: Results) -> Iterator[Finding]:
    settings = results.settings.projection
    runs = leading(results.table("projection"), settings)
    shares = runs.groupby("region", observed=True)["share_65_and_over"]
    old = pd.DataFrame({"first_share": shares.first(skipna=False), "last_share": shares.last(skipna=False)})
    for row in _ends(runs, results).join(old, on="region").itertuples():
        yield _heading(row, settings)
        yield _why(row)


def _ends(runs: pd.DataFrame, results: Results) -> pd.DataFrame:
    return causes_of(runs.drop_duplicates("region", keep="last"), results.table("growth_causes"))


def _heading(row: Any, settings: Projection) -> Finding:
    text = (
        f"{_assuming(row.scenario, row.run, settings)}, its {persons(row.base_population)} people of "
        f"{row.base_year} become {persons(row.population)} by {row.year}: {_split(row)}."
    )
    if pd.notna(row.first_share) and pd.notna(row.last_share):
        first, last = per_cent(row.first_share), per_cent(row.last_share)
        text += f" The share aged 65 and over goes from {first} to {last}."
    how = f"at current rates, with {'no' if row.run == 'none' else 'current'} migration"
    if row.scenario in settings.scenarios:
        how = f"in the scenario “{row.scenario}”"
    basis = f"{_rests_on(row.scenario, settings)}This is what the assumptions imply, and no forecast."
    size = _quote("projection", row)
    headline = Headline(persons(row.population), f"people in {row.year}, {how}", [size])
    quotes = [size, _quote("growth_causes", row)]
    return Finding(
        Section.HEADING, text, row.region, None, ("growth_causes", "paths"), basis, headline, quotes
    )


def _assuming(scenario: str, migration: str, settings: Projection) -> str:
    if scenario in settings.scenarios:
        return f"In the scenario “{scenario}”"
    migrants = "no migration" if migration == "none" else "the base year's net migrants in every year"
    return f"At current fertility and mortality, with {migrants}"


def _rests_on(scenario: str, settings: Projection) -> str:
    if scenario not in settings.scenarios:
        return ""
    words = {
        "sources": "the sources' later years",
        "current": "as in the base year",
        "replacement": "at replacement",
        "trend": "the past trend",
        "none": "none",
    }
    given = settings.scenarios[scenario]
    parts = (
        f"{name.capitalize()}: {words.get(str(getattr(given, name)), 'as the scenario sets it')}. "
        for name in CAUSES[1:]
    )
    text = "".join(parts)
    if given.migration == "current" and settings.base_year is not None:
        text += "Any migrants derived from counts are those of the interval before the base year. "
    if given.departures == "rates" and given.migration != "none":
        text += "Departures are rates, and so change with the population. "
    return text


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
        f"{_MEANINGS[largest]}. That "
        f"{'adds' if size > 0 else 'takes away'} {per_cent(size / row.base_population)} of its size in "
        f"{row.base_year}."
    )
    return Finding(Section.WHY, text, row.region, None, basis=_ORDER, quotes=[_quote("growth_causes", row)])


def _quote(table: str, row: Any) -> Quote:
    return Quote(table, row.region, row.base_year, row.scenario, row.run)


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
        f"regions are larger in {year} than in {base_year}, each projected on its own. The largest cause of "
        f"change is {listed([f'{name} in {count:,}' for name, count in largest.items()])}."
    )
    if others := len(ends) - len(alike):
        text += f" That leaves out {others:,} with another base year or other assumptions."
    counted = [_quote("growth_causes", row) for row in alike.itertuples()]
    together = results.table("spatial_projection").rename(columns={"migration": "run"})
    run_keys = ["region", "scenario", "run", "base_year", "year"]
    together = together.merge(alike[[*run_keys, "base_population"]], on=run_keys)
    if len(together):
        larger = int((together["population"] > together["base_population"]).sum())
        text += f" As one system, in which their moves cancel, {larger:,} of {len(together):,} are larger."
        counted += [_quote("spatial_projection", row) for row in together.itertuples()]
    yield Finding(Section.HEADING, text, figures=("causes_by_region",), basis=_ORDER, counted=counted)
