"""The figures of the topic multiregional."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "spatial_flows",
        "multiregional",
        "Moves between regions",
        "Each row is a region left, and each column one entered. Darker cells take more of the row's people.",
        ("spatial_flows", "spatial_momentum"),
        of_region=False,
    ),
    FigureKind(
        "years_by_birthplace",
        "multiregional",
        "Where a girl lives her life, by her place of birth",
        "The years that she can expect in each region, if the year's rates of moving and dying last.",
        ("spatial_life_expectancy", "spatial_momentum"),
        of_region=False,
    ),
    FigureKind(
        "spatial_momentum",
        "multiregional",
        "Where the regions end if people keep moving",
        "Left, at current fertility. Right, at replacement: each region alone, and with every region's "
        "fertility changed by one factor. Nobody crosses the system's border.",
        ("spatial_momentum",),
        of_region=False,
    ),
)
