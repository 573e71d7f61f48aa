"""Constructed region-years, of any number: plausible, varied and the same on every run."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.life_table import compute_from_rates
from popmomentum.demography.schedules import Schedules

AGES = AgeGrid.regular(5, 100)
_YEARS = np.arange(1970, 2020, 5)
_ROWS_AT_ONCE = 420_000


def _drawn(count: int, seed: int, ages: AgeGrid = AGES) -> tuple[Floats, Floats, Floats]:
    """Persons and death rates by sex and age, and fertility by age."""
    random, age, width = np.random.default_rng(seed), ages.midpoints, ages.widths[0]
    level = random.lognormal(0, 0.4, (count, 1, 1)) * np.array([[1], [1.4]])
    mx = level * (0.0004 + 0.01 * (age < 5) + 2e-5 * np.exp(0.097 * age))
    shape = np.exp(-random.uniform(-0.005, 0.025, (count, 1, 1)) * age - (age / 80) ** 5)
    persons = np.round(random.uniform(5e3, 5e4, (count, 1, 1)) * shape * random.uniform(0.9, 1.1, mx.shape))
    pattern = ages.between(15, 50) * np.exp(-((np.log(age / random.uniform(25, 31, (count, 1))) / 0.3) ** 2))
    fertility = random.uniform(1.2, 6, (count, 1)) * pattern / (width * pattern.sum(axis=-1, keepdims=True))
    return persons, mx.round(6), fertility.round(5)


def schedules(count: int) -> Schedules:
    persons, mx, fertility = _drawn(count, seed=0)
    female, male = (compute_from_rates(mx[:, sex], AGES, np.full(count, 1.0 - sex)) for sex in (0, 1))
    women, men = persons[:, 0].copy(), persons[:, 1].copy()
    sex_ratio, open_expectancies = np.full(count, 1.05), (female.ex[:, -1], male.ex[:, -1])
    return Schedules(AGES, women, men, female.Lx, male.Lx, fertility, sex_ratio, *open_expectancies)


def sources(
    first_region: int, regions: int, years: np.ndarray = _YEARS, ages: AgeGrid = AGES
) -> dict[str, pd.DataFrame]:
    """Tidy sources."""
    persons, mx, fertility = _drawn(regions * len(years), first_region, ages)
    names = [f"Area {number:06d}" for number in range(first_region, first_region + regions)]
    labels, mothers = np.array([ages.label(index) for index in range(len(ages))]), ages.between(15, 50)

    def keys(**levels: object) -> pd.DataFrame:
        product = {"region": names, "year": years, **levels}
        return pd.MultiIndex.from_product(product.values(), names=product).to_frame(index=False)

    by_sex = keys(sex=["female", "male"], age=labels)
    return {
        "population": by_sex.assign(population=persons.ravel()),
        "mortality": by_sex.assign(mx=mx.ravel()),
        "fertility": keys(age=labels[mothers]).assign(asfr=fertility[:, mothers].ravel()),
    }


def write_project(folder: Path, regions: int, years: np.ndarray = _YEARS, ages: AgeGrid = AGES) -> Path:
    """By default, ten years for each region, in five-year groups."""
    (folder / "raw").mkdir(parents=True)
    at_once = _ROWS_AT_ONCE // (len(years) * len(ages))
    for first in range(0, regions, at_once):
        options = csv.WriteOptions(include_header=first == 0, quoting_style="none")
        for role, frame in sources(first, min(at_once, regions - first), years, ages).items():
            with (folder / "raw" / f"{role}.csv").open("ab") as file:
                csv.write_csv(pa.Table.from_pandas(frame), file, options)
    roles = "".join(f"    {role}: raw/{role}.csv\n" for role in ("population", "mortality", "fertility"))
    (folder / "config.yaml").write_text(f"datasets:\n  areas:\n    constructed: true\n{roles}")
    return folder
