"""Fertility by age as the source gives it, on single years or five-year groups."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography.ages import (
    END_OF_FERTILE_AGES,
    FIRST_FERTILE_AGE,
    AgeGrid,
    age_label,
    ratio,
    regroup,
    regroup_rates,
)
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block, paired
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import (
    reject,
    source_blocks,
    spread_unknown_ages,
    without_impossible,
    without_unavailable,
)
from popmomentum.stages.common.selection import rows_by_age

WHAT = "fertility"


def given_by_age(rows: pd.DataFrame, notes: Notes) -> Iterator[Block]:
    """Blocks of `asfr` or of `births`, one series a region-year. The key `has_level` is false for shares."""
    rows = rows_by_age(rows, "asfr", "births", "share")
    for measure in ("asfr", "births", "share"):
        chosen = is_among(rows[REGION_YEAR], rows[(rows["measure"] == measure) & rows["value"].notna()])
        own, rows = rows[chosen & (rows["measure"] == measure)], rows[~chosen]
        own = spread_unknown_ages(own, REGION_YEAR, WHAT, notes)
        for given in source_blocks(own, REGION_YEAR, ["value"], WHAT, notes):
            block = _fertile_ages(given, notes)
            if block is None or block.keys.empty:
                continue
            keys = block.keys.assign(has_level=measure != "share", from_rates=measure != "births")
            for part in _by_age_at_birth(replace(block, keys=keys), measure == "asfr", notes):
                if measure == "births":
                    yield replace(part, values={"births": part["value"]})
                else:
                    rates = part["value"] / (part.widths if measure == "share" else 1)
                    yield _regular(replace(part, values={"asfr": rates}), notes)
    notes.add("incomplete", "The fertility source has no values.", rows)


def _by_age_at_birth(block: Block, is_rate: bool, notes: Notes) -> Iterator[Block]:
    at_start = has_trait(block.keys, Trait.AGE_AT_START)
    if not at_start.all():
        yield block.where(~at_start)
    if at_start.any():
        block, ages = block.where(at_start), block.ages
        widths = ages.widths if is_rate else 1
        # The last group keeps those who would pass its end.
        older = regroup(block["value"] * widths, ages, AgeGrid.of(ages.starts), older_by=0.5)
        notes.add(
            "assumption", "Mothers by age at the start of the year are made half a year older.", block.keys
        )
        yield replace(block, values={"value": older / widths})


def _fertile_ages(block: Block, notes: Notes) -> Block | None:
    """The groups in which births are possible. An open-ended one is as wide as its neighbour."""
    starts, widths = block.starts.copy(), block.widths.copy()
    if len(starts) > 1 and starts[0] < FIRST_FERTILE_AGE < starts[1]:
        starts[0] = max(FIRST_FERTILE_AGE, starts[1] - widths[1])
        widths[0] = starts[1] - starts[0]
    if len(starts) > 1 and widths[-1] == OPEN:
        widths[-1] = max(1, min(widths[-2], END_OF_FERTILE_AGES - starts[-1]))
    for index in np.flatnonzero(widths != block.widths):
        text = f"The open-ended fertility group is taken as ages {age_label(starts[index], widths[index])}."
        notes.add("assumption", text, block.keys[block["value"][:, index] > 0])

    inside = (starts >= FIRST_FERTILE_AGE) & (starts + widths <= END_OF_FERTILE_AGES)
    block = without_unavailable(
        block, np.isnan(block["value"]) & (starts < 45) & (starts + widths > 15), WHAT, notes
    )
    block = without_impossible(block, (block["value"] > 0) & ~inside, "there are births", notes)
    first, end = starts[0], starts[-1] + widths[-1]
    if first > 20 or end < 40 or not inside.any():
        reject(block, f"fertility is given for ages {first} to {end - 1} only, and must span 20 to 39", notes)
        return None
    if first > 15 or end < 45:
        notes.add(
            "warning",
            f"Fertility is given for ages {first} to {end - 1} only; others count as 0.",
            block.keys,
        )
    values = block["value"][:, inside]
    text = "Fertility that is unavailable below age 15 or from age 45 counts as 0."
    notes.add("assumption", text, block.keys[np.isnan(values).any(axis=-1)])
    return Block(block.keys, starts[inside], widths[inside], {"value": np.nan_to_num(values)})


def per_woman(births: Block, population: Population, notes: Notes) -> Iterator[Block]:
    """Blocks of `asfr`."""
    births = replace(births, keys=births.keys.assign(sex="female"))
    uncounted = np.ones(len(births.keys), dtype=bool)
    for block, women in paired(births, population.during(births.keys, notes).blocks):
        uncounted &= ~is_among(births.keys[REGION_YEAR], block.keys)
        ages = block.ages if _is_single(women.ages) else _five_year_groups(block.ages)
        counts = {name: regroup(each, block.ages, ages) for name, each in block.values.items()}
        if (block.widths > 5).any():
            notes.add("assumption", "Births in groups wider than five years are split smoothly.", block.keys)
        keys = block.keys.drop(columns="sex")
        if "unscaled" in counts:
            keys["scaled_by"] = ratio(total(counts["births"]), total(counts["unscaled"]), 1)
        block = Block.on(keys, ages, **counts, women=regroup(women["population"], women.ages, ages))
        block = without_impossible(
            block, block["births"] > block["women"], "there are more births than women", notes
        )
        yield _regular(replace(block, values={"asfr": ratio(block["births"], block["women"])}), notes)
    notes.add("incomplete", "Its births have no women by age to give rates.", births.keys[uncounted])


def _regular(block: Block, notes: Notes) -> Block:
    given = block.ages
    ages = _five_year_groups(given)
    if _is_single(given):
        ages = AgeGrid.of(np.arange(given.bounds[0], given.bounds[-1]), given.bounds[-1])
    if ages == given or block.keys.empty:
        return block
    if (given.widths > ages.widths[0]).any():
        notes.add("assumption", "Wide fertility groups are split smoothly, keeping the TFR.", block.keys)
    return Block.on(block.keys, ages, asfr=regroup_rates(block["asfr"], given, ages))


def _is_single(ages: AgeGrid) -> bool:
    """Whether the ages at which nearly all births occur are in single years."""
    return set(range(20, 41)) <= set(ages.bounds)


def _five_year_groups(ages: AgeGrid) -> AgeGrid:
    first, end = 5 * np.floor(ages.bounds[0] / 5), 5 * np.ceil(ages.bounds[-1] / 5)
    return AgeGrid.of(np.arange(first, end, 5), end)
