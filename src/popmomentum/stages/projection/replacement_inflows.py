"""The table of replacement migration: the net inflows that keep a scenario's targets from falling."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.projection import count_everyone
from popmomentum.demography.replacement import TARGETS, project_replacement_migration
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.net_migrants import choose_arrival_ages
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.outcomes import select_outcomes, tabulate_by_year
from popmomentum.stages.projection.scenarios import Variant

_OLDER_ARRIVALS_FROM = 50  # years of age
_LARGEST_USUAL_OLDER_SHARE = 0.25
_OLDER_ARRIVALS = (
    "Replacement migration rests on arrivals of whom over a quarter are aged 50 or more. They do "
    "little for the working ages, so far fewer would be needed at the usual ages."
)
_OUT_OF_REACH = "No inflow up to the size of the population, each year, holds the target from here on."


def tabulate_replacement_migration(
    base: BaseYear, variants: list[Variant], settings: Projection, notes: Notes
) -> Iterator[pd.DataFrame]:
    """Yield the rows of each variant and target. The inflow takes the place of the variant's migration."""
    shares, source_of_ages, _ = choose_arrival_ages(base.keys, base.schedules, base.known_inputs)
    older_share = count_everyone(shares * base.ages.between(_OLDER_ARRIVALS_FROM))
    notes.add("warning", _OLDER_ARRIVALS, base.keys[older_share > _LARGEST_USUAL_OLDER_SHARE])
    for variant in variants:
        years = min(variant.years, settings.replacement_migration_years)
        outcomes_by_time = dict(
            project_replacement_migration(base.persons, variant.closed_future, shares, years)
        )
        for index, target in enumerate(TARGETS):
            keys = base.keys.assign(scenario=variant.scenario, target=target, arrival_ages=source_of_ages)
            rows = tabulate_by_year(keys, variant.is_included, select_outcomes(outcomes_by_time, index))
            yield rows.assign(remark=np.where(rows["net_migrants"].isna(), _OUT_OF_REACH, ""))
