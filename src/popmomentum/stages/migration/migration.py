"""Migration as the source has it, turned into yearly flows by sex and age."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, no_observations
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import keep_years
from popmomentum.stages.migration import flow_accounts, plausibility
from popmomentum.stages.migration.double_counting import counted_once, warn_of_unstated_scope
from popmomentum.stages.migration.flow_ages import migrants_by_age
from popmomentum.stages.migration.flow_history import lacking_flows
from popmomentum.stages.migration.flow_rates import values_and_tfr
from popmomentum.stages.migration.from_counts import DERIVED, with_residuals
from popmomentum.stages.migration.group_flows import netted, with_groups
from popmomentum.stages.migration.moves import without_partners
from popmomentum.stages.migration.nearest import nearest_years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population, groups = Population.of(inputs), Groups.of(inputs)
    source = flow_accounts.named(
        keep_years(inputs.get("sources/migration", no_observations()), settings.years)
    )
    rows, across = without_partners(source, groups, notes)
    counts = counted_once(flow_accounts.yearly_migrants(rows, population, notes), notes)
    plausibility.warn(counts, population, notes)
    plausibility.warn_of_some_ages(counts, notes)
    across = flow_accounts.yearly_migrants(across[~is_among(across[REGION_YEAR], source)], population, notes)
    # A combined region has counts of its own to derive migrants from. An aggregate adds up its members'.
    counts = with_groups(counts, groups.only(replaced=True), population, notes, across)
    if settings.migration_from_counts:
        counts = with_residuals(counts, inputs, settings, notes)
    counts = with_groups(counts, groups.only(replaced=False), population, notes, across)
    rates = with_groups(
        rows[~rows["measure"].isin(["migrants", "migration_rate"])], groups, population, notes
    )
    totals = flow_accounts.totals(counts)
    totals["derived"] = totals["flow"] == DERIVED
    flow_accounts.warn_of_one_direction(totals, notes)
    warn_of_unstated_scope(totals, notes)
    tables = {
        "migration_totals": totals,
        "migration": stack(_by_age(totals, counts, rates, inputs, settings, notes)),
    }
    # Without their origins, moves within a group cannot be told from those across its border.
    gross = totals[(totals["scope"] == "internal") & (totals["direction"] != "net")]
    gross = gross[gross["region"].isin(groups.names)]
    gross = gross[~is_among(gross[REGION_YEAR], source) & ~is_among(gross[REGION_YEAR], across)]
    is_aggregate = gross["region"].isin(groups.aggregates)
    text = "Moves between the regions that are combined count as both arrivals and departures."
    notes.add("assumption", text, gross[~is_aggregate])
    notes.add("note", "Its members' internal migrants count as their balance.", gross[is_aggregate])
    tables = {name: netted(table, gross[is_aggregate]) for name, table in tables.items()}
    warned = notes.frame().query("kind == 'warning'").dropna(subset=REGION_YEAR)
    totals = tables["migration_totals"]
    totals["doubtful"] = is_among(
        totals[REGION_YEAR], groups.with_groups(warned[REGION_YEAR].astype({"year": int}))
    )
    lacking = lacking_flows(tables["migration_totals"])
    text = '" is known in other years but not in this one, so the effect of migration leaves it out.'
    notes.add("warning", 'The flow "' + lacking["flow"].astype("str") + text, lacking)
    return tables


def _by_age(
    totals: pd.DataFrame,
    counts: pd.DataFrame,
    rates: pd.DataFrame,
    inputs: Inputs,
    settings: Dataset,
    notes: Notes,
) -> Iterator[pd.DataFrame]:
    """A year with no schedules of its own, such as a future one, borrows the nearest year's."""
    lenders = nearest_years(totals, inputs["schedule_constants"])
    for keys, schedules in schedule_batches(inputs, women_alone=True):
        found = positions(lenders, keys)
        flows, given = totals[found >= 0].drop(columns="migrants"), schedules.take(found[found >= 0])
        if flows.empty:
            continue
        plausibility.warn_of_one_sex(flows[~np.isnan(given.e0_male)], counts, notes)
        migrants, modelled = migrants_by_age(flows, counts, given, settings.emigrants_older_by, notes)
        value, tfr = values_and_tfr(flows, rates, given, notes)
        flows = flows.assign(modelled=modelled, tfr=tfr)
        flows["has_ages"] = ~is_among(flows[flow_accounts.FLOW], counts[counts["age"] == ALL_AGES])
        for index, (sex, worth) in enumerate((("female", value), ("male", np.zeros(1)))):
            yield by_age(
                flows.assign(sex=sex), given.ages, migrants=migrants[:, index], reproductive_value=worth
            )
