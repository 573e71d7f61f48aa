"""Counts of persons, deaths and births, constructed or from `world`, to regroup, split and spoil."""

from functools import cache

import numpy as np
import pandas as pd

from popmomentum import analyze
from support.paths import CHECKOUT
from support.populations import hazard

KEYS = ["region", "year", "sex"]


def constructed(seed, years=(2000,), growth=0.0, region=None):
    """By single age to 100+: persons with waves of births who grow at one rate, with fixed vital rates."""
    random, age = np.random.default_rng(seed), np.arange(101)
    level, tfr, peak, slope, phase = random.uniform([0.6, 1.3, 25, -0.005, 0], [2, 5, 31, 0.025, 6])
    shape = np.exp(-(((age + 0.5 - peak) / 8) ** 2)) * ((age >= 15) & (age < 50))
    parts = []
    for sex, excess in (("female", 1), ("male", 1.4)):
        mx = level * excess * hazard(age + 0.5)
        persons = 1e5 * np.exp(mx / 2 - np.cumsum(mx) - slope * age) * (1 + 0.1 * np.sin(age / 5 + phase))
        for year in years:
            counted = persons * np.exp(growth * (year - years[0]))
            births = counted * tfr * shape / shape.sum() * (sex == "female")
            keys = {"region": region or f"R{seed}", "year": year, "sex": sex, "age": age}
            parts.append(
                pd.DataFrame({**keys, "population": counted, "deaths": counted * mx, "births": births})
            )
    return pd.concat(parts, ignore_index=True)


def on_groups(counts, starts):
    starts = np.array(starts)
    grouped = counts.assign(age=starts[np.searchsorted(starts, counts["age"], "right") - 1])
    return grouped.groupby([*KEYS, "age"], as_index=False).sum()


def as_sources(counts):
    """The arguments of `analyze`. Ages are the starts of their groups."""
    mothers = counts[(counts["sex"] == "female") & counts["age"].between(10, 54)]
    return {
        "population": counts[[*KEYS, "age", "population"]],
        "mortality": counts[[*KEYS, "age", "deaths"]],
        "fertility": mothers[["region", "year", "age", "births"]],
    }


def results(tables):
    """The main figures of each region-year."""
    both = tables["momentum"].query("sex == 'both'")[["region", "year", "total"]]
    return tables["intrinsic_rates"].merge(both).drop(columns="projected").set_index(["region", "year"])


@cache
def world_counts(years):
    """The default dataset's countries as counts on the ages 0, 1-4, 5-9, ..., 100+."""
    given = {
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
