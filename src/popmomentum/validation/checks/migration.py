"""Demographic checks of the migration tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
