"""Tables and stages for income."""

from popmomentum.catalog.spec import Stage, Table

TABLES: tuple[Table, ...] = ()
STAGES: tuple[Stage, ...] = ()
