"""The members of each region that the config makes out of others."""

import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.population import expand_aggregate
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, Trait, has_trait
from popmomentum.stages.common.row_filters import keep_years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return `region_members`, with a row for each member of each combined region and aggregate."""
    combined, aggregates = settings.combine_regions, settings.aggregate_regions
    sources = [keep_years(rows, settings.years) for rows in inputs.values()]
    present = {region for rows in sources for region in rows["region"].unique()}
    # `all` goes by the first source, which is the population where there is one.
    all_regions = _expand_all(sources[0], settings)
    aggregate_members = {name: expand_aggregate(aggregates, name, all_regions) for name in aggregates}

    rows = []
    for name, members in (combined | aggregate_members).items():
        involved = {name, *members}
        for member in members:
            involved.update(combined.get(member, ()))
        # A shard lists only the regions that it holds.
        if present & involved:
            rows += [(name, member, name in combined) for member in members]
    return {"region_members": pd.DataFrame(rows, columns=["region", "member", "replaced"])}


def _expand_all(source: pd.DataFrame, settings: Dataset) -> list[str]:
    """Return the regions that `all` means: no aggregates, and combined regions in place of their members."""
    regions = set(source.loc[~has_trait(source, Trait.AGGREGATE), "region"].unique())
    replacements = {member: name for name, members in settings.combine_regions.items() for member in members}
    regions = {replacements.get(region, region) for region in regions}
    return sorted(regions - {EVERY_REGION, *settings.aggregate_regions})
