"""Settings of the uncertainty stages."""

from popmomentum.config.base import Model


class UncertaintySettings(Model):
    """Settings of the uncertainty stages."""
