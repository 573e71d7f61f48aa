"""Settings of regions as one system."""

from popmomentum.config.base import Model


class MultiregionalSettings(Model):
    """Settings of regions as one system."""
