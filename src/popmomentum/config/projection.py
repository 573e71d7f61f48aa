"""Settings of the population projection."""

from typing import Annotated

from pydantic import Field

from popmomentum.config.base import Model


class Projection(Model):
    """The cohort-component projection."""

    years: int = Field(150, ge=5, le=1000, description="How far to project.")
    base_year: int | None = Field(
        None, description="The year to start from; by default, each region's last that is not projected."
    )
    replacement_in: list[Annotated[int, Field(ge=1, le=200)]] = Field(
        [30], description="For gradual momentum: the years over which fertility moves to replacement."
    )


class ProjectionSettings(Model):
    """Settings of the projection stages."""

    projection: Projection = Field(Projection.model_validate({}), description="The population projection.")
