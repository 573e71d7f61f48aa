"""Boys per girl at birth: the config's number, a source's, or that which the young children tell."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import most_specific

_USUAL, _PLAUSIBLE = 1.05, (1.0, 1.2)
_CHILDREN = AgeGrid.of([0], 5)


def sex_ratios(keys: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes) -> Floats:
    """One for each region-year; NaN, with a note, where there is none."""
    setting = settings.sex_ratio_at_birth
    if "sources/sex_ratio_at_birth" in inputs:
        given = _given(inputs["sources/sex_ratio_at_birth"], settings.pool_years)
        ratios = _from_source(keys.reset_index(drop=True), given, inputs)[0]
        notes.add("incomplete", "It has no sex ratio at birth.", keys[np.isnan(ratios)])
        return ratios
    if setting == "from_children":
        return _from_children(keys, inputs, notes)
    if len(keys):
        notes.add("assumption", f"The sex ratio at birth is taken as {setting:g} boys per girl.")
    return np.full(len(keys), setting)


def _from_children(keys: pd.DataFrame, inputs: Inputs, notes: Notes) -> Floats:
    """(boys under 5 / LM) / (girls under 5 / LF)."""

    def boys_per_girl(name: str, column: str) -> Floats:
        table = inputs.get(name)
        young = [] if table is None else list(blocks(table[table["age"] < 5], REGION_YEAR_SEX, [column]))
        boys, girls = (gathered(keys.assign(sex=sex), young, column, _CHILDREN) for sex in ("male", "female"))
        return ratio(boys, girls, np.nan)[:, 0]

    told = boys_per_girl("population", "population") / boys_per_girl("life_tables", "Lx")
    ratios, known = np.clip(told, *_PLAUSIBLE), ~np.isnan(told)
    notes.add("assumption", "The sex ratio at birth is that of children under 5, survived back.", keys[known])
    text = (
        "Its children give a sex ratio at birth outside {:g} to {:g}, as migration, chance or an undercount "
        "can, so the nearer limit is used."
    )
    notes.add("warning", text.format(*_PLAUSIBLE), keys[known & (ratios != told)])
    text = f"The sex ratio at birth is taken as {_USUAL}, for want of children and life tables of each sex."
    notes.add("warning", text, keys[~known])
    return np.where(known, ratios, _USUAL)


def _given(rows: pd.DataFrame, window: int) -> pd.DataFrame:
    """The source's ratios as `value`, with `girls` where they are counted. Counts are pooled over years."""
    births = rows[rows["measure"] == "births"].groupby(REGION_YEAR_SEX, observed=True)["value"]
    births = births.sum(skipna=False).reset_index()
    keys = births.loc[births["sex"] == "female", REGION_YEAR]
    counts = [
        [look_up(keys.assign(year=keys["year"] + step, sex=sex), births, "value") for sex in SEXES]
        for step in sorted(range(-(window // 2), window // 2 + 1), key=abs)
    ]
    girls, boys = np.where(np.isnan(counts[0]), np.nan, np.nansum(counts, axis=0))
    counted = keys.assign(value=ratio(boys, girls), girls=girls, boys=boys)
    return pd.concat([rows[rows["measure"] == "sex_ratio"], counted]).drop_duplicates(REGION_YEAR)


def _from_source(keys: pd.DataFrame, given: pd.DataFrame, inputs: Inputs) -> tuple[Floats, Floats, Floats]:
    """The ratio, and the girls and boys born. A group's is that of its members' births together."""
    found, groups = most_specific(keys, given), Groups.of(inputs)
    ratios, girls, boys = (
        np.append(given[name].astype(float), np.nan)[found] for name in ("value", "girls", "boys")
    )
    of_groups = keys[
        keys["region"].isin(groups.names)
        & ~is_among(keys, given)
        & ~is_among(keys.assign(year=EVERY_YEAR), given)
    ]
    if len(of_groups):
        parts = of_groups.astype({"region": "str"}).reset_index().merge(groups.members)
        members = parts[["member", "year"]].rename(columns={"member": "region"})
        own, *counted = _from_source(members, given, inputs)
        # Members without counts of births are weighted by their young girls.
        young = Population.of(inputs).by_age(members.assign(sex="female"), _CHILDREN)[:, 0] / 5
        born = np.where(np.isnan(counted[0]), [young, young * own], counted)
        rows = of_groups.index.to_numpy()
        girls[rows], boys[rows] = (np.bincount(parts["index"], each)[rows] for each in born)
        ratios[rows] = ratio(boys[rows], girls[rows])
    return np.where(ratios > 0, ratios, np.nan), girls, boys
