"""Brass's P/F: the factor that brings last year's births to the level of children ever born."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio, regroup_rates
from popmomentum.demography.parity import AGES, TRUSTED, parity_equivalents
from popmomentum.frames.blocks import Block, Inputs, Tables, build_frame_by_age, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.census.replay import replay_stages, require_sources
from popmomentum.stages.common.row_filters import keep_rows_by_age, keep_years
from popmomentum.stages.fertility.both_sexes import combine_births_of_both_sexes

_PLAUSIBLE_FACTORS = 0.75, 2.5
_STEEPEST_USUAL_RISE = 1.1  # of P/F, from ages 20-24 to 30-34
_REFUSED = "P/F is refused, and births stand as given: "


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return `parity_ratios`: P, the children ever born, and F, those that the year's rates would give."""
    require_sources(inputs, "births", "fertility")
    rows = keep_rows_by_age(inputs["sources/fertility"], "children_ever_born").dropna(subset="value")
    rows = combine_births_of_both_sexes(rows[rows["age"] >= 0], inputs, settings, notes)
    fertility = replay_stages("parity", inputs, settings)["fertility"]
    without_rates = keep_years(rows[~is_among(rows[REGION_YEAR], fertility)], settings.years)
    notes.add("warning", "P/F is refused: it needs the same year's fertility by age.", without_rates)

    parts = []
    for block in split_into_blocks(fertility, REGION_YEAR, ["asfr"]):
        parity = _mean_parities(rows, block.keys)
        has_parities = ~np.isnan(parity[:, TRUSTED]).any(axis=-1)
        text = f"{_REFUSED}it needs children ever born at ages 20 to 34."
        notes.add("warning", text, block.keys[~has_parities])
        equivalent = _cumulate_fertility(block, settings.census.mothers_age_at)
        ratios = Block.from_grid(
            block.keys, AGES, parity=parity, equivalent=equivalent, ratio=ratio(parity, equivalent, np.nan)
        ).where(has_parities)
        parts.append(build_frame_by_age(_add_factors(ratios, notes), AGES, **ratios.values))
    return {"parity_ratios": stack(parts)}


def _mean_parities(rows: pd.DataFrame, keys: pd.DataFrame) -> Floats:
    """Return P, the mean children ever born, as keys by five-year groups.

    Single years of age are averaged, and a group that they do not fill is NaN.
    """
    parity = np.full((len(keys), len(AGES)), np.nan)
    for index, age in enumerate(AGES.starts):
        inside = rows[(rows["age"] >= age) & (rows["age"] + rows["width"] <= age + 5) & (rows["width"] > 0)]
        weighted = inside.assign(value=inside["value"] * inside["width"])
        totals = weighted.groupby(REGION_YEAR, observed=True)[["value", "width"]].sum()
        complete = totals.query("width == 5").reset_index()
        parity[:, index] = np.append(complete["value"] / 5, np.nan)[find_positions(keys, complete)]
    return parity


def _cumulate_fertility(block: Block, mothers_age_at: str) -> Floats:
    """Return F, the children that each five-year group would have borne at these rates, even before 15."""
    equivalent = parity_equivalents(regroup_rates(block["asfr"], block.ages, AGES), mothers_age_at)
    births_under_15 = (block["asfr"] * block.widths)[:, block.starts < AGES.starts[0]]
    equivalent += births_under_15.sum(axis=-1, keepdims=True)
    return equivalent


def _add_factors(block: Block, notes: Notes) -> pd.DataFrame:
    """Return the keys with the mean P/F at ages 20-34 as `factor`, and whether it is `applied`."""
    keys, ratios = block.keys, block["ratio"][:, TRUSTED]
    factors = ratios.mean(axis=-1)
    parity_rises = (np.diff(block["parity"][:, TRUSTED]) > 0).all(axis=-1)
    lowest, highest = _PLAUSIBLE_FACTORS
    is_applied = parity_rises & (factors >= lowest) & (factors <= highest)

    notes.add("warning", f"{_REFUSED}children ever born do not rise from age 20 to 34.", keys[~parity_rises])
    is_implausible = parity_rises & ~is_applied
    texts = [
        f"{_REFUSED}its factor, {factor:.2f}, is outside {lowest:g} to {highest:g}. "
        "Children ever born must be the mean for a woman."
        for factor in factors[is_implausible]
    ]
    notes.add("warning", texts, keys[is_implausible])
    text = "Its births are multiplied by {:.3f}, Brass's P/F at ages 20-34."
    notes.add("correction", [text.format(factor) for factor in factors[is_applied]], keys[is_applied])
    text = "P/F rises with age, as it does where fertility has fallen. The mended fertility is then too high."
    notes.add("warning", text, keys[is_applied & (ratios[:, -1] > _STEEPEST_USUAL_RISE * ratios[:, 0])])
    return keys.assign(factor=factors, applied=is_applied)
