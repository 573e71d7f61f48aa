"""Settings that pool regions and years."""

from popmomentum.config.base import Model


class PopulationSettings(Model):
    """Settings that pool regions and years."""
