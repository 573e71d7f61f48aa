"""Checks of the intervals, the sensitivities and the change in momentum."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, find_positions
from popmomentum.validation.check import Check, RelatedTables, series_sum


def _change_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return each change less the difference between its two years in the table `momentum`."""
    momentum = related["momentum"].query("sex == 'both'")
    values = momentum[list(rows["measure"].cat.categories)].to_numpy()
    columns = rows["measure"].cat.codes
    before = values[find_positions(rows[["region"]].assign(year=rows["year_from"]), momentum), columns]
    after = values[find_positions(rows[["region"]].assign(year=rows["year_to"]), momentum), columns]
    return rows["change"] - (after - before)


def _stable_mean_age(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return the stable population's mean age at childbearing, as r's elasticities to fertility imply it."""
    return 1 / series_sum(rows, REGION_YEAR, rows["r_fertility"])


CHECKS: dict[str, list[Check]] = {
    "intervals": [
        Check(
            "the estimate lies within its interval",
            lambda rows, _: np.minimum(rows["estimate"] - rows["lower"], rows["upper"] - rows["estimate"]),
            low=0,
        ),
    ],
    "sensitivities": [
        Check(
            "r's elasticities to fertility add up to 1 / a mean age of 10 to 65",
            _stable_mean_age,
            low=10,
            high=65,
        ),
        Check(
            "the level of fertility does not move the SPE",
            lambda rows, _: series_sum(rows, REGION_YEAR, rows["spe_fertility"]),
            low=-1e-9,
            high=1e-9,
        ),
    ],
    "momentum_change": [
        Check(
            "the three parts add up to the change",
            lambda rows, _: rows["age_structure"] + rows["mortality"] + rows["fertility"] - rows["change"],
            low=-1e-9,
            high=1e-9,
        ),
        Check("the change is that of the table momentum", _change_error, low=-1e-9, high=1e-9),
    ],
}
