"""How often the 95% intervals hold the truth, in simulated copies of the example population.

`python scripts/interval_coverage.py` prints the table of docs/uncertainty.md.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from popmomentum import analyze

EXAMPLE = Path(__file__).resolve().parents[1] / "raw" / "example"


def coverage(size: int, copies: int, seed: int = 0) -> pd.Series:
    """By measure, for a population of this size whose births and deaths are drawn as Poisson counts."""
    random = np.random.default_rng(seed)
    persons, deaths, births = (
        pd.read_csv(EXAMPLE / f"{name}.csv") for name in ("census", "deaths", "births")
    )
    scale = size / persons["population"].sum()

    def copied(frame: pd.DataFrame, column: str, drawn: bool) -> pd.DataFrame:
        """Copy 0 has the expected counts, and so the true rates."""
        counts = np.tile(scale * frame[column].to_numpy(), (copies + 1, 1))
        if drawn:
            counts[1:] = random.poisson(counts[1:])
        rows = frame.iloc[np.tile(np.arange(len(frame)), copies + 1)]
        return rows.assign(region=np.repeat(np.arange(copies + 1), len(frame)), **{column: counts.ravel()})

    intervals = analyze(
        population=copied(persons, "population", drawn=False),
        mortality=copied(deaths, "deaths", drawn=True),
        fertility=copied(births, "births", drawn=True),
        on_invalid="skip",
    )["intervals"]
    truth = intervals[intervals["region"] == "0"].set_index("measure")["estimate"]
    drawn = intervals[intervals["region"] != "0"]
    held = drawn["measure"].map(truth).between(drawn["lower"], drawn["upper"])
    return held.groupby(drawn["measure"], sort=False).mean()


if __name__ == "__main__":
    sizes = (1_000, 2_000, 5_000, 10_000, 20_000, 1_000_000)
    table = pd.DataFrame({f"{size:,}": coverage(size, 5_000) for size in sizes})
    print(f"| Population | {' | '.join(table.columns)} |\n|{'---|' * (len(sizes) + 1)}")
    for measure, shares in table.iterrows():
        print(f"| `{measure}` | {' | '.join(f'{100 * share:.1f}' for share in shares)} |")
