"""The figures of the topic projection."""

from popmomentum.catalog.spec import FigureKind

_CAUSES = (
    "Momentum is the change at replacement fertility, constant mortality and no migration. The other causes "
    "are added in turn, in an order that is a convention."
)

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "paths",
        "projection",
        "Projected population",
        "Modelled paths. They show what each scenario implies, and are not forecasts.",
        ("projection",),
    ),
    FigureKind("growth_causes", "projection", "Causes of growth", _CAUSES, ("growth_causes", "projection")),
    FigureKind(
        "causes_by_region",
        "projection",
        "Causes of growth, by region",
        _CAUSES,
        ("growth_causes", "projection"),
        ("coverage",),
        of_region=False,
    ),
)
