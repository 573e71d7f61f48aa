"""Demographic checks of regions as one system."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
