"""The moments of fertility, from rates by age or as the source gives them."""

import numpy as np
import pandas as pd

from popmomentum.catalog.fertility import LARGEST_KAPPA
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.moments import compute_moments, kappa, modal_age
from popmomentum.frames.blocks import Inputs, Tables, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import is_specific, keep_rows_for_all_ages, keep_years

_SOURCE_MEASURES = ("tfr", "mean_age", "modal_age", "variance", "third_moment")
# A TFR without ages is adjusted by the undercoverage of women at the ages of most births.
_AGES_OF_MOST_MOTHERS = AgeGrid.of([20], 40)


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's TFR, and the moments and mode of its age pattern."""
    from_rates = [
        block.keys.assign(
            **compute_moments(block["asfr"], block.ages),
            modal_age=modal_age(block["asfr"], block.ages),
            from_rates=True,
        )
        for block in split_into_blocks(inputs["fertility"], REGION_YEAR, ["asfr"])
    ]
    table = stack([*from_rates, _read_source_moments(inputs, settings, notes)])
    if len(table):
        table = _add_shape_coefficients(table)
    return {"fertility_moments": table}


def _add_shape_coefficients(table: pd.DataFrame) -> pd.DataFrame:
    """Return the moments with Pearson's beta1 (skewness squared), beta2 (kurtosis) and criterion kappa."""
    variance = table["variance"].where(table["variance"] > 0)
    beta1 = table["third_moment"] ** 2 / variance**3
    beta2 = table["fourth_moment"] / variance**2
    criterion = kappa(beta1.to_numpy(), beta2.to_numpy())
    criterion = np.where(np.abs(criterion) > LARGEST_KAPPA, np.nan, criterion)
    return table.assign(beta1=beta1, beta2=beta2, kappa=criterion)


def _read_source_moments(inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    """Return the moments that the source gives outright, for the region-years without rates by age."""
    source = inputs["sources/fertility"]
    rows = keep_years(keep_rows_for_all_ages(source, *_SOURCE_MEASURES), settings.years).dropna(
        subset="value"
    )
    rows = rows[is_specific(rows) & ~RegionGroups.from_inputs(inputs).is_replaced(rows)]
    # A TFR of one sex's births is no TFR, and waits for an age pattern.
    rows = rows[(rows["sex"] == "both") | (rows["measure"] != "tfr")]
    rows = rows.drop_duplicates([*REGION_YEAR, "measure"])

    keys = rows[REGION_YEAR].drop_duplicates()
    has_rates = is_among(keys, inputs["fertility"])
    is_invalid = is_among(keys, source[has_trait(source, Trait.INVALID)])
    keys = keys[~has_rates & ~is_invalid]
    values = {name: look_up(keys, rows[rows["measure"] == name], "value") for name in _SOURCE_MEASURES}

    tfr_traits = np.nan_to_num(look_up(keys, rows[rows["measure"] == "tfr"], "traits")).astype(int)
    tfr_keys = keys.assign(traits=tfr_traits)
    if has_trait(tfr_keys, Trait.UNADJUSTED_RATE).any():
        values["tfr"] *= Population.from_inputs(inputs).find_coverage_factors(
            tfr_keys, _AGES_OF_MOST_MOTHERS, notes
        )[:, 0]
    return keys.assign(**values, fourth_moment=float("nan"), from_rates=False)
