"""Regions that are made of others: combined ones replace their members, and aggregates stand beside them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Block, Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import list_series, sum_series

_MAX_NAMES_SHOWN = 8
_TYPES = {"region": "str", "member": "str", "replaced": "bool"}
_NO_MEMBERS = pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)


@dataclass(frozen=True)
class RegionGroups:
    """A dataset's combined regions and aggregates, which are both called groups."""

    members: pd.DataFrame  # the group as `region`, a `member`, and whether the group has `replaced` it

    @classmethod
    def from_inputs(cls, inputs: Inputs) -> "RegionGroups":
        """Return the groups of the table `region_members`; none if it is not among the inputs."""
        if "region_members" not in inputs:
            return cls(_NO_MEMBERS)
        return cls(inputs["region_members"].astype(_TYPES))

    @property
    def names(self) -> set[str]:
        return set(self.members["region"])

    @property
    def aggregates(self) -> set[str]:
        return set(self.members.loc[~self.members["replaced"], "region"])

    @property
    def expanded_members(self) -> pd.DataFrame:
        """Each group's members, with any combined region among them expanded into its own members."""
        inner = self.members.set_axis(["member", "leaf", "replaced"], axis=1).drop(columns="replaced")
        nested = self.members.merge(inner, how="left", on="member")
        return nested.assign(member=nested["leaf"].fillna(nested["member"]))[["region", "member"]]

    def select_kind(self, replaced: bool) -> "RegionGroups":
        """Return the combined regions alone if `replaced`, or else the aggregates alone."""
        return RegionGroups(self.members[self.members["replaced"] == replaced])

    def is_member(self, rows: pd.DataFrame) -> np.ndarray:
        return rows["region"].isin(self.members["member"]).to_numpy()

    def is_replaced(self, rows: pd.DataFrame) -> np.ndarray:
        """Return which rows belong to a member of a combined region."""
        return rows["region"].isin(self.members.loc[self.members["replaced"], "member"]).to_numpy()

    def drop_replaced(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows less those of the members of combined regions."""
        if len(rows) == 0 or not self.members["replaced"].any():
            return rows
        return rows[~self.is_replaced(rows)]

    def iter_member_tables(self) -> Iterator[pd.DataFrame]:
        """Yield the members of combined regions, then those of aggregates, which may include the former."""
        for replaced in (True, False):
            members = self.members[self.members["replaced"] == replaced]
            if len(members):
                yield members[["region", "member"]]

    def repeat_for_groups(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows, and those of members once more under the name of each of their groups."""
        if len(rows) == 0:
            return rows
        for members in self.iter_member_tables():
            rows = stack([rows, relabel_as_groups(rows, members).drop(columns="member")])
        return rows

    def sum_members(
        self, counts: list[Block], source: pd.DataFrame, subject: str, notes: Notes
    ) -> list[Block]:
        """Return the groups' counts, for the series that all their members have and the `source` lacks."""
        totals: list[Block] = []
        for members in self.iter_member_tables():
            available = [*counts, *totals]
            parts = relabel_as_groups(list_series(available), members)
            parts = drop_published_groups(parts, source, notes)
            series = [name for name in (*REGION_YEAR, "sex", "start", "years") if name in parts]
            parts = _keep_complete_groups(parts, series, members, subject, notes)
            totals += sum_series(available, parts.drop(columns="member").assign(weight=1.0), series)
        return totals


def relabel_as_groups(rows: pd.DataFrame, members: pd.DataFrame) -> pd.DataFrame:
    """Return the members' rows with their group as `region` and their own name as `member`, in its order."""
    rows = rows[rows["region"].isin(members["member"])].rename(columns={"region": "member"})
    return members.merge(rows.astype({"member": "str"}), on="member")


def drop_published_groups(parts: pd.DataFrame, source: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the members' rows, less the region-years for which the source gives the group itself."""
    is_published = is_among(parts[REGION_YEAR], source[source["region"].isin(parts["region"].unique())])
    text = "The source's own rows for this region are used, not its members'."
    notes.add("note", text, parts[is_published])
    return parts[~is_published]


def join_names(names: "pd.Series | list[str]") -> str:
    """Return the names with commas between them. A long list ends in words such as "and 3 more"."""
    names = list(names)
    text = ", ".join(names[:_MAX_NAMES_SHOWN])
    if len(names) > _MAX_NAMES_SHOWN:
        text += f" and {len(names) - _MAX_NAMES_SHOWN} more"
    return text


def _keep_complete_groups(
    parts: pd.DataFrame, series: list[str], members: pd.DataFrame, subject: str, notes: Notes
) -> pd.DataFrame:
    """Return the parts of the series that every member of the group has, and note who lacks the others."""
    members_by_group = {group: list(names) for group, names in members.groupby("region")["member"]}
    members_present = parts.groupby(series, observed=True)["member"].transform("size")
    is_complete = members_present == parts["region"].map(members["region"].value_counts())
    texts = {group: f"This region combines {join_names(names)}." for group, names in members_by_group.items()}
    notes.add("note", parts["region"][is_complete].map(texts), parts[is_complete])

    partial = parts[~is_complete].groupby(series, observed=True)["member"].agg(set).reset_index()
    reasons = []
    for group, present in zip(partial["region"], partial["member"], strict=True):
        names = members_by_group[group]
        absent = [name for name in names if name not in present]
        reasons.append(
            f"Not all of {join_names(names)} have {subject} for the same period, so they cannot be added up: "
            f"see {join_names(absent)}."
        )
    notes.add("incomplete", reasons, partial)
    return parts[is_complete]
