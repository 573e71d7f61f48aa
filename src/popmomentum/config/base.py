"""Pieces that every part of the config shares."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from popmomentum.errors import suggest


class Model(BaseModel):
    """A part of the config. Every field has a description, from which the reference is written."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, value: Any) -> Any:
        if isinstance(value, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            unknown = [str(key) for key in value if key not in known]
            if unknown:
                listing = f" The keys here are {', '.join(known)}."
                problems = (f'unknown key "{key}".{suggest(key, known) or listing}' for key in unknown)
                raise ValueError(" ".join(problems))
        return value


class YearRange(Model):
    """A run of years, both ends included."""

    first: int | None = Field(None, alias="from", description="The first year; no limit if absent.")
    last: int | None = Field(None, alias="to", description="The last year; no limit if absent.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.first is not None and self.last is not None and self.first > self.last:
            raise ValueError(f"from ({self.first}) is after to ({self.last}).")
        return self

    def __contains__(self, year: int) -> bool:
        return (self.first is None or year >= self.first) and (self.last is None or year <= self.last)


# `year in years` works for both forms.
Years = list[int] | YearRange
