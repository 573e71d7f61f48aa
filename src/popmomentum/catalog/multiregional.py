"""Regions as one system."""

from popmomentum.catalog.spec import Stage, Table

TABLES: tuple[Table, ...] = ()
STAGES: tuple[Stage, ...] = ()
