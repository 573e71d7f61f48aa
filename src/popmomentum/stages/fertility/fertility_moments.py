"""The moments of fertility, from rates by age or as the source gives them."""

import numpy as np
import pandas as pd

from popmomentum.catalog.fertility import LARGEST_KAPPA
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.moments import kappa, modal_age, moments
from popmomentum.frames.blocks import Inputs, Tables, blocks, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import is_specific, keep_years, rows_for_all_ages

_GIVEN = ("tfr", "mean_age", "modal_age", "variance", "third_moment")
_MOST_MOTHERS = AgeGrid.of([20], 40)


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts = [
        block.keys.assign(
            **moments(block["asfr"], block.ages),
            modal_age=modal_age(block["asfr"], block.ages),
            from_rates=True,
        )
        for block in blocks(inputs["fertility"], REGION_YEAR, ["asfr"])
    ]
    table = stack([*parts, _as_given(inputs, settings, notes)])
    if len(table):
        variance = table["variance"].where(table["variance"] > 0)
        beta1, beta2 = table["third_moment"] ** 2 / variance**3, table["fourth_moment"] / variance**2
        criterion = kappa(beta1.to_numpy(), beta2.to_numpy())
        criterion = np.where(np.abs(criterion) > LARGEST_KAPPA, np.nan, criterion)
        table = table.assign(beta1=beta1, beta2=beta2, kappa=criterion)
    return {"fertility_moments": table}


def _as_given(inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    source = inputs["sources/fertility"]
    rows = keep_years(rows_for_all_ages(source, *_GIVEN), settings.years).dropna(subset="value")
    rows = rows[is_specific(rows) & ~Groups.of(inputs).is_replaced(rows)]
    # A TFR of one sex's births is no TFR, and waits for an age pattern.
    rows = rows[(rows["sex"] == "both") | (rows["measure"] != "tfr")].drop_duplicates(
        [*REGION_YEAR, "measure"]
    )
    keys = rows[REGION_YEAR].drop_duplicates()
    keys = keys[
        ~is_among(keys, inputs["fertility"]) & ~is_among(keys, source[has_trait(source, Trait.INVALID)])
    ]
    given = {name: look_up(keys, rows[rows["measure"] == name], "value") for name in _GIVEN}
    traits = np.nan_to_num(look_up(keys, rows[rows["measure"] == "tfr"], "traits")).astype(int)
    if has_trait(marked := keys.assign(traits=traits), Trait.UNADJUSTED_RATE).any():
        given["tfr"] *= Population.of(inputs).rebased(marked, _MOST_MOTHERS, notes)[:, 0]
    return keys.assign(**given, fourth_moment=float("nan"), from_rates=False)
