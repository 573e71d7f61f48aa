"""Migration as the source has it, turned into yearly flows by sex and age."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, make_empty_observations
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import keep_years
from popmomentum.stages.migration import flow_accounts, plausibility
from popmomentum.stages.migration.double_counting import remove_double_counting, warn_of_unstated_scope
from popmomentum.stages.migration.flow_ages import distribute_migrants
from popmomentum.stages.migration.flow_history import find_missing_flows
from popmomentum.stages.migration.flow_rates import compute_reproductive_values
from popmomentum.stages.migration.from_counts import DERIVED_FLOW, add_derived_migrants
from popmomentum.stages.migration.group_flows import add_group_flows, reduce_internal_flows_to_net
from popmomentum.stages.migration.moves import fold_moves_into_flows
from popmomentum.stages.migration.nearest_years import find_nearest_years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population, groups = Population.from_inputs(inputs), RegionGroups.from_inputs(inputs)
    source = keep_years(inputs.get("sources/migration", make_empty_observations()), settings.years)
    source = flow_accounts.fill_names_and_scopes(source)
    rows, border_moves = fold_moves_into_flows(source, groups, notes)
    migrants = remove_double_counting(
        flow_accounts.convert_to_yearly_migrants(rows, population, notes), notes
    )
    plausibility.warn_of_odd_sizes(migrants, population, notes)
    plausibility.warn_of_missing_ages(migrants, notes)
    border_moves = border_moves[~is_among(border_moves[REGION_YEAR], source)]
    border_moves = flow_accounts.convert_to_yearly_migrants(border_moves, population, notes)

    # A combined region has counts of its own to derive migrants from. An aggregate adds up its members'.
    migrants = add_group_flows(migrants, groups.select_kind(replaced=True), population, notes, border_moves)
    if settings.migration_from_counts:
        migrants = add_derived_migrants(migrants, inputs, settings, notes)
    migrants = add_group_flows(migrants, groups.select_kind(replaced=False), population, notes, border_moves)
    vital_rates = rows[~rows["measure"].isin(["migrants", "migration_rate"])]
    vital_rates = add_group_flows(vital_rates, groups, population, notes)

    flows = flow_accounts.sum_flow_totals(migrants)
    flows["derived"] = flows["flow"] == DERIVED_FLOW
    flow_accounts.warn_of_one_direction(flows, notes)
    warn_of_unstated_scope(flows, notes)
    flows_by_age = stack(_tabulate_by_age(flows, migrants, vital_rates, inputs, settings, notes))

    to_net = _find_flows_to_net(flows, groups, source, border_moves, notes)
    flows = reduce_internal_flows_to_net(flows, to_net)
    flows_by_age = reduce_internal_flows_to_net(flows_by_age, to_net)
    flows["doubtful"] = _has_warning(flows, groups, notes)
    _warn_of_missing_flows(flows, notes)
    return {"migration_totals": flows, "migration": flows_by_age}


def _tabulate_by_age(
    all_flows: pd.DataFrame,
    rows: pd.DataFrame,
    vital_rates: pd.DataFrame,
    inputs: Inputs,
    settings: Dataset,
    notes: Notes,
) -> Iterator[pd.DataFrame]:
    """Yield parts of the table `migration`, from the flows' totals and their `rows` of yearly migrants.

    A year with no schedules of its own, such as a future one, borrows the nearest year's.
    """
    schedule_years = find_nearest_years(all_flows, inputs["schedule_constants"])
    for keys, batch in batch_schedules(inputs, women_alone=True):
        schedule_positions = find_positions(schedule_years, keys)
        in_batch = schedule_positions >= 0
        if not in_batch.any():
            continue
        flows = all_flows[in_batch].drop(columns="migrants")
        schedules = batch.take(schedule_positions[in_batch])
        plausibility.warn_of_one_sex(flows[~np.isnan(schedules.e0_male)], rows, notes)
        migrants, is_modelled = distribute_migrants(
            flows, rows, schedules, settings.emigrants_older_by, notes
        )
        value, tfr = compute_reproductive_values(flows, vital_rates, schedules, notes)
        flows = flows.assign(modelled=is_modelled, tfr=tfr)
        flows["has_ages"] = ~is_among(flows[flow_accounts.FLOW_KEYS], rows[rows["age"] == ALL_AGES])
        ages = schedules.ages
        yield build_frame_by_age(
            flows.assign(sex="female"), ages, migrants=migrants[:, 0], reproductive_value=value
        )
        yield build_frame_by_age(
            flows.assign(sex="male"), ages, migrants=migrants[:, 1], reproductive_value=np.zeros(1)
        )


def _find_flows_to_net(
    flows: pd.DataFrame, groups: RegionGroups, source: pd.DataFrame, border_moves: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Return the aggregates' internal arrivals and departures that are mere sums of their members'.

    Without their origins, moves within a group cannot be told from those across its border. So an aggregate
    keeps only their balance, and a combined region keeps both directions. Each gets a note.
    """
    gross = flows[(flows["scope"] == "internal") & (flows["direction"] != "net")]
    gross = gross[gross["region"].isin(groups.names)]
    gross = gross[~is_among(gross[REGION_YEAR], source) & ~is_among(gross[REGION_YEAR], border_moves)]
    is_aggregate = gross["region"].isin(groups.aggregates)
    text = "Moves between the regions that are combined count as both arrivals and departures."
    notes.add("assumption", text, gross[~is_aggregate])
    notes.add("note", "Its members' internal migrants count as their balance.", gross[is_aggregate])
    return gross[is_aggregate]


def _has_warning(flows: pd.DataFrame, groups: RegionGroups, notes: Notes) -> np.ndarray:
    """Return which flows' region-years have had a warning so far, themselves or through a member."""
    warned = notes.frame().query("kind == 'warning'").dropna(subset=REGION_YEAR)
    return is_among(flows[REGION_YEAR], groups.repeat_for_groups(warned[REGION_YEAR].astype({"year": int})))


def _warn_of_missing_flows(flows: pd.DataFrame, notes: Notes) -> None:
    missing = find_missing_flows(flows)
    text = '" is known in other years but not in this one, so the effect of migration leaves it out.'
    notes.add("warning", 'The flow "' + missing["flow"].astype("str") + text, missing)
