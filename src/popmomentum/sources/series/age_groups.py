"""One series' age groups: their unstated widths, and the finest of them that count nobody twice."""

from collections.abc import Sequence
from itertools import pairwise

from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE
from popmomentum.sources.labels.facts import AFTER_LAST, UNSTATED

Group = tuple[int, int]  # age and width
_END = 200


def with_widths(groups: Sequence[Group], valued: Sequence[bool], role: str) -> list[Group]:
    """Groups that are named by their start reach to the next, but never so as to hide a missing one."""
    starts = sorted({age for age, _ in groups if age >= BORN_IN_YEAR})
    steps = [later - start for start, later in pairwise(starts)]
    if len(steps) > 2:
        steps[-1] = min(steps[-2:])
    widths = {start: min(steps[index:]) for index, start in enumerate(starts[:-1])}
    if any(width > 1 and age > 0 for age, width in groups) or (role == "undercoverage" and len(starts) < 3):
        widths = dict.fromkeys(starts, 1)
    if starts and (role != "undercoverage" or len(starts) >= 3):
        follows_bare = len(starts) > 1 and (starts[-2], UNSTATED) in groups
        step = steps[-1] if follows_bare or (steps and steps[-1] == 5 and len(starts) > 2) else 1
        widths[starts[-1]] = step if role == "fertility" else OPEN
        if (starts[-1], OPEN) in groups:
            widths[starts[-1]] = 1
        elif (AFTER_LAST, OPEN) in groups:
            widths[starts[-1]] = step
    groups = [(age, widths[age] if width == UNSTATED else width) for age, width in groups]
    ends = [age + width for (age, width), has in zip(groups, valued, strict=True) if has and age >= 0 < width]
    last = max(ends or [age + width for age, width in groups if age >= 0 < width], default=0)
    return [(last if age == AFTER_LAST else age, width) for age, width in groups]


def share_their_ends(groups: Sequence[Group]) -> bool:
    """Whether each closed group ends at the age that starts the next, as in 0-1, 1-5, 5-10."""
    spans = sorted(each for each in groups if each[0] >= 0)
    return len(spans) > 3 and all(
        width > 1 and age + width - 1 == later for (age, width), (later, _) in pairwise(spans)
    )


def finest_cover(groups: Sequence[Group], valued: Sequence[bool]) -> tuple[set[int], int | None]:
    """The positions of the groups to keep, and that of a group with a value that they cannot replace."""
    spans = {
        index: (age, age + width if width else _END)
        for index, (age, width) in enumerate(groups)
        if age not in (ALL_AGES, UNKNOWN_AGE)
    }
    if not spans:
        return set(range(len(groups))), None
    bounds = sorted({bound for span in spans.values() for bound in span})
    # For each age, the best way from it to the end: most years with a value, then most groups with one.
    best: dict[int, tuple[tuple[int, int, int], list[int]]] = {bounds[-1]: ((0, 0, 0), [])}
    for start, following in reversed(list(pairwise(bounds))):
        ways = [best[following]]
        for index in (index for index, span in spans.items() if span[0] == start):
            (years, count, listed), path = best[spans[index][1]]
            length, has = spans[index][1] - start, valued[index]
            ways.append(((years + length * has, count + has, listed + length), [index, *path]))
        best[start] = max(ways, key=lambda way: way[0])
    kept = best[bounds[0]][1]
    covered = {age for index in kept if valued[index] for age in range(*spans[index])}
    lost = (index for index, span in spans.items() if valued[index] and not covered.issuperset(range(*span)))
    unknown = (index for index, (age, _) in enumerate(groups) if age == UNKNOWN_AGE)
    return {*kept, *unknown}, next(lost, None)
