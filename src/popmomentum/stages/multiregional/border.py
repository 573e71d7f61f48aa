"""The migrants who cross a system's border, for a projection that makes the moves within it itself.

`totals` are rows of `migration_totals`, one for each flow, and `cells` those of `migration`, by sex and age.
"""

from collections import ChainMap

import pandas as pd

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.demography.projection import count_everyone
from popmomentum.demography.residual import scale_to_total
from popmomentum.frames.blocks import Inputs, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, find_positions, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.net_migrants import net_migrants
from popmomentum.stages.projection.base_year import BaseYear

_BORDER_FLOW = {"flow": "net migration less internal moves", "direction": "net", "scope": "international"}
_REGION_FLOW = ["region", "flow", "direction"]


def remove_internal_migrants(base: BaseYear, notes: Notes) -> Inputs:
    """Return the inputs with no internal migrants in their flows.

    Internal flows become 0. A flow with no scope that never stands beside internal ones, as that derived
    from counts, includes them. It loses the base year's net moves, and takes the ages of the whole system's.
    """
    inputs = base.sources.inputs
    totals = _select_regions(inputs["migration_totals"], base)
    cells = _select_regions(inputs["migration"], base)
    net_moves = net_migrants(base.keys, base.ages, cells[cells["scope"] == "internal"])
    totals, cells = _zero_internal_flows(totals), _zero_internal_flows(cells)

    inclusive = _find_inclusive_flows(totals)
    if len(inclusive):
        text = (
            "Flows of all its migrants cross the system's border only for what its internal moves leave over."
        )
        notes.add("assumption", text, base.keys[is_among(base.keys[["region"]], inclusive)])
        border_totals = inclusive.drop_duplicates(REGION_YEAR).assign(**_BORDER_FLOW)
        border_cells = [
            _subtract_net_moves(year_totals, cells, net_moves, base)
            for _, year_totals in border_totals.groupby("year")
        ]
        cells = stack([cells[~is_among(cells[REGION_YEAR], inclusive)], *border_cells])
        totals = stack([totals[~is_among(totals[REGION_YEAR], inclusive)], border_totals])
    return ChainMap({"migration_totals": totals, "migration": cells}, inputs)  # type: ignore[arg-type]


def _select_regions(rows: pd.DataFrame, base: BaseYear) -> pd.DataFrame:
    return rows[is_among(rows[["region"]], base.keys)]


def _zero_internal_flows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(migrants=rows["migrants"].mask(rows["scope"] == "internal", 0))


def _find_inclusive_flows(totals: pd.DataFrame) -> pd.DataFrame:
    """Return the totals of the region-years whose flows include the internal migrants.

    Those are the region-years in which no flow has a scope, or stands in any year beside one that has.
    """
    scoped = totals[totals["scope"] != "unspecified"]
    beside_scoped = totals[is_among(totals[REGION_YEAR], scoped)]
    partial = totals[is_among(totals[_REGION_FLOW], beside_scoped)]
    return totals[~is_among(totals[REGION_YEAR], partial)]


def _subtract_net_moves(
    totals: pd.DataFrame, cells: pd.DataFrame, net_moves: Floats, base: BaseYear
) -> pd.DataFrame:
    """Return the cells of one year's flows across the border, for the regions of `totals`.

    Each keeps its own total, but takes the ages of the sum of all: its own ages would be mostly error.
    """
    schedules, ages = base.schedules, base.ages
    regions = find_positions(totals[["region"]], base.keys)
    remainders = net_migrants(totals[REGION_YEAR], ages, cells) - net_moves[regions]
    population_shares = ratio(schedules.population[regions], schedules.population[regions].sum())
    shared_out = population_shares[:, None, None] * remainders.sum(axis=0)
    model_pattern = rogers_castro_shares(ages, schedules.female_years[regions])[:, None] / 2
    net = scale_to_total(shared_out, count_everyone(remainders), model_pattern)
    keys = totals[[*REGION_YEAR, *_BORDER_FLOW, "derived"]].assign(modelled=False)
    return stack(
        build_frame_by_age(keys.assign(sex=sex), ages, migrants=net[:, sex_index])
        for sex_index, sex in enumerate(SEXES)
    )
