"""Tables and stages for migration."""

from popmomentum.catalog.spec import Stage, Table

TABLES: tuple[Table, ...] = ()
STAGES: tuple[Stage, ...] = ()
