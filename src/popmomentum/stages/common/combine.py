"""Making one region out of several."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN, UNKNOWN_AGE
from popmomentum.stages.common.denominators import Population

Groups = Mapping[str, Sequence[str]]

_COUNTS = ("deaths", "exposure", "births", "migrants")
_RATES = ("mx", "asfr", "crude_birth_rate", "migration_rate", "sex_ratio", "relative_fertility")


def group_names(regions: pd.Series, groups: Groups) -> pd.Series:
    """The combined region that each region is part of; null for the others."""
    owners = {member: name for name, members in groups.items() for member in members}
    return regions.astype("str").map(owners).astype("str")


def combine_regions(
    rows: pd.DataFrame, groups: Groups, population: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Observations with members replaced by their region. Counts add up; rates are weighted by population."""
    is_member = rows["region"].isin([member for members in groups.values() for member in members])
    if not is_member.any():
        return rows
    members, others = rows[is_member], rows[~is_member]
    usable = members[members["measure"].isin([*_COUNTS, *_RATES])]
    unusable = members[~is_among(members[REGION_YEAR], usable)]
    notes.add(
        "incomplete",
        "Only counts and rates by age can be combined over regions; give deaths or mx, and births or asfr.",
        unusable.assign(region=group_names(unusable["region"], groups)),
    )
    is_rate = usable["measure"].isin(_RATES).to_numpy()
    weight = np.ones(len(usable))
    weight[is_rate] = _persons_at_risk(usable[is_rate], Population(population))
    weighted = usable.assign(value=np.where(weight == 0, 0, usable["value"] * weight), weight=weight)
    series = ["sex", "measure", "flow", "direction", "scope"]
    summed = add_up(weighted, others, groups, series, ["value", "weight"], notes)
    averaged = summed["value"] / summed["weight"].where(summed["measure"].isin(_RATES), 1)
    # A fertility rate with no women behind it is 0; a death rate with nobody at risk is unknown.
    averaged = averaged.mask((summed["weight"] == 0) & (summed["measure"] == "asfr"), 0)
    combined = summed.assign(value=averaged).drop(columns="weight")
    return stack([others, combined]).reindex(columns=rows.columns).astype(rows.dtypes.astype(str).to_dict())


def add_up(
    members: pd.DataFrame,
    others: pd.DataFrame,
    groups: Groups,
    series: Sequence[str],
    columns: Sequence[str],
    notes: Notes,
) -> pd.DataFrame:
    """The members' sums, for the series that all members have on the same age groups."""
    rows = members.assign(region=group_names(members["region"], groups))
    published = is_among(rows[REGION_YEAR], others)
    notes.add("note", "The source's own rows for this region are used, not its members'.", rows[published])
    keys = [*REGION_YEAR, *series]
    cells = rows[~published].groupby([*keys, "age", "width"], observed=True, dropna=False)
    described = {name: "max" if name == "traits" else "first" for name in rows.columns}
    summed = cells.agg({name: how for name, how in described.items() if name not in (*keys, "age", "width")})
    summed[list(columns)] = cells[list(columns)].sum(skipna=False)
    summed = summed.assign(members=cells.size()).reset_index()
    expected = summed["region"].map({name: len(names) for name, names in groups.items()})
    partial = summed[(summed["members"] < expected) & (summed["age"] != UNKNOWN_AGE)]
    whole = summed[~is_among(summed[keys], partial)].drop(columns="members")
    for name, names in groups.items():
        listed = ", ".join(names)
        reason = (
            f"Not all of {listed} have the same figures on the same age groups, so they cannot be added up."
        )
        notes.add("incomplete", reason, partial[partial["region"] == name])
        notes.add("note", f"This region combines {listed}.", whole[whole["region"] == name])
    return whole


def _persons_at_risk(rows: pd.DataFrame, population: Population) -> np.ndarray:
    keys = rows.assign(sex=rows["sex"].astype("str").mask(rows["measure"] == "asfr", "female"))
    persons = np.full(len(rows), np.nan)
    for (age, width), index in rows.groupby(["age", "width"]).indices.items():
        start = 0 if age in (ALL_AGES, UNKNOWN_AGE) else age
        group = AgeGrid.of([start], np.inf if width == OPEN else start + width)
        persons[index] = population.by_age(keys.iloc[index], group)[:, 0]
    return persons
