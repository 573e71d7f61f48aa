"""Tables and stages for uncertainty."""

from popmomentum.catalog.spec import Stage, Table

TABLES: tuple[Table, ...] = ()
STAGES: tuple[Stage, ...] = ()
