"""Demographic checks of the inputs tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
