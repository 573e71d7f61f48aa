"""The default dataset's countries as counts of persons, deaths and births, to regroup and to spoil."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from published.section import CHECKOUT

from popmomentum import analyze

KEYS = ["region", "year", "sex"]


def on_groups(counts: pd.DataFrame, starts: Sequence[int]) -> pd.DataFrame:
    grouped = counts.assign(age=np.array(starts)[np.searchsorted(starts, counts["age"], "right") - 1])
    return grouped.groupby([*KEYS, "age"], as_index=False).sum()


def as_sources(counts: pd.DataFrame) -> dict[str, Any]:
    """The arguments of `analyze`. Ages are the starts of their groups."""
    mothers = counts[(counts["sex"] == "female") & counts["age"].between(10, 54)]
    return {
        "population": counts[[*KEYS, "age", "population"]],
        "mortality": counts[[*KEYS, "age", "deaths"]],
        "fertility": mothers[["region", "year", "age", "births"]],
    }


def results(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The main figures of each region-year."""
    both = tables["momentum"].query("sex == 'both'")[["region", "year", "total"]]
    return tables["intrinsic_rates"].merge(both).drop(columns="projected").set_index(["region", "year"])


@cache
def world_counts(years: tuple[int, ...]) -> pd.DataFrame:
    """The default dataset's countries as counts on the ages 0, 1-4, 5-9, ..., 100+."""
    given: dict[str, Any] = {
        role: pd.read_csv(CHECKOUT / "raw" / "world" / f"{role}.csv.gz").query(
            "year in @years", local_dict={"years": years}
        )
        for role in ("population", "mortality", "fertility", "births")
    }
    tables = analyze(**given, intervals=False)
    lives = tables["life_tables"].assign(group=lambda rows: rows["age"] // 5 * 5)
    counts = lives.merge(tables["population"].rename(columns={"age": "group"}), on=[*KEYS, "group"])
    lived = counts.groupby([*KEYS, "group"])["Lx"].transform("sum")
    counts["population"] *= (counts["Lx"] / lived).fillna(1)
    rates = tables["fertility"].assign(sex="female")[[*KEYS, "age", "asfr"]]
    counts = counts.merge(rates, how="left").fillna({"asfr": 0})
    counts = counts.assign(
        deaths=counts["mx"] * counts["population"], births=counts["asfr"] * counts["population"]
    )
    return counts[[*KEYS, "age", "population", "deaths", "births"]]
