"""Settings of the migration stages."""

from popmomentum.config.base import Model


class MigrationSettings(Model):
    """Settings of the migration stages."""
