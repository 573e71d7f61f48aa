"""Brass's P/F: the factor that brings last year's births to the level of children ever born."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import ratio, regroup_rates
from popmomentum.demography.parity import AGES, TRUSTED, parity_equivalents
from popmomentum.frames.blocks import Block, Inputs, Tables, blocks, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.census.replay import replayed, require
from popmomentum.stages.common.selection import keep_years, rows_by_age
from popmomentum.stages.fertility.both_sexes import of_both_sexes

_PLAUSIBLE = 0.75, 2.5
_STEEPEST_USUAL_RISE = 1.1  # of P/F, from ages 20-24 to 30-34


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    require(inputs, "births", "fertility")
    rows = rows_by_age(inputs["sources/fertility"], "children_ever_born").dropna(subset="value")
    rows = of_both_sexes(rows[rows["age"] >= 0], inputs, settings, notes)
    parts, reported = [], replayed("parity", inputs, settings)["fertility"]
    alone = keep_years(rows[~is_among(rows[REGION_YEAR], reported)], settings.years)
    notes.add("warning", "P/F is refused: it needs the same year's fertility by age.", alone)
    for block in blocks(reported, REGION_YEAR, ["asfr"]):
        parity = np.full((len(block.keys), len(AGES)), np.nan)
        for index, age in enumerate(AGES.starts):
            # Single years of age are averaged, and a group that they do not fill is unknown.
            own = rows[(rows["age"] >= age) & (rows["age"] + rows["width"] <= age + 5) & (rows["width"] > 0)]
            sums = own.assign(value=own["value"] * own["width"]).groupby(REGION_YEAR, observed=True)[
                ["value", "width"]
            ]
            whole = sums.sum().query("width == 5").reset_index()
            parity[:, index] = np.append(whole["value"] / 5, np.nan)[positions(block.keys, whole)]
        rates = regroup_rates(block["asfr"], block.ages, AGES)
        known = ~np.isnan(parity[:, TRUSTED]).any(axis=-1)
        text = "P/F is refused, and births stand as given: it needs children ever born at ages 20 to 34."
        notes.add("warning", text, block.keys[~known])
        equivalent = parity_equivalents(rates, settings.census.mothers_age_at)
        equivalent += (block["asfr"] * block.widths)[:, block.starts < AGES.starts[0]].sum(
            axis=-1, keepdims=True
        )
        found = Block.on(
            block.keys, AGES, parity=parity, equivalent=equivalent, ratio=ratio(parity, equivalent, np.nan)
        )
        parts.append(_judged(found.where(known), notes))
    return {"parity_ratios": stack(by_age(each.keys, AGES, **each.values) for each in parts)}


def _judged(block: Block, notes: Notes) -> Block:
    trusted, keys = block["ratio"][:, TRUSTED], block.keys
    factor = trusted.mean(axis=-1)
    rises = (np.diff(block["parity"][:, TRUSTED]) > 0).all(axis=-1)
    applied = rises & (factor >= _PLAUSIBLE[0]) & (factor <= _PLAUSIBLE[1])
    text = "P/F is refused, and births stand as given: "
    notes.add("warning", text + "children ever born do not rise from age 20 to 34.", keys[~rises])
    text += "its factor, {:.2f}, is outside {:g} to {:g}. Children ever born must be the mean for a woman."
    notes.add(
        "warning",
        [text.format(each, *_PLAUSIBLE) for each in factor[rises & ~applied]],
        keys[rises & ~applied],
    )
    texts = [
        f"Its births are multiplied by {each:.3f}, Brass's P/F at ages 20-34." for each in factor[applied]
    ]
    notes.add("correction", texts, keys[applied])
    text = "P/F rises with age, as it does where fertility has fallen. The mended fertility is then too high."
    notes.add("warning", text, keys[applied & (trusted[:, -1] > _STEEPEST_USUAL_RISE * trusted[:, 0])])
    return Block.on(keys.assign(factor=factor, applied=applied), AGES, **block.values)
