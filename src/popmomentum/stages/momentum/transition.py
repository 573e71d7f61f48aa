"""Momentum beside current and past fertility, and their correlations (Edmonston, Two Centuries)."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes

# Each column of `transition`, and the one that it is correlated with.
_ASSOCIATIONS = {
    "intrinsic_growth_rate": "approximate_growth_rate",
    "nonstable": "tfr_ratio",
    "stable": "past_tfr",
    "total": "tfr",
}
PAST_YEARS = 20  # over which past fertility is averaged
_GENERATION_LENGTH = 30  # years
# These put each of Blue and Espenshade's sixteen countries in the stage that they give it.
_STAGE_BELOW_TFR = {5: 1.9, 4: 2.3, 3: 3.5}
_PRE_TRANSITION_E0 = 40
_YEARS_BETWEEN_REGIONS = 100_000  # more than any region's years can span
_FEWEST_YEARS = 3  # for a correlation
_LEAST_SUM_OF_SQUARES = 1e-20  # less is rounding, not variation


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's stage of the demographic transition, and each region's correlations."""
    momentum = inputs["momentum"].query("sex == 'both'")
    rates = inputs["intrinsic_rates"]
    rates = rates[is_among(rates[REGION_YEAR], momentum)]
    if rates.empty:
        return {"transition": rates, "associations": rates}
    past_tfr = _average_past_tfr(rates, inputs["fertility_moments"].dropna(subset="tfr"))
    table = rates.assign(
        stage=_classify_stages(rates),
        past_tfr=past_tfr,
        tfr_ratio=ratio(rates["tfr"].to_numpy(), past_tfr, np.nan),
        approximate_growth_rate=np.log(rates["nrr"]) / _GENERATION_LENGTH,
        **{name: look_up(rates[REGION_YEAR], momentum, name) for name in ("total", "nonstable", "stable")},
    )
    associations = stack(_correlate(table, measure, against) for measure, against in _ASSOCIATIONS.items())
    return {"transition": table, "associations": associations}


def _classify_stages(rates: pd.DataFrame) -> np.ndarray:
    """Return each region-year's stage of the transition, from 1 to 5."""
    # Mortality is tested first: a famine lowers fertility too, but is no step in the transition.
    conditions = {1: rates["e0_female"] < _PRE_TRANSITION_E0}
    for stage, limit in _STAGE_BELOW_TFR.items():
        conditions[stage] = rates["tfr"] < limit
    return np.select(list(conditions.values()), list(conditions), default=2)


def _average_past_tfr(rates: pd.DataFrame, history: pd.DataFrame) -> Floats:
    """Return the mean TFR of the `PAST_YEARS` before each row of `rates`; NaN if its history is shorter.

    Years between those of `history`, which is sorted by region and year, are interpolated.
    """
    first_rows = history.drop_duplicates("region")

    def locate(rows: pd.DataFrame) -> np.ndarray:
        """Return times on an axis that holds every region's years end to end, so one interpolation serves."""
        return find_positions(rows[["region"]], first_rows) * _YEARS_BETWEEN_REGIONS + rows["year"].to_numpy()

    past_times = locate(rates)[:, None] - np.arange(1, PAST_YEARS + 1)
    past_tfr = np.interp(past_times, locate(history), history["tfr"].to_numpy())
    first_year = look_up(rates[["region"]], first_rows, "year")
    reaches_back = first_year <= rates["year"].to_numpy() - PAST_YEARS
    return np.where(reaches_back, past_tfr.mean(axis=-1), np.nan)


def _correlate(table: pd.DataFrame, measure: str, against: str) -> pd.DataFrame:
    """Return each region's correlation between two columns, over the years that have both."""
    has_both = table[against].notna()
    pairs = pd.DataFrame({"x": table[measure].where(has_both), "y": table[against]})
    deviations = pairs - pairs.groupby(table["region"], observed=True).transform("mean")
    x, y = deviations.to_numpy().T
    products = pd.DataFrame({"years": has_both, "xy": x * y, "xx": x * x, "yy": y * y})
    sums = products.groupby(table["region"], observed=True).sum().reset_index()
    is_defined = (sums["years"] >= _FEWEST_YEARS) & (sums[["xx", "yy"]].min(axis=1) > _LEAST_SUM_OF_SQUARES)
    correlation = (sums["xy"] / np.sqrt(sums["xx"] * sums["yy"])).where(is_defined).clip(-1, 1)
    return sums.assign(measure=measure, against=against, correlation=correlation)
