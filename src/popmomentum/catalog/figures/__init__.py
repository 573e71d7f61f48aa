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
    letters = unicodedata.normalize("NFKD", region).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")


def folder_name(region: str) -> str:
    """Safe on any system. A name that is not plain letters and digits gains a checksum, to keep it apart."""
    is_device = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain_name(region))
    if (
        region.lower().replace(" ", "-") == plain_name(region) != LARGEST_REGION
        and "-" not in region
        and not is_device
    ):
        return plain_name(region)
    return f"{plain_name(region) or 'region'}-{hashlib.sha256(region.encode()).hexdigest()[:6]}"
