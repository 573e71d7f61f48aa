"""One series' age groups: their unstated widths, and the finest of them that count nobody twice."""

from collections.abc import Sequence
from itertools import pairwise

from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE
from popmomentum.sources.labels.facts import AFTER_LAST, UNSTATED

Group = tuple[int, int]  # age and width
_END = 200


def fill_in_widths(groups: Sequence[Group], valued: Sequence[bool], role: str) -> list[Group]:
    """Return the groups with every width known, and with a start for an open group that has none."""
    widths = _infer_widths(groups, role)
    groups = [(age, widths[age] if width == UNSTATED else width) for age, width in groups]
    closed = [
        (age + width, has) for (age, width), has in zip(groups, valued, strict=True) if age >= 0 < width
    ]
    last_end = max([end for end, has in closed if has] or [end for end, _ in closed], default=0)
    return [(last_end if age == AFTER_LAST else age, width) for age, width in groups]


def _infer_widths(groups: Sequence[Group], role: str) -> dict[int, int]:
    """Return the width of a group that is named by its start alone, for each start.

    It reaches to the next, but is never wider than a later one: that would hide a missing group. Beside
    groups such as 5-9, a bare age is a single year.
    """
    starts = sorted({age for age, _ in groups if age >= BORN_IN_YEAR})
    if not starts or (role == "undercoverage" and len(starts) < 3):
        return dict.fromkeys(starts, 1)
    steps = [later - start for start, later in pairwise(starts)]
    if len(steps) > 2:
        steps[-1] = min(steps[-2:])
    if any(width > 1 and age > 0 for age, width in groups):
        widths = dict.fromkeys(starts, 1)
    else:
        widths = {start: min(steps[index:]) for index, start in enumerate(starts[:-1])}
    return {**widths, starts[-1]: _infer_last_width(groups, starts, steps, role)}


def _infer_last_width(groups: Sequence[Group], starts: list[int], steps: list[int], role: str) -> int:
    """Return the width of the last bare age. It is open, unless it is a mother's or an open group follows."""
    if (starts[-1], OPEN) in groups:
        return 1
    if role != "fertility" and (AFTER_LAST, OPEN) not in groups:
        return OPEN
    follows_bare_age = len(starts) > 1 and (starts[-2], UNSTATED) in groups
    if follows_bare_age or (len(starts) > 2 and steps[-1] == 5):
        return steps[-1]
    return 1


def share_their_ends(groups: Sequence[Group]) -> bool:
    """Return whether closed groups stop short of their upper age.

    They do if each ends at the age that starts the next, as in 0-1, 1-5, 5-10; or if all run from one
    multiple of five to another, as a choice of them does in 1-5, 20-25, 40-45.
    """
    spans = sorted(group for group in groups if group[0] >= 0)
    if len(spans) > 3 and all(
        width > 1 and age + width - 1 == later for (age, width), (later, _) in pairwise(spans)
    ):
        return True
    ends = [(age, age + width - 1) for age, width in spans if width > 1]
    is_round = all(last % 5 == 0 and (first % 5 == 0 or first == 1) for first, last in ends)
    return is_round and sum(first >= 5 for first, _ in ends) > 2


def stop_short_of_upper_ages(groups: Sequence[Group]) -> list[Group]:
    """Return groups that share their ends as they are meant: 5-10 as 5-9."""
    return [(age, width - (width > 1)) for age, width in groups]


def find_finest_cover(groups: Sequence[Group], valued: Sequence[bool]) -> tuple[set[int], int | None]:
    """Return the positions of the groups to keep, and of one with a value that they cannot replace."""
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
