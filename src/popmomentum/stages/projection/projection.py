"""Each region projected from its base year under each scenario, and the causes of its growth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import Future, everyone, project, stable_equivalent
from popmomentum.demography.replacement import TARGETS, replacement_migration
from popmomentum.demography.schedules import total
from popmomentum.demography.structure import OLD_AGE
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.keys import SEXES
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import with_both_sexes
from popmomentum.stages.migration.net_migrants import arrival_shares
from popmomentum.stages.projection.future_mortality import warn_of_crisis
from popmomentum.stages.projection.outcomes import by_year, outcomes, warn_of_emptied
from popmomentum.stages.projection.outset import Draft, Outset, base_years, outsets
from popmomentum.stages.projection.scenarios import Run, built_in, named

_OUT_OF_REACH = "No inflow up to the size of the population, each year, holds the target from here on."
_TABLES = ("projection", "projection_by_age", "growth_causes", "replacement_migration")
Parts = Iterator[tuple[str, pd.DataFrame]]


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    made: dict[str, list[pd.DataFrame]] = {name: [] for name in _TABLES}
    complete = with_both_sexes(inputs)
    if settings.projection.scenarios:
        regions = inputs["schedule_constants"][["region"]]
        text = "It has women alone, and a projection needs both sexes."
        notes.add("warning", text, regions[~regions["region"].isin(complete["region"])])
    bases = base_years(complete, settings.projection.base_year, notes)
    text = f"Its count closes before {OLD_AGE}, so the projection's first shares of the old rest on a model."
    notes.add("warning", text, bases[bases["counted_to"] < OLD_AGE])
    for outset in outsets(inputs, bases, settings.projection):
        for name, rows in _Projections(outset, settings, notes).parts():
            made[name].append(rows)
    return {name: stack(parts) for name, parts in made.items()}


class _Projections:
    def __init__(self, outset: Outset, settings: Dataset, notes: Notes) -> None:
        self.outset, self.settings, self.notes = outset, settings, notes
        self.runs = [*built_in(outset, settings.projection), *named(outset, settings.projection, notes)]
        self._sizes: dict[tuple[Future, int], Floats] = {}

    def parts(self) -> Parts:
        warn_of_crisis(self.outset.year, Draft("current", self.outset, 0, self.notes))
        for each in self.runs:
            yield from self._projected(each, self.outset.persons)
        closed = next(each for each in self.runs if each.scenario == "replacement")
        yield from self._projected(
            replace(closed, scenario="replacement_from_stable"), stable_equivalent(self.outset.given)
        )
        yield from self._causes(closed.future)
        yield from self._replacement()

    def _keys(self, run: Run, /, **others: str) -> pd.DataFrame:
        return self.outset.keys.assign(scenario=run.scenario, **others)

    def _projected(self, run: Run, start: Floats) -> Parts:
        keys, path, ages = self._keys(run, migration=run.migration), {}, {}
        in_focus = run.kept & keys["region"].isin(self.settings.focus).to_numpy()
        for elapsed, step in project(start, run.future, run.years):
            path[elapsed] = outcomes(step, run.future.ages, *run.future.vital(elapsed, 0)[:2])
            ages[elapsed] = step.start[in_focus]
        if run.scenario != "replacement_from_stable":
            self._sizes[run.future, run.years] = np.array([each["population"] for each in path.values()])
        rows = by_year(keys, run.kept, path)
        is_named = run.scenario in self.settings.projection.scenarios
        warn_of_emptied(rows, run.scenario if is_named else None, self.notes)
        yield "projection", rows
        if in_focus.any():
            rows = rows.loc[rows["region"].isin(self.settings.focus), [*keys.columns]]
            persons = np.stack(list(ages.values()), axis=1)
            for index, sex in enumerate(SEXES):
                own = persons[:, :, index].reshape(len(rows), -1)
                yield "projection_by_age", by_age(rows.assign(sex=sex), run.future.ages, population=own)

    def _size(self, future: Future, years: int) -> Floats:
        """By step and region. Most of those that the causes need have been projected already."""
        if (future, years) not in self._sizes:
            steps = project(self.outset.persons, future, years)
            self._sizes[future, years] = np.array([total(total(step.start)) for _, step in steps])
        return self._sizes[future, years]

    def _causes(self, at_replacement: Future) -> Parts:
        """Bongaarts and Bulatao's differences. A built-in scenario has its migrants, where there are any."""
        done: dict[str, np.ndarray] = {}
        for run in reversed(self.runs):
            kept = run.kept & ~done.get(run.scenario, np.False_)
            done[run.scenario] = run.kept
            if not kept.any():
                continue
            closed = held = replace(run.future, migrants=None, departures=None)
            scenario = self.settings.projection.scenarios.get(run.scenario)
            if scenario and scenario.mortality != "current":
                held = replace(closed, person_years=at_replacement.person_years)
            sizes = [self._size(each, run.years) for each in (at_replacement, held, closed, run.future)]
            causes = np.diff([np.broadcast_to(sizes[0][0], sizes[0].shape), *sizes], axis=0)
            figures = dict(zip(("momentum", "fertility", "mortality", "migration"), causes, strict=True))
            figures["change"] = sizes[-1] - sizes[-1][0]
            path = {
                number * run.future.step: {name: each[number] for name, each in figures.items()}
                for number in range(len(sizes[0]))
            }
            yield "growth_causes", by_year(self._keys(run, run=run.migration), kept, path)

    def _replacement(self) -> Parts:
        outset, settings = self.outset, self.settings.projection
        shares, origin, _ = arrival_shares(outset.keys, outset.given, outset.known_then)
        text = (
            "Replacement migration rests on arrivals of whom over a quarter are aged 50 or more. They do "
            "little for the working ages, so far fewer would be needed at the usual ages."
        )
        are_old = everyone(shares * outset.given.ages.between(50)) > 0.25
        self.notes.add("warning", text, outset.keys[are_old])
        for run in [self.runs[0], *(each for each in self.runs if each.scenario in settings.scenarios)]:
            closed = replace(run.future, migrants=None, departures=None)
            years = min(run.years, settings.replacement_migration_years)
            path = dict(replacement_migration(outset.persons, closed, shares, years))
            for index, target in enumerate(TARGETS):
                own = {
                    elapsed: {name: each[index] for name, each in step.items()}
                    for elapsed, step in path.items()
                }
                keys = self._keys(run, target=target).assign(arrival_ages=origin)
                rows = by_year(keys, run.kept, own)
                remark = np.where(rows["net_migrants"].isna(), _OUT_OF_REACH, "")
                yield "replacement_migration", rows.assign(remark=remark)
