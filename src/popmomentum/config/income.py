"""Settings of the income stages."""

from popmomentum.config.base import Model


class IncomeSettings(Model):
    """Settings of the income stages."""
