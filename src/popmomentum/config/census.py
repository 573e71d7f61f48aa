"""Settings for mending a census."""

from typing import Literal

from pydantic import Field, field_validator

from popmomentum.config.base import Model

Method = Literal["growth_balance", "extinct_generations"]


class Census(Model):
    """How to mend a census and the births and deaths beside it. Nothing is mended unasked."""

    smoothing: Literal["arriaga", "carrier_farrag", "karup_king_newton", "un", "strong"] | None = Field(
        None, description="Smooth the counts by age with this formula."
    )
    children: bool = Field(False, description="Restore missed children under 10, from their mothers.")
    deaths: Method | None = Field(
        None, description="Scale deaths by their completeness, as this method finds it from two censuses."
    )
    fit_ages: tuple[int, int] | None = Field(
        None,
        description="The first and last exact age that completeness is fitted to; by default 30, and 75 or "
        "ten years below an earlier open group.",
    )
    deaths_from_age: int = Field(5, ge=0, le=30, description="The first age whose deaths are scaled.")
    level_generations: bool = Field(
        False, description="Let extinct generations allow for unequal coverage of the two censuses."
    )
    births: bool = Field(False, description="Scale births by Brass's P/F, from children ever born.")
    mothers_age_at: Literal["census", "birth"] = Field(
        "census", description="For P/F: whether last year's births are by the mother's age then, or at birth."
    )

    @field_validator("fit_ages")
    @classmethod
    def _check_ages(cls, ages: tuple[int, int] | None) -> tuple[int, int] | None:
        if ages is None:
            return None
        first, last = ages
        if first % 5 or last % 5 or first < 5 or last > 80 or last - first < 15:
            raise ValueError("give two multiples of 5 from 5 to 80, at least 15 apart, such as [15, 55].")
        return ages


class CensusSettings(Model):
    """Settings for mending a census."""

    census: Census = Field(
        Census.model_validate({}), description="How to mend a census that has no survey of its coverage."
    )
