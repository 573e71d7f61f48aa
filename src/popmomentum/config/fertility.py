"""Settings of the Pearson fits and the fertility projection."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from popmomentum.config.base import Model

CurveName = Literal["I", "II", "III", "normal", "I_modal"]
Count = Annotated[int, Field(ge=1, le=500)]
Age = Annotated[int, Field(ge=10, le=65)]


class Pearson(Model):
    """Which curves are fitted to fertility by age, and how."""

    curves: list[CurveName] = Field(
        ["I", "II", "III", "normal"],
        min_length=1,
        description="The curves to fit. I_modal, the Type I from mean and modal age, is also fitted wherever "
        "the source gives a modal age.",
    )
    select: Literal["best"] | CurveName = Field(
        "best", description="The curve to mark as selected: the admissible one that fits best, or a name."
    )
    refine: bool = Field(False, description="Move each curve from its moment fit to lower its dissimilarity.")
    modal_limits: tuple[Age, Age] = Field((15, 50), description="The exact ages at which I_modal ends.")

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.modal_limits[0] >= self.modal_limits[1]:
            raise ValueError("modal_limits needs the lower age first.")
        return self


class FertilityScenario(Model):
    """The nation's course. Any two of tfr, tfr_slope and tfr_decay fix the third."""

    tfr: float | None = Field(
        None, gt=0, le=15, description="The TFR at the horizon. With no TFR setting, it stays as it is."
    )
    tfr_slope: float | None = Field(
        None, description="The first year's change in the TFR; negative for a fall."
    )
    tfr_decay: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The fraction by which each year's change is less than the last; 0.2182 with tfr alone.",
    )
    mean_age: float | None = Field(
        None, ge=15, le=50, description="The mean age of fertility at the horizon; unchanged if absent."
    )

    @model_validator(mode="after")
    def _check_path(self) -> Self:
        count = sum(value is not None for value in (self.tfr, self.tfr_slope, self.tfr_decay))
        if count == 3:
            raise ValueError("any two of tfr, tfr_slope and tfr_decay fix the third. Leave one out.")
        if count == 1 and self.tfr is None:
            raise ValueError("the TFR's path needs tfr, or both tfr_slope and tfr_decay.")
        return self


class RegionIndex(Model):
    """One region's own settings for its TFR's index to the nation."""

    index_years: Count | None = Field(None, description="Replaces the projection's index_years.")
    transition_years: Count | Literal["all"] | None = Field(
        None, description="Replaces the projection's transition_years."
    )


class FertilityProjection(Model):
    """Scenarios for a nation, which its regions follow by the index method."""

    nation: str = Field(description="The region that the scenarios are about.")
    horizon: int = Field(le=9999, description="The last year projected.")
    scenarios: dict[str, FertilityScenario] = Field(min_length=1, description="The scenarios, by name.")
    base_year: int | None = Field(
        None, description="The year to start from; by default, that of the nation's last observed TFR."
    )
    regions: list[str] | None = Field(None, description="The nation's regions; by default, all the others.")
    mean_age_slope_per_year: float | None = Field(
        None, description="The mean age's first slope, in years of age a year; by default, Ryder's slope."
    )
    mean_age_slope_per_horizon: float | None = Field(
        None, description="That slope in years of age per whole projection, as Verma and others apply it."
    )
    slope_years: int = Field(10, ge=2, le=500, description="The years of mean age behind Ryder's slope.")
    index_years: Count = Field(3, description="The years over which a region's TFR index is averaged.")
    transition_years: Count | Literal["all"] = Field(
        5, description="The years that the index takes to reach that average; all means up to the horizon."
    )
    pattern_years: Count = Field(
        3, description="The years over which the mean age's index, variance and third moment are averaged."
    )
    region_settings: dict[str, RegionIndex] = Field({}, description="Settings for single regions.")

    @model_validator(mode="after")
    def _check_agreement(self) -> Self:
        if self.mean_age_slope_per_year is not None and self.mean_age_slope_per_horizon is not None:
            raise ValueError("give mean_age_slope_per_year or mean_age_slope_per_horizon, not both.")
        if self.base_year is not None and self.horizon <= self.base_year:
            raise ValueError(f"the horizon ({self.horizon}) must come after base_year ({self.base_year}).")
        if self.nation in self.region_settings:
            raise ValueError(f'"{self.nation}" is the nation, so it has no index for region_settings to set.')
        if not all(name.strip() for name in self.scenarios):
            raise ValueError("every scenario needs a name.")
        return self


class FertilitySettings(Model):
    """Settings of the fertility stages."""

    pearson: Pearson = Field(Pearson.model_validate({}), description="Pearson curves for fertility by age.")
    fertility_projection: FertilityProjection | None = Field(
        None, description="Scenarios of future fertility."
    )
