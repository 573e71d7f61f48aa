"""The migrants who cross a system's border, for a projection that makes the moves within it itself."""

from collections import ChainMap

import numpy as np
import pandas as pd

from popmomentum.demography.ages import ratio
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.projection import everyone
from popmomentum.demography.residual import scale_to_total
from popmomentum.frames.blocks import Inputs, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.net_migrants import net_migrants
from popmomentum.stages.projection.outset import Outset

_ACROSS = {"flow": "net migration less internal moves", "direction": "net", "scope": "international"}
_NAMED = ["region", "flow", "direction"]


def across_border(outset: Outset, notes: Notes) -> Inputs:
    """Return the inputs with no internal migrants in their flows.

    Internal flows become 0. A flow with no scope that never stands beside internal ones, as that derived
    from counts, includes them. It loses the base year's net moves, and takes the ages of the whole system's.
    """
    inputs = outset.sources.inputs
    totals, cells = (
        rows[is_among(rows[["region"]], outset.keys)]
        for rows in (inputs["migration_totals"], inputs["migration"])
    )
    internal = net_migrants(outset.keys, outset.given.ages, cells[cells["scope"] == "internal"])
    totals, cells = (
        rows.assign(migrants=rows["migrants"].mask(rows["scope"] == "internal", 0))
        for rows in (totals, cells)
    )
    beside = totals[is_among(totals[REGION_YEAR], totals[totals["scope"] != "unspecified"])]
    whole = totals[~is_among(totals[REGION_YEAR], totals[is_among(totals[_NAMED], beside)])]
    if len(whole):
        text = (
            "Flows of all its migrants cross the system's border only for what its internal moves leave over."
        )
        notes.add("assumption", text, outset.keys[is_among(outset.keys[["region"]], whole)])
        across = whole.drop_duplicates(REGION_YEAR).assign(**_ACROSS)
        by_year = (_less_moves(flows, cells, internal, outset) for _, flows in across.groupby("year"))
        cells = stack([cells[~is_among(cells[REGION_YEAR], whole)], *by_year])
        totals = stack([totals[~is_among(totals[REGION_YEAR], whole)], across])
    return ChainMap({"migration_totals": totals, "migration": cells}, inputs)  # type: ignore[arg-type]


def _less_moves(
    flows: pd.DataFrame, cells: pd.DataFrame, internal: np.ndarray, outset: Outset
) -> pd.DataFrame:
    """Return one year's flows by sex and age. The ages of one region's remainder would be mostly error."""
    place, given = positions(flows[["region"]], outset.keys), outset.given
    left = net_migrants(flows[REGION_YEAR], given.ages, cells) - internal[place]
    shares = ratio(given.population[place], given.population[place].sum())
    model = rogers_castro(given.ages, given.female_years[place])[:, None] / 2
    net = scale_to_total(shares[:, None, None] * left.sum(axis=0), everyone(left), model)
    keys = flows[[*REGION_YEAR, *_ACROSS, "derived"]].assign(modelled=False)
    return stack(
        by_age(keys.assign(sex=sex), given.ages, migrants=net[:, index]) for index, sex in enumerate(SEXES)
    )
