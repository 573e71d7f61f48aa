"""Numbers and names as a sentence has them."""

from collections.abc import Sequence

HALF_A_PERSON = 0.5  # a smaller number of persons is written as 0


def format_persons(count: float, digits: int = 3) -> str:
    """Return a number without its sign, such as "1.2 million", or to some significant digits if smaller."""
    count = abs(count)
    if count >= 1e9:
        return f"{count / 1e9:,.2f} billion"
    if count >= 1e6:
        return f"{count / 1e6:,.1f} million"
    rounded = float(f"{count:.{digits}g}")
    return f"{rounded:,.0f}"


def format_signed_persons(count: float) -> str:
    return add_sign(count, format_persons(count))


def format_per_cent(share: float) -> str:
    """Return a share without its sign, and with a decimal if that leaves it under 10%."""
    decimals = 0 if abs(share) >= 0.0995 else 1
    return f"{abs(share):.{decimals}%}"


def add_sign(value: float, magnitude: str) -> str:
    """Return the text of a value's magnitude, with the value's sign before it."""
    sign = "−" if value < 0 else "+"
    return f"{sign}{magnitude}"


def name_year(year: int, projected: bool) -> str:
    return f"{year} (projected)" if projected else str(year)


def join_with_and(parts: Sequence[str]) -> str:
    """Return words such as "a, b and c"."""
    all_but_last = ", ".join(parts[:-1])
    return " and ".join(part for part in (all_but_last, *parts[-1:]) if part)


def capitalise_first(text: str) -> str:
    """Return a text with a capital first letter. Unlike `str.capitalize`, it leaves the others alone."""
    return text[:1].upper() + text[1:]
