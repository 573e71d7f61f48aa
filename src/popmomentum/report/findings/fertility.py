"""The level and timing of fertility, and its scenarios."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import join_with_and, name_year

_MOST_SCENARIOS = 6


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield the level of fertility, unless the findings on momentum give it, and where its scenarios end."""
    if not results.has_table("intrinsic_rates"):
        for row in results.table("fertility_moments").dropna(subset="tfr").itertuples():
            yield _describe_level(row)
    for region, paths in results.table("fertility_projection").groupby("region", observed=True):
        yield _describe_scenarios(region, paths)


def _describe_level(row: Any) -> Finding:
    timing = f", at a mean age of {row.mean_age:.1f}" if row.mean_age > 0 else ""
    text = (
        f"At the rates of {name_year(row.year, row.projected)}, a woman has {row.tfr:.2f} children{timing}."
    )
    quotes = [Quote("fertility_moments", row.region, row.year)]
    headline = Headline(f"{row.tfr:.2f}", "children per woman", quotes)
    return Finding(
        Section.HEADING, text, row.region, row.year, ("fertility_trends",), headline=headline, quotes=quotes
    )


def _describe_scenarios(region: str, paths: pd.DataFrame) -> Finding:
    first_year, last_year = int(paths["year"].min()), int(paths["year"].max())
    ends = list(paths[paths["year"] == last_year].sort_values("tfr").itertuples())
    is_too_many = len(ends) > _MOST_SCENARIOS
    quoted = [ends[0], ends[-1]] if is_too_many else ends
    levels = join_with_and([f"{row.tfr:.2f} in the scenario “{row.scenario}”" for row in quoted])
    if is_too_many:
        levels += f", the lowest and the highest of {len(ends):,}"
    return Finding(
        Section.HEADING,
        f"By {last_year}, children per woman are projected to be {levels}.",
        region,
        figures=("fertility_projection",),
        basis="The scenarios are assumptions, not forecasts.",
        quotes=[
            Quote("fertility_projection", region, last_year, row.scenario, year_from=first_year)
            for row in quoted
        ],
    )
