"""A system's regions projected together, under each scenario."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.projection import Rates, Step, everyone
from popmomentum.demography.spatial_momentum import Moves
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.multiregional.border import across_border
from popmomentum.stages.projection.outcomes import by_year, outcomes, warn_of_emptied
from popmomentum.stages.projection.outset import Outset
from popmomentum.stages.projection.scenarios import built_in, named
from popmomentum.stages.projection.source_years import SourceYears


def projected_together(outset: Outset, moves: Moves, settings: Projection, notes: Notes) -> pd.DataFrame:
    """All runs take each step at once, as most of the time goes on reading the matrices of moves."""
    outset = replace(
        outset,
        sources=SourceYears(across_border(outset, notes)),
        mixing=lambda persons, half: moves.mix(persons[None], half)[0],
    )
    flows = outset.sources.inputs["migration"]
    is_open = flows.loc[is_among(flows[REGION_YEAR], outset.keys), "migrants"].any()
    runs = [
        replace(
            run, kept=run.kept | (run.migration == "current" and not run.scenario.startswith("projected_"))
        )
        for run in built_in(outset, settings)
        if is_open or run.migration == "none"
    ]
    runs = [run for run in (*runs, *named(outset, settings, notes)) if run.kept.all()]

    ages, length, years = outset.given.ages, runs[0].future.step, max(run.years for run in runs)
    persons, path = np.stack([outset.persons] * len(runs)), {}
    whole = everyone(persons).sum(axis=-1, keepdims=True)
    for number, rates in enumerate(zip(*(run.future.steps(years) for run in runs), strict=True)):
        step, elapsed = Step(persons, _stacked(rates), length, moves.mix), number * length
        fertility, lived, _ = map(np.stack, zip(*(run.future.vital(elapsed, 0) for run in runs), strict=True))
        path[elapsed] = figures = outcomes(step, ages, fertility, lived)
        figures |= {"net_moves": step.net_moves, "system_population": whole * np.ones(len(outset.keys))}
        gain = figures["mean_births"] - figures["deaths"] + figures["net_migrants"]
        persons, whole = step.end, whole + length * gain.sum(axis=-1, keepdims=True)

    parts = []
    for index, run in enumerate(runs):
        own = {
            elapsed: {name: each[index] for name, each in figures.items()}
            for elapsed, figures in path.items()
            if elapsed < run.years + length
        }
        parts.append(
            by_year(outset.keys.assign(scenario=run.scenario, migration=run.migration), run.kept, own)
        )
        warn_of_emptied(parts[-1], run.scenario if run.scenario in settings.scenarios else None, notes)
    return stack(parts)


def _stacked(rates: tuple[Rates, ...]) -> Rates:
    nobody, stacked = np.zeros(rates[0].survival.shape), {}
    for field in fields(Rates):
        column = [getattr(each, field.name) for each in rates]
        if any(each is not column[0] for each in column):
            stacked[field.name] = np.stack([nobody if each is None else each for each in column])
    return replace(rates[0], **stacked)
