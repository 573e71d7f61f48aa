"""Momentum beside current and past fertility, and their correlations (Edmonston, Two Centuries)."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up, positions
from popmomentum.frames.notes import Notes

ASSOCIATIONS = {
    "intrinsic_growth_rate": "approximate_growth_rate",
    "nonstable": "tfr_ratio",
    "stable": "past_tfr",
    "total": "tfr",
}
PAST_YEARS, _GENERATION = 20, 30
# These put each of Blue and Espenshade's sixteen countries in the stage that they give it.
_STAGE_BELOW_TFR = {5: 1.9, 4: 2.3, 3: 3.5}
_PRE_TRANSITION_E0 = 40


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    rates, momentum = inputs["intrinsic_rates"], inputs["momentum"].query("sex == 'both'")
    rates = rates[is_among(rates[REGION_YEAR], momentum)]
    if rates.empty:
        return {"transition": rates, "associations": rates}
    past = _past_tfr(rates, inputs["fertility_moments"].dropna(subset="tfr"))
    # A famine lowers fertility too, but is no step in the transition.
    stages = {1: rates["e0_female"] < _PRE_TRANSITION_E0}
    stages |= {stage: rates["tfr"] < limit for stage, limit in _STAGE_BELOW_TFR.items()}
    table = rates.assign(
        stage=np.select(list(stages.values()), list(stages), 2),
        past_tfr=past,
        tfr_ratio=ratio(rates["tfr"].to_numpy(), past, np.nan),
        approximate_growth_rate=np.log(rates["nrr"]) / _GENERATION,
        **{name: look_up(rates[REGION_YEAR], momentum, name) for name in ("total", "nonstable", "stable")},
    )
    return {
        "transition": table,
        "associations": stack(_correlation(table, *each) for each in ASSOCIATIONS.items()),
    }


def _past_tfr(rates: pd.DataFrame, history: pd.DataFrame) -> Floats:
    # One axis holds every region's years, end to end.
    regions = history.drop_duplicates("region")
    known, wanted = (
        positions(each[["region"]], regions) * 100_000 + each["year"].to_numpy() for each in (history, rates)
    )
    earlier = wanted[:, None] - np.arange(1, PAST_YEARS + 1)
    reaches_back = look_up(rates[["region"]], regions, "year") <= rates["year"].to_numpy() - PAST_YEARS
    return np.where(reaches_back, np.interp(earlier, known, history["tfr"].to_numpy()).mean(axis=-1), np.nan)


def _correlation(table: pd.DataFrame, measure: str, against: str) -> pd.DataFrame:
    has_both = table[against].notna()
    pairs = pd.DataFrame({"x": table[measure].where(has_both), "y": table[against]})
    x, y = (pairs - pairs.groupby(table["region"], observed=True).transform("mean")).to_numpy().T
    products = pd.DataFrame({"years": has_both, "xy": x * y, "xx": x * x, "yy": y * y})
    sums = products.groupby(table["region"], observed=True).sum().reset_index()
    varies = (sums["years"] >= 3) & (sums[["xx", "yy"]].min(axis=1) > 1e-20)
    correlation = (sums["xy"] / np.sqrt(sums["xx"] * sums["yy"])).where(varies).clip(-1, 1)
    return sums.assign(measure=measure, against=against, correlation=correlation)
