"""Settings of the report and the explorer."""

from popmomentum.config.base import Model


class ReportSettings(Model):
    """Settings of the report and the explorer."""
