"""Print the tables of docs/census-methods.md: the errors left in countries that are spoiled, then mended."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from published.section import CHECKOUT
from world_counts import KEYS, as_sources, results, world_counts

from popmomentum import analyze

YEARS = (2000, 2010)
Spoiler = Callable[[pd.DataFrame], pd.DataFrame]


def heaped(counts: pd.DataFrame, upwards: float = 0.5) -> pd.DataFrame:
    """A seventh of those aged 25-29, 35-39, ..., 65-69 are counted in the groups on either side."""
    moved = counts["population"] / 7 * (counts["age"].between(25, 65) & (counts["age"] % 10 == 5))
    gained = upwards * moved.shift(fill_value=0) + (1 - upwards) * moved.shift(-1, fill_value=0)
    return counts.assign(population=counts["population"] - moved + gained)


def without_children(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.assign(population=counts["population"] * np.where(counts["age"] < 5, 0.9, 1))


def without_deaths(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.assign(deaths=counts["deaths"] * np.where(counts["age"] >= 15, 0.7, 1))


def with_all_three(counts: pd.DataFrame) -> pd.DataFrame:
    return heaped(without_children(without_deaths(counts)))


EVERY_STEP = {"smoothing": "arriaga", "children": True, "deaths": "growth_balance"}
CASES: dict[str, tuple[Spoiler, dict[str, Any]]] = {
    "Heaping; `arriaga`": (heaped, {"smoothing": "arriaga"}),
    "Heaping; `un`": (heaped, {"smoothing": "un"}),
    "Heaping; `strong`": (heaped, {"smoothing": "strong"}),
    "Heaping upwards only; `arriaga`": (partial(heaped, upwards=1), {"smoothing": "arriaga"}),
    "Children; `children`": (without_children, {"children": True}),
    "Deaths; `growth_balance`": (without_deaths, {"deaths": "growth_balance"}),
    "Deaths; the same, with migrants": (without_deaths, {"deaths": "growth_balance"}),
    "Deaths; `extinct_generations`": (without_deaths, {"deaths": "extinct_generations"}),
    "All three; all three": (with_all_three, EVERY_STEP),
    "None; `arriaga`": (pd.DataFrame.copy, {"smoothing": "arriaga"}),
    "None; `children`": (pd.DataFrame.copy, {"children": True}),
    "None; `growth_balance`": (pd.DataFrame.copy, {"deaths": "growth_balance"}),
}
MEASURES = {
    "e0_female": (2, 0.1),
    "total": (3, 0.005),
    "misplaced": (2, 0.1),
}  # digits, and what counts as harm


def errors(counts: pd.DataFrame, truth: dict[str, pd.DataFrame], **settings: Any) -> pd.DataFrame:
    """At the second census: the errors of women's e0 and of momentum, and the per cent at a wrong age."""
    tables = analyze(**as_sources(counts), **settings, intervals=False)
    persons, true = (each["population"].set_index([*KEYS, "age"])["population"] for each in (tables, truth))
    misplaced = 50 * (persons - true).abs().groupby(KEYS[:2]).sum() / true.groupby(KEYS[:2]).sum()
    found = (results(tables) - results(truth)).abs().assign(misplaced=misplaced)
    return found.xs(YEARS[1], level="year")[list(MEASURES)]


def main() -> None:
    counts = world_counts(YEARS)
    truth = analyze(**as_sources(counts), intervals=False)
    migration = pd.read_csv(CHECKOUT / "raw" / "world" / "migration.csv.gz").query("year in @YEARS")
    unmended = {spoil: errors(spoil(counts), truth) for spoil in {spoil for spoil, _ in CASES.values()}}
    mended = {
        name: errors(spoil(counts), truth, census=census, migration=migration if "migrants" in name else None)
        for name, (spoil, census) in CASES.items()
    }
    for measure, (digits, harm) in MEASURES.items():
        print("\n| Fault; setting | Median | 90th percentile | Harmed | Worst harm |\n|---|---|---|---|---|")
        for name, (spoil, _) in CASES.items():
            both = pd.DataFrame({"before": unmended[spoil][measure], "after": mended[name][measure]})
            if both.max(axis=None) > 1e-9:
                worse = both["after"] - both["before"]
                rows = (both.median(), both.quantile(0.9), both.loc[worse.idxmax()])
                median, high, worst = (" → ".join(f"{each:.{digits}f}" for each in row) for row in rows)
                harmed = (worse > harm).sum()
                example = f"{worse.idxmax()}, {worst}" if harmed else ""
                print(f"| {name} | {median} | {high} | {harmed} | {example} |")


if __name__ == "__main__":
    main()
