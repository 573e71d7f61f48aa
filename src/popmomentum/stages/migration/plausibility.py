"""Flows whose size, beside the population, suggests another unit; and flows of one sex or of some ages."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS, age_ends

# Shares of the population a year. Few countries ever pass the first, though small areas' moves often do.
_LARGE_RATE, _LARGE_COUNT, _TINY_COUNT = 0.02, 0.5, 2e-5


def warn_of_odd_sizes(migrants: pd.DataFrame, population: Population, notes: Notes) -> None:
    """Warn of flows so large or so small beside the population that their unit may be wrong."""
    rows = migrants.assign(
        is_rate=migrants["measure"] == "migration_rate",
        is_unit_assumed=has_trait(migrants, Trait.UNIT_ASSUMED),
    )
    aggregations = {"value": "sum", "is_rate": "any", "is_unit_assumed": "any", "scope": "first"}
    flows = rows.groupby(FLOW_KEYS, observed=True).agg(aggregations).reset_index()
    size = flows["value"].abs()
    share = size / population.total(flows)
    flows["share"] = share
    is_assumed_rate = flows["is_rate"] & flows["is_unit_assumed"]
    is_assumed_count = ~flows["is_rate"] & flows["is_unit_assumed"]
    is_local = (flows["scope"] == "internal") & (flows["direction"] != "net")
    is_fractional = np.abs(size - size.round()) > 1e-6
    _warn_of_unit(
        flows[is_assumed_rate & (share > np.where(is_local, _LARGE_COUNT, _LARGE_RATE))],
        "Say what its rates are per: give the source `per: 1000`, `per: 100` or `per: 1`.",
        notes,
    )
    _warn_of_unit(
        flows[~is_assumed_rate & (share > _LARGE_COUNT)],
        "Check the units of the migrants and of the population: see `per` and `thousands`.",
        notes,
    )
    _warn_of_unit(
        flows[is_assumed_count & (share < _TINY_COUNT) & is_fractional],
        "If these are rates or thousands, say so with `measure: migration_rate` and `per`, or `thousands`.",
        notes,
    )


def _warn_of_unit(flows: pd.DataFrame, advice: str, notes: Notes) -> None:
    texts = []
    for row in flows.itertuples():
        decimals = 0 if abs(row.value) > 99 else 2
        texts.append(
            f'The flow "{row.flow}" is read as {row.value:,.{decimals}f} persons '
            f"a year, or {row.share:.1%} of the population. {advice}"
        )
    notes.add("warning", texts, flows)


def warn_of_missing_ages(migrants: pd.DataFrame, notes: Notes) -> None:
    """Warn of flows by age that leave out the children, or all from 65 on."""
    rows = migrants[migrants["age"] >= 0]
    rows = rows.assign(end=age_ends(rows))
    flows = rows.groupby(FLOW_KEYS, observed=True).agg({"age": "min", "end": "max"}).reset_index()
    for is_lacking, ages in ((flows["age"] >= 10, "under 10"), (flows["end"] <= 65, "aged 65 and over")):
        lacking = flows[is_lacking]
        text = f'" has nobody {ages}, who count as 0.'
        notes.add("warning", 'The flow "' + lacking["flow"].astype("str") + text, lacking)


def warn_of_one_sex(flows: pd.DataFrame, migrants: pd.DataFrame, notes: Notes) -> None:
    """Warn of those of the flows whose rows of `migrants` are all women, or all men."""
    for sex, lacking in (("female", "men"), ("male", "women")):
        single_sex = flows[~is_among(flows[FLOW_KEYS], migrants[migrants["sex"] != sex])]
        texts = [f'The flow "{flow}" has no {lacking}, who count as 0.' for flow in single_sex["flow"]]
        notes.add("warning", texts, single_sex)
