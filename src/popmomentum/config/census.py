"""Settings for judging and mending a census."""

from popmomentum.config.base import Model


class CensusSettings(Model):
    """Settings for judging and mending a census."""
