"""Checks of the intervals, the sensitivities and the change in momentum."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, positions
from popmomentum.validation.check import Check, Related, series_sum


def _against_momentum(rows: pd.DataFrame, related: Related) -> np.ndarray:
    both = related["momentum"].query("sex == 'both'")
    values = both[list(rows["measure"].cat.categories)].to_numpy()
    before, after = (
        values[positions(rows[["region"]].assign(year=rows[year]), both), rows["measure"].cat.codes]
        for year in ("year_from", "year_to")
    )
    return rows["change"] - (after - before)


def _generation_length(rows: pd.DataFrame, _: Related) -> np.ndarray:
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
            "r's elasticities to fertility add up to 1 / a mean age of 10 to 65", _generation_length, 10, 65
        ),
        Check(
            "the level of fertility does not move the SPE",
            lambda rows, _: series_sum(rows, REGION_YEAR, rows["spe_fertility"]),
            -1e-9,
            1e-9,
        ),
    ],
    "momentum_change": [
        Check(
            "the three parts add up to the change",
            lambda rows, _: rows["age_structure"] + rows["mortality"] + rows["fertility"] - rows["change"],
            -1e-9,
            1e-9,
        ),
        Check("the change is that of the table momentum", _against_momentum, -1e-9, 1e-9),
    ],
}
