"""Age groups, and moving counts between them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf, isinf

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# No births are possible outside these ages. Fixed limits keep a row's sums the same in any batch.
FIRST_FERTILE_AGE = 10
END_OF_FERTILE_AGES = 65


@dataclass(frozen=True)
class AgeGrid:
    """Adjoining age groups. The last may be open, as 85+ is."""

    bounds: tuple[float, ...]  # each group's starting age, then the last one's end: infinite if it is open

    @classmethod
    def of(cls, starts: "list[float] | list[int] | range | np.ndarray", end: float = inf) -> "AgeGrid":
        """Return the groups with these starting ages. The last is open unless `end` closes it."""
        return cls((*map(float, starts), float(end)))

    @classmethod
    def regular(cls, step: int, open_age: int) -> "AgeGrid":
        """Return groups of one width from birth, and an open group at or just below `open_age`."""
        return cls.of(range(0, int(open_age) + 1, step))

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def is_open(self) -> bool:
        return isinf(self.bounds[-1])

    @cached_property
    def starts(self) -> Floats:
        return np.array(self.bounds[:-1])

    @cached_property
    def widths(self) -> Floats:
        """The groups' widths in years; infinite for the open group."""
        return np.diff(self.bounds)

    @cached_property
    def spans(self) -> Floats:
        """The widths, with the open group as wide as its neighbour."""
        if self.is_open:
            return np.append(self.widths[:-1], self.widths[-2])
        return self.widths

    @cached_property
    def midpoints(self) -> Floats:
        """The middle of each span. The open group's true one depends on mortality: see `stable.Discount`."""
        return self.starts + self.spans / 2

    @cached_property
    def fertile(self) -> slice:
        """The groups in which births are possible."""
        first = np.searchsorted(self.bounds[1:], FIRST_FERTILE_AGE, side="right")
        return slice(int(first), int(np.searchsorted(self.starts, END_OF_FERTILE_AGES)))

    def between(self, first: float, end: float = inf) -> NDArray[np.bool_]:
        """Return whether each group starts at `first` or later, and before `end`."""
        return (self.starts >= first) & (self.starts < end)

    def find_common_grid(self, other: "AgeGrid") -> "AgeGrid":
        """Return the finest grid into which the groups of both nest."""
        return AgeGrid(tuple(sorted(set(self.bounds) & set(other.bounds))))

    def label(self, index: int) -> str:
        return age_label(self.starts[index], self.widths[index])


def age_label(start: float, width: float) -> str:
    """Return an age group as it is printed: "0", "20-24" or "85+"."""
    if isinf(width):
        return f"{start:g}+"
    if width == 1:
        return f"{start:g}"
    return f"{start:g}-{start + width - 1:g}"


def regroup(counts: Floats, source: AgeGrid, target: AgeGrid, older_by: float = 0) -> Floats:
    """Return counts on other age groups, optionally after everyone has aged by `older_by` years.

    Groups that nest are added up. Others are split along a monotone cubic through the cumulative counts,
    which keeps totals and turns no count negative. The source's open group is never split: it goes whole to
    the target group that holds its start. Ages that the source lacks count as empty, and ages outside the
    target are left out.
    """
    if source == target and not older_by:
        return counts.astype(float, order="C")
    closed = counts[..., :-1] if source.is_open else counts
    knots = np.array(source.bounds[: closed.shape[-1] + 1]) + older_by
    cuts = np.clip(target.bounds, knots[0], knots[-1])
    if np.isin(cuts, knots).all():
        edges = np.searchsorted(knots, cuts)
        groups = [closed[..., first:end].sum(axis=-1) for first, end in pairwise(edges)]
        result = np.stack(groups, axis=-1).astype(float)
    else:
        result = _split_groups(closed, knots, cuts)
    if source.is_open:
        receiving_group = np.searchsorted(target.bounds, knots[-1], side="right") - 1
        if 0 <= receiving_group < len(target):
            result[..., receiving_group] += counts[..., -1]
    return result


def _split_groups(counts: Floats, knots: Floats, cuts: Floats) -> Floats:
    """Return the counts between the ages `cuts`, from those between the ages `knots`."""
    # SciPy's interpolation takes a second to import, and most datasets never need it.
    from scipy.interpolate import PchipInterpolator

    cumulative = np.cumsum(np.insert(counts, 0, 0, axis=-1), axis=-1)
    parts = np.diff(PchipInterpolator(knots, cumulative, axis=-1)(cuts), axis=-1)
    # Rounding can leave -1e-12 in an empty group.
    return np.where((counts >= 0).all(axis=-1, keepdims=True), np.maximum(parts, 0), parts)


def regroup_rates(rates: Floats, source: AgeGrid, target: AgeGrid) -> Floats:
    """Return fertility rates on other age groups, keeping their total over age."""
    return regroup(rates * source.spans, source, target) / target.spans


def sum_at_and_above(values: Floats) -> Floats:
    """Return, for each age, the sum of the values at that age and above."""
    sums = np.empty(values.shape)
    np.cumsum(values[..., ::-1], axis=-1, out=sums[..., ::-1])
    return sums


def ratio(numerator: Floats, denominator: Floats, otherwise: float = 0) -> Floats:
    """Return the quotient, and `otherwise` where the denominator is 0."""
    result = np.full(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)), float(otherwise))
    return np.divide(numerator, denominator, out=result, where=denominator != 0)
