"""Migration as the source has it, turned into yearly flows by sex and age."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import keep_years
from popmomentum.stages.migration import flow_accounts
from popmomentum.stages.migration.flow_ages import migrants_by_age
from popmomentum.stages.migration.flow_rates import values_and_tfr
from popmomentum.stages.migration.group_flows import with_groups


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population, groups = Population.of(inputs), Groups.of(inputs)
    rows = flow_accounts.named(keep_years(inputs["sources/migration"], settings.years))
    gross = rows[(rows["scope"] == "internal") & (rows["direction"] != "net")]
    notes.add(
        "assumption",
        "Moves between the regions that are combined count as both arrivals and departures.",
        groups.with_groups(gross)[len(gross) :],
    )
    rows = with_groups(rows, groups, population, notes)
    counts = flow_accounts.counted_once(flow_accounts.yearly_migrants(rows, population, notes), notes)
    totals = flow_accounts.totals(counts)
    flow_accounts.warn_of_one_direction(totals, notes)

    parts = []
    for keys, schedules in schedule_batches(inputs):
        found = positions(totals[REGION_YEAR], keys)
        flows, given = totals[found >= 0].drop(columns="migrants"), schedules.take(found[found >= 0])
        if flows.empty:
            continue
        migrants, modelled = migrants_by_age(flows, counts, given, settings.emigrants_older_by, notes)
        value, tfr = values_and_tfr(flows, rows, given, notes)
        flows = flows.assign(modelled=modelled, tfr=tfr, derived=False, period=1)
        for index, (sex, worth) in enumerate((("female", value), ("male", np.zeros(1)))):
            parts.append(
                by_age(
                    flows.assign(sex=sex), given.ages, migrants=migrants[:, index], reproductive_value=worth
                )
            )
    return {"migration_totals": totals, "migration": stack(parts)}
