"""The demographic checks of each table, beyond what its declaration implies."""

from popmomentum.validation.check import Check
from popmomentum.validation.checks import core, fertility, income, inputs, migration, projection, uncertainty

CHECKS: dict[str, list[Check]] = {
    table: checks
    for family in (inputs, fertility, core, migration, projection, income, uncertainty)
    for table, checks in family.CHECKS.items()
}
