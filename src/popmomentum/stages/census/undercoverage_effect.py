"""How far each result would be off without adjusting and mending, and what each step adds."""

import numpy as np
import pandas as pd

from popmomentum.catalog.census import STEPS
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import ratio
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.census.replay import replayed

_NEXT_TO_NOTHING = 1e-4  # only r comes so near 0
_KEYS = [*REGION_YEAR, "measure"]


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    steps = {step: name for step, name in STEPS.items() if name in inputs}
    given = {
        name: inputs[name]
        for name in inputs
        if name.startswith(("sources/", "region_")) and name not in steps.values()
    }
    before = []
    for name in steps.values():
        before.append(_measures(replayed("undercoverage_effect", given, settings)))
        given[name] = inputs[name]
    effect = _measures(inputs).merge(before[0], on=_KEYS, suffixes=("_adjusted", ""))
    values = [
        *(look_up(effect[_KEYS], each, "value") for each in before),
        effect["value_adjusted"].to_numpy(dtype=float),
    ]
    by_step = dict(zip(steps, np.diff(values, axis=0), strict=True))
    difference, size = values[0] - values[-1], np.abs(values[-1])
    return {
        "undercoverage_effect": effect.assign(
            unadjusted=values[0],
            adjusted=values[-1],
            difference=difference,
            relative_difference=ratio(difference, np.where(size < _NEXT_TO_NOTHING, 0, size), np.nan),
            **{f"by_{step}": by_step.get(step, np.nan) for step in STEPS},
        )
    }


def _measures(tables: Inputs) -> pd.DataFrame:
    wide = []
    if "population" in tables:
        wide.append(
            tables["population"].groupby(REGION_YEAR, observed=True)[["population"]].sum().reset_index()
        )
    if "life_tables" in tables:
        at_birth = tables["life_tables"].query("age == 0")
        for sex in SEXES:
            wide.append(
                at_birth.loc[at_birth["sex"] == sex, [*REGION_YEAR, "ex"]].rename(columns={"ex": f"e0_{sex}"})
            )
    if "fertility" in tables:
        rates = tables["fertility"].assign(tfr=lambda rows: rows["asfr"] * rows["width"].astype(float))
        wide.append(rates.groupby(REGION_YEAR, observed=True)[["tfr"]].sum().reset_index())
    if "momentum" in tables:
        # That of both sexes comes after women's, and stands wherever there is one.
        everyone = tables["momentum"].drop_duplicates(REGION_YEAR, keep="last")
        wide.append(tables["intrinsic_rates"][[*REGION_YEAR, "nrr", "intrinsic_growth_rate"]])
        wide.append(everyone[[*REGION_YEAR, "total", "nonstable", "stable", "s1"]])
    long = stack(frame.melt(REGION_YEAR, var_name="measure") for frame in wide)
    return long.reindex(columns=[*_KEYS, "value"]).astype({"region": "str", "measure": "str"})
