"""Settings of the workflow."""

from pydantic import Field

from popmomentum.config.base import Model


class WorkflowSettings(Model):
    """Settings of the workflow."""

    shards: int | None = Field(
        None, ge=1, le=4096, description="Split the regions over this many jobs; by default, by source size."
    )
