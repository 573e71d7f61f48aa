"""Write raw/example, a constructed census, from Canada's 1990 figures in raw/world.

python scripts/construct_example.py raw/world raw/example
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

# Verma, Loh, Dai and Ford, "Fertility Projections for Canada, Provinces and Territories, 1993-2016", 2.1.1.
OVERALL_RATE = 0.034
PRINTED_RATES = [
    ("female", 5, 14, 0.043),
    ("female", 20, 24, 0.074),
    ("female", 25, 34, 0.040),
    ("male", 20, 24, 0.090),
    ("male", 25, 34, 0.073),
]
# Invented: emigrants per net migrant, and weights by five-year age group from 0-4 to 75-79.
EMIGRANTS_PER_NET_MIGRANT = 0.25
AGE_WEIGHTS = {
    "immigrants": [7, 7, 7, 8, 11, 16, 14, 10, 6, 4, 3, 2.5, 2, 1.3, 0.8, 0.4],
    "emigrants": [6, 7, 6, 6, 8, 15, 16, 12, 9, 6, 3, 2, 1.5, 1.2, 0.8, 0.5],
}


def canada_1990(world: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(world / f"{name}.csv.gz", dtype={"age": str}).query(
        "region == 'Canada' and year == 1990"
    )
    return table.reset_index(drop=True)


def undercoverage() -> pd.DataFrame:
    rows = [
        ("", "", OVERALL_RATE),
        *((sex, f"{first}-{last}", rate) for sex, first, last, rate in PRINTED_RATES),
    ]
    return pd.DataFrame(
        [("Canada", 1990, *row) for row in rows], columns=["region", "year", "sex", "age", "rate"]
    )


def census(true: pd.DataFrame) -> pd.DataFrame:
    start = true["age"].str.extract(r"(\d+)")[0].astype(int)
    rate = pd.Series(OVERALL_RATE, true.index)
    for sex, first, last, printed in PRINTED_RATES:
        rate[(true["sex"] == sex) & start.between(first, last)] = printed
    return true.assign(population=true["population"] * (1 - rate))


def deaths(rates: pd.DataFrame, true: pd.DataFrame) -> pd.DataFrame:
    persons = true.set_index(["sex", "age"])["population"]
    group = rates["age"].replace({"0": "0-4", "1-4": "0-4"})
    share = rates["age"].map({"0": 0.2, "1-4": 0.8}).fillna(1)
    exposure = persons.loc[list(zip(rates["sex"], group, strict=True))].to_numpy() * share
    return rates.assign(deaths=rates["mx"] * exposure).drop(columns="mx")


def births(rates: pd.DataFrame, true: pd.DataFrame, crude_rate: float) -> pd.DataFrame:
    women = true[true["sex"] == "female"].set_index("age")["population"]
    counts = rates["asfr"] * women[rates["age"]].to_numpy()
    return rates.assign(births=counts * crude_rate * true["population"].sum() / counts.sum()).drop(
        columns="asfr"
    )


def migrants(true: pd.DataFrame, net_rate: float) -> pd.DataFrame:
    net = net_rate * true["population"].sum()
    flows = []
    for flow, direction, total in (
        ("immigrants", "in", net * (1 + EMIGRANTS_PER_NET_MIGRANT)),
        ("emigrants", "out", net * EMIGRANTS_PER_NET_MIGRANT),
    ):
        weights = np.pad(AGE_WEIGHTS[flow], (0, len(true) // 2 - len(AGE_WEIGHTS[flow])))
        counts = np.tile(weights, 2) * total / (2 * weights.sum())
        flows.append(
            true.drop(columns="population").assign(
                flow=flow, direction=direction, scope="international", migrants=counts
            )
        )
    return pd.concat(flows)


def main(world: Path, folder: Path) -> None:
    true = canada_1990(world, "population")
    counts = {
        "census": census(true),
        "deaths": deaths(canada_1990(world, "mortality"), true),
        "births": births(
            canada_1990(world, "fertility"), true, canada_1990(world, "births")["crude_birth_rate"][0]
        ),
        "migrants": migrants(true, canada_1990(world, "migration")["migration_rate"][0]),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in counts.items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.0f", lineterminator="\n")
    undercoverage().to_csv(folder / "undercoverage.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
