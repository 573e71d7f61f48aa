"""Print the table of docs/limits.md: the error in women's e0 when the countries of 2020 close early."""

import pandas as pd
from world_counts import KEYS, as_sources, on_groups, world_counts

from popmomentum import analyze


def life_expectancy(open_age: int, counted: bool) -> tuple[pd.Series, pd.Series]:
    """Women's by country, and the countries that are warned of it."""
    counts = on_groups(world_counts((2020,)).query("sex == 'female'"), [0, 1, *range(5, open_age + 1, 5)])
    rates = counts[[*KEYS, "age"]].assign(mx=counts["deaths"] / counts["population"])
    tables = analyze(**as_sources(counts) | {"fertility": None}) if counted else analyze(mortality=rates)
    warned = tables["notes"].query("text.str.contains('e0 may be off')")["region"]
    return tables["life_tables"].query("age == 0").set_index("region")["ex"], warned


truth = life_expectancy(100, counted=False)[0]
print("| Open group | Given | 90th percentile | Worst | Off by over a year | Warned | Worst unwarned |")
print("|---|---|---|---|---|---|---|")
for age in (85, 80, 75, 70, 65):
    for given, counted in (("Counts", True), ("Rates alone", False)):
        found, warned = life_expectancy(age, counted)
        errors = (found - truth).abs()
        unwarned = errors.drop(warned)
        cells = [f"{errors.quantile(0.9):.2f}", f"{errors.max():.2f}", (errors > 1).sum(), warned.nunique()]
        worst = f"{unwarned.max():.2f}" if len(unwarned) else ""
        print(f"| {age}+ | {given} | {' | '.join(map(str, cells))} | {worst} |")
