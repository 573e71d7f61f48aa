"""SDMX-CSV, versions 1 and 2."""

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.layouts.layout import Conventions, Request


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    return Conventions("SDMX-CSV", "sdmx")


def is_recognised(sheet: Sheet) -> bool:
    return False
