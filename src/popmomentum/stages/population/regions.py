"""The members of each region that the config makes out of others."""

import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.population import members_of
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, Trait, has_trait
from popmomentum.stages.common.selection import keep_years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    combined, aggregates = settings.combine_regions, settings.aggregate_regions
    sources = [keep_years(rows, settings.years) for rows in inputs.values()]
    named = {region for rows in sources for region in rows["region"].unique()}
    # `all` goes by the first source, which is the population where there is one.
    parts = set(sources[0].loc[~has_trait(sources[0], Trait.AGGREGATE), "region"].unique())
    owners = {member: name for name, members in combined.items() for member in members}
    everywhere = sorted({owners.get(each, each) for each in parts} - {EVERY_REGION, *aggregates})

    listed = {name: members_of(aggregates, name, everywhere) for name in aggregates}
    rows = []
    for name, members in (combined | listed).items():
        # A shard lists only the regions that it holds.
        if named & {name, *members, *(each for member in members for each in combined.get(member, ()))}:
            rows += [(name, member, name in combined) for member in members]
    return {"region_members": pd.DataFrame(rows, columns=["region", "member", "replaced"])}
