"""Whether a region's births, deaths and migrants lead from one of its counts to the next."""

from collections.abc import Iterator

import pandas as pd

from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import persons, signed


def of_regions(results: Results) -> Iterator[Finding]:
    for row in results.table("components_of_change").dropna(subset="implied_net_migrants").itertuples():
        if row.projected:
            continue
        text = (
            f"From its count of {row.year_from} to that of {row.year_to} it changed by "
            f"{_change(row.end - row.start)}. Births less deaths give {_change(row.births - row.deaths)}"
        )
        if pd.isna(row.net_migrants) or row.derived:
            text += f", which leaves {_change(row.implied_net_migrants)} to migrants and to errors."
        else:
            text += f" and migrants {_change(row.net_migrants)}, "
            text += f"which leaves {_change(row.residual)} unexplained."
        basis = "Births or deaths come from rates, on a line between their years." if row.interpolated else ""
        quotes = [Quote("components_of_change", row.region, row.year_to, year_from=row.year_from)]
        yield Finding(Section.DATA, text, row.region, row.year_to, basis=basis, quotes=quotes)


def _change(count: float) -> str:
    return signed(count, persons(count)) if abs(count) >= 0.5 else "0"
