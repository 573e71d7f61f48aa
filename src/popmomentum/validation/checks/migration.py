"""Demographic checks of migration, the SPE accounts and the ultimate populations."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.validation.check import Check, RelatedTables, series_sum

_FLOW = [*REGION_YEAR, "flow", "direction"]


def _flow_total_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return a flow's migrants of all ages less its total, relative to its size."""
    flow_total = look_up(rows[_FLOW], related["migration_totals"], "migrants")
    scale = np.maximum(series_sum(rows, _FLOW, rows["migrants"].abs()), 1)
    return (series_sum(rows, _FLOW, rows["migrants"]) - flow_total) / scale


def _is_gross(rows: pd.DataFrame) -> pd.Series:
    """Return whether a flow is net neither by its direction nor by its name."""
    return (rows["direction"] != "net") & ~rows["flow"].astype("str").str.lower().str.startswith("net")


def _internal_imbalance(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    """Return the regions' gains less their losses, relative to the larger."""
    larger = rows[["gains", "losses"]].max(axis=1)
    return (rows["gains"] - rows["losses"]) / np.maximum(larger, 1)


def _balancing_equation_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    reached = rows["start"] + rows["births"] - rows["deaths"] + rows["net_migrants"] + rows["residual"]
    return ((reached - rows["end"]) / (rows["start"] + rows["end"] + 1)).fillna(0)


def _spe_error(rows: pd.DataFrame, related: RelatedTables) -> pd.Series:
    s1 = look_up(rows[REGION_YEAR], related["momentum"].query("sex == 'both'"), "s1")
    return rows["spe"] / s1 - 1


def _total_effect_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    error = rows["births_effect"] + rows["migration_effect"] - rows["total_effect"]
    return (error / rows["spe"]).fillna(0)


def _has_mismatched_remark(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    """Return whether a row has a null without a remark, or a remark without a null."""
    has_null = rows[["total_effect", "replacement_in_migration", "fill_the_gap_births"]].isna().any(axis=1)
    return has_null != (rows["remark"] != "")


def _flow_effects_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    return _migration_effect_error(rows, related, series_sum(rows, REGION_YEAR, rows["effect"]))


def _scope_effects_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    # The scopes' total has a row too, so the sum holds every effect twice.
    return _migration_effect_error(rows, related, series_sum(rows, REGION_YEAR, rows["net_effect"]) / 2)


def _migration_effect_error(rows: pd.DataFrame, related: RelatedTables, effects: np.ndarray) -> np.ndarray:
    """Return `effects` less the migration effect of the table `spe`, relative to the SPE."""
    migration_effect = look_up(rows[REGION_YEAR], related["spe"], "migration_effect")
    spe = look_up(rows[REGION_YEAR], related["spe"], "spe")
    return (effects - migration_effect) / spe


def _stationary_size_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    error = rows["size"] / look_up(rows[REGION_YEAR], related["spe"], "spe") - 1
    return np.where(rows["model"] == "replacement_fertility", error, 0)


CHECKS: dict[str, list[Check]] = {
    "migration_totals": [
        Check("only a net flow is negative", lambda rows, _: rows["migrants"] * _is_gross(rows), low=0),
    ],
    "migration": [
        Check("spreading a flow over ages keeps every migrant", _flow_total_error, low=-1e-9, high=1e-9)
    ],
    "migration_balance": [
        Check(
            "internal flows cancel across the regions, to within 1%",
            _internal_imbalance,
            low=-0.01,
            high=0.01,
            severity="warning",
        ),
    ],
    "components_of_change": [
        Check(
            "the components and the residual lead from the start to the end",
            _balancing_equation_error,
            low=-1e-9,
            high=1e-9,
        ),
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
        Check("SPE = S1 for both sexes", _spe_error, low=-1e-12, high=1e-12),
        Check(
            "the total effect is that of births plus that of migration",
            _total_effect_error,
            low=-1e-12,
            high=1e-12,
        ),
        Check("a figure is null exactly when a remark says why", _has_mismatched_remark, high=0),
    ],
    "spe_flows": [
        Check(
            "the flows' effects add up to the migration effect",
            _flow_effects_error,
            low=-1e-9,
            high=1e-9,
        ),
    ],
    "spe_scopes": [
        Check(
            "the scopes, and their total, each give the migration effect",
            _scope_effects_error,
            low=-1e-9,
            high=1e-9,
        ),
    ],
    "ultimate_populations": [
        Check("replacement fertility leads to the SPE", _stationary_size_error, low=-1e-9, high=1e-9),
        Check(
            "a population that does not exist has no indices",
            lambda rows, _: (rows["remark"] != "") & rows["dependency_ratio"].notna(),
            high=0,
        ),
    ],
}
