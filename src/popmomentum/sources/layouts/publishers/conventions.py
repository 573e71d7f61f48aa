"""A publisher's conventions by its name, for a block that states its `publisher`."""

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.layouts.layout import Conventions, Request
from popmomentum.sources.layouts.publishers import eurostat, hmd, sdmx, statcan, wpp_labels

_BUILDERS = {
    "eurostat": eurostat.build_conventions,
    "statcan": statcan.build_conventions,
    "un": wpp_labels.build_conventions,
    "hmd": hmd.build_conventions,
    "sdmx": sdmx.build_conventions,
}
PUBLISHERS = tuple(_BUILDERS)


def find_conventions(publisher: str, sheet: Sheet, request: Request) -> Conventions:
    """Return the conventions by which one of `PUBLISHERS` would have its labels in this sheet read."""
    return _BUILDERS[publisher](sheet, request)
