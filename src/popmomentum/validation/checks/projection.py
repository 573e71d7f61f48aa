"""Demographic checks of the projections."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.validation.check import Check, Related, series_sum

_RUN = ["region", "scenario", "migration", "year"]


def _against_momentum(rows: pd.DataFrame, related: Related) -> np.ndarray:
    both = related["momentum"].query("sex == 'both'")
    s1, s2 = (look_up(rows[REGION_YEAR], both, name) for name in ("s1", "s2"))
    return np.where(
        rows["years_to_replacement"] == 0, rows["final"] / np.where(rows["start"] == "p", s1, s2) - 1, 0
    )


def _against_totals(rows: pd.DataFrame, related: Related) -> np.ndarray:
    size = look_up(rows[_RUN], related["projection"], "population")
    return (series_sum(rows, _RUN, rows["population"]) - size) / np.maximum(size, 1)


CHECKS: dict[str, list[Check]] = {
    "momentum_paths": [
        Check("P leads to S1, and Q to S2", _against_momentum, -1e-9, 1e-9),
        Check("the peak is at least the start", lambda rows, _: rows["peak"] - rows["population"], low=0),
    ],
    "projection": [
        Check("women are part of the population", lambda rows, _: rows["women"] - rows["population"], high=0),
    ],
    "projection_by_age": [Check("the ages add up to the projected population", _against_totals, -1e-9, 1e-9)],
}
