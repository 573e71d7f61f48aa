"""Counts by age, smoothed by the formula that the config names."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.smoothing import FEWEST_GROUPS, MOST_GROUPS, smooth_counts
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.census.replay import replay_stages, require_sources


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return `smoothed_ages`: the counts at mid-year on their own age groups, before and after smoothing."""
    require_sources(inputs, "smoothing", "population")
    method, source = str(settings.census.smoothing), inputs["sources/population"]
    text = "These are official estimates, so smoothing them flattens real waves of births and migrants."
    notes.add("warning", text, source[has_trait(source, Trait.ADJUSTED)])

    population = replay_stages("smooth", inputs, settings, years=None)["population"]
    parts = []
    for block in split_into_blocks(population, REGION_YEAR_SEX, ["enumerated"]):
        end = block.starts[-1] // 5 * 5
        fives = AgeGrid.of(range(0, end, 5), end)
        if len(fives) < FEWEST_GROUPS or not set(fives.bounds) <= set(block.starts):
            text = "Smoothing is refused: it needs ages that add up to 0-4, 5-9 and so on, up to 30 at least."
            notes.add("warning", text, block.keys)
            continue
        enumerated, is_below_end = block["enumerated"], block.starts < end
        counts = regroup(enumerated[:, is_below_end], AgeGrid.of(block.starts[is_below_end], end), fives)
        counts[:, :MOST_GROUPS], was_negative = smooth_counts(counts[:, :MOST_GROUPS], method)
        notes.add("correction", f"Its counts by age are smoothed by the formula {method}.", block.keys)
        text = "Smoothing would give a negative count, which is set to 0; the others keep the total."
        notes.add("warning", text, block.keys[was_negative])
        counts = _split_to_source_ages(counts, fives, enumerated, block.ages)
        parts.append(build_frame_by_age(block.keys, block.ages, enumerated=enumerated, smoothed=counts))
    return {"smoothed_ages": stack(parts)}


def _split_to_source_ages(counts: Floats, fives: AgeGrid, enumerated: Floats, ages: AgeGrid) -> Floats:
    """Return smoothed five-year counts on the source's own ages. Any beyond `fives` stay as enumerated.

    From age 10 they are split smoothly, which removes heaping on single years. Children keep their
    proportions within 0-4 and 5-9.
    """
    split = np.where(ages.starts < fives.bounds[-1], regroup(counts, fives, ages), enumerated)
    for group in (0, 1):
        inside = ages.between(5 * group, 5 * group + 5)
        shares = ratio(enumerated[:, inside], enumerated[:, inside].sum(axis=-1, keepdims=True), np.nan)
        split[:, inside] = np.where(np.isnan(shares), split[:, inside], shares * counts[:, [group]])
    return split
