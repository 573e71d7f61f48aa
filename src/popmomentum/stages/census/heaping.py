"""Whipple's and Myers' indices, for counts by single year of age."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.demography.heaping import FEWEST_SINGLE_AGES, myers, whipple
from popmomentum.frames.blocks import Inputs, Tables, blocks, stack
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts = []
    for block in blocks(inputs["population"], REGION_YEAR_SEX, ["enumerated"]):
        single_ages = int(np.argmax(block.widths != 1))
        if single_ages >= FEWEST_SINGLE_AGES:
            has_adults = block["enumerated"][:, 23:FEWEST_SINGLE_AGES].sum(axis=-1) > 0
            counts = block["enumerated"][has_adults, :single_ages]
            parts.append(block.keys[has_adults].assign(whipple=whipple(counts), myers=myers(counts)))
    return {"age_heaping": stack(parts)}
