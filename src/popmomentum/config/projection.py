"""Settings of the population projection."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from popmomentum.config.base import Model, YearRange, Years

_BUILT_IN_SCENARIOS = r"current|replacement|replacement_from_stable|replacement_in_\d+|projected_.*"

Tfr = Annotated[float, Field(gt=0, le=12)]
LifeExpectancy = Annotated[float, Field(ge=15, le=110)]
LifeExpectancyPath = Annotated[dict[int, LifeExpectancy], Field(min_length=1)]


class Mortality(Model):
    """A scenario's mortality, in one of three forms."""

    held_at: int | None = Field(None, description="Hold the life tables of this year.")
    trend: Years | None = Field(None, description="Carry on the trend of these years, up to the base year.")
    female: LifeExpectancyPath | None = Field(None, description="Women's life expectancy by year.")
    male: LifeExpectancyPath | None = Field(None, description="Men's life expectancy by year.")

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        keys = {name for name, value in self if value is not None}
        if keys not in ({"held_at"}, {"trend"}, {"female", "male"}):
            raise ValueError("give held_at, or trend, or both female and male.")
        return self


class MeanMigration(Model):
    """A scenario's migration as the mean of some years."""

    mean: Years = Field(description="The years.")


def _identify_form(value: Any) -> str:
    """Return the tag of the member of a union that was meant, so that an error speaks of that one alone."""
    if isinstance(value, dict):
        return "path" if all(str(key).isdigit() for key in value) else "keys"
    if isinstance(value, Model):
        return "keys"
    if isinstance(value, str):
        return "word"
    return "number"


def _convert_years_to_mean(value: Any) -> Any:
    """Return a list or a range of years as `{mean: years}`, and anything else as it is."""
    is_range = isinstance(value, dict) and value and set(value) <= {"from", "to"}
    return {"mean": value} if is_range or isinstance(value, list) else value


def _build_discriminator(forms: str) -> Discriminator:
    """Return what picks a union's member by the form of a value. `forms` lists them for the error."""
    return Discriminator(_identify_form, custom_error_type="form", custom_error_message=f"Give {forms}")


class ProjectionScenario(Model):
    """How fertility, mortality and migration change. A path, such as `{2030: 1.6, 2050: 1.8}`, runs in
    straight lines from the base year through its points, and then stays level."""

    fertility: Annotated[
        Annotated[str, Tag("word")]
        | Annotated[Tfr, Tag("number")]
        | Annotated[dict[int, Tfr], Field(min_length=1), Tag("path")],
        _build_discriminator("a word, a TFR, or TFRs by year"),
    ] = Field(
        "current",
        description="`current`, `replacement`, `sources` (their later years), a TFR, a path of TFRs, or the "
        "name of a fertility scenario.",
    )
    pattern: Literal["current", "sources"] = Field(
        "current", description="The age pattern of fertility under `replacement`, a TFR or a path."
    )
    mortality: Annotated[
        Annotated[Literal["current", "sources", "trend"], Tag("word")]
        | Annotated[LifeExpectancyPath, Tag("path")]
        | Annotated[Mortality, Tag("keys")],
        _build_discriminator("current, sources, trend, or life expectancies by year"),
    ] = Field(
        "current",
        description="`trend` carries on that of the years up to the base year. A path is of the life "
        "expectancy of both sexes.",
    )
    migration: Annotated[
        Annotated[Literal["none", "current", "sources"], Tag("word")]
        | Annotated[float, Tag("number")]
        | Annotated[dict[int, float], Field(min_length=1), Tag("path")]
        | Annotated[MeanMigration, Tag("keys")],
        Discriminator(_identify_form),
        BeforeValidator(_convert_years_to_mean),
    ] = Field(
        "none",
        description="A number, or a path of numbers, is each region's net migrants a year. A list or a range "
        "of years stands for their mean.",
    )
    departures: Literal["numbers", "rates"] = Field(
        "numbers", description="As rates by sex and age, departures shrink with the population."
    )
    until: int | None = Field(
        None, le=9999, description="The last year, in place of the projection's `years`."
    )

    @property
    def trend_years(self) -> Years | None:
        """The years from which its trend of mortality may be fitted; None if it has no trend."""
        if isinstance(self.mortality, Mortality):
            return self.mortality.trend
        return YearRange.model_validate({}) if self.mortality == "trend" else None

    @property
    def migration_kind(self) -> str:
        """The scenario's value in the tables' column `migration`."""
        if isinstance(self.migration, str):
            return self.migration
        return "mean" if isinstance(self.migration, MeanMigration) else "number"


class Projection(Model):
    """The cohort-component projection."""

    years: int = Field(150, ge=5, le=1000, description="How far to project.")
    base_year: int | None = Field(
        None, description="The year to start from; by default, each region's last that is not projected."
    )
    replacement_in: list[Annotated[int, Field(ge=1, le=200)]] = Field(
        [30], description="For gradual momentum: the years over which fertility moves to replacement."
    )
    scenarios: dict[str, ProjectionScenario] = Field(
        {}, description="Scenarios by name, beside the built-in ones. The report leads with the first."
    )
    replacement_migration_years: int = Field(
        50, ge=5, le=150, description="How far to work out replacement migration."
    )

    @field_validator("scenarios")
    @classmethod
    def _check_names(cls, scenarios: dict[str, ProjectionScenario]) -> dict[str, ProjectionScenario]:
        for name in scenarios:
            if not name.strip() or re.fullmatch(_BUILT_IN_SCENARIOS, name):
                raise ValueError(f'"{name}" is blank or names a built-in scenario. Choose another name.')
        return scenarios


class ProjectionSettings(Model):
    """Settings of the projection stages."""

    projection: Projection = Field(Projection.model_validate({}), description="The population projection.")
