"""How much of the sources could be analysed."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = results.table("coverage")
    status = rows.loc[~rows["aggregate"] | rows["aggregate"].all(), "status"]
    complete = int((status == "complete").sum())
    if complete < len(status):
        text = (
            f"{complete:,} of the {len(status):,} region-years in the sources have all that momentum needs. "
            "The table of coverage gives the reason for each of the others."
        )
        yield Finding(Section.DATA, text)
    elif complete:
        yield Finding(Section.DATA, "Every region and year in the sources has complete results.")
