"""Regions that are made of others: combined ones replace their members, and aggregates stand beside them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Block, Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import listing, summed

_MOST_NAMED = 8


_TYPES = {"region": "str", "member": "str", "replaced": "bool"}
_NO_MEMBERS = pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)


@dataclass(frozen=True)
class Groups:
    members: pd.DataFrame  # region, member and replaced

    @classmethod
    def of(cls, inputs: Inputs) -> "Groups":
        return cls(inputs["region_members"].astype(_TYPES) if "region_members" in inputs else _NO_MEMBERS)

    @property
    def names(self) -> set[str]:
        return set(self.members["region"])

    @property
    def aggregates(self) -> set[str]:
        return set(self.members.loc[~self.members["replaced"], "region"])

    @property
    def leaves(self) -> pd.DataFrame:
        """Each group's members, with those of a combined region in its place."""
        inner = self.members.set_axis(["member", "leaf", "replaced"], axis=1).drop(columns="replaced")
        both = self.members.merge(inner, how="left", on="member")
        return both.assign(member=both["leaf"].fillna(both["member"]))[["region", "member"]]

    def only(self, replaced: bool) -> "Groups":
        """Return the combined regions alone, or the aggregates alone."""
        return Groups(self.members[self.members["replaced"] == replaced])

    def is_member(self, rows: pd.DataFrame) -> np.ndarray:
        return rows["region"].isin(self.members["member"]).to_numpy()

    def is_replaced(self, rows: pd.DataFrame) -> np.ndarray:
        return rows["region"].isin(self.members.loc[self.members["replaced"], "member"]).to_numpy()

    def without_replaced(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[~self.is_replaced(rows)] if self.members["replaced"].any() and len(rows) else rows

    def rounds(self) -> Iterator[pd.DataFrame]:
        """The members of combined regions, and then those of aggregates, which may include the former."""
        for replaced in (True, False):
            if len(members := self.members[self.members["replaced"] == replaced]):
                yield members[["region", "member"]]

    def with_groups(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows, and those of members once more under the name of each of their groups."""
        for members in self.rounds() if len(rows) else ():
            rows = stack([rows, as_groups(rows, members).drop(columns="member")])
        return rows

    def sums(self, given: list[Block], source: pd.DataFrame, what: str, notes: Notes) -> list[Block]:
        """The groups' counts, for the series that all their members have and the `source` itself lacks."""
        sums: list[Block] = []
        for members in self.rounds():
            parts = as_groups(listing([*given, *sums]), members)
            parts = without_published(parts, source, notes)
            series = [name for name in (*REGION_YEAR, "sex", "start", "years") if name in parts]
            parts = _whole(parts, series, members, what, notes)
            sums += summed([*given, *sums], parts.drop(columns="member").assign(weight=1.0), series)
        return sums


def as_groups(rows: pd.DataFrame, members: pd.DataFrame) -> pd.DataFrame:
    """The members' rows with their group as `region`, in the order of `member`."""
    rows = rows[rows["region"].isin(members["member"])].rename(columns={"region": "member"})
    return members.merge(rows.astype({"member": "str"}), on="member")


def without_published(parts: pd.DataFrame, source: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    published = is_among(parts[REGION_YEAR], source[source["region"].isin(parts["region"].unique())])
    notes.add("note", "The source's own rows for this region are used, not its members'.", parts[published])
    return parts[~published]


def listed(names: "pd.Series | list[str]") -> str:
    names = list(names)
    others = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {others} more" if others > 0 else "")


def _whole(
    parts: pd.DataFrame, series: list[str], members: pd.DataFrame, what: str, notes: Notes
) -> pd.DataFrame:
    of = {name: list(each) for name, each in members.groupby("region")["member"]}
    found = parts.groupby(series, observed=True)["member"]
    is_whole = found.transform("size") == parts["region"].map(members["region"].value_counts())
    notes.add(
        "note",
        parts["region"][is_whole].map({name: f"This region combines {listed(of[name])}." for name in of}),
        parts[is_whole],
    )
    partial = parts[~is_whole].groupby(series, observed=True)["member"].agg(set).reset_index()
    reasons = [
        f"Not all of {listed(of[name])} have {what} for the same period, so they cannot be added up: "
        f"see {listed([each for each in of[name] if each not in present])}."
        for name, present in zip(partial["region"], partial["member"], strict=True)
    ]
    notes.add("incomplete", reasons, partial)
    return parts[is_whole]
