"""Births of both sexes, from a source that gives girls and boys apart, or only one of them."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.sex_ratio import sex_ratios

_SERIES = [*REGION_YEAR, "measure"]
_OF_BIRTHS = ("births", "asfr", "tfr", "crude_birth_rate", "children_ever_born")


def of_both_sexes(rows: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    if (rows["sex"] == "both").all():
        return rows
    given = rows[rows["value"].notna()]
    has = {sex: is_among(rows[_SERIES], given[given["sex"] == sex]) for sex in ("both", "female", "male")}
    # A sex without values is left out, and so is each sex beside a total that they do not make up.
    kept = np.select(
        [has["both"], has["female"] != has["male"]], ["both", np.where(has["male"], "male", "female")], ""
    )
    is_kept = (kept == "") | (rows["sex"].to_numpy() == kept)
    rows, only = rows[is_kept], kept[is_kept]
    cells = rows.groupby([*_SERIES, "age", "width"], observed=True)
    is_level = rows["measure"].isin(_OF_BIRTHS).to_numpy()
    values = np.array(
        np.where(is_level, *(cells["value"].transform(how, skipna=False) for how in ("sum", "mean")))
    )
    for sex, children in (("female", "girls"), ("male", "boys")):
        alone = is_level & (only == sex)
        if alone.any():
            keys = rows.loc[alone, REGION_YEAR].drop_duplicates()
            boys = sex_ratios(keys, inputs, settings, notes)[positions(rows.loc[alone, REGION_YEAR], keys)]
            values[alone] *= (1 + boys) / (1 if sex == "female" else boys)
            text = (
                f"Births marked as {sex} are taken as {children} alone, and scaled to both sexes by the sex "
                "ratio at birth. If they are all births, set `sex: both` for the source."
            )
            notes.add("warning", text, keys)
    return rows.assign(value=values)[cells.cumcount() == 0]
