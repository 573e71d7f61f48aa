"""Print the table of docs/limits.md: the error in e0 when the world's death rates close early."""

import pandas as pd
from published.datasets import default

from popmomentum import analyze

KEYS = ["region", "year", "sex"]


def life_expectancy(life_tables: pd.DataFrame) -> pd.Series:
    return life_tables.query("age == 0").set_index(KEYS)["ex"]


world = default("world")
rates = world["life_tables"][[*KEYS, "age", "mx"]]
counted = rates.merge(world["population"]).assign(deaths=lambda rows: rows["mx"] * rows["population"])

print("| Open group | 10th percentile | Median | 90th percentile |\n|---|---|---|---|")
for age in (60, 65, 70, 80):
    old = counted[counted["age"] >= age].groupby(KEYS)[["deaths", "population"]].sum()
    last = (old["deaths"] / old["population"]).rename("mx").reset_index().assign(age=age)
    cut = analyze(mortality=pd.concat([rates[rates["age"] < age], last]))["life_tables"]
    errors = (life_expectancy(cut) - life_expectancy(world["life_tables"])).quantile([0.1, 0.5, 0.9])
    print(f"| {age}+ | {' | '.join(f'{error:+.2f}' for error in errors)} |")
