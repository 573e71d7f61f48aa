"""Demographic checks of migration, the SPE accounts and the ultimate populations."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.validation.check import Check, Related, series_sum

_FLOW = [*REGION_YEAR, "flow", "direction"]


def _lost_migrants(rows: pd.DataFrame, related: Related) -> np.ndarray:
    given = look_up(rows[_FLOW], related["migration_totals"], "migrants")
    scale = np.maximum(series_sum(rows, _FLOW, rows["migrants"].abs()), 1)
    return (series_sum(rows, _FLOW, rows["migrants"]) - given) / scale


def _is_gross(rows: pd.DataFrame) -> pd.Series:
    return (rows["direction"] != "net") & ~rows["flow"].astype("str").str.lower().str.startswith("net")


def _against_s1(rows: pd.DataFrame, related: Related) -> pd.Series:
    return rows["spe"] / look_up(rows[REGION_YEAR], related["momentum"].query("sex == 'both'"), "s1") - 1


def _against_spe(rows: pd.DataFrame, related: Related, effects: np.ndarray) -> np.ndarray:
    accounts = related["spe"]
    return (effects - look_up(rows[REGION_YEAR], accounts, "migration_effect")) / look_up(
        rows[REGION_YEAR], accounts, "spe"
    )


def _unexplained_nulls(rows: pd.DataFrame, _: Related) -> pd.Series:
    has_null = rows[["total_effect", "replacement_in_migration", "fill_the_gap_births"]].isna().any(axis=1)
    return has_null != (rows["remark"] != "")


def _stationary_size(rows: pd.DataFrame, related: Related) -> np.ndarray:
    error = rows["size"] / look_up(rows[REGION_YEAR], related["spe"], "spe") - 1
    return np.where(rows["model"] == "replacement_fertility", error, 0)


def _unbalanced(rows: pd.DataFrame, _: Related) -> pd.Series:
    reached = rows["start"] + rows["births"] - rows["deaths"] + rows["net_migrants"] + rows["residual"]
    return ((reached - rows["end"]) / (rows["start"] + rows["end"] + 1)).fillna(0)


CHECKS: dict[str, list[Check]] = {
    "migration_totals": [
        Check("only a net flow is negative", lambda rows, _: rows["migrants"] * _is_gross(rows), low=0),
    ],
    "migration": [Check("spreading a flow over ages keeps every migrant", _lost_migrants, -1e-9, 1e-9)],
    "migration_balance": [
        Check(
            "internal flows cancel across the regions, to within 1%",
            lambda rows, _: (
                (rows["gains"] - rows["losses"]) / np.maximum(rows[["gains", "losses"]].max(axis=1), 1)
            ),
            -0.01,
            0.01,
            "warning",
        ),
    ],
    "components_of_change": [
        Check("the components and the residual lead from the start to the end", _unbalanced, -1e-9, 1e-9),
        Check(
            "the residual is null exactly when a remark says why",
            lambda rows, _: rows["residual"].isna() != (rows["remark"] != ""),
            high=0,
        ),
    ],
    "spe": [
        Check(
            "no more arrivals are needed in a year than there are people",
            lambda rows, _: (rows["replacement_in_migration"] / rows["population"]).fillna(0),
            high=1,
        ),
        Check("SPE = S1 for both sexes", _against_s1, -1e-12, 1e-12),
        Check(
            "the total effect is that of births plus that of migration",
            lambda rows, _: (
                (rows["births_effect"] + rows["migration_effect"] - rows["total_effect"]) / rows["spe"]
            ).fillna(0),
            -1e-12,
            1e-12,
        ),
        Check("a figure is null exactly when a remark says why", _unexplained_nulls, high=0),
    ],
    "spe_flows": [
        Check(
            "the flows' effects add up to the migration effect",
            lambda rows, related: _against_spe(rows, related, series_sum(rows, REGION_YEAR, rows["effect"])),
            -1e-9,
            1e-9,
        ),
    ],
    "spe_scopes": [
        Check(
            "the scopes, and their total, each give the migration effect",
            lambda rows, related: _against_spe(
                rows, related, series_sum(rows, REGION_YEAR, rows["net_effect"]) / 2
            ),
            -1e-9,
            1e-9,
        ),
    ],
    "ultimate_populations": [
        Check("replacement fertility leads to the SPE", _stationary_size, -1e-9, 1e-9),
        Check(
            "a population that does not exist has no indices",
            lambda rows, _: (rows["remark"] != "") & rows["dependency_ratio"].notna(),
            high=0,
        ),
    ],
}
