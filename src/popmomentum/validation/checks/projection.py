"""Demographic checks of the projections."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, encode_keys, look_up
from popmomentum.validation.check import Check, RelatedTables, series_sum

_PROJECTION = ["region", "scenario", "migration"]
_PROJECTED_YEAR = [*_PROJECTION, "year"]
_COLUMN_BY_TARGET = {"total": "population", "working_ages": "working_ages", "support_ratio": "support_ratio"}


def balancing_equation_error(rows: pd.DataFrame, migrants: pd.Series) -> np.ndarray:
    """Return the change to the next projected year that its events leave unexplained, relative to size."""
    years = _change_to_next_row(rows, _PROJECTION, "year")
    change = _change_to_next_row(rows, _PROJECTION, "population")
    unexplained = change - years * (rows["mean_births"] - rows["deaths"] + migrants)
    return np.where(np.isnan(years), 0, unexplained / (rows["population"] + np.abs(change) + 1))


def _change_to_next_row(rows: pd.DataFrame, keys: list[str], column: str) -> np.ndarray:
    """Return a column's change up to the next row of its series; NaN in the last."""
    continues = np.diff(encode_keys(rows, keys), append=-1) == 0
    return np.where(continues, np.diff(rows[column].to_numpy(dtype=float), append=0), np.nan)


def _final_size_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return the final size's relative distance from S1 or S2, where fertility is at replacement at once."""
    momentum = related["momentum"].query("sex == 'both'")
    s1 = look_up(rows[REGION_YEAR], momentum, "s1")
    s2 = look_up(rows[REGION_YEAR], momentum, "s2")
    expected = np.where(rows["start"] == "p", s1, s2)
    return np.where(rows["years_to_replacement"] == 0, rows["final"] / expected - 1, 0)


def _sum_of_ages_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    size = look_up(rows[_PROJECTED_YEAR], related["projection"], "population")
    return (series_sum(rows, _PROJECTED_YEAR, rows["population"]) - size) / np.maximum(size, 1)


def _sum_of_causes_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    causes = [rows[name] for name in ("momentum", "fertility", "mortality", "migration")]
    return (sum(causes) - rows["change"]) / (sum(cause.abs() for cause in causes) + 1)


def _projected_change_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    keys = rows[["region", "scenario", "run", "year"]].rename(columns={"run": "migration"})
    size = look_up(keys, related["projection"], "population")
    base_size = look_up(keys.assign(year=rows["base_year"]), related["projection"], "population")
    return (size - base_size - rows["change"]) / (size + base_size)


def _target_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return the target's relative change: with an inflow it must not move, and without one not fall."""
    is_target = [rows["target"] == target for target in _COLUMN_BY_TARGET]
    changes = [
        _change_to_next_row(rows, ["region", "scenario", "target"], column) / rows[column]
        for column in _COLUMN_BY_TARGET.values()
    ]
    change = np.select(is_target, changes)
    return np.nan_to_num(np.where(rows["net_migrants"] > 0, change, np.minimum(change, 0)))


def _change_in_own_share(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return np.nan_to_num(_change_to_next_row(rows, ["region", "scenario", "sex"], "own_share"))


CHECKS: dict[str, list[Check]] = {
    "momentum_paths": [
        Check("P leads to S1, and Q to S2", _final_size_error, low=-1e-9, high=1e-9),
        Check("the peak is at least the start", lambda rows, _: rows["peak"] - rows["population"], low=0),
    ],
    "mortality_trend": [
        Check(
            "a region has one share of its own for each sex",
            _change_in_own_share,
            low=0,
            high=0,
        )
    ],
    "projection": [
        Check("women are part of the population", lambda rows, _: rows["women"] - rows["population"], high=0),
        Check(
            "births less deaths plus migrants give each step's change",
            lambda rows, _: balancing_equation_error(rows, rows["net_migrants"]),
            low=-1e-9,
            high=1e-9,
        ),
    ],
    "growth_causes": [
        Check("the causes add up to the change", _sum_of_causes_error, low=-1e-6, high=1e-6),
        Check("the change is the projection's", _projected_change_error, low=-1e-9, high=1e-9),
    ],
    "replacement_migration": [
        Check("the inflow holds its target", _target_error, low=-1e-7, high=1e-7),
        Check(
            "no more migrants are needed in a year than there are people",
            lambda rows, _: (rows["net_migrants"] - rows["population"]).fillna(0),
            high=0,
        ),
    ],
    "projection_by_age": [
        Check("the ages add up to the projected population", _sum_of_ages_error, low=-1e-9, high=1e-9)
    ],
}
