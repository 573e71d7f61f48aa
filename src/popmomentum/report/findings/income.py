"""What immigration does to income per head, in the model."""

from collections.abc import Iterator

from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = results.table("income").query("generation > 0")
    if rows.empty:
        return
    generation = rows.groupby("scenario")["generation"].max().min()
    ends = rows[rows["generation"] == generation].sort_values("per_capita_index")
    low, high = (f"{row.per_capita_index:.1f} in “{row.scenario}”" for row in ends.iloc[[0, -1]].itertuples())
    span = f"lies between {low} and {high}" if len(ends) > 1 else f"is {low}"
    text = f"In the model, income per head starts at 100, and after {20 * generation} years {span}."
    yield Finding(Section.MIGRATION, text, figures=("income",))
