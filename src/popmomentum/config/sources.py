"""Settings that say which files to read, and how."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from popmomentum.config.base import Model, Years
from popmomentum.config.blocks import StatedBlock
from popmomentum.config.population import PopulationSettings

Role = Literal[
    "population", "mortality", "fertility", "births", "undercoverage", "migration", "sex_ratio_at_birth"
]
ROLES: tuple[str, ...] = get_args(Role)


def _parse_month_day(text: str) -> str:
    try:
        return datetime.strptime(f"2000-{text}", "%Y-%m-%d").strftime("%m-%d")
    except ValueError:
        raise ValueError(f'"{text}" is not a month and a day, such as 12-31.') from None


def _convert_to_labels(value: Any) -> Any:
    """Return one label or several as a list. YAML reads a label such as 2020-07-01 as a date."""
    labels = value if isinstance(value, list) else [value]
    return [str(label) if isinstance(label, date) else label for label in labels]


class Source(Model):
    """One file, or a folder of files, and what its content cannot say."""

    path: str = Field(description="The file or folder, relative to config.yaml.")
    sheet: str | None = Field(None, description="Read only this sheet of a workbook, or file of a zip.")
    encoding: str | None = Field(None, description="The text's encoding, such as cp1250.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where it is unclear.")
    dash: Literal["zero", "missing"] | None = Field(None, description="What a dash in a cell stands for.")
    missing: Annotated[list[str], BeforeValidator(_convert_to_labels)] = Field(
        [], description="What else stands for no value, such as -99."
    )
    blocks: list[StatedBlock] = Field(
        [], description="Where the values and their keys are. Nothing else in the sheet is then looked at."
    )
    columns: dict[str, str] = Field(
        {},
        description="The tidy name, or `ignore`, of each odd column, by its heading or its position from 1.",
    )
    where: dict[str, Annotated[list[str], BeforeValidator(_convert_to_labels)]] = Field(
        {}, description="Keep only the rows that have these labels, by column."
    )
    sum_over: Annotated[list[str], BeforeValidator(_convert_to_labels)] = Field(
        [], description="Add the rows that differ only in these columns. A total among them checks the sum."
    )
    labels: dict[str, dict[str, str]] = Field(
        {},
        description="What odd labels mean, by key or column, such as `{sex: {1: male, 9: ignore}}`.",
    )
    measure: str | None = Field(None, description="What the values are, such as deaths, if no column says.")
    region: str | None = Field(None, description="The region of a table that names none.")
    year: int | None = Field(None, ge=1, le=9999, description="The year of a table that names none.")
    sex: Literal["female", "male", "both"] | None = Field(
        None, description="The sex of a table that names none."
    )
    direction: Literal["in", "out", "net"] | None = Field(
        None, description="The direction of a table of migrants that names none."
    )
    per: float | None = Field(None, gt=0, description="Rates are per this many: 1, 100 or 1000, say.")
    thousands: bool | None = Field(None, description="Whether counts are in thousands.")
    scenario: str | None = Field(None, description="The scenario or variant to read, such as M1.")
    years: Years | None = Field(None, description="Take only these years from this file.")
    flows: list[str] | None = Field(None, description="Take only these flows of migrants from this file.")
    rename_regions: dict[str, str] = Field({}, description="New names for this file's regions.")
    namesakes: bool = Field(
        False, description="A name that is printed again is another place, and is numbered: Springfield (2)."
    )
    january: bool = Field(False, description="The counts are for 1 January, not mid-year.")
    reference_date: Annotated[str, AfterValidator(_parse_month_day)] | None = Field(
        None, description="The month and day of the counts, such as 12-31."
    )
    adjusted: bool = Field(False, description="The counts allow for undercoverage already.")
    unadjusted_rates: bool = Field(False, description="The rates rest on counts that were not adjusted.")
    age_at_start: bool = Field(False, description="Ages are at the start of the year, not at the event.")
    census_transition: bool = Field(
        False, description="Migrants are those of the five years before a census, by their age at it."
    )
    projected: bool = Field(False, description="The figures are projections.")
    modelled: bool = Field(False, description="The figures are a model's estimates, not counted events.")


class Correction(Model):
    """A value that replaces one cell of a source. Give enough keys to single out the cell."""

    source: Role | None = Field(None, description="The role of the cell's file, such as fertility.")
    file: str | None = Field(None, description="The cell's file, as the config gives it.")
    line: int | None = Field(None, description="The cell's line, or its row in a workbook.")
    region: str | None = Field(None, description="The cell's region.")
    year: int | None = Field(None, description="The cell's year.")
    sex: Literal["female", "male", "both"] | None = Field(None, description="The cell's sex.")
    age: str | None = Field(None, description="The cell's age group, such as 20-24.")
    measure: str | None = Field(None, description="The cell's measure, such as asfr.")
    flow: str | None = Field(None, description="The cell's flow of migrants.")
    value: float = Field(description="The right value, in the file's own unit.")
    reason: str = Field(min_length=1, description="Why; it is recorded with the results.")

    @model_validator(mode="after")
    def _check_source_or_file(self) -> Self:
        if self.source is None and self.file is None:
            raise ValueError("say where the cell is, with source (such as fertility) or file.")
        return self


def _convert_to_sources(value: Any) -> Any:
    """Return one source or several as a list, in which a bare path becomes `{path: ...}`."""
    entries = value if isinstance(value, list) else [value]
    return [{"path": entry} if isinstance(entry, str) else entry for entry in entries]


Sources = Annotated[list[Source], BeforeValidator(_convert_to_sources)]


class SourceSettings(PopulationSettings):
    """A dataset's files, and which of their rows to keep."""

    population: Sources = Field([], description="Persons by age and sex.")
    mortality: Sources = Field([], description="Deaths, death rates or life tables.")
    fertility: Sources = Field([], description="Rates or births by age of mother, or their moments.")
    births: Sources = Field([], description="Total births or crude birth rates; fertility is scaled to them.")
    undercoverage: Sources = Field([], description="Net census undercoverage rates.")
    migration: Sources = Field([], description="Migrants by flow.")
    sex_ratio_at_birth: Annotated[float, Field(gt=0.5, lt=2)] | Literal["from_children"] | Sources = Field(
        1.05,
        description="Boys per girl: a number, a source of ratios or of births by sex, or from_children, "
        "which takes it from the counts at ages 0-4.",
    )
    sources: Sources = Field([], description="Folders whose files are given a role by their content.")
    regions: list[str] | None = Field(None, description="Keep only these regions.")
    years: Years | None = Field(None, description="Keep only these years.")
    rename_regions: dict[str, str] = Field({}, description="New names for regions, in every source.")
    corrections: list[Correction] = Field([], description="Values that replace cells of the sources.")
    combine_regions: dict[str, list[str]] = Field(
        {}, description="New regions, each replacing the regions that it is made of."
    )
    fertility_pattern: int | None = Field(
        None, description="The year that lends its age pattern to years with only total births or a TFR."
    )
    on_invalid: Literal["stop", "skip"] = Field(
        "stop", description="At a bad cell or impossible value, stop, or set its region-year aside."
    )

    def list_sources(self, role: str) -> list[Source]:
        """Return the sources listed under a role's own key."""
        value = getattr(self, role)
        return value if isinstance(value, list) else []
