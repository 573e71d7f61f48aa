"""Every source's, stage's and validation's notes as one table."""

import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.conform import conform
from popmomentum.stages.common.groups import Groups

# What these doubt in a region is added up with it. Later stages judge a sum of regions by itself.
_BEFORE_SUMS = (
    "smooth",
    "completeness",
    "parity",
    "children",
    "adjust",
    "life_tables",
    "fertility",
    "migration",
)


def gather_notes(notes: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the table `notes`, in which a sum of regions has the warnings about its members' data too."""
    groups = Groups.of(inputs)
    if groups.names and len(notes):
        stages = notes["stage"].astype("str")
        is_inherited = (notes["kind"] == "warning") & (
            stages.isin(_BEFORE_SUMS) | stages.str.startswith("sources/")
        )
        own = notes[is_inherited].astype({"region": "str", "text": "str"})
        inherited = groups.with_groups(own)[len(own) :]
        inherited = inherited.merge(own, how="left", indicator=True).query("_merge == 'left_only'")
        notes = stack(
            [notes, inherited.drop(columns="_merge").assign(text="In a member: " + inherited["text"])]
        )
    return conform(notes.drop_duplicates(), TABLES["notes"])
