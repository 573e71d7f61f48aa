"""The migrants of regions that are made of others."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups, as_groups, listed, without_published

_FLOW = [*REGION_YEAR, "flow", "direction", "scope", "measure"]
_SERIES = [*_FLOW, "sex"]


def with_groups(
    rows: pd.DataFrame,
    groups: Groups,
    population: Population,
    notes: Notes,
    inside: Callable[[pd.DataFrame], np.ndarray] | None = None,
) -> pd.DataFrame:
    """The rows, with each group's beside them or in their place. Migrants add up, and their rates average.

    `inside` marks the moves within a group, among rows that have it as `region`, and a `member`.
    """
    source = rows
    for members in groups.rounds():
        parts = without_published(as_groups(rows, members), source, notes)
        _warn_of_lacking(parts[parts["measure"] == "migrants"], members, notes)
        parts = parts if inside is None else parts[~inside(parts)]
        if len(parts):
            rows = stack([rows, _added(_on_shared_groups(parts, notes), population)[rows.columns]])
    return groups.without_replaced(rows)


def _warn_of_lacking(parts: pd.DataFrame, members: pd.DataFrame, notes: Notes) -> None:
    given = parts[[*_FLOW, "member"]].drop_duplicates()
    expected = given[_FLOW].drop_duplicates().merge(members, on="region")
    lacking = expected[~is_among(expected, given)].groupby(_FLOW, observed=True)["member"].agg(listed)
    texts = [f'The flow "{key[2]}" counts as 0 for {names}, which lack it.' for key, names in lacking.items()]
    notes.add("warning", texts, lacking.reset_index())


def _on_shared_groups(parts: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Each row in the finest sex and age group that all the members with its flow tell apart."""
    is_count = parts["measure"] == "migrants"
    unsexed = is_count & is_among(parts[_FLOW], parts[parts["sex"] == "both"])
    parts = parts.assign(sex=parts["sex"].astype("str").mask(unsexed, "both"))
    ageless = is_count & is_among(parts[_SERIES], parts[parts["age"] == ALL_AGES])
    text = "A flow that some members give without ages is added up without them."
    notes.add("assumption", text, parts[ageless & (parts["age"] != ALL_AGES)])
    parts.loc[ageless, ["age", "width"]] = ALL_AGES, OPEN

    is_aged = is_count & (parts["age"] >= 0)
    aged = parts[is_aged].sort_values([*_SERIES, "age"])
    aged["end"] = (aged["age"] + aged["width"]).where(aged["width"] != OPEN, np.inf)
    series = [aged[name] for name in _SERIES]
    # A group starts wherever no younger row reaches past the age.
    reached = aged["end"].groupby(series, observed=True).cummax().groupby(series, observed=True).shift()
    groups = aged.groupby((~(reached > aged["age"])).cumsum())
    age, end = groups["age"].transform("min"), groups["end"].transform("max")
    aged = aged.assign(age=age, width=(end - age).replace(np.inf, OPEN).astype(parts["width"].dtype))
    return pd.concat([parts[~is_aged], aged.drop(columns="end")])


def _added(parts: pd.DataFrame, population: Population) -> pd.DataFrame:
    is_rate = (parts["measure"] != "migrants").to_numpy()
    weight = np.ones(len(parts))
    weight[is_rate] = np.nan_to_num(population.total(parts.assign(region=parts["member"])[is_rate]), nan=1)
    parts = parts.assign(value=parts["value"] * weight, weight=weight)
    cells = parts.groupby([*_SERIES, "age", "width"], observed=True)
    added = cells.first().assign(value=cells["value"].sum(skipna=False), traits=cells["traits"].max())
    added = added.assign(weight=cells["weight"].sum()).reset_index()
    return added.assign(value=added["value"] / added["weight"].where(added["measure"] != "migrants", 1))
