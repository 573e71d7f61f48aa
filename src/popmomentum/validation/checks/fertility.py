"""Demographic checks of the fertility tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
