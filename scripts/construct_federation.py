"""Write raw/federation, four invented regions that people move between.

python scripts/construct_federation.py raw/federation
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

YEAR, STARTS = 2020, np.arange(0, 101, 5)
AGES = STARTS + 2.5
LABELS = [*(f"{start}-{start + 4}" for start in STARTS[:-1]), "100+"]
# Persons, the past growth of births, TFR, mean age at birth, a factor on mortality, and net immigrants.
REGIONS = {
    "Capital": (4_000_000, 0.002, 1.4, 32, 0.9, 22_000),
    "Coast": (2_500_000, -0.002, 1.6, 31, 1.0, 6_000),
    "Plains": (3_000_000, 0.006, 2.0, 29, 1.1, 2_000),
    "North": (500_000, 0.016, 2.6, 27, 1.5, 0),
}
MOVES = [
    [0, 21_000, 9_000, 1_500],
    [12_000, 0, 4_500, 500],
    [19_000, 11_000, 0, 1_500],
    [4_000, 1_500, 3_000, 0],
]
# Each region's in-migrants: the age at which most come, and the weight of those who come to retire.
ARRIVALS = {"Capital": (23, 0), "Coast": (29, 0.35), "Plains": (31, 0.05), "North": (26, 0)}


def bell(centre: float, spread: float) -> np.ndarray:
    return np.exp(-(((AGES - centre) / spread) ** 2) / 2)


def by_sex(region: str, **columns: np.ndarray) -> pd.DataFrame:
    cells = {"sex": np.repeat(["female", "male"], len(AGES)), "age": LABELS * 2}
    return pd.DataFrame(
        {"region": region, "year": YEAR, **cells, **{name: each.ravel() for name, each in columns.items()}}
    )


def migrants(count: float, peak: float, retiring: float) -> np.ndarray:
    shape = (bell(peak, 7) + 0.4 * np.exp(-AGES / 10) + retiring * bell(65, 5) + 0.05) * (AGES < 90)
    counts = np.round(np.tile(shape, 2) * count / (2 * shape.sum()))
    counts[counts.argmax()] += count - counts.sum()
    return counts


def main(folder: Path) -> None:
    tables: dict[str, list[pd.DataFrame]] = {"population": [], "deaths": [], "births": [], "migrants": []}
    for (region, (size, growth, tfr, mean_age, frailty, immigrants)), arriving in zip(
        REGIONS.items(), np.sum(MOVES, axis=0), strict=True
    ):
        rates = (
            frailty * np.array([[1], [1.5]]) * (0.0002 + 0.0006 * (AGES < 5) + 1e-5 * np.exp(0.105 * AGES))
        )
        persons = np.exp(-growth * AGES - 5 * (rates.cumsum(axis=1) - rates / 2)) * [[1], [1.05]]
        pattern = bell(mean_age, 5.5) * ((AGES > 15) & (AGES < 50))
        fertility = tfr * pattern / (5 * pattern.sum())
        # Over the last twenty years, births have moved to those that today's fertility gives.
        recent = 5 * (persons[0] @ fertility) / persons[:, 0].sum()
        persons *= np.interp(AGES, [0, 20], [recent, 1])
        persons = np.round(persons * size / persons.sum())
        births = by_sex(region, births=np.tile(persons[0] * fertility, 2))
        tables["population"].append(by_sex(region, population=persons))
        tables["deaths"].append(by_sex(region, deaths=persons * rates))
        tables["births"].append(births.query("sex == 'female' and births > 0").drop(columns="sex"))
        for flow, direction, scope, counts in (
            ("in-migrants", "in", "internal", migrants(arriving, *ARRIVALS[region])),
            ("net immigration", "net", "international", migrants(immigrants, 28, 0)),
        ):
            tables["migrants"].append(
                by_sex(region, migrants=counts).assign(flow=flow, direction=direction, scope=scope)
            )
    moves = pd.DataFrame(MOVES, pd.Index(REGIONS, name="origin"), pd.Index(REGIONS, name="destination"))
    tables["moves"] = [moves.stack().reset_index(name="migrants").query("migrants > 0").assign(year=YEAR)]
    folder.mkdir(parents=True, exist_ok=True)
    for name, parts in tables.items():
        pd.concat(parts).to_csv(folder / f"{name}.csv", index=False, float_format="%.0f", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
