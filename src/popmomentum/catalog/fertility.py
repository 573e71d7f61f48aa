"""Tables and stages for fertility."""

from popmomentum.catalog.spec import Stage, Table

TABLES: tuple[Table, ...] = ()
STAGES: tuple[Stage, ...] = ()
