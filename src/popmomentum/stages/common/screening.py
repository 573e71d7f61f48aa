"""Setting aside the series that cannot be used, each with its reason."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import age_label
from popmomentum.frames.blocks import Block, blocks
from popmomentum.frames.keys import is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, COUNTS, OPEN, UNKNOWN_AGE, Trait

SEX_NAMES = {"female": "women", "male": "men", "both": "both sexes"}


def source_blocks(
    rows: pd.DataFrame, keys: Sequence[str], columns: Sequence[str], what: str, notes: Notes
) -> Iterator[Block]:
    """Observations as blocks of adjoining age groups. Their keys gain `file`, `traits` and `periods`."""
    totals = rows["age"] == ALL_AGES
    notes.add("incomplete", f"The {what} source has no ages.", rows[totals])
    rows = rows[~totals] if totals.any() else rows
    for block in blocks(rows.assign(row=np.arange(len(rows))), keys, [*columns, "row", "traits"]):
        first = rows.iloc[block["row"][:, 0].astype(int)].reset_index(drop=True)
        described = block.keys.assign(
            **periods(first),
            file=first["file"],
            traits=np.bitwise_or.reduce(block["traits"].astype(np.uint16), axis=-1),
        )
        block = Block(described, block.starts, block.widths, {name: block[name] for name in columns})
        if block.gap is None:
            yield block
            continue
        blank = np.logical_and.reduce([np.isnan(each) for each in block.values.values()])
        block = without_unavailable(block, blank, what, notes)
        reject(block, f"the {what} age groups have a gap or an overlap at age {block.gap}", notes)


def periods(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """The `start` of each observation's period, and its length in `years`: 0 for a count."""
    start, end = (rows[name].astype(float).round(3) for name in ("begins", "ends"))
    return {"start": start, "years": (end - start).round(3).fillna(1)}


def as_modelled(keys: pd.DataFrame, chosen: np.ndarray | bool = True) -> pd.DataFrame:
    return keys.assign(traits=keys["traits"] | np.uint16(Trait.MODELLED.value) * chosen)


def from_birth(block: Block, what: str, notes: Notes) -> bool:
    """Whether a block starts at birth. One that does not is refused."""
    if block.starts[0] > 0:
        reject(block, f"the {what} source starts at age {block.starts[0]}, and must start at birth", notes)
    return bool(block.starts[0] <= 0)


def opened(block: Block, what: str, notes: Notes) -> Block | None:
    """The block with its last group open. One that stops short of age 100 is refused."""
    if block.widths[-1] == OPEN:
        return block
    end = block.starts[-1] + block.widths[-1]
    if end < 100:
        reject(block, f"the {what} source stops at age {end}; add an open group such as {end}+", notes)
        return None
    notes.add("assumption", f"The {what} source stops at age {end}; nobody is taken to be older.", block.keys)
    return Block(block.keys, block.starts, np.append(block.widths[:-1], OPEN), block.values)


def reject(block: Block, reason: str | Sequence[str], notes: Notes) -> None:
    """Refuse every series of a block, naming its file and sex."""
    reasons = [reason] * len(block.keys) if isinstance(reason, str) else reason
    places = [block.keys[name].map(lambda text: SEX_NAMES.get(text, text)) for name in _places(block)]
    texts = [
        f"{text[0].upper()}{text[1:]}{' (' + ', '.join(place) + ')' if place else ''}."
        for text, *place in zip(reasons, *places, strict=True)
    ]
    notes.reject(texts, block.keys)


def _places(block: Block) -> list[str]:
    return [name for name in ("sex", "file") if name in block.keys]


def without_impossible(block: Block, impossible: np.ndarray, claim: str, notes: Notes) -> Block:
    """The block less the series that have an impossible cell, each refused at its first such age."""
    bad = impossible.any(axis=-1)
    if not bad.any():
        return block
    reject(block.where(bad), [f"{claim} at age {age}" for age in _ages(block, impossible)], notes)
    return block.where(~bad)


def without_unavailable(block: Block, missing: np.ndarray, what: str, notes: Notes) -> Block:
    """The block less the series that lack a value, each noted as incomplete."""
    bad = missing.any(axis=-1)
    if not bad.any():
        return block
    wholly = np.asarray(missing[bad].all(axis=-1))
    texts = [
        f"The {what} source has no value{'s' if none else f' at age {age}'}."
        for age, none in zip(_ages(block, missing), wholly, strict=True)
    ]
    notes.add("incomplete", texts, block.keys[bad])
    return block.where(~bad)


def _ages(block: Block, marked: np.ndarray) -> np.ndarray:
    """The label of the first marked age, for each series that has one."""
    labels = [age_label(start, width or inf) for start, width in zip(block.starts, block.widths, strict=True)]
    return np.array(labels)[marked[marked.any(axis=-1)].argmax(axis=-1)]


def spread_unknown_ages(rows: pd.DataFrame, keys: Sequence[str], what: str, notes: Notes) -> pd.DataFrame:
    """Counts with those of unknown age spread pro rata. Rates of unknown age mean nothing and go."""
    is_unknown = rows["age"] == UNKNOWN_AGE
    if not is_unknown.any():
        return rows
    series = [*keys, "measure"]
    unknown, rows = rows[is_unknown], rows[~is_unknown]
    rows = rows[~is_among(rows[series], unknown[unknown["traits"] & Trait.INVALID.value != 0])]
    unknown = unknown[unknown["measure"].isin(COUNTS)]
    unknown = unknown[unknown["value"].abs() > 0]
    notes.add("assumption", f"In the {what} source, those of unknown age are spread pro rata.", unknown)
    known = rows.groupby(series, observed=True)["value"].transform("sum").to_numpy()
    extra = np.nan_to_num(look_up(rows[series], unknown, "value"))
    with np.errstate(divide="ignore", invalid="ignore"):
        return rows.assign(value=rows["value"] * np.where(extra != 0, 1 + extra / known, 1))
