"""The level and timing of fertility, and its scenarios."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import listed

_MOST_SCENARIOS = 6


def of_regions(results: Results) -> Iterator[Finding]:
    if not results.has("intrinsic_rates"):
        for row in results.table("fertility_moments").dropna(subset="tfr").itertuples():
            timing = f", at a mean age of {row.mean_age:.1f}" if row.mean_age > 0 else ""
            text = f"At the rates of {row.year}, a woman has {row.tfr:.2f} children{timing}."
            headline = f"{row.tfr:.2f}", "children per woman"
            yield Finding(Section.HEADING, text, row.region, row.year, ("fertility_trends",), "", headline)
    for region, paths in results.table("fertility_projection").groupby("region", observed=True):
        ends = paths[paths["year"] == paths["year"].max()].sort_values("tfr")[:_MOST_SCENARIOS]
        levels = listed([f"{row.tfr:.2f} in the scenario “{row.scenario}”" for row in ends.itertuples()])
        text = f"By {ends['year'].iloc[0]}, children per woman are projected to be {levels}."
        basis = "The scenarios are assumptions, not forecasts."
        yield Finding(Section.HEADING, text, region, None, ("fertility_projection",), basis)
