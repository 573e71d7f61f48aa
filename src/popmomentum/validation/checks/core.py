"""Demographic checks of the core tables."""

from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {}
