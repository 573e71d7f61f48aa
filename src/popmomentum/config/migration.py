"""Settings of the migration stages."""

from typing import Literal, Self

from pydantic import Field, model_validator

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
        "has migrants by age or internal moves.",
    )
    migration_level: Literal["counts", "sources"] = Field(
        "counts",
        description="With `sources`, derived migrants add up to the migration source's net total in each "
        "year that has one, and only their ages come from the counts.",
    )

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.migration_level == "sources" and not self.migration_from_counts:
            raise ValueError("migration_level: `sources` needs migration_from_counts: true.")
        return self
