"""Flows that state the same movers twice, such as a balance beside its parts."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.migration.flow_accounts import FLOW, SCOPE, signs, totals

_BALANCE = r"(net|solde)( (international|internal|interprovincial))?( (migration|migrants|migratoire))?"
_TOTAL = r"(total|all)\b.*|.*\btotal|arrivals|departures"
_TOO_MANY_FOR_CHANCE = 100  # migrants; smaller flows are often equal by chance
_ROUNDING = 0.01  # of the flows that a balance is made of


def counted_once(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return yearly migrants without the sums that stand beside their parts."""
    flows = totals(rows)
    if not flows.duplicated(REGION_YEAR).any():
        return rows
    names = _names(flows)
    is_twice = (names == "net emigration") & is_among(flows[REGION_YEAR], flows[names == "emigrants"])
    rows = _without(rows, flows[is_twice], notes)
    rows = _without_restated(rows, notes)
    for has_scope in (True, False):
        rows = _without_balances(rows, has_scope, notes)
    return rows


def _names(flows: pd.DataFrame) -> pd.Series:
    return flows["flow"].astype("str").str.lower()


def _is_balance(flows: pd.DataFrame) -> pd.Series:
    return (flows["direction"] == "net") & _names(flows).str.fullmatch(_BALANCE)


def _without(rows: pd.DataFrame, twice: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    texts = [
        f'The flow "{flow}" would be counted twice beside its parts, so only they are used.'
        for flow in twice["flow"]
    ]
    notes.add("warning", texts, twice)
    return rows[~is_among(rows[FLOW], twice)]


def _in_every_scope(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the flows, and those with a scope once more with none: a sum with no scope is that of all."""
    return pd.concat([flows, flows[flows["scope"] != "unspecified"].assign(scope="unspecified")])


def _without_restated(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less each flow that equals the others of its kind together, and shows why.

    It shows that by being called a total, or by lacking ages that the others have. Otherwise it stays.
    """
    flows = totals(rows)
    flows = flows[~_is_balance(flows)]
    flows = flows.assign(
        signed=flows["migrants"] * signs(flows), has_ages=is_among(flows[FLOW], rows[rows["age"] != ALL_AGES])
    )
    kinds = _in_every_scope(flows)
    kinds = pd.concat([kinds, kinds[kinds["direction"] != "net"].assign(direction="net")])
    how = {"signed": ("signed", "sum"), "count": ("signed", "size"), "with_ages": ("has_ages", "sum")}
    sums = kinds.groupby([*SCOPE, "direction"], observed=True).agg(**how).reset_index()
    together, count, with_ages = (look_up(flows[[*SCOPE, "direction"]], sums, name) for name in how)
    is_equal = (np.abs(together - 2 * flows["signed"]) < count / 2) & (count > 1)
    is_equal &= flows["migrants"].abs() >= _TOO_MANY_FOR_CHANCE
    is_total = is_equal & ~flows["has_ages"] & (with_ages == count - 1)
    is_named = is_equal & _names(flows).str.fullmatch(_TOTAL)
    is_total |= is_named & ~is_among(flows[[*REGION_YEAR, "direction"]], flows[is_total])
    twice = flows[is_total].drop_duplicates([*REGION_YEAR, "direction"])
    doubted = flows[is_equal & ~is_among(flows[[*REGION_YEAR, "direction"]], twice)]
    texts = [
        f'The flow "{flow}" equals the others of its kind together. If it is their sum, those movers count '
        "twice: leave it out with the source's `flows`."
        for flow in doubted["flow"]
    ]
    notes.add("warning", texts, doubted)
    return _without(rows, twice, notes)


def _without_balances(rows: pd.DataFrame, has_scope: bool, notes: Notes) -> pd.DataFrame:
    """Return the rows with each balance replaced by what it adds to the flows beside it, if anything."""
    flows = totals(rows)
    is_balance = _is_balance(flows) & ((flows["scope"] != "unspecified") == has_scope)
    if not is_balance.any():
        return rows
    balances, parts = flows[is_balance], flows[~is_balance]
    is_gross = parts["direction"] != "net"
    parts = parts.assign(
        signed=parts["migrants"] * signs(parts),
        size=parts["migrants"].abs(),
        has_in=parts["direction"] == "in",
        has_out=parts["direction"] == "out",
        has_scope=parts["scope"] != "unspecified",
        is_external=parts["scope"] != "internal",
        is_external_gross=is_gross & (parts["scope"] != "internal"),
    )
    columns = ["signed", "size", "has_in", "has_out", "has_scope", "is_external", "is_external_gross"]
    sums = _in_every_scope(parts).groupby(SCOPE, observed=True)[columns].sum().reset_index()
    beside = {name: np.nan_to_num(look_up(balances[SCOPE], sums, name)) for name in columns}
    has_in, has_out = beside["has_in"] > 0, beside["has_out"] > 0
    rest = balances["migrants"].to_numpy() - beside["signed"]

    gives_other = has_in != has_out
    is_twice = has_in & has_out
    gives_rest = np.zeros(len(balances), dtype=bool)
    if not has_scope:
        is_wider = ~gives_other & (beside["has_scope"] > 0) & (beside["is_external_gross"] == 0)
        gives_rest = is_wider & (np.abs(rest) > _ROUNDING * beside["size"])
        is_twice = (is_twice | is_wider) & ~gives_rest
    name = balances["flow"].astype("str")
    others = balances.assign(
        flow=np.where(has_in, "departures", "arrivals") + (" implied by " + name),
        direction=np.where(has_in, "out", "in"),
        value=np.where(has_in, -rest, rest),
    )[gives_other]
    notes.add("assumption", "A net flow and one of its directions give the other direction.", others)
    impossible = others[others["value"] < 0]
    notes.reject("A net flow of migrants exceeds the one direction that is given beside it.", impossible)
    rests = balances.assign(
        flow="the rest of " + name,
        scope=np.where(beside["is_external"] > 0, "unspecified", "international"),
        value=rest,
    )[gives_rest]
    text = (
        '" has no scope, so it is taken as the balance of all flows, and only what it adds to the others is '
        "counted. If it is a part, give its scope."
    )
    notes.add("warning", 'The flow "' + name[gives_rest] + text, rests)

    kept = _without(
        rows[~is_among(rows[FLOW], balances[gives_other | gives_rest])], balances[is_twice], notes
    )
    rows = stack([kept, _as_rows(others), _as_rows(rests)]).reindex(columns=kept.columns)
    return rows[~is_among(rows[REGION_YEAR], impossible)]


def _as_rows(flows: pd.DataFrame) -> pd.DataFrame:
    """Return whole flows in the form of a source's rows."""
    rows = flows.rename(columns={"date_from": "begins", "date_to": "ends"})
    return rows.assign(sex="both", age=ALL_AGES, width=OPEN, measure="migrants", traits=0, file="")


def warn_of_unstated_scope(flows: pd.DataFrame, notes: Notes) -> None:
    internal = flows[flows["scope"] == "internal"]
    is_doubtful = (flows["scope"] == "unspecified") & (flows["direction"] != "net")
    doubted = flows[is_doubtful & is_among(flows[[*REGION_YEAR, "direction"]], internal)]
    texts = [
        f'The flow "{flow}" has no scope, and is added to the internal flows. If it includes them, those '
        "movers count twice; if not, give its scope as international."
        for flow in doubted["flow"]
    ]
    notes.add("warning", texts, doubted)
