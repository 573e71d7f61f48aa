"""Internal migration over all regions. Its validation warns where it does not cancel."""

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.migration.flow_accounts import direction_signs


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    flows = inputs["migration_totals"]
    flows = flows[
        (flows["scope"] == "internal") & ~flows["region"].isin(RegionGroups.from_inputs(inputs).aggregates)
    ]
    signed = flows["migrants"] * direction_signs(flows)
    sides = flows.assign(gains=signed.clip(lower=0), losses=(-signed).clip(lower=0))
    return {"migration_balance": sides.groupby("year")[["gains", "losses"]].sum().reset_index()}
