"""How much of the sources could be analysed."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import listed

_ROLES = {"population": "population", "life_tables": "mortality", "fertility": "fertility"}


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = results.table("coverage")
    status = rows.loc[~rows["aggregate"] | rows["aggregate"].all(), "status"]
    if status.empty:
        return
    needs = "the population, mortality and fertility that momentum needs"
    if not results.has("momentum"):
        needs = f"usable figures for {listed([role for table, role in _ROLES.items() if results.has(table)])}"
    complete = int((status == "complete").sum())
    if complete == len(status):
        yield Finding(Section.DATA, f"Every region and year that was analysed has {needs}.")
        return
    if results.has("migration_balance"):
        needs += ", and no invalid figure for migration"
    text = (
        f"{complete:,} of the {len(status):,} region-years that were analysed have {needs}. The table of "
        "coverage gives the reason for each of the others."
    )
    yield Finding(Section.DATA, text)
