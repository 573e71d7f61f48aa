"""Checks of a census's quality, and of what mending it changes."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {
    "age_heaping": [
        Check(
            "Whipple's index shows no heaping on 0 and 5 (at most 1.25)",
            lambda rows, _: rows["whipple"],
            high=1.25,
            severity="warning",
        ),
        Check(
            "Myers' index shows no heaping on final digits (at most 5)",
            lambda rows, _: rows["myers"],
            high=5,
            severity="warning",
        ),
    ],
    "undercoverage_effect": [
        Check(
            "the difference is unadjusted - adjusted",
            lambda rows, _: rows["unadjusted"] - rows["adjusted"] - rows["difference"],
            0,
            0,
        ),
    ],
}
