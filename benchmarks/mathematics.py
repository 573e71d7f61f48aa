"""The batched stable model beside a per-schedule loop and matpopmod."""

from collections.abc import Callable, Iterator
from functools import partial

import matpopmod
import numpy as np
from scipy.optimize import brentq

from benchmarks.constructed import AGES, schedules
from benchmarks.measure import Result, best_times
from popmomentum.demography.momentum import solve_stable_model
from popmomentum.demography.schedules import Schedules

_BATCH, _LOOPED, _MATRICES = 100_000, 2_000, 100


def batched(given: Schedules) -> np.ndarray:
    """r and the four ratios for women. The model also gives both sexes, which the others do not."""
    model = solve_stable_model(given.take(slice(None)))
    sizes = model.female
    return np.column_stack([model.growth_rate, sizes.total, sizes.nonstable, sizes.stable, sizes.offset])


def looped(given: Schedules, row: int) -> list[float]:
    women, years = given.women[row], given.female_years[row]
    maternity = years * given.fertility[row] / (1 + given.sex_ratio[row])
    age = np.append(AGES.midpoints[:-1], AGES.starts[-1] + given.female_open_expectancy[row])
    rate = brentq(lambda r: np.exp(-r * age) @ maternity - 1, -0.2, 0.2, xtol=1e-15)

    def births(persons: np.ndarray, r: float, phi: np.ndarray) -> float:
        terms = np.exp(-r * age) * phi
        value = 5 * (terms[::-1].cumsum()[::-1] - terms / 2) / (np.exp(-r * age) * years)
        return float(persons @ value / (age @ terms))

    q = births(women, rate, maternity) * np.exp(-rate * age) * years
    s1, s2 = (births(each, 0, maternity / maternity.sum()) * years.sum() for each in (women, q))
    return [rate, s1 / women.sum(), q.sum() / women.sum(), s2 / q.sum(), s1 / s2]


def by_matpopmod(given: Schedules, row: int) -> list[float]:
    women, years = given.women[row], given.female_years[row]
    girls = given.fertility[row] / (1 + given.sex_ratio[row])
    survival = np.diag(years[1:] / years[:-1], -1)
    survival[-1, -2:] = years[-1] / years[-2:].sum()
    births = np.zeros_like(survival)
    births[0] = years[0] * (girls + np.append(girls[1:] * survival.diagonal(-1), 0)) / 2
    current, replacement = (matpopmod.MPM(S=survival, F=births / each) for each in (1, girls @ years))

    def equivalent(model: matpopmod.MPM, persons: np.ndarray) -> np.ndarray:
        return model.v @ persons / (model.v @ model.w) * model.w

    q = equivalent(current, women)
    s1, s2 = (equivalent(replacement, each).sum() for each in (women, q))
    return [np.log(current.lmbd) / 5, s1 / women.sum(), q.sum() / women.sum(), s2 / q.sum(), s1 / s2]


def results() -> Iterator[Result]:
    given = schedules(_BATCH)
    ours = partial(batched, given)
    # A Leslie matrix moves in five-year steps, so its answers differ from Lotka's by up to half a per cent.
    rivals = (
        ("a NumPy and brentq loop", partial(_each, looped, given, _LOOPED), 50, 1e-10),
        ("matpopmod", partial(_each, by_matpopmod, given, _MATRICES), 2000, 1e-2),
    )
    batch, *times = best_times([ours, *(theirs for _, theirs, _, _ in rivals)], 9)
    each, our_answers = batch / _BATCH, ours()
    yield Result(f"The stable model, {_BATCH:,} five-year schedules", f"{1e6 * each:.2f} µs a schedule")
    for (name, theirs, target, tolerance), total in zip(rivals, times, strict=True):
        answers = theirs()
        gap, seconds = np.abs(answers / our_answers[: len(answers)] - 1).max(), total / len(answers)
        measured = f"{seconds / each:,.0f} times ({1e6 * seconds:,.0f} µs); relative difference {gap:.0e}"
        met = bool(seconds / each >= target and gap < tolerance)
        yield Result(f"Its speed over {name}", measured, f"{target:,} times", met)


def _each(solve: Callable[[Schedules, int], list[float]], given: Schedules, count: int) -> np.ndarray:
    return np.array([solve(given, row) for row in range(count)])
