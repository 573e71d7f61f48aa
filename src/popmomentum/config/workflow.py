"""Settings of the workflow."""

import re
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from popmomentum.config.base import Model

# The expectations that judge each row by itself.
_BY_ROW = re.compile(
    "expect_column_(value_lengths_|pair_values_|values_to_(?!be_(unique|increasing|decreasing)|not_be_outliers))"
)


class Expectation(BaseModel):
    """One of Great Expectations' expectations. Its other keys are that expectation's own arguments."""

    model_config = ConfigDict(extra="allow", frozen=True)

    type: str = Field(description="Its name, such as expect_column_values_to_be_between.")
    severity: Literal["critical", "warning", "info"] = Field(
        "critical", description="Only a critical failure stops the run; the others are recorded as warnings."
    )

    @property
    def is_by_row(self) -> bool:
        """Whether each row passes or fails whatever the others hold."""
        return bool(_BY_ROW.match(self.type)) and "mostly" not in (self.model_extra or {})


class WorkflowSettings(Model):
    """Settings of the workflow."""

    shards: int | None = Field(
        None, ge=1, le=4096, description="Split the regions over this many jobs; by default, by source size."
    )
    tables: list[str] | None = Field(
        None,
        min_length=1,
        description="Build only these tables, those that they need, `coverage` and `notes`; by default, all.",
    )
    formats: list[Literal["parquet", "csv"]] = Field(
        ["parquet", "csv"],
        description="The tables' formats. Without csv, a CSV is built only when it is named.",
    )
    expectations: dict[str, list[Expectation]] = Field(
        {}, description="Your own expectations, by table. They gate it as the built-in ones do."
    )

    @field_validator("formats")
    @classmethod
    def _keep_parquet(cls, formats: list[str]) -> list[str]:
        if "parquet" not in formats:
            raise ValueError("parquet cannot be left out, as the report and the audit trail read it.")
        return sorted(set(formats), reverse=True)
