"""The findings, in a module for each topic, which has one or both of two generators.

`of_regions(results)` is given the rows of some regions, and speaks of every region and year among them.
`of_dataset(results)` is given all rows. Within a section, findings stand in the order of the topics here.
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

_TOPICS = (
    migration,
    projection,
    replacement_migration,
    momentum,
    multiregional,
    fertility,
    income,
    census,
    components,
    coverage,
)


def findings(results: Results, regions: Results) -> list[Finding]:
    """Those of some regions, from `results.about`, then those of the whole dataset."""
    scopes = {"of_regions": regions, "of_dataset": results}
    return [
        finding
        for name, scope in scopes.items()
        for topic in _TOPICS
        if hasattr(topic, name)
        for finding in getattr(topic, name)(scope)
    ]
