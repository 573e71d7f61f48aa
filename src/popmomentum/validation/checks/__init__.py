"""The demographic checks of each table, beyond what its declaration implies."""

from popmomentum.validation.check import Check
from popmomentum.validation.checks import core, fertility, income, inputs, migration, uncertainty

CHECKS: dict[str, list[Check]] = {
    table: checks
    for family in (inputs, fertility, core, migration, income, uncertainty)
    for table, checks in family.CHECKS.items()
}
