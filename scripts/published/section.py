"""Published figures beside ours, as the validation page shows them and the tests check them."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

CHECKOUT = Path(__file__).resolve().parents[2]
_MOST_LISTED = 5
WORDS = {
    "e0_female": "women's life expectancy",
    "e0_male": "men's life expectancy",
    "tfr": "TFR",
    "grr": "GRR",
    "nrr": "NRR",
    "replacement_grr": "replacement GRR",
    "mean_age_childbearing": "mean age of childbearing",
    "generations": "generations alive at once",
    "ratio": "SPE over population",
    "total": "total momentum",
    "stable": "stable momentum",
    "nonstable": "nonstable momentum",
    "very_old_share": "share of the old who are over 80",
    "working_age_birth_rate": "entries to the working ages",
    "current_fertility": "current fertility, closed",
    "replacement_fertility": "replacement fertility, closed",
    "fill_the_gap": "fill-the-gap fertility",
    "per_capita_index": "income per head",
    "weighted_per_capita_index": "income per head, with children weighted",
    "replacement_in_migration": "replacement in-migration",
    "fill_the_gap_births": "fill-the-gap births",
    "income_index": "income",
    "population_index": "population",
}


def in_words(name: str) -> str:
    return WORDS.get(name, name.replace("_", " "))


def from_printed(places: int, inputs: int) -> float:
    """The tolerance of a figure worked out from others that are printed to as many places."""
    return (1 + inputs) * 0.5 / 10**places


def from_other_data(published: float, places: int, in_years: bool = False) -> float:
    """The tolerance of a figure worked out from other data than the paper's."""
    return 0.5 / 10**places + (0.005 if in_years else 0.01) * abs(published)


def guess(cause: str) -> str:
    return f"A guess: {cause}"


@dataclass(frozen=True)
class Row:
    group: str  # the rows of a long group are summed up on the page
    figure: str
    published: float
    ours: float
    tolerance: float
    cause: str = ""  # shown if it misses

    @property
    def difference(self) -> float:
        return abs(self.ours - self.published)

    @property
    def reproduces(self) -> bool:
        return bool(self.difference <= self.tolerance + 1e-9)


@dataclass(frozen=True)
class Section:
    paper: str
    text: str
    rows: list[Row]

    def markdown(self) -> str:
        lines = ["| Figure | Published | Ours | Tolerance | Met | Remark |", "|---|---|---|---|---|---|"]
        for group in dict.fromkeys(row.group for row in self.rows):
            rows = [row for row in self.rows if row.group == group]
            sound, missed = ([row for row in rows if row.reproduces is each] for each in (True, False))
            if len(sound) > 2:
                worst = max(sound, key=lambda row: row.difference / row.tolerance)
                lines.append(_line(worst, f"The furthest of {len(sound)} that meet it."))
            else:
                lines += [_line(row, "") for row in sound]
            for cause in dict.fromkeys(row.cause for row in missed):
                alike = sorted((row for row in missed if row.cause == cause), key=lambda row: -row.difference)
                if len(alike) > _MOST_LISTED:
                    lines.append(_line(alike[0], f"The furthest of {len(alike)}. {cause}"))
                else:
                    lines += [_line(row, "As above." if at else cause) for at, row in enumerate(alike)]
        return "\n".join([self.text, "", *lines, ""])


def _line(row: Row, remark: str) -> str:
    published, ours, tolerance = (
        f"{each:,.0f}" if abs(each) >= 100 * 10 ** (digits > 2) else f"{each:.{digits}g}"
        for each, digits in ((row.published, 5), (row.ours, 4 + (abs(row.ours) >= 100)), (row.tolerance, 2))
    )
    name, met = f"{row.group[0].upper()}{row.group[1:]}: {row.figure}", "yes" if row.reproduces else "**no**"
    return f"| {name} | {published} | {ours} | {tolerance} | {met} | {remark} |"


def printed(name: str) -> pd.DataFrame:
    return pd.read_csv(CHECKOUT / "tests" / "printed" / f"{name}.csv")
