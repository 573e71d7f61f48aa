"""Whether a region's births, deaths and migrants lead from one of its counts to the next."""

from collections.abc import Iterator

import pandas as pd

from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import HALF_A_PERSON, format_signed_persons


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield the change between each two observed counts, and what births, deaths and migrants leave over."""
    for row in results.table("components_of_change").dropna(subset="implied_net_migrants").itertuples():
        if row.projected:
            continue
        text = (
            f"From its count of {row.year_from} to that of {row.year_to} it changed by "
            f"{_format_change(row.end - row.start)}. Births less deaths give "
            f"{_format_change(row.births - row.deaths)}"
        )
        if pd.isna(row.net_migrants) or row.derived:
            text += f", which leaves {_format_change(row.implied_net_migrants)} to migrants and to errors."
        else:
            text += f" and migrants {_format_change(row.net_migrants)}, "
            text += f"which leaves {_format_change(row.residual)} unexplained."
        basis = "Births or deaths come from rates, on a line between their years." if row.interpolated else ""
        quotes = [Quote("components_of_change", row.region, row.year_to, year_from=row.year_from)]
        yield Finding(Section.DATA, text, row.region, row.year_to, basis=basis, quotes=quotes)


def _format_change(count: float) -> str:
    return format_signed_persons(count) if abs(count) >= HALF_A_PERSON else "0"
