"""Counts by age, smoothed by the formula that the config names."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.smoothing import FEWEST_GROUPS, MOST_GROUPS, smoothed
from popmomentum.frames.blocks import Inputs, Tables, blocks, by_age, stack
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.census.replay import replayed, require


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    require(inputs, "smoothing", "population")
    method, source = str(settings.census.smoothing), inputs["sources/population"]
    text = "These are official estimates, so smoothing them flattens real waves of births and migrants."
    notes.add("warning", text, source[has_trait(source, Trait.ADJUSTED)])
    parts = []
    for block in blocks(
        replayed("smooth", inputs, settings, years=None)["population"], REGION_YEAR_SEX, ["enumerated"]
    ):
        end = block.starts[-1] // 5 * 5
        fives = AgeGrid.of(range(0, end, 5), end)
        if len(fives) < FEWEST_GROUPS or not set(fives.bounds) <= set(block.starts):
            text = "Smoothing is refused: it needs ages that add up to 0-4, 5-9 and so on, up to 30 at least."
            notes.add("warning", text, block.keys)
            continue
        counts = regroup(
            block["enumerated"][:, block.starts < end],
            AgeGrid.of(block.starts[block.starts < end], end),
            fives,
        )
        counts[:, :MOST_GROUPS], limited = smoothed(counts[:, :MOST_GROUPS], method)
        notes.add("correction", f"Its counts by age are smoothed by the formula {method}.", block.keys)
        text = "Smoothing would give a negative count, which is set to 0; the others keep the total."
        notes.add("warning", text, block.keys[limited])
        on_own_ages = _on_own_ages(counts, fives, block["enumerated"], block.ages)
        parts.append(by_age(block.keys, block.ages, enumerated=block["enumerated"], smoothed=on_own_ages))
    return {"smoothed_ages": stack(parts)}


def _on_own_ages(counts: Floats, fives: AgeGrid, enumerated: Floats, ages: AgeGrid) -> Floats:
    """Split smoothly from age 10, which removes heaping on single years. Children keep their proportions."""
    split = np.where(ages.starts < fives.bounds[-1], regroup(counts, fives, ages), enumerated)
    for group in (0, 1):
        inside = ages.between(5 * group, 5 * group + 5)
        shares = ratio(enumerated[:, inside], enumerated[:, inside].sum(axis=-1, keepdims=True), np.nan)
        split[:, inside] = np.where(np.isnan(shares), split[:, inside], shares * counts[:, [group]])
    return split
