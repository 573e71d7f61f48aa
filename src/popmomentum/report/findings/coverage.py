"""How much of the sources could be analysed."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import join_with_and

_ROLES = {"population": "population", "life_tables": "mortality", "fertility": "fertility"}


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield how many region-years are complete. Sums of regions count only if there are no others."""
    rows = results.table("coverage")
    if not rows["aggregate"].all():
        rows = rows[~rows["aggregate"]]
    status = rows["status"]
    if status.empty:
        return
    if results.has_table("momentum"):
        needs = "the population, mortality and fertility that momentum needs"
    else:
        roles = [role for table, role in _ROLES.items() if results.has_table(table)]
        needs = f"usable figures for {join_with_and(roles)}"
    complete = int((status == "complete").sum())
    if complete == len(status):
        yield Finding(Section.DATA, f"Every region and year that was analysed has {needs}.")
        return
    if results.has_table("migration_balance"):
        needs += ", and no invalid figure for migration"
    text = (
        f"{complete:,} of the {len(status):,} region-years that were analysed have {needs}. The table of "
        "coverage gives the reason for each of the others."
    )
    yield Finding(Section.DATA, text)
