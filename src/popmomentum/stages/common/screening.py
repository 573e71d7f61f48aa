"""Setting aside the series that cannot be used, each with its reason.

`subject` is a source's name in notes, such as "population". To refuse a series stops the run, unless the
config has `on_invalid: skip`.
"""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import age_label
from popmomentum.frames.blocks import Block, split_into_blocks
from popmomentum.frames.keys import is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, COUNTS, OPEN, UNKNOWN_AGE, Trait, has_trait

SEX_NAMES = {"female": "women", "male": "men", "both": "both sexes"}
_LOWEST_CLOSED_END = 100  # a source with no open group must reach this age


def screen_observations(
    rows: pd.DataFrame, keys: Sequence[str], columns: Sequence[str], subject: str, notes: Notes
) -> Iterator[Block]:
    """Yield observations as blocks of adjoining age groups, and set aside other series.

    The blocks' keys gain `start`, `years`, `file` and `traits`.
    """
    is_total = rows["age"] == ALL_AGES
    notes.add("incomplete", f"The {subject} source has no ages.", rows[is_total])
    if is_total.any():
        rows = rows[~is_total]
    for block in split_into_blocks(rows.assign(row=np.arange(len(rows))), keys, [*columns, "row", "traits"]):
        first_rows = rows.iloc[block["row"][:, 0].astype(int)].reset_index(drop=True)
        full_keys = block.keys.assign(
            **read_periods(first_rows),
            file=first_rows["file"],
            traits=np.bitwise_or.reduce(block["traits"].astype(np.uint16), axis=-1),
        )
        block = Block(full_keys, block.starts, block.widths, {name: block[name] for name in columns})
        if block.gap is None:
            yield block
            continue
        is_blank = np.logical_and.reduce([np.isnan(values) for values in block.values.values()])
        block = drop_unavailable(block, is_blank, subject, notes)
        reject_series(block, f"the {subject} age groups have a gap or an overlap at age {block.gap}", notes)


def read_periods(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the `start` of each observation's period, and its length in `years`: 0 for a count."""
    start = rows["begins"].astype(float).round(3)
    end = rows["ends"].astype(float).round(3)
    return {"start": start, "years": (end - start).round(3).fillna(1)}


def mark_modelled(keys: pd.DataFrame, is_modelled: np.ndarray | bool = True) -> pd.DataFrame:
    """Return the keys with the trait MODELLED added to the marked rows, or to all."""
    trait = np.where(is_modelled, Trait.MODELLED.value, 0).astype(np.uint16)
    return keys.assign(traits=keys["traits"] | trait)


def check_starts_at_birth(block: Block, subject: str, notes: Notes) -> bool:
    """Return whether a block starts at birth, and refuse one that does not."""
    first_age = block.starts[0]
    if first_age > 0:
        reject_series(
            block, f"the {subject} source starts at age {first_age}, and must start at birth", notes
        )
        return False
    return True


def open_last_group(block: Block, subject: str, notes: Notes) -> Block | None:
    """Return the block with its last age group open. Refuse one that stops short of 100, and return None."""
    if block.widths[-1] == OPEN:
        return block
    end = block.starts[-1] + block.widths[-1]
    if end < _LOWEST_CLOSED_END:
        reject_series(
            block, f"the {subject} source stops at age {end}; add an open group such as {end}+", notes
        )
        return None
    text = f"The {subject} source stops at age {end}; nobody is taken to be older."
    notes.add("assumption", text, block.keys)
    return Block(block.keys, block.starts, np.append(block.widths[:-1], OPEN), block.values)


def reject_series(block: Block, reason: str | Sequence[str], notes: Notes) -> None:
    """Refuse every series of a block, naming its sex and file. `reason` is one for all, or one for each."""
    reasons = [reason] * len(block.keys) if isinstance(reason, str) else reason
    columns = [name for name in ("sex", "file") if name in block.keys]
    labels = [block.keys[name].map(lambda label: SEX_NAMES.get(label, label)) for name in columns]
    texts = []
    for text, *details in zip(reasons, *labels, strict=True):
        sentence = text[0].upper() + text[1:]
        if details:
            sentence += f" ({', '.join(details)})"
        texts.append(f"{sentence}.")
    notes.reject(texts, block.keys)


def drop_impossible(block: Block, impossible: np.ndarray, claim: str, notes: Notes) -> Block:
    """Return the block less the series that have an impossible cell, each refused at its first such age."""
    is_bad = impossible.any(axis=-1)
    if not is_bad.any():
        return block
    reasons = [f"{claim} at age {age}" for age in _first_marked_ages(block, impossible)]
    reject_series(block.where(is_bad), reasons, notes)
    return block.where(~is_bad)


def drop_unavailable(block: Block, missing: np.ndarray, subject: str, notes: Notes) -> Block:
    """Return the block less the series that have a missing cell, each noted as incomplete."""
    is_incomplete = missing.any(axis=-1)
    if not is_incomplete.any():
        return block
    is_blank = np.asarray(missing[is_incomplete].all(axis=-1))
    texts = []
    for age, has_no_values in zip(_first_marked_ages(block, missing), is_blank, strict=True):
        if has_no_values:
            texts.append(f"The {subject} source has no values.")
        else:
            texts.append(f"The {subject} source has no value at age {age}.")
    notes.add("incomplete", texts, block.keys[is_incomplete])
    return block.where(~is_incomplete)


def _first_marked_ages(block: Block, marked: np.ndarray) -> np.ndarray:
    """Return the label of the first marked age group, for each series that has one."""
    labels = [
        age_label(start, inf if width == OPEN else width)
        for start, width in zip(block.starts, block.widths, strict=True)
    ]
    return np.array(labels)[marked[marked.any(axis=-1)].argmax(axis=-1)]


def spread_unknown_ages(rows: pd.DataFrame, keys: Sequence[str], subject: str, notes: Notes) -> pd.DataFrame:
    """Return the rows with counts of unknown age spread pro rata over the known ages.

    Rates of unknown age mean nothing, and are dropped. So is a series whose cell for unknown ages is bad.
    """
    is_unknown = rows["age"] == UNKNOWN_AGE
    if not is_unknown.any():
        return rows
    series = [*keys, "measure"]
    unknown, rows = rows[is_unknown], rows[~is_unknown]
    rows = rows[~is_among(rows[series], unknown[has_trait(unknown, Trait.INVALID)])]
    unknown = unknown[unknown["measure"].isin(COUNTS)]
    unknown = unknown[unknown["value"].abs() > 0]
    notes.add("assumption", f"In the {subject} source, those of unknown age are spread pro rata.", unknown)
    known_total = rows.groupby(series, observed=True)["value"].transform("sum").to_numpy()
    unknown_total = np.nan_to_num(look_up(rows[series], unknown, "value"))
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.where(unknown_total != 0, 1 + unknown_total / known_total, 1)
        return rows.assign(value=rows["value"] * factor)
