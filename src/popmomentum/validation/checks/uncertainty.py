"""Demographic checks of the uncertainty tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
