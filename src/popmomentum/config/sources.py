"""Settings that say which files to read, and how."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from popmomentum.config.base import Model, Years

ROLES = (
    "population",
    "mortality",
    "fertility",
    "births",
    "undercoverage",
    "migration",
    "sex_ratio_at_birth",
)


class Source(Model):
    """One file, or a folder of files, and what its content cannot say."""

    path: str = Field(description="The file or folder, relative to config.yaml.")


def _as_sources(given: Any) -> Any:
    entries = given if isinstance(given, list) else [given]
    return [{"path": entry} if isinstance(entry, str) else entry for entry in entries]


Sources = Annotated[list[Source], BeforeValidator(_as_sources)]


class SourceSettings(Model):
    """A dataset's files, and which of their rows to keep."""

    population: Sources = Field([], description="Persons by age and sex.")
    mortality: Sources = Field([], description="Deaths, death rates or life tables.")
    fertility: Sources = Field([], description="Rates or births by age of mother, or their moments.")
    births: Sources = Field([], description="Total births or crude birth rates; fertility is scaled to them.")
    undercoverage: Sources = Field([], description="Net census undercoverage rates.")
    migration: Sources = Field([], description="Migrants by flow.")
    sex_ratio_at_birth: Annotated[float, Field(gt=0.5, lt=2)] | Sources = Field(
        1.05, description="Boys per girl: a number, or a source of ratios or of births by sex."
    )
    sources: Sources = Field([], description="Folders whose files are given a role by their content.")
    regions: list[str] | None = Field(None, description="Keep only these regions.")
    years: Years | None = Field(None, description="Keep only these years.")
    combine_regions: dict[str, list[str]] = Field(
        {}, description="New regions, each replacing the regions that it is made of."
    )
    fertility_pattern: int | None = Field(
        None, description="The year that lends its age pattern to years with only total births or a TFR."
    )
    on_invalid: Literal["stop", "skip"] = Field(
        "stop", description="At a bad cell or impossible value, stop, or set its region-year aside."
    )

    def configured(self, role: str) -> list[Source]:
        """The sources listed under a role's own key."""
        given = getattr(self, role)
        return given if isinstance(given, list) else []
