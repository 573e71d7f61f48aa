"""The demographic checks of each table, beyond what its declaration implies.

A function that is named for an error returns, for each row, how far it is from what the check claims.
"""

from importlib import import_module

from popmomentum.catalog import TOPICS
from popmomentum.validation.check import Check

CHECKS: dict[str, list[Check]] = {
    table: checks for topic in TOPICS for table, checks in import_module(f"{__name__}.{topic}").CHECKS.items()
}
