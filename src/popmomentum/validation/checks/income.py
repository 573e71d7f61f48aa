"""Demographic checks of the income tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
