"""Published figures beside ours, as the validation page shows them and the tests check them."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pandas as pd

CHECKOUT = Path(__file__).resolve().parents[2]
_MOST_LISTED = 12


@dataclass(frozen=True)
class Row:
    group: str  # the rows of a long group are summed up on the page
    figure: str
    published: float
    ours: float
    tolerance: float
    cause: str = ""  # why it misses; only a row that does miss may have one

    @property
    def difference(self) -> float:
        return abs(self.ours - self.published)

    @property
    def reproduces(self) -> bool:
        return self.difference <= self.tolerance + 1e-9


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    rows: list[Row]

    def markdown(self) -> str:
        lines = ["| Figure | Published | Ours | Within | Remark |", "|---|---|---|---|---|"]
        order = list(dict.fromkeys(row.group for row in self.rows))
        for _, members in groupby(
            sorted(self.rows, key=lambda row: order.index(row.group)), lambda row: row.group
        ):
            rows = list(members)
            sound = [row for row in rows if row.reproduces]
            if len(rows) > _MOST_LISTED and sound:
                worst = max(sound, key=lambda row: row.difference / row.tolerance)
                lines.append(_line(worst, f"The furthest of {len(sound)} that reproduce."))
                for cause in dict.fromkeys(row.cause for row in rows if not row.reproduces):
                    first, *others = (row for row in rows if not row.reproduces and row.cause == cause)
                    lines.append(
                        _line(first, cause + f" So too in {len(others)} other cells." * bool(others))
                    )
            else:
                lines += [_line(row, row.cause) for row in rows]
        return "\n".join([f"## {self.title}", "", self.text, "", *lines, ""])


def _line(row: Row, remark: str) -> str:
    published, ours, tolerance = (
        f"{each:,.0f}" if abs(each) >= 1000 else f"{each:.{digits}g}"
        for each, digits in (
            (row.published, 5),
            (row.ours, 5 if abs(row.ours) >= 100 else 4),
            (row.tolerance, 2),
        )
    )
    return (
        f"| {row.group}: {row.figure} | {published} | {ours} | {tolerance if row.reproduces else 'no'} | "
        f"{remark} |"
    )


def printed(name: str) -> pd.DataFrame:
    return pd.read_csv(CHECKOUT / "tests" / "printed" / f"{name}.csv")
