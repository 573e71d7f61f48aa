"""Births of both sexes, from a source that gives girls and boys apart, or only one of them."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.sex_ratio import find_sex_ratios

_SERIES = [*REGION_YEAR, "measure"]
# Girls' and boys' values of these add up. Those of any other measure, such as a mean age, are averaged.
_ADDITIVE_MEASURES = ("births", "asfr", "tfr", "crude_birth_rate", "children_ever_born")
_GIRLS_AND_BOYS = ""


def combine_births_of_both_sexes(
    rows: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes
) -> pd.DataFrame:
    """Return a fertility source's observations with one row for each cell, whose value is of both sexes.

    The births of one sex alone are scaled up by the sex ratio at birth. The column `sex` is left as it was.
    """
    if (rows["sex"] == "both").all():
        return rows
    sex_used = _choose_sex(rows)
    is_used = (sex_used == _GIRLS_AND_BOYS) | (rows["sex"].to_numpy() == sex_used)
    rows, sex_used = rows[is_used], sex_used[is_used]

    cells = rows.groupby([*_SERIES, "age", "width"], observed=True)
    is_additive = rows["measure"].isin(_ADDITIVE_MEASURES).to_numpy()
    sums = cells["value"].transform("sum", skipna=False)
    means = cells["value"].transform("mean", skipna=False)
    values = np.where(is_additive, sums, means)

    for sex, children in (("female", "girls"), ("male", "boys")):
        is_alone = is_additive & (sex_used == sex)
        if not is_alone.any():
            continue
        region_years = rows.loc[is_alone, REGION_YEAR]
        keys = region_years.drop_duplicates()
        boys_per_girl = find_sex_ratios(keys, inputs, settings, notes)[find_positions(region_years, keys)]
        if sex == "female":
            values[is_alone] *= 1 + boys_per_girl
        else:
            values[is_alone] *= (1 + boys_per_girl) / boys_per_girl
        text = (
            f"Births marked as {sex} are taken as {children} alone, and scaled to both sexes by the sex "
            "ratio at birth. If they are all births, set `sex: both` for the source."
        )
        notes.add("warning", text, keys)
    return rows.assign(value=values)[cells.cumcount() == 0]


def _choose_sex(rows: pd.DataFrame) -> np.ndarray:
    """Return, for each row, the sex from which its series is taken, or `_GIRLS_AND_BOYS`.

    A total is preferred to the sexes beside it, which may not make it up. A sex without values is left out.
    """
    with_values = rows[rows["value"].notna()]
    has_total = is_among(rows[_SERIES], with_values[with_values["sex"] == "both"])
    has_girls = is_among(rows[_SERIES], with_values[with_values["sex"] == "female"])
    has_boys = is_among(rows[_SERIES], with_values[with_values["sex"] == "male"])
    only_sex = np.where(has_boys, "male", "female")
    return np.select([has_total, has_girls != has_boys], ["both", only_sex], _GIRLS_AND_BOYS)
