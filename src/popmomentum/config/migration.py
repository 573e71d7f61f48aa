"""Settings of the migration stages."""

from pydantic import Field

from popmomentum.config.base import Model


class MigrationSettings(Model):
    """Settings of the migration stages."""

    emigrants_older_by: float | None = Field(
        5,
        ge=0,
        le=30,
        description="Emigrants without ages are shaped as the immigrants, older by this many years. "
        "With null they follow the Rogers-Castro pattern.",
    )
    migration_from_counts: bool = Field(
        False,
        description="Derive net migrants by age and sex as the residual between counts, wherever no source "
        "has migrants by age.",
    )
