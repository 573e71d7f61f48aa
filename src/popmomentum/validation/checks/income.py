"""Checks of the income tables."""

import numpy as np
import pandas as pd

from popmomentum.validation.check import Check, RelatedTables


def _income_per_head_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    income = rows["per_capita_index"] * rows["population_index"] / 100
    return (income - rows["income_index"]) / np.maximum(rows["income_index"], 1)


def _newcomer_share_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    has_newcomers = (rows["generation"] > 0) & (rows["population_index"] > 0)
    expected_share = has_newcomers * rows["quota"] / (1 + rows["quota"])
    return rows["newcomer_share"] - expected_share


CHECKS: dict[str, list[Check]] = {
    "income": [
        Check("income per head x population = income", _income_per_head_error, low=-1e-9, high=1e-9),
        Check(
            "newcomers are quota / (1 + quota) of the population", _newcomer_share_error, low=-1e-9, high=1e-9
        ),
    ],
    "income_immigrants": [
        Check(
            "there are no newcomers at the start",
            lambda rows, _: rows["newcomer_share"] * (rows["generation"] == 0),
            high=0,
        ),
    ],
    "income_quota": [
        Check(
            "a quota is null exactly when a remark says why",
            lambda rows, _: rows["smallest_quota"].isna() != (rows["remark"] != ""),
            high=0,
        ),
    ],
}
