"""Boys per girl at birth: the config's number, a source's, or an estimate from the children under 5."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.frames.blocks import Inputs, gather_counts, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import find_most_specific

_USUAL_RATIO = 1.05
_PLAUSIBLE_RATIOS = (1.0, 1.2)
_UNDER_FIVE = AgeGrid.of([0], 5)


def find_sex_ratios(keys: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes) -> Floats:
    """Return the boys born per girl in each region-year; NaN, with a note, where a source has no ratio."""
    setting = settings.sex_ratio_at_birth
    if "sources/sex_ratio_at_birth" in inputs:
        published = _tabulate_source(inputs["sources/sex_ratio_at_birth"], settings.pool_years)
        ratios, _, _ = _look_up_ratios(keys.reset_index(drop=True), published, inputs)
        notes.add("incomplete", "It has no sex ratio at birth.", keys[np.isnan(ratios)])
        return ratios
    if setting == "from_children":
        return _estimate_from_children(keys, inputs, notes)
    if len(keys):
        notes.add("assumption", f"The sex ratio at birth is taken as {setting:g} boys per girl.")
    return np.full(len(keys), setting)


def _estimate_from_children(keys: pd.DataFrame, inputs: Inputs, notes: Notes) -> Floats:
    """Return boys per girl under 5, over the same ratio of life-table person-years, within set limits."""
    of_counts = _ratio_under_five(keys, inputs.get("population"), "population")
    of_survival = _ratio_under_five(keys, inputs.get("life_tables"), "Lx")
    estimates = of_counts / of_survival
    ratios = np.clip(estimates, *_PLAUSIBLE_RATIOS)
    is_known = ~np.isnan(estimates)
    text = "The sex ratio at birth is that of children under 5, survived back."
    notes.add("assumption", text, keys[is_known])
    text = (
        "Its children give a sex ratio at birth outside {:g} to {:g}, as migration, chance or an undercount "
        "can, so the nearer limit is used."
    )
    notes.add("warning", text.format(*_PLAUSIBLE_RATIOS), keys[is_known & (ratios != estimates)])
    text = (
        f"The sex ratio at birth is taken as {_USUAL_RATIO}, "
        "for want of children and life tables of each sex."
    )
    notes.add("warning", text, keys[~is_known])
    return np.where(is_known, ratios, _USUAL_RATIO)


def _ratio_under_five(keys: pd.DataFrame, table: pd.DataFrame | None, column: str) -> Floats:
    """Return a column's sum for boys under 5 over that for girls; NaN where the table lacks either."""
    if table is None:
        return np.full(len(keys), np.nan)
    children = list(split_into_blocks(table[table["age"] < 5], REGION_YEAR_SEX, [column]))
    boys = gather_counts(keys.assign(sex="male"), children, column, _UNDER_FIVE)
    girls = gather_counts(keys.assign(sex="female"), children, column, _UNDER_FIVE)
    return ratio(boys, girls, np.nan)[:, 0]


def _tabulate_source(rows: pd.DataFrame, window: int) -> pd.DataFrame:
    """Return each region-year's ratio as `value`, with `girls` and `boys` where births are counted.

    Births are pooled over a centred window of years. A published ratio comes before one from births.
    """
    births = rows[rows["measure"] == "births"].groupby(REGION_YEAR_SEX, observed=True)["value"]
    births = births.sum(skipna=False).reset_index()
    keys = births.loc[births["sex"] == "female", REGION_YEAR]
    offsets = sorted(range(-(window // 2), window // 2 + 1), key=abs)  # the year itself comes first
    counts = [
        [look_up(keys.assign(year=keys["year"] + offset, sex=sex), births, "value") for sex in SEXES]
        for offset in offsets
    ]
    girls, boys = np.where(np.isnan(counts[0]), np.nan, np.nansum(counts, axis=0))
    from_births = keys.assign(value=ratio(boys, girls), girls=girls, boys=boys)
    return pd.concat([rows[rows["measure"] == "sex_ratio"], from_births]).drop_duplicates(REGION_YEAR)


def _look_up_ratios(
    keys: pd.DataFrame, published: pd.DataFrame, inputs: Inputs
) -> tuple[Floats, Floats, Floats]:
    """Return each key's ratio, girls born and boys born. A group with no row adds up its members' births."""
    matches = find_most_specific(keys, published)
    ratios, girls, boys = (
        np.append(published[name].astype(float), np.nan)[matches] for name in ("value", "girls", "boys")
    )
    groups = RegionGroups.from_inputs(inputs)
    has_row = is_among(keys, published) | is_among(keys.assign(year=EVERY_YEAR), published)
    group_keys = keys[keys["region"].isin(groups.names) & ~has_row]
    if len(group_keys):
        parts = group_keys.astype({"region": "str"}).reset_index().merge(groups.members)
        members = parts[["member", "year"]].rename(columns={"member": "region"})
        member_girls, member_boys = _births_of_members(members, published, inputs)
        rows = group_keys.index.to_numpy()
        girls[rows] = np.bincount(parts["index"], member_girls)[rows]
        boys[rows] = np.bincount(parts["index"], member_boys)[rows]
        ratios[rows] = ratio(boys[rows], girls[rows])
    return np.where(ratios > 0, ratios, np.nan), girls, boys


def _births_of_members(
    members: pd.DataFrame, published: pd.DataFrame, inputs: Inputs
) -> tuple[Floats, Floats]:
    """Return the girls and the boys born. Where births are not counted, a fifth of girls under 5 stand in."""
    ratios, girls, boys = _look_up_ratios(members, published, inputs)
    young_girls = Population.from_inputs(inputs).by_age(members.assign(sex="female"), _UNDER_FIVE)[:, 0] / 5
    is_uncounted = np.isnan(girls)
    return np.where(is_uncounted, young_girls, girls), np.where(is_uncounted, young_girls * ratios, boys)
