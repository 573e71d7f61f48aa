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
from popmomentum.frames.blocks import Block, pair_blocks
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.row_filters import keep_rows_by_age
from popmomentum.stages.common.screening import (
    drop_impossible,
    drop_unavailable,
    reject_series,
    screen_observations,
    spread_unknown_ages,
)

COMPONENT = "fertility"  # as notes and messages name it
# Each range is its first age and the exact age at which it ends.
_REQUIRED_AGES = (20, 40)  # nearly all births occur at these, so a source must span them
_USUAL_AGES = (15, 45)  # outside these, an unavailable value counts as 0


def read_age_patterns(rows: pd.DataFrame, notes: Notes) -> Iterator[Block]:
    """Yield blocks of `asfr` or of `births`, with one series for each region-year.

    Rates are preferred to births, and births to shares. Shares come as `asfr`, with `has_level` false.
    """
    remaining = keep_rows_by_age(rows, "asfr", "births", "share")
    for measure in ("asfr", "births", "share"):
        is_measure = remaining["measure"] == measure
        has_measure = is_among(remaining[REGION_YEAR], remaining[is_measure & remaining["value"].notna()])
        yield from _read_measure(remaining[has_measure & is_measure], measure, notes)
        remaining = remaining[~has_measure]
    notes.add("incomplete", "The fertility source has no values.", remaining)


def _read_measure(rows: pd.DataFrame, measure: str, notes: Notes) -> Iterator[Block]:
    """Yield the age patterns in the rows of one measure."""
    rows = spread_unknown_ages(rows, REGION_YEAR, COMPONENT, notes)
    for source_block in screen_observations(rows, REGION_YEAR, ["value"], COMPONENT, notes):
        block = _keep_fertile_ages(source_block, notes)
        if block is None or block.keys.empty:
            continue
        keys = block.keys.assign(has_level=measure != "share", from_rates=measure != "births")
        for pattern in _shift_to_age_at_birth(replace(block, keys=keys), measure == "asfr", notes):
            if measure == "births":
                yield replace(pattern, values={"births": pattern["value"]})
                continue
            rates = pattern["value"]
            if measure == "share":
                rates = rates / pattern.widths
            yield _regroup_evenly(replace(pattern, values={"asfr": rates}), notes)


def _shift_to_age_at_birth(block: Block, is_rate: bool, notes: Notes) -> Iterator[Block]:
    """Yield the series by the mother's age at the birth, shifting those by her age at the year's start."""
    at_start = has_trait(block.keys, Trait.AGE_AT_START)
    if not at_start.all():
        yield block.where(~at_start)
    if at_start.any():
        block = block.where(at_start)
        ages = block.ages
        widths = ages.widths if is_rate else 1
        # The last group keeps those who would pass its end.
        older = regroup(block["value"] * widths, ages, AgeGrid.of(ages.starts), older_by=0.5)
        text = "Mothers by age at the start of the year are made half a year older."
        notes.add("assumption", text, block.keys)
        yield replace(block, values={"value": older / widths})


def _keep_fertile_ages(block: Block, notes: Notes) -> Block | None:
    """Return the groups in which births are possible, or None if the block spans too few ages."""
    starts, widths = _close_open_groups(block, notes)
    ends = starts + widths
    is_fertile = (starts >= FIRST_FERTILE_AGE) & (ends <= END_OF_FERTILE_AGES)
    is_usual = (starts < _USUAL_AGES[1]) & (ends > _USUAL_AGES[0])
    block = drop_unavailable(block, np.isnan(block["value"]) & is_usual, COMPONENT, notes)
    block = drop_impossible(block, (block["value"] > 0) & ~is_fertile, "there are births", notes)

    first, end = starts[0], ends[-1]
    if first > _REQUIRED_AGES[0] or end < _REQUIRED_AGES[1] or not is_fertile.any():
        reject_series(
            block, f"fertility is given for ages {first} to {end - 1} only, and must span 20 to 39", notes
        )
        return None
    if first > _USUAL_AGES[0] or end < _USUAL_AGES[1]:
        text = f"Fertility is given for ages {first} to {end - 1} only; others count as 0."
        notes.add("warning", text, block.keys)
    values = block["value"][:, is_fertile]
    text = "Fertility that is unavailable below age 15 or from age 45 counts as 0."
    notes.add("assumption", text, block.keys[np.isnan(values).any(axis=-1)])
    return Block(block.keys, starts[is_fertile], widths[is_fertile], {"value": np.nan_to_num(values)})


def _close_open_groups(block: Block, notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    """Return the groups' starts and widths, with "under 20" or "45+" as wide as its neighbour.

    Such a group stops at the limit of the fertile ages.
    """
    starts, widths = block.starts.copy(), block.widths.copy()
    if len(starts) > 1 and starts[0] < FIRST_FERTILE_AGE < starts[1]:
        starts[0] = max(FIRST_FERTILE_AGE, starts[1] - widths[1])
        widths[0] = starts[1] - starts[0]
    if len(starts) > 1 and widths[-1] == OPEN:
        widths[-1] = max(1, min(widths[-2], END_OF_FERTILE_AGES - starts[-1]))
    for group in np.flatnonzero(widths != block.widths):
        text = f"The open-ended fertility group is taken as ages {age_label(starts[group], widths[group])}."
        notes.add("assumption", text, block.keys[block["value"][:, group] > 0])
    return starts, widths


def divide_by_women(births: Block, population: Population, notes: Notes) -> Iterator[Block]:
    """Yield blocks of `asfr`: births over the women of their ages, or over a period's woman-years."""
    births = replace(births, keys=births.keys.assign(sex="female"))
    lacks_women = np.ones(len(births.keys), dtype=bool)
    for block, women in pair_blocks(births, population.average_over_periods(births.keys, notes).blocks):
        lacks_women &= ~is_among(births.keys[REGION_YEAR], block.keys)
        ages = block.ages if _has_single_years(women.ages) else _cover_with_five_year_groups(block.ages)
        counts = {name: regroup(values, block.ages, ages) for name, values in block.values.items()}
        if (block.widths > 5).any():
            notes.add("assumption", "Births in groups wider than five years are split smoothly.", block.keys)
        keys = block.keys.drop(columns="sex")
        if "unscaled" in counts:
            keys["scaled_by"] = ratio(total(counts["births"]), total(counts["unscaled"]), 1)
        block = Block.from_grid(keys, ages, **counts, women=regroup(women["population"], women.ages, ages))
        claim = "there are more births than women"
        block = drop_impossible(block, block["births"] > block["women"], claim, notes)
        rates = ratio(block["births"], block["women"])
        yield _regroup_evenly(replace(block, values={"asfr": rates}), notes)
    notes.add("incomplete", "Its births have no women by age to give rates.", births.keys[lacks_women])


def _regroup_evenly(rates: Block, notes: Notes) -> Block:
    """Return the rates on single years throughout if they mostly are, and otherwise on five-year groups."""
    source_ages = rates.ages
    if _has_single_years(source_ages):
        first, end = source_ages.bounds[0], source_ages.bounds[-1]
        ages = AgeGrid.of(np.arange(first, end), end)
    else:
        ages = _cover_with_five_year_groups(source_ages)
    if ages == source_ages or rates.keys.empty:
        return rates
    if (source_ages.widths > ages.widths[0]).any():
        notes.add("assumption", "Wide fertility groups are split smoothly, keeping the TFR.", rates.keys)
    return Block.from_grid(rates.keys, ages, asfr=regroup_rates(rates["asfr"], source_ages, ages))


def _has_single_years(ages: AgeGrid) -> bool:
    """Return whether the ages at which nearly all births occur are in single years."""
    first, end = _REQUIRED_AGES
    return set(range(first, end + 1)) <= set(ages.bounds)


def _cover_with_five_year_groups(ages: AgeGrid) -> AgeGrid:
    first, end = 5 * np.floor(ages.bounds[0] / 5), 5 * np.ceil(ages.bounds[-1] / 5)
    return AgeGrid.of(np.arange(first, end, 5), end)
