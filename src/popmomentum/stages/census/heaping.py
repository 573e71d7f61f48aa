"""How good the counts by age and sex are: the UN's accuracy index, and Whipple's and Myers' indices."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography import accuracy
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.heaping import FEWEST_SINGLE_AGES, myers, whipple
from popmomentum.frames.blocks import Block, Inputs, Tables, gather_counts, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import list_series
from popmomentum.stages.common.groups import RegionGroups

_LOWEST_END_AGE = 50  # a count is judged only if its five-year groups reach this age
_FIRST_WHIPPLE_AGE = 23
_HIGHEST_CHANCE_SAWTOOTH = 5


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return `age_heaping` and `census_quality`, and warn of heaped counts that are not smoothed."""
    counts = list(split_into_blocks(inputs["population"], REGION_YEAR_SEX, ["enumerated"]))
    heaping = _measure_heaping(counts)
    quality = _measure_quality(counts, inputs)
    if len(quality):
        is_suspect = quality["heaped"] & ~quality["official"]
        if "smoothed_ages" in inputs:
            mended = RegionGroups.from_inputs(inputs).repeat_for_groups(inputs["smoothed_ages"])
            is_suspect &= ~is_among(quality[REGION_YEAR], mended)
        text = "Its adults' ages are heaped on tens, in both sexes. Try `census: {smoothing: un}`."
        notes.add("warning", text, quality[is_suspect])
    return {"age_heaping": heaping, "census_quality": quality}


def _measure_heaping(counts: list[Block]) -> pd.DataFrame:
    """Return Whipple's and Myers' indices, for the series that have adults by single years of age."""
    parts = []
    for block in counts:
        single_ages = int(np.argmax(block.widths != 1))
        if single_ages >= FEWEST_SINGLE_AGES:
            has_adults = block["enumerated"][:, _FIRST_WHIPPLE_AGE:FEWEST_SINGLE_AGES].sum(axis=-1) > 0
            persons = block["enumerated"][has_adults, :single_ages]
            parts.append(block.keys[has_adults].assign(whipple=whipple(persons), myers=myers(persons)))
    return stack(parts)


def _measure_quality(counts: list[Block], inputs: Inputs) -> pd.DataFrame:
    """Return the accuracy of the region-years that have both sexes in groups of five years at most.

    Every group must have somebody in it.
    """
    series, source, groups = (
        list_series(counts),
        inputs["sources/population"],
        RegionGroups.from_inputs(inputs),
    )
    if series.empty:
        return series
    end_ages = np.array([min(block.starts[-1] // 5 * 5, accuracy.LAST_AGE_JUDGED) for block in counts])
    series = series.assign(end=end_ages[series["block"]])
    keys = series.groupby(REGION_YEAR, observed=True, as_index=False)["end"].min()
    # Wider groups were split smoothly, and would seem accurate.
    is_wide = (source["width"] > 5) & (source["age"] < _LOWEST_END_AGE)
    with_wide_groups = groups.repeat_for_groups(source.loc[is_wide, REGION_YEAR].drop_duplicates())
    keys = keys[~is_among(keys[REGION_YEAR], with_wide_groups) & (keys["end"] >= _LOWEST_END_AGE)]
    is_estimate = has_trait(source, Trait.ADJUSTED | Trait.PROJECTED | Trait.MODELLED)
    estimates = groups.repeat_for_groups(source.loc[is_estimate, REGION_YEAR].drop_duplicates())

    parts = []
    for end in keys["end"].unique():
        batch, ages = keys.loc[keys["end"] == end, REGION_YEAR], AgeGrid.regular(5, end)
        women = gather_counts(batch.assign(sex="female"), counts, "enumerated", ages)[:, :-1]
        men = gather_counts(batch.assign(sex="male"), counts, "enumerated", ages)[:, :-1]
        is_filled = (women * men > 0).all(axis=-1)
        batch = batch[is_filled]
        scores = _score_accuracy(women[is_filled], men[is_filled])
        parts.append(batch.assign(**scores, official=is_among(batch, estimates)))
    return stack(parts)


def _score_accuracy(women: Floats, men: Floats) -> dict[str, np.ndarray]:
    """Return the UN's index with its parts and its grade, and whether both sexes' ages are heaped on tens."""
    index = accuracy.age_sex_accuracy(women, men)
    is_within = [index < accuracy.ACCURATE_BELOW, index <= accuracy.HIGHLY_INACCURATE_ABOVE]
    return {
        "age_ratio_female": accuracy.age_ratio_score(women),
        "age_ratio_male": accuracy.age_ratio_score(men),
        "sex_ratio_score": accuracy.sex_ratio_score(women, men),
        "age_sex_accuracy": index,
        "grade": np.select(is_within, ["accurate", "inaccurate"], "highly inaccurate"),
        "heaped": np.minimum(accuracy.sawtooth_score(women), accuracy.sawtooth_score(men))
        > _HIGHEST_CHANCE_SAWTOOTH,
    }
