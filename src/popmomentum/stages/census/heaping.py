"""How good the counts by age and sex are: the UN's accuracy index, and Whipple's and Myers' indices."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography import accuracy
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.heaping import FEWEST_SINGLE_AGES, myers, whipple
from popmomentum.frames.blocks import Block, Inputs, Tables, blocks, gathered, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import listing
from popmomentum.stages.common.groups import Groups

_FIRST_AGE_JUDGED_TO = 50
_HIGHEST_CHANCE_TEETH = 5


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    counts, parts = list(blocks(inputs["population"], REGION_YEAR_SEX, ["enumerated"])), []
    for block in counts:
        single_ages = int(np.argmax(block.widths != 1))
        if single_ages >= FEWEST_SINGLE_AGES:
            has_adults = block["enumerated"][:, 23:FEWEST_SINGLE_AGES].sum(axis=-1) > 0
            single = block["enumerated"][has_adults, :single_ages]
            parts.append(block.keys[has_adults].assign(whipple=whipple(single), myers=myers(single)))
    quality = _quality(counts, inputs)
    if len(quality):
        text = "Its adults' ages are heaped on tens, in both sexes. Try `census: {smoothing: un}`."
        is_mended = is_among(
            quality[REGION_YEAR], Groups.of(inputs).with_groups(inputs.get("smoothed_ages", quality[:0]))
        )
        notes.add("warning", text, quality[quality["heaped"] & ~quality["official"] & ~is_mended])
    return {"age_heaping": stack(parts), "census_quality": quality}


def _quality(counts: list[Block], inputs: Inputs) -> pd.DataFrame:
    """For the region-years that have both sexes in groups of five years at most, with somebody in each."""
    series, source, groups = listing(counts), inputs["sources/population"], Groups.of(inputs)
    if series.empty:
        return series

    def having(marked: "np.ndarray | pd.Series") -> pd.DataFrame:
        return groups.with_groups(source.loc[marked, REGION_YEAR].drop_duplicates())

    ends = np.array([min(block.starts[-1] // 5 * 5, accuracy.LAST_AGE_JUDGED) for block in counts])
    keys = (
        series.assign(end=ends[series["block"]])
        .groupby(REGION_YEAR, observed=True, as_index=False)["end"]
        .min()
    )
    # Wider groups were split smoothly, and would seem accurate.
    is_wide = (source["width"] > 5) & (source["age"] < _FIRST_AGE_JUDGED_TO)
    keys = keys[~is_among(keys[REGION_YEAR], having(is_wide)) & (keys["end"] >= _FIRST_AGE_JUDGED_TO)]
    estimates = having(has_trait(source, Trait.ADJUSTED | Trait.PROJECTED | Trait.MODELLED))
    parts = []
    for end in keys["end"].unique():
        batch, ages = keys.loc[keys["end"] == end, REGION_YEAR], AgeGrid.regular(5, end)
        women, men = (gathered(batch.assign(sex=sex), counts, "enumerated", ages)[:, :-1] for sex in SEXES)
        filled = (women * men > 0).all(axis=-1)
        batch, women, men = batch[filled], women[filled], men[filled]
        index = accuracy.age_sex_accuracy(women, men)
        limits = [index < accuracy.ACCURATE_BELOW, index <= accuracy.HIGHLY_INACCURATE_ABOVE]
        parts.append(
            batch.assign(
                age_ratio_female=accuracy.age_ratio_score(women),
                age_ratio_male=accuracy.age_ratio_score(men),
                sex_ratio_score=accuracy.sex_ratio_score(women, men),
                age_sex_accuracy=index,
                grade=np.select(limits, ["accurate", "inaccurate"], "highly inaccurate"),
                heaped=np.minimum(accuracy.sawtooth(women), accuracy.sawtooth(men)) > _HIGHEST_CHANCE_TEETH,
                official=is_among(batch, estimates),
            )
        )
    return stack(parts)
