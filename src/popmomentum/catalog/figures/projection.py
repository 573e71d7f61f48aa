"""The figures of the topic projection."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "paths",
        "series",
        "Projected population",
        "Modelled paths at constant mortality. They show what the base year implies, and are not forecasts.",
        ("projection",),
    ),
)
