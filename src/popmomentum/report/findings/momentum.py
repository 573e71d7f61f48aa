"""Momentum, and the rates and ages behind it."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import per_cent, persons, signed


def of_regions(results: Results) -> Iterator[Finding]:
    for row in results.table("momentum").query("sex == 'both'").itertuples():
        text = (
            f"Its total momentum was {row.total:.3f}. Had fertility moved to replacement in {row.year}, its "
            f"{persons(row.population)} people would have settled at {persons(row.s1)}."
        )
        headline = signed(row.total - 1, per_cent(row.total - 1)), "change built into its ages"
        yield Finding(Section.HEADING, text, row.region, row.year, ("momentum",), headline=headline)
