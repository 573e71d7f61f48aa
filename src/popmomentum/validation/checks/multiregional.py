"""Demographic checks of regions as one system."""

from math import isqrt

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.validation.check import Check, RelatedTables
from popmomentum.validation.checks.projection import balancing_equation_error

_SYSTEM_YEAR = ["system", "year"]
_PROJECTED_SYSTEM_YEAR = [*_SYSTEM_YEAR, "scenario", "migration"]


def _sum_by(rows: pd.DataFrame, keys: list[str], values: pd.Series) -> pd.Series:
    """Return, for each row, the sum of `values` over the rows that share its keys, in any order."""
    return values.groupby([rows[key] for key in keys], observed=True).transform("sum")


def _share_leaving(rows: pd.DataFrame, related: RelatedTables) -> pd.Series:
    """Return the share of the origin's population that leaves it in the year."""
    origins = rows[["origin", "year"]].set_axis(REGION_YEAR, axis=1)
    population = look_up(origins, related["spatial_momentum"], "population")
    return _sum_by(rows, ["year", "origin"], rows["migrants"]) / population


def _eigenvalue_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return the dominant eigenvalue of the system's matrix of daughters less its NRR; NaN if it has none."""
    rows = rows.merge(related["spatial_momentum"][[*REGION_YEAR, "system", "nrr"]], how="left")
    daughters = rows["daughters"].to_numpy()
    eigenvalues = np.full(len(rows), np.nan)
    for positions in rows.groupby(_SYSTEM_YEAR, observed=True).indices.values():
        matrix = daughters[positions].reshape(isqrt(len(positions)), -1)
        if matrix.shape[0] == matrix.shape[1] and np.isfinite(matrix).all():
            eigenvalues[positions] = np.linalg.eigvals(matrix).real.max()
    return eigenvalues - rows["nrr"].to_numpy()


def _system_spe_error(rows: pd.DataFrame, related: RelatedTables) -> pd.Series:
    regions = related["spatial_momentum"]
    regions = regions.assign(system_spe=_sum_by(regions, _SYSTEM_YEAR, regions["spe"]))
    rows = rows.merge(regions[[*REGION_YEAR, "system", "system_spe"]], how="left", on=REGION_YEAR)
    return _sum_by(rows, _SYSTEM_YEAR, rows["women"] * rows["value"]) / rows["system_spe"] - 1


def _net_moves_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    return _divide_by_peak(rows, _sum_by(rows, _PROJECTED_SYSTEM_YEAR, rows["net_moves"]))


def _system_population_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    sum_of_regions = _sum_by(rows, _PROJECTED_SYSTEM_YEAR, rows["population"])
    return _divide_by_peak(rows, sum_of_regions - rows["system_population"])


def _divide_by_peak(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Return values over the system at its largest, as rounding errors outlast a population that dies out."""
    projections = rows.groupby(["system", "scenario", "migration"], observed=True)
    return values / projections["system_population"].transform("max")


CHECKS: dict[str, list[Check]] = {
    "spatial_flows": [
        Check("under half of a region leaves it in a year", _share_leaving, high=0.5, severity="warning")
    ],
    "spatial_life_expectancy": [
        Check(
            "the years lived in all regions add up to a life expectancy",
            lambda rows, _: _sum_by(rows, ["year", "sex", "birth_region"], rows["years"]),
            low=1,
            high=130,
        )
    ],
    "spatial_reproduction": [
        Check("its dominant eigenvalue is the system's NRR", _eigenvalue_error, low=-1e-6, high=1e-6)
    ],
    "spatial_momentum": [
        Check(
            "the stable shares add up to 1",
            lambda rows, _: _sum_by(rows, _SYSTEM_YEAR, rows["stable_share"]) - 1,
            low=-1e-9,
            high=1e-9,
        ),
        Check(
            "r is above 0 exactly when the NRR is above 1",
            lambda rows, _: rows["intrinsic_growth_rate"] * np.log(rows["nrr"]),
            low=-1e-15,
        ),
    ],
    "spatial_values": [
        Check("the women's values add up to the system's SPE", _system_spe_error, low=-1e-9, high=1e-9)
    ],
    "spatial_projection": [
        Check(
            "internal moves conserve people",
            _net_moves_error,
            low=-1e-9,
            high=1e-9,
        ),
        Check(
            "the regions add up to the system",
            _system_population_error,
            low=-1e-9,
            high=1e-9,
        ),
        Check(
            "births less deaths plus migrants and moves give each step's change",
            lambda rows, _: balancing_equation_error(rows, rows["net_migrants"] + rows["net_moves"]),
            low=-1e-9,
            high=1e-9,
        ),
    ],
}
