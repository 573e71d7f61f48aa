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

    def count_extra_years(self, role: str) -> int:
        """Return how many years beyond the dataset's own a role's rows are still needed."""
        if role == "migration":
            return 0
        half_window = self.pool_years // 2
        if role == "population":
            return half_window + _LONGEST_PERIOD
        return half_window


def expand_aggregate(
    aggregates: Aggregates, name: str, everywhere: list[str], within: tuple[str, ...] = ()
) -> list[str]:
    """Return an aggregate's members, with any aggregate among them replaced by its own.

    `everywhere` is what `all` stands for, and `within` holds the aggregates that are being expanded.
    """
    if name in within:
        raise ValueError(f'aggregate_regions: "{name}" is among its own members.')
    if name not in aggregates:
        return [name]
    listed = everywhere if aggregates[name] == "all" else aggregates[name]
    members = []
    for member in listed:
        members += expand_aggregate(aggregates, member, everywhere, (*within, name))
    return members
