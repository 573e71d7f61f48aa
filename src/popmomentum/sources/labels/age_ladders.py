"""Ages in unknown words, which are known by their numbers: they follow on like the rungs of a ladder."""

import re
from collections.abc import Sequence
from itertools import pairwise

from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.sex_and_age import OLDEST, read_age

_FEWEST_GROUPS, _FEWEST_SINGLE_AGES = 4, 25
_ADULTS = (20, 44)  # the ages that a ladder must span, if no heading says that it is one of ages
_WIDEST = 15


def read_ladder(labels: Sequence[str], are_ages: bool) -> dict[str, str]:
    """Return plain age groups for the labels that cannot be read alone, or none if they form no ladder.

    `are_ages` says that their heading names them so. Without that, "Ward 1" to "Ward 60" are no ages.
    """
    numbers = {label: _find_numbers(label) for label in labels}
    numbers = {label: found for label, found in numbers.items() if 1 <= len(found) <= 2}
    unknown = [label for label in numbers if "problem" in read_age(label)]
    if not unknown or any(read_heading(label, None).facts.keys() & {"sex", "measure"} for label in unknown):
        return {}
    if len({numbers[label] for label in unknown}) < len(unknown):
        return {}  # two labels for one group differ in something else, such as their sex
    are_mostly_known = 2 * len(unknown) < sum(not label.isdecimal() for label in numbers)
    read = _read_rungs(numbers, are_ages or are_mostly_known)
    return {label: read[label] for label in unknown if read.get(label)}


def _read_rungs(numbers: dict[str, tuple[int, ...]], are_ages: bool) -> dict[str, str]:
    """Return each label's age, if the labels' numbers form a ladder of groups or one of single ages."""
    groups = sorted({(found[0], found[1]) for found in numbers.values() if len(found) == 2})
    if _follow_on(groups) and (are_ages or (groups[0][0] <= _ADULTS[0] and groups[-1][1] >= _ADULTS[1])):
        return {label: _place_on_ladder(found, groups) for label, found in numbers.items()}
    if are_ages and not groups and _are_single_ages(sorted(found[0] for found in numbers.values())):
        return {label: str(found[0]) for label, found in numbers.items()}
    return {}


def _find_numbers(label: str) -> tuple[int, ...]:
    return tuple(int(digits) for digits in re.findall(r"\d+", label[:80]))


def _follow_on(groups: list[tuple[int, int]]) -> bool:
    """Return whether each of several groups starts at the age where the last ends, or at the next."""
    if len(groups) < _FEWEST_GROUPS or groups[-1][1] > OLDEST:
        return False
    steps = {later[0] - earlier[1] for earlier, later in pairwise(groups)}
    return steps in ({0}, {1}) and all(0 < last - first <= _WIDEST for first, last in groups)


def _are_single_ages(ages: list[int]) -> bool:
    return len(ages) >= _FEWEST_SINGLE_AGES and ages == list(range(ages[0], ages[0] + len(ages)))


def _place_on_ladder(numbers: tuple[int, ...], groups: list[tuple[int, int]]) -> str:
    """Return the group of a label's numbers. One number alone is the ladder's foot or top, or nothing."""
    if len(numbers) == 2:
        return f"{numbers[0]}-{numbers[1]}"
    first, following = groups[0][0], groups[-1][1] + groups[1][0] - groups[0][1]
    if first > 0 and numbers[0] in (first - 1, first):
        return f"under {first}"
    return f"{following}+" if numbers[0] in (following - 1, following) else ""
