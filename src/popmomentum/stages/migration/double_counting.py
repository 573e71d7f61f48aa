"""Flows that state the same movers twice, such as a balance beside its parts.

A balance is a net flow with a general name, such as "net migration". A gross flow goes in or out.
"""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS, SCOPE_KEYS, direction_signs, sum_flow_totals

_BALANCE_NAME = r"(net|solde)( (international|internal|interprovincial))?( (migration|migrants|migratoire))?"
_TOTAL_NAME = r"(total|all)\b.*|.*\btotal|arrivals|departures"
_TOO_MANY_FOR_CHANCE = 100  # migrants; smaller flows are often equal by chance
_ROUNDING = 0.01  # of the flows that a balance is made of
_KIND = [*SCOPE_KEYS, "direction"]
_REGION_YEAR_DIRECTION = [*REGION_YEAR, "direction"]


def remove_double_counting(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return yearly migrants without the sums that stand beside their parts."""
    flows = sum_flow_totals(rows)
    if not flows.duplicated(REGION_YEAR).any():
        return rows
    names = _lower_case_names(flows)
    has_emigrants = is_among(flows[REGION_YEAR], flows[names == "emigrants"])
    rows = _drop_flows(rows, flows[(names == "net emigration") & has_emigrants], notes)
    rows = _drop_restated_sums(rows, notes)
    rows = _resolve_balances(rows, notes, has_scope=True)
    return _resolve_balances(rows, notes, has_scope=False)


def _lower_case_names(flows: pd.DataFrame) -> pd.Series:
    return flows["flow"].astype("str").str.lower()


def _is_balance(flows: pd.DataFrame) -> pd.Series:
    return (flows["direction"] == "net") & _lower_case_names(flows).str.fullmatch(_BALANCE_NAME)


def _drop_flows(rows: pd.DataFrame, redundant: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less those of the redundant flows, with a warning for each."""
    texts = [
        f'The flow "{flow}" would be counted twice beside its parts, so only they are used.'
        for flow in redundant["flow"]
    ]
    notes.add("warning", texts, redundant)
    return rows[~is_among(rows[FLOW_KEYS], redundant)]


def _repeat_without_scope(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the flows, and those with a scope once more with none: a sum with no scope is that of all."""
    return pd.concat([flows, flows[flows["scope"] != "unspecified"].assign(scope="unspecified")])


def _drop_restated_sums(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less each flow that equals the others of its kind together, and shows why.

    It shows that by being called a total, or by lacking ages that the others have. Otherwise it stays, with
    a warning.
    """
    flows = sum_flow_totals(rows)
    flows = flows[~_is_balance(flows)]
    flows = flows.assign(
        signed=flows["migrants"] * direction_signs(flows),
        has_ages=is_among(flows[FLOW_KEYS], rows[rows["age"] != ALL_AGES]),
    )
    sums = _sum_by_kind(flows)
    sum_of_kind = look_up(flows[_KIND], sums, "signed")
    count = look_up(flows[_KIND], sums, "count")
    count_with_ages = look_up(flows[_KIND], sums, "count_with_ages")
    # A flow that equals the others is half of their common sum. Rounding may move each by half a person.
    is_equal = (np.abs(sum_of_kind - 2 * flows["signed"]) < count / 2) & (count > 1)
    is_equal &= flows["migrants"].abs() >= _TOO_MANY_FOR_CHANCE
    is_total = is_equal & ~flows["has_ages"] & (count_with_ages == count - 1)
    is_called_total = is_equal & _lower_case_names(flows).str.fullmatch(_TOTAL_NAME)
    is_total |= is_called_total & ~is_among(flows[_REGION_YEAR_DIRECTION], flows[is_total])
    redundant = flows[is_total].drop_duplicates(_REGION_YEAR_DIRECTION)
    doubted = flows[is_equal & ~is_among(flows[_REGION_YEAR_DIRECTION], redundant)]
    texts = [
        f'The flow "{flow}" equals the others of its kind together. If it is their sum, those movers count '
        "twice: leave it out with the source's `flows`."
        for flow in doubted["flow"]
    ]
    notes.add("warning", texts, doubted)
    return _drop_flows(rows, redundant, notes)


def _sum_by_kind(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the `signed` sum and the `count` of the flows of each kind, which is a scope and a direction.

    The unspecified scope takes in the other scopes, and the net direction takes in both others.
    """
    flows = _repeat_without_scope(flows)
    flows = pd.concat([flows, flows[flows["direction"] != "net"].assign(direction="net")])
    sums = flows.groupby(_KIND, observed=True).agg(
        signed=("signed", "sum"), count=("signed", "size"), count_with_ages=("has_ages", "sum")
    )
    return sums.reset_index()


def _resolve_balances(rows: pd.DataFrame, notes: Notes, has_scope: bool) -> pd.DataFrame:
    """Return the rows with each balance replaced by what it adds to the flows beside it, if anything.

    Beside both directions it adds nothing, and beside one it gives the other. One with no scope is the
    balance of all flows, and gives what the others leave of it. `has_scope` says which balances to treat.
    """
    flows = sum_flow_totals(rows)
    is_balance = _is_balance(flows) & ((flows["scope"] != "unspecified") == has_scope)
    if not is_balance.any():
        return rows
    balances = flows[is_balance]
    parts = _sum_parts(balances, flows[~is_balance])
    has_in, has_out = parts["has_in"] > 0, parts["has_out"] > 0
    rest = balances["migrants"].to_numpy() - parts["signed"]

    gives_direction = has_in != has_out
    is_redundant = has_in & has_out
    gives_rest = np.zeros(len(balances), dtype=bool)
    if not has_scope:
        is_wider = ~gives_direction & (parts["has_scope"] > 0) & (parts["is_external_gross"] == 0)
        gives_rest = is_wider & (np.abs(rest) > _ROUNDING * parts["size"])
        is_redundant = (is_redundant | is_wider) & ~gives_rest

    implied = _imply_other_direction(balances, rest, has_in)[gives_direction]
    notes.add("assumption", "A net flow and one of its directions give the other direction.", implied)
    impossible = implied[implied["value"] < 0]
    notes.reject("A net flow of migrants exceeds the one direction that is given beside it.", impossible)
    rests = _make_rest_flows(balances, rest, parts["is_external"] > 0)[gives_rest]
    text = (
        '" has no scope, so it is taken as the balance of all flows, and only what it adds to the others is '
        "counted. If it is a part, give its scope."
    )
    notes.add("warning", 'The flow "' + balances["flow"].astype("str")[gives_rest] + text, rests)

    rows = rows[~is_among(rows[FLOW_KEYS], balances[gives_direction | gives_rest])]
    rows = _drop_flows(rows, balances[is_redundant], notes)
    rows = stack([rows, _make_source_rows(implied), _make_source_rows(rests)]).reindex(columns=rows.columns)
    return rows[~is_among(rows[REGION_YEAR], impossible)]


def _sum_parts(balances: pd.DataFrame, parts: pd.DataFrame) -> dict[str, Floats]:
    """Return sums over the other flows in each balance's scope.

    `signed` is their net migrants and `size` their migrants without signs. The rest are numbers of flows.
    """
    is_external = parts["scope"] != "internal"
    terms = {
        "signed": parts["migrants"] * direction_signs(parts),
        "size": parts["migrants"].abs(),
        "has_in": parts["direction"] == "in",
        "has_out": parts["direction"] == "out",
        "has_scope": parts["scope"] != "unspecified",
        "is_external": is_external,
        "is_external_gross": is_external & (parts["direction"] != "net"),
    }
    parts = _repeat_without_scope(parts.assign(**terms))
    sums = parts.groupby(SCOPE_KEYS, observed=True)[list(terms)].sum().reset_index()
    return {name: np.nan_to_num(look_up(balances[SCOPE_KEYS], sums, name)) for name in terms}


def _imply_other_direction(balances: pd.DataFrame, rest: Floats, has_in: np.ndarray) -> pd.DataFrame:
    """Return the rest of each balance as departures where its arrivals are known, and else as arrivals."""
    return balances.assign(
        flow=np.where(has_in, "departures", "arrivals") + (" implied by " + balances["flow"].astype("str")),
        direction=np.where(has_in, "out", "in"),
        value=np.where(has_in, -rest, rest),
    )


def _make_rest_flows(balances: pd.DataFrame, rest: Floats, has_external: np.ndarray) -> pd.DataFrame:
    """Return the rest of each balance as a net flow, which is international if all others are internal."""
    return balances.assign(
        flow="the rest of " + balances["flow"].astype("str"),
        scope=np.where(has_external, "unspecified", "international"),
        value=rest,
    )


def _make_source_rows(flows: pd.DataFrame) -> pd.DataFrame:
    """Return whole flows in the form of a source's rows."""
    rows = flows.rename(columns={"date_from": "begins", "date_to": "ends"})
    return rows.assign(sex="both", age=ALL_AGES, width=OPEN, measure="migrants", traits=0, file="")


def warn_of_unstated_scope(flows: pd.DataFrame, notes: Notes) -> None:
    """Warn of a gross flow with no scope beside an internal one of its direction, which it may include."""
    internal = flows[flows["scope"] == "internal"]
    is_doubtful = (flows["scope"] == "unspecified") & (flows["direction"] != "net")
    doubted = flows[is_doubtful & is_among(flows[_REGION_YEAR_DIRECTION], internal)]
    texts = [
        f'The flow "{flow}" has no scope, and is added to the internal flows. If it includes them, those '
        "movers count twice; if not, give its scope as international."
        for flow in doubted["flow"]
    ]
    notes.add("warning", texts, doubted)
