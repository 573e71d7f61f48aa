"""Numbers and names as a sentence has them."""

from collections.abc import Sequence


def persons(count: float, digits: int = 3) -> str:
    """Its size, to the digits that a reader can use."""
    count = abs(count)
    if count >= 1e6:
        return f"{count / 1e9:,.2f} billion" if count >= 1e9 else f"{count / 1e6:,.1f} million"
    return f"{float(f'{count:.{digits}g}'):,.0f}"


def per_cent(share: float) -> str:
    """Its size, with a decimal if it is small."""
    return f"{abs(share):.{0 if abs(share) >= 0.0995 else 1}%}"


def signed(value: float, size: str) -> str:
    return f"{'−' if value < 0 else '+'}{size}"


def name_year(year: int, projected: bool) -> str:
    return f"{year} (projected)" if projected else str(year)


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
