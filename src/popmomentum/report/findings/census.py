"""How good the count is."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results


def of_regions(results: Results) -> Iterator[Finding]:
    effects = results.table("undercoverage_effect")
    for row in effects.query("measure == 'tfr' and abs(relative_difference) > 5e-4").itertuples():
        way = "overstated" if row.difference > 0 else "understated"
        text = (
            f"Without the adjustment for people whom the count missed, fertility would be {way} by "
            f"{abs(row.relative_difference):.1%}."
        )
        yield Finding(Section.DATA, text, row.region, row.year)
