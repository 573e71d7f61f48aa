"""The findings, in a module for each topic, which has one or both of two generators.

One is given the rows of some regions, and speaks of every region and year among them. The other is given all
rows, and speaks of the dataset. Within a section, findings stand in the order of the generators here.
"""

from popmomentum.report.finding import Finding
from popmomentum.report.findings import (
    census,
    components,
    coverage,
    fertility,
    income,
    migration,
    momentum,
    multiregional,
    projection,
    replacement_migration,
)
from popmomentum.report.results import Results

_REGION_TOPICS = (
    migration.describe_regions,
    projection.describe_regions,
    replacement_migration.describe_regions,
    momentum.describe_regions,
    multiregional.describe_regions,
    fertility.describe_regions,
    census.describe_regions,
    components.describe_regions,
)
_DATASET_TOPICS = (
    migration.describe_dataset,
    projection.describe_dataset,
    momentum.describe_dataset,
    multiregional.describe_dataset,
    income.describe_dataset,
    census.describe_dataset,
    coverage.describe_dataset,
)


def collect_findings(results: Results, shown: Results) -> list[Finding]:
    """Return the findings of the regions that `shown` is restricted to, and then those of the dataset."""
    findings: list[Finding] = []
    for describe in _REGION_TOPICS:
        findings += describe(shown)
    for describe in _DATASET_TOPICS:
        findings += describe(results)
    return findings
