"""Projections under scenarios, and regions as one system, in memory and by single ages."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import Result, best_times
from popmomentum import analyze

_AGES = np.arange(101)
_LABELS = np.array([*map(str, _AGES[:-1]), "100+"])
_MOTHERS = slice(15, 50)
_SCENARIOS = {
    "sources": {"fertility": "sources", "mortality": "sources", "migration": "sources"},
    "trend": {"fertility": {2050: 1.7}, "mortality": "trend", "migration": "current", "departures": "rates"},
    "paths": {"fertility": "replacement", "mortality": {2060: 86, 2100: 90}, "migration": 500},
}


def _names(count: int) -> list[str]:
    return [f"Area {number:03d}" for number in range(count)]


def _keys(**levels: object) -> pd.DataFrame:
    return pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)


def _sources(count: int, years: list[int]) -> dict[str, pd.DataFrame]:
    """Constructed: a count for 2020, and rates for all the years."""
    random, age, since = np.random.default_rng(0), _AGES + 0.5, np.array(years)[:, None] - 2020
    names, cells = _names(count), {"sex": ["female", "male"], "age": _LABELS}
    shape = np.exp(-random.uniform(-0.005, 0.025, (count, 1, 1)) * age - (age / 80) ** 5)
    persons = random.uniform(2e3, 2e4, (count, 1, 1)) * shape * random.uniform(0.9, 1.1, (count, 2, len(age)))
    level = random.lognormal(0, 0.3, (count, 1, 1, 1)) * np.exp(-0.01 * since[..., None]) * [[1], [1.4]]
    mx = level * (0.0004 + 0.01 * (age < 1) + 2e-5 * np.exp(0.097 * age))
    pattern = np.exp(-(((age[_MOTHERS] - 29) / 8) ** 2))
    asfr = (1.8 + random.uniform(-0.5, 1.5, (count, 1, 1)) * np.exp(-0.02 * since)) * pattern / pattern.sum()
    abroad = _keys(region=names, year=years).assign(direction="net", scope="international")
    return {
        "population": _keys(region=names, year=[2020], **cells).assign(population=persons.ravel()),
        "mortality": _keys(region=names, year=years, **cells).assign(mx=mx.ravel()),
        "fertility": _keys(region=names, year=years, age=_LABELS[_MOTHERS]).assign(asfr=asfr.ravel()),
        "migration": abroad.assign(migrants=random.integers(-100, 900, len(abroad))),
    }


def _system(count: int) -> dict[str, pd.DataFrame]:
    given = _sources(count, [2020])
    moves = _keys(origin=_names(count), destination=_names(count), year=[2020]).query("origin != destination")
    moves = moves.assign(migrants=np.random.default_rng(1).integers(1, 20_000 // count, len(moves)))
    return given | {"migration": moves}


def results() -> Iterator[Result]:
    projection = {"base_year": 2020, "years": 80, "scenarios": _SCENARIOS}
    given = _sources(200, [2000, 2010, 2020, 2060, 2100])
    works = {
        "three scenarios, 200 regions, 80 years": (
            partial(analyze, **given, projection=projection),
            5,
            3,
        ),
        "a system of 100 regions": (partial(analyze, **_system(100)), 5, 3),
        "a system of 400 regions": (partial(analyze, **_system(400)), 60, 1),
    }
    for name, (work, target, repeats) in works.items():
        (seconds,) = best_times([work], repeats)
        yield Result(f"`analyze` by single ages, {name}", f"{seconds:.1f} s", f"{target} s", seconds < target)
