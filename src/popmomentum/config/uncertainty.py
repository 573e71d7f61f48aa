"""Settings of the intervals."""

from pydantic import Field

from popmomentum.config.base import Model


class UncertaintySettings(Model):
    """Settings of the intervals."""

    intervals: bool = Field(True, description="Whether to build the table of intervals.")
    interval_level: float = Field(0.95, ge=0.5, lt=1, description="The intervals' level, as a fraction.")
