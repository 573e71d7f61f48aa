"""A dataset's settings, and the config that holds the datasets."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from popmomentum.config.base import Model
from popmomentum.config.census import CensusSettings
from popmomentum.config.fertility import FertilitySettings
from popmomentum.config.income import IncomeSettings
from popmomentum.config.migration import MigrationSettings
from popmomentum.config.multiregional import MultiregionalSettings
from popmomentum.config.population import expand_aggregate
from popmomentum.config.projection import ProjectionSettings
from popmomentum.config.report import ReportSettings
from popmomentum.config.sources import SourceSettings
from popmomentum.config.uncertainty import UncertaintySettings
from popmomentum.config.workflow import WorkflowSettings


class Dataset(
    WorkflowSettings,
    ReportSettings,
    CensusSettings,
    UncertaintySettings,
    IncomeSettings,
    MultiregionalSettings,
    ProjectionSettings,
    MigrationSettings,
    FertilitySettings,
    SourceSettings,
):
    """Sources that are analysed together. Its results go to `results/<name>/`."""

    description: str = Field("", description="A sentence for the report.")
    constructed: bool = Field(False, description="Mark the figures and the report as constructed data.")
    focus: list[str] = Field([], description="Regions that get their own figures.")
    projected_after: int | None = Field(None, description="Mark later years as projected.")
    fertility_model: Literal["observed", "pearson"] = Field(
        "observed", description="Whether later stages use the rates as given, or the selected Pearson curve."
    )

    def count_extra_years(self, role: str) -> int:
        """Return how many years beyond the dataset's own a role's rows are still needed.

        Mending looks back to the births of children under 10, and at the events between two censuses.
        """
        years = super().count_extra_years(role)
        if self.census.children or self.census.deaths:
            years += 10
        return years

    @model_validator(mode="after")
    def _check_census(self) -> Self:
        if self.census.births and self.pool_years > 1:
            raise ValueError("census: `births` scales the year of a census, and cannot go with pool_years.")
        return self

    @field_validator("combine_regions")
    @classmethod
    def _check_members(cls, groups: dict[str, list[str]]) -> dict[str, list[str]]:
        members = [member for listed in groups.values() for member in listed]
        for name, listed in groups.items():
            if not listed or name in members:
                raise ValueError(f'"{name}" needs members, and a name that is not a member\'s.')
        for member in members:
            if members.count(member) > 1:
                raise ValueError(f'"{member}" is listed twice, and would be counted twice.')
        return groups

    @model_validator(mode="after")
    def _check_aggregates(self) -> Self:
        combined_into = {member: name for name, listed in self.combine_regions.items() for member in listed}
        for name, listed in self.aggregate_regions.items():
            if not listed or name in combined_into or name in self.combine_regions:
                raise ValueError(f'aggregate_regions: "{name}" needs members, and a name of its own.')
            # The regions are not known yet, so one name stands for all of them.
            members = expand_aggregate(self.aggregate_regions, name, ["every region"])
            for member in members:
                if member in combined_into:
                    raise ValueError(
                        f'aggregate_regions: "{member}" is replaced by "{combined_into[member]}".'
                    )
                if members.count(member) > 1 or ("every region" in members and len(members) > 1):
                    raise ValueError(f'aggregate_regions: "{name}" would count "{member}" twice.')
        return self


class Config(Model):
    """The whole of config.yaml."""

    datasets: dict[str, Dataset] = Field(min_length=1, description="The datasets, by name.")

    @field_validator("datasets")
    @classmethod
    def _check_names(cls, datasets: dict[str, Dataset]) -> dict[str, Dataset]:
        for name in datasets:
            if not re.fullmatch(r"\w[\w-]{0,63}", name):
                raise ValueError(f'"{name}" cannot name a folder. Use up to 64 letters, digits, _ and -.')
        if len({name.casefold() for name in datasets}) < len(datasets):
            raise ValueError("two names differ only by case, so they would share a folder on some systems.")
        return datasets
