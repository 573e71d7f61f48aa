"""How far each result would be off without adjusting and mending, and what each adjustment adds."""

import numpy as np
import pandas as pd

from popmomentum.catalog.census import MENDING_INPUTS
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import ratio
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.census.replay import replay_stages

_SMALLEST_DIVISOR = 1e-4  # only r comes so near 0, and it then has no relative difference
_KEYS = [*REGION_YEAR, "measure"]


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each measure unadjusted and adjusted, with the change that each adjustment makes in turn."""
    adjustments = {name: table for name, table in MENDING_INPUTS.items() if table in inputs}
    partial_results = _replay_before_each(list(adjustments.values()), inputs, settings)
    effect = _collect_measures(inputs).merge(partial_results[0], on=_KEYS, suffixes=("_adjusted", ""))
    values = [look_up(effect[_KEYS], measures, "value") for measures in partial_results]
    values.append(effect["value_adjusted"].to_numpy(dtype=float))
    changes = dict(zip(adjustments, np.diff(values, axis=0), strict=True))
    difference, size = values[0] - values[-1], np.abs(values[-1])
    return {
        "undercoverage_effect": effect.assign(
            unadjusted=values[0],
            adjusted=values[-1],
            difference=difference,
            relative_difference=ratio(difference, np.where(size < _SMALLEST_DIVISOR, 0, size), np.nan),
            **{f"by_{name}": changes.get(name, np.nan) for name in MENDING_INPUTS},
        )
    }


def _replay_before_each(adjustments: list[str], inputs: Inputs, settings: Dataset) -> list[pd.DataFrame]:
    """Return the measures before each adjustment, given by its table: with only those earlier in the list."""
    tables = {
        name: inputs[name]
        for name in inputs
        if name.startswith(("sources/", "region_")) and name not in adjustments
    }
    results = []
    for name in adjustments:
        results.append(_collect_measures(replay_stages("undercoverage_effect", tables, settings)))
        tables[name] = inputs[name]
    return results


def _collect_measures(tables: Inputs) -> pd.DataFrame:
    """Return the main results that the tables hold, as a `value` for each region, year and `measure`."""
    wide = []
    if "population" in tables:
        by_region_year = tables["population"].groupby(REGION_YEAR, observed=True)
        wide.append(by_region_year[["population"]].sum().reset_index())
    if "life_tables" in tables:
        at_birth = tables["life_tables"].query("age == 0")
        for sex in SEXES:
            expectancy = at_birth.loc[at_birth["sex"] == sex, [*REGION_YEAR, "ex"]]
            wide.append(expectancy.rename(columns={"ex": f"e0_{sex}"}))
    if "fertility" in tables:
        rates = tables["fertility"].assign(tfr=lambda rows: rows["asfr"] * rows["width"].astype(float))
        wide.append(rates.groupby(REGION_YEAR, observed=True)[["tfr"]].sum().reset_index())
    if "momentum" in tables:
        # The row for both sexes comes after women's, and stands wherever there is one.
        momentum = tables["momentum"].drop_duplicates(REGION_YEAR, keep="last")
        wide.append(tables["intrinsic_rates"][[*REGION_YEAR, "nrr", "intrinsic_growth_rate"]])
        wide.append(momentum[[*REGION_YEAR, "total", "nonstable", "stable", "s1"]])
    long = stack(frame.melt(REGION_YEAR, var_name="measure") for frame in wide)
    return long.reindex(columns=[*_KEYS, "value"]).astype({"region": "str", "measure": "str"})
