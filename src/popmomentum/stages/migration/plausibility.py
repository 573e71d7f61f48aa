"""Flows whose size, beside the population, suggests another unit; and flows of one sex or of some ages."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.migration.flow_accounts import FLOW, age_ends

# Shares of the population a year. Few countries ever pass the first, though small areas' moves often do.
_LARGE_RATE, _LARGE_COUNT, _TINY_COUNT = 0.02, 0.5, 2e-5


def warn(counts: pd.DataFrame, population: Population, notes: Notes) -> None:
    rows = counts.assign(
        rate=counts["measure"] == "migration_rate", unstated=has_trait(counts, Trait.UNIT_ASSUMED)
    )
    flows = rows.groupby(FLOW, observed=True).agg(
        {"value": "sum", "rate": "any", "unstated": "any", "scope": "first"}
    )
    flows = flows.reset_index()
    size, is_rate = flows["value"].abs(), flows["rate"]
    flows["share"] = share = size / population.total(flows)
    is_local = (flows["scope"] == "internal") & (flows["direction"] != "net")
    doubts = {
        "Say what its rates are per: give the source `per: 1000`, `per: 100` or `per: 1`.": (
            is_rate & flows["unstated"] & (share > np.where(is_local, _LARGE_COUNT, _LARGE_RATE))
        ),
        "Check the units of the migrants and of the population: see `per` and `thousands`.": (
            ~(is_rate & flows["unstated"]) & (share > _LARGE_COUNT)
        ),
        "If these are rates or thousands, say so with `measure: migration_rate` and `per`, or `thousands`.": (
            ~is_rate & flows["unstated"] & (share < _TINY_COUNT) & (np.abs(size - size.round()) > 1e-6)
        ),
    }
    for advice, is_doubted in doubts.items():
        doubted = flows[is_doubted]
        texts = [
            f'The flow "{row.flow}" is read as {row.value:,.{0 if abs(row.value) > 99 else 2}f} persons '
            f"a year, or {row.share:.1%} of the population. {advice}"
            for row in doubted.itertuples()
        ]
        notes.add("warning", texts, doubted)


def warn_of_some_ages(counts: pd.DataFrame, notes: Notes) -> None:
    """Warn of flows by age that leave out the children, or all from 65 on."""
    aged = counts[counts["age"] >= 0]
    aged = aged.assign(end=age_ends(aged))
    flows = aged.groupby(FLOW, observed=True).agg({"age": "min", "end": "max"}).reset_index()
    for is_lacking, ages in ((flows["age"] >= 10, "under 10"), (flows["end"] <= 65, "aged 65 and over")):
        text = f'" has nobody {ages}, who count as 0.'
        notes.add(
            "warning", 'The flow "' + flows.loc[is_lacking, "flow"].astype("str") + text, flows[is_lacking]
        )


def warn_of_one_sex(flows: pd.DataFrame, counts: pd.DataFrame, notes: Notes) -> None:
    for sex, lacking in (("female", "men"), ("male", "women")):
        alone = flows[~is_among(flows[FLOW], counts[counts["sex"] != sex])]
        notes.add(
            "warning",
            [f'The flow "{flow}" has no {lacking}, who count as 0.' for flow in alone["flow"]],
            alone,
        )
