"""Demographic checks of the projections."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up, series_ids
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


def to_next_step(rows: pd.DataFrame, keys: list[str], column: str) -> np.ndarray:
    """A column's change up to the next row of its series; NaN in the last."""
    continues = np.diff(series_ids(rows, keys), append=-1) == 0
    return np.where(continues, np.diff(rows[column].to_numpy(dtype=float), append=0), np.nan)


def unbalanced(rows: pd.DataFrame, migrants: pd.Series) -> np.ndarray:
    """The change of each step that its events do not explain, relative to its largest figure."""
    length, change = (to_next_step(rows, _RUN[:-1], name) for name in ("year", "population"))
    gap = change - length * (rows["mean_births"] - rows["deaths"] + migrants)
    return np.where(np.isnan(length), 0, gap / (rows["population"] + np.abs(change) + 1))


def _unexplained(rows: pd.DataFrame, _: Related) -> pd.Series:
    causes = [rows[name] for name in ("momentum", "fertility", "mortality", "migration")]
    return (sum(causes) - rows["change"]) / (sum(each.abs() for each in causes) + 1)


def _against_projection(rows: pd.DataFrame, related: Related) -> np.ndarray:
    keys = rows[["region", "scenario", "run", "year"]].rename(columns={"run": "migration"})
    size, first = (
        look_up(keys.assign(year=rows[year]), related["projection"], "population")
        for year in ("year", "base_year")
    )
    return (size - first - rows["change"]) / (size + first)


def _missed_target(rows: pd.DataFrame, _: Related) -> np.ndarray:
    """With an inflow, the target stays as it is; without one, it does not fall."""
    columns = {"total": "population", "working_ages": "working_ages", "support_ratio": "support_ratio"}
    change = np.select(
        [rows["target"] == target for target in columns],
        [
            to_next_step(rows, ["region", "scenario", "target"], name) / rows[name]
            for name in columns.values()
        ],
    )
    return np.nan_to_num(np.where(rows["net_migrants"] > 0, change, np.minimum(change, 0)))


CHECKS: dict[str, list[Check]] = {
    "momentum_paths": [
        Check("P leads to S1, and Q to S2", _against_momentum, -1e-9, 1e-9),
        Check("the peak is at least the start", lambda rows, _: rows["peak"] - rows["population"], low=0),
    ],
    "mortality_trend": [
        Check(
            "a region has one share of its own for each sex",
            lambda rows, _: np.nan_to_num(to_next_step(rows, ["region", "scenario", "sex"], "own_share")),
            0,
            0,
        )
    ],
    "projection": [
        Check("women are part of the population", lambda rows, _: rows["women"] - rows["population"], high=0),
        Check(
            "births less deaths plus migrants give each step's change",
            lambda rows, _: unbalanced(rows, rows["net_migrants"]),
            -1e-9,
            1e-9,
        ),
    ],
    "growth_causes": [
        Check("the causes add up to the change", _unexplained, -1e-6, 1e-6),
        Check("the change is the projection's", _against_projection, -1e-9, 1e-9),
    ],
    "replacement_migration": [
        Check("the inflow holds its target", _missed_target, -1e-7, 1e-7),
        Check(
            "no more migrants are needed in a year than there are people",
            lambda rows, _: (rows["net_migrants"] - rows["population"]).fillna(0),
            high=0,
        ),
    ],
    "projection_by_age": [Check("the ages add up to the projected population", _against_totals, -1e-9, 1e-9)],
}
