"""Lists of names and numbers, shortened for a message."""

from collections.abc import Iterable, Sequence


def format_ranges(numbers: Iterable[int], limit: int = 12) -> str:
    """Return whole numbers as ranges, such as "2-43, 50"."""
    ranges: list[list[int]] = []
    for number in sorted(set(numbers)):
        if ranges and number == ranges[-1][1] + 1:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    return format_list([f"{first}-{last}" if last > first else str(first) for first, last in ranges], limit)


def format_list(names: Sequence[str], limit: int = 12) -> str:
    """Return names with commas between them. Of more than `limit`, give the first ones and the last."""
    if len(names) <= limit:
        return ", ".join(names)
    return f"{', '.join(names[: limit - 2])}, ... {names[-1]}"
