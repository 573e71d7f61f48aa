"""Checks of the account of which region-years have results."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {
    "coverage": [
        Check(
            "a region-year has a reason exactly when it is not complete",
            lambda rows, _: rows["reason"].isna() == (rows["status"] == "complete"),
            low=1,
        ),
    ],
}
