"""What a year's births and migrants add to the SPE."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import persons


def of_regions(results: Results) -> Iterator[Finding]:
    for row in results.table("spe").itertuples():
        way = "raised" if row.births_effect >= 0 else "lowered"
        text = f"The births of {row.year} {way} the SPE by {persons(row.births_effect)}."
        yield Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",))
