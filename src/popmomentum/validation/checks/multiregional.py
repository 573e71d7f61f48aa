"""Demographic checks of regions as one system."""

from math import isqrt

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.validation.check import Check, Related
from popmomentum.validation.checks.projection import unbalanced

_SYSTEM = ["system", "year"]
_SYSTEM_RUN = [*_SYSTEM, "scenario", "migration"]


def _sums(rows: pd.DataFrame, keys: list[str], values: pd.Series) -> pd.Series:
    return values.groupby([rows[key] for key in keys], observed=True).transform("sum")


def _leaving(rows: pd.DataFrame, related: Related) -> pd.Series:
    origins = rows[["origin", "year"]].set_axis(REGION_YEAR, axis=1)
    sizes = look_up(origins, related["spatial_momentum"], "population")
    return _sums(rows, ["year", "origin"], rows["migrants"]) / sizes


def _against_nrr(rows: pd.DataFrame, related: Related) -> np.ndarray:
    rows = rows.merge(related["spatial_momentum"][[*REGION_YEAR, "system", "nrr"]], how="left")
    roots, daughters = np.full(len(rows), np.nan), rows["daughters"].to_numpy()
    for places in rows.groupby(_SYSTEM, observed=True).indices.values():
        matrix = daughters[places].reshape(isqrt(len(places)), -1)
        if matrix.shape[0] == matrix.shape[1] and np.isfinite(matrix).all():
            roots[places] = np.linalg.eigvals(matrix).real.max()
    return roots - rows["nrr"].to_numpy()


def _against_spe(rows: pd.DataFrame, related: Related) -> pd.Series:
    regions = related["spatial_momentum"]
    regions = regions.assign(whole=_sums(regions, _SYSTEM, regions["spe"]))[[*REGION_YEAR, "system", "whole"]]
    rows = rows.merge(regions, how="left", on=REGION_YEAR)
    return _sums(rows, _SYSTEM, rows["women"] * rows["value"]) / rows["whole"] - 1


def _of_system(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Relative to the system at its largest, as rounding errors outlast a population that dies out."""
    largest = rows.groupby(["system", "scenario", "migration"], observed=True)["system_population"].transform(
        "max"
    )
    return values / largest


CHECKS: dict[str, list[Check]] = {
    "spatial_flows": [
        Check("under half of a region leaves it in a year", _leaving, high=0.5, severity="warning")
    ],
    "spatial_life_expectancy": [
        Check(
            "the years lived in all regions add up to a life expectancy",
            lambda rows, _: _sums(rows, ["year", "sex", "birth_region"], rows["years"]),
            1,
            130,
        )
    ],
    "spatial_reproduction": [Check("its dominant eigenvalue is the system's NRR", _against_nrr, -1e-6, 1e-6)],
    "spatial_momentum": [
        Check(
            "the stable shares add up to 1",
            lambda rows, _: _sums(rows, _SYSTEM, rows["stable_share"]) - 1,
            -1e-9,
            1e-9,
        ),
        Check(
            "r is above 0 exactly when the NRR is above 1",
            lambda rows, _: rows["intrinsic_growth_rate"] * np.log(rows["nrr"]),
            low=-1e-15,
        ),
    ],
    "spatial_values": [Check("the women's values add up to the system's SPE", _against_spe, -1e-9, 1e-9)],
    "spatial_projection": [
        Check(
            "internal moves conserve people",
            lambda rows, _: _of_system(rows, _sums(rows, _SYSTEM_RUN, rows["net_moves"])),
            -1e-9,
            1e-9,
        ),
        Check(
            "the regions add up to the system",
            lambda rows, _: _of_system(
                rows, _sums(rows, _SYSTEM_RUN, rows["population"]) - rows["system_population"]
            ),
            -1e-9,
            1e-9,
        ),
        Check(
            "births less deaths plus migrants and moves give each step's change",
            lambda rows, _: unbalanced(rows, rows["net_migrants"] + rows["net_moves"]),
            -1e-9,
            1e-9,
        ),
    ],
}
