"""Settings of the fertility stages."""

from popmomentum.config.base import Model


class FertilitySettings(Model):
    """Settings of the fertility stages."""
