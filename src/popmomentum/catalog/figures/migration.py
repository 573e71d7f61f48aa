"""The figures of the topic migration."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "spe_effects",
        "accounts",
        "What a year adds to the SPE",
        "The change in the stationary population equivalent that one year's births and migrants bring.",
        ("spe", "spe_flows"),
    ),
    FigureKind(
        "spe_regions",
        "accounts",
        "What a year adds to the SPE, by region",
        "Births and each flow of migrants in the latest year, relative to the region's SPE.",
        ("spe", "spe_flows"),
        ("coverage",),
        of_region=False,
    ),
)
