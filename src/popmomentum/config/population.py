"""Settings that pool regions and years."""

from typing import Literal

from pydantic import Field, field_validator

from popmomentum.config.base import Model

_LONGEST_PERIOD = 10  # years; its person-years need the counts up to its end

Aggregates = dict[str, list[str] | Literal["all"]]


class PopulationSettings(Model):
    """Settings that pool regions and years."""

    aggregate_regions: Aggregates = Field(
        {}, description="New regions that stand beside their members; `all` is every region but aggregates."
    )
    pool_years: int = Field(
        1,
        ge=1,
        le=25,
        description="Sum births, deaths and exposure over a centred window of this many years.",
    )

    @field_validator("pool_years")
    @classmethod
    def _check_centred(cls, years: int) -> int:
        if years % 2 == 0:
            raise ValueError(f"a window of {years} years has no middle year. Use {years - 1} or {years + 1}.")
        return years

    def reach(self, role: str) -> int:
        """How far from the dataset's years a role's rows are still needed."""
        pooled = self.pool_years // 2
        return {"population": pooled + _LONGEST_PERIOD, "migration": 0}.get(role, pooled)


def members_of(
    aggregates: Aggregates, name: str, everywhere: list[str], within: tuple[str, ...] = ()
) -> list[str]:
    """An aggregate's members, with those of any aggregate among them in its place."""
    if name in within:
        raise ValueError(f'aggregate_regions: "{name}" is among its own members.')
    if name not in aggregates:
        return [name]
    listed = everywhere if aggregates[name] == "all" else aggregates[name]
    return [each for member in listed for each in members_of(aggregates, member, everywhere, (*within, name))]
