"""Constructed sources for tests, and a plain projection that shares no code with the package."""

import json
from functools import partial

import numpy as np
import pandas as pd

from popmomentum import analyze

KEYS = {"region": "A", "year": 2000}


def analysis_of(tables):
    """`analyze` for some tables alone, which is quicker."""
    return partial(analyze, tables=tables)


def labels(starts, end=None):
    ends = [*starts[1:], end]
    return [
        f"{a}+" if b is None else str(a) if b == a + 1 else f"{a}-{b - 1}"
        for a, b in zip(starts, ends, strict=True)
    ]


def tidy(starts, end=None, sexes=("female", "male"), region="A", year=2000, **columns):
    """The same values by age for each sex."""
    frame = pd.DataFrame(
        {"region": region, "year": year, "age": labels([int(a) for a in starts], end), **columns}
    )
    return pd.concat([frame.assign(sex=sex) for sex in sexes], ignore_index=True) if sexes else frame


def hazard(age):
    return 0.0005 + 0.03 * np.exp(-2 * age) + 2e-5 * np.exp(0.1 * age)


def sources(step=5, tfr=2.5, seed=0, open_age=100, region="A", year=2000):
    """A plausible population with ragged cohorts."""
    random = np.random.default_rng(seed)
    starts = np.arange(0, open_age + 1, step)
    middle, keys = starts + step / 2, {"region": region, "year": year}
    population = tidy(starts, population=step * 1e4 * np.exp(-((middle / 72) ** 4)), **keys)
    population["population"] *= random.uniform(0.75, 1.25, len(population))
    mortality = tidy(starts, mx=hazard(middle), **keys)
    mortality.loc[mortality["sex"] == "male", "mx"] *= 1.4
    mothers = np.arange(15, 50, step)
    shape = np.exp(-(((mothers + step / 2 - random.uniform(26, 31)) / 8) ** 2))
    fertility = tidy(mothers, 50, sexes=(), asfr=tfr * shape / (step * shape.sum()), **keys)
    return {"population": population, "mortality": mortality, "fertility": fertility}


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


def together(*several):
    return {role: pd.concat([each[role] for each in several], ignore_index=True) for role in several[0]}


def column(table, name, **keys):
    for key, value in keys.items():
        table = table[table[key] == value]
    return table[name].to_numpy()


def value(table, name, **keys):
    (only,) = column(table, name, **keys)
    return only


def life_table(mortality, sex="female", **others):
    table = analyze(mortality=mortality, **others, tables=["life_tables"])["life_tables"]
    return table[table["sex"] == sex].reset_index(drop=True)


def noted(tables, words, kind=None):
    notes = tables["notes"]
    return (notes["text"].str.contains(words, regex=False) & (kind is None or notes["kind"] == kind)).any()


def warnings_of(tables):
    return sorted(set(tables["notes"].query("kind == 'warning'")["text"]))


def textbook(shared_data, name):
    example = json.loads((shared_data / "textbook" / f"{name}.json").read_text())
    return {key: np.array(each) for key, each in example["input"].items()}, example.get("expected")


def leslie_projection(women, men, female_years, male_years, asfr, step, years=300, sex_ratio=1.05):
    """Women and men after projecting as in Preston, Heuveline and Guillot, chapter 6."""
    size = len(women)
    matrix = np.zeros((2 * size, 2 * size))
    for offset, lived, share in ((0, female_years, 1), (size, male_years, sex_ratio)):
        for age in range(size - 2):
            matrix[offset + age + 1, offset + age] = lived[age + 1] / lived[age]
            later = asfr[age + 1] * female_years[age + 1] / female_years[age]
            matrix[offset, age] = lived[0] * (asfr[age] + later) / 2 * share / (1 + sex_ratio)
        matrix[offset + size - 1, offset + size - 2 : offset + size] = lived[-1] / lived[-2:].sum()
    final = np.linalg.matrix_power(matrix, years // step) @ np.concatenate([women, men])
    return final[:size], final[size:]
