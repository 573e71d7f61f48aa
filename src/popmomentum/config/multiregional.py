"""Settings of regions as one system."""

from pydantic import Field

from popmomentum.config.base import Model


class MultiregionalSettings(Model):
    """Settings of regions as one system."""

    multiregional: bool = Field(True, description="Treat regions that internal flows join as one system.")
    outside_system: list[str] = Field(
        [], description="Regions to leave out of that system, with all moves to and from them."
    )
