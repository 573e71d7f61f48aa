"""How far each result would be off without the adjustment for undercoverage."""

from types import SimpleNamespace
from typing import cast

import numpy as np
import pandas as pd

from popmomentum.catalog import STAGES
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import ratio
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.notes import Notes
from popmomentum.stages.runner import run_stage


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    # A count that is impossible only before adjustment has no effect to show, and is no error.
    lenient = cast(Dataset, SimpleNamespace(**{**vars(settings), "on_invalid": "skip"}))
    unadjusted = {name: frame for name, frame in inputs.items() if name.startswith(("sources/", "region_"))}
    del unadjusted["sources/undercoverage"]
    unused = () if settings.fertility_model == "pearson" else ("fertility_moments", "pearson")
    for stage in map(STAGES.__getitem__, STAGES["undercoverage_effect"].replays):
        if stage.name not in unused and all(need in unadjusted for need in stage.needs):
            unadjusted.update(run_stage(stage.name, unadjusted, lenient)[0])
    effect = _measures(unadjusted, "unadjusted").merge(
        _measures(inputs, "adjusted"), on=[*REGION_YEAR, "measure"]
    )
    difference = (effect["unadjusted"] - effect["adjusted"]).to_numpy(dtype=float)
    relative = ratio(difference, np.abs(effect["adjusted"].to_numpy(dtype=float)), np.nan)
    return {"undercoverage_effect": effect.assign(difference=difference, relative_difference=relative)}


def _measures(tables: Inputs, name: str) -> pd.DataFrame:
    wide = [tables["population"].groupby(REGION_YEAR, observed=True)[["population"]].sum().reset_index()]
    if "fertility" in tables:
        rates = tables["fertility"].assign(tfr=lambda rows: rows["asfr"] * rows["width"].astype(float))
        wide.append(rates.groupby(REGION_YEAR, observed=True)[["tfr"]].sum().reset_index())
    if "momentum" in tables:
        both = tables["momentum"][tables["momentum"]["sex"] == "both"]
        wide.append(
            tables["intrinsic_rates"][[*REGION_YEAR, "nrr", "e0_female", "e0_male", "intrinsic_growth_rate"]]
        )
        wide.append(both[[*REGION_YEAR, "total", "nonstable", "stable", "s1"]])
    long = stack(frame.melt(REGION_YEAR, var_name="measure", value_name=name) for frame in wide)
    return (
        long.reindex(columns=[*REGION_YEAR, "measure", name])
        .dropna()
        .astype({"region": "str", "measure": "str"})
    )
