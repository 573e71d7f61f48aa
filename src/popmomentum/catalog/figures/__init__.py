"""Every kind of figure, with the tables that it is drawn from."""

import hashlib
import re
import unicodedata

from popmomentum.catalog.figures import (
    census,
    fertility,
    income,
    migration,
    momentum,
    multiregional,
    projection,
)

LARGEST_REGION = "largest-region"  # the folder of the regional figures of a dataset with no focus
SUFFIXES = (".png", ".svg", ".csv")


_TOPICS = (momentum, projection, migration, multiregional, fertility, census, income)
FIGURES = {kind.name: kind for topic in _TOPICS for kind in topic.KINDS}


def plain_name(region: str) -> str:
    """Return a region's name in lower-case ASCII, with a hyphen between its words."""
    letters = unicodedata.normalize("NFKD", region).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")


def folder_name(region: str) -> str:
    """Return the folder of a region's figures, which is safe on any system and is no other region's.

    A name that loses more than its capitals and spaces gains a checksum, to keep it apart.
    """
    plain = plain_name(region)
    is_whole = "-" not in region and region.lower().replace(" ", "-") == plain
    is_reserved = plain == LARGEST_REGION or re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain)  # on Windows
    if is_whole and not is_reserved:
        return plain
    return f"{plain or 'region'}-{hashlib.sha256(region.encode()).hexdigest()[:6]}"
