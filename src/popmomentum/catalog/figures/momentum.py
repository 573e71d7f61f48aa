"""The figures of the topic momentum."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "rates",
        "series",
        "Crude and intrinsic rates",
        "The intrinsic rates are those that the year's fertility and mortality would lead to if they lasted. "
        "Their gap to the crude rates is the work of the age structure.",
        ("intrinsic_rates",),
        ("intervals",),
    ),
    FigureKind(
        "pyramid",
        "pyramids",
        "Observed, stable and stationary ages",
        "The stable ages follow from the year's fertility and mortality, and the stationary ages from its "
        "mortality at replacement fertility. The top bar is the open age group.",
        ("age_structure",),
    ),
    FigureKind(
        "four_populations",
        "pyramids",
        "The four populations",
        "P is the observed population and Q its stable equivalent. At replacement fertility, P ends as S1 "
        "and Q as S2.",
        ("age_structure",),
    ),
    FigureKind(
        "momentum",
        "series",
        "Total, stable and nonstable momentum",
        "Total momentum is the final size at replacement fertility over the present size, for both sexes.",
        ("momentum",),
        ("intervals",),
    ),
    FigureKind(
        "momentum_components",
        "series",
        "The components of momentum",
        "The components multiply to the total, so their logarithms stack.",
        ("momentum",),
    ),
    FigureKind(
        "momentum_change",
        "series",
        "Why momentum changed",
        "The latest change between observed years, split into parts that add up exactly.",
        ("momentum_change",),
    ),
    FigureKind(
        "swirl",
        "transition",
        "Stable against nonstable momentum",
        "Through the demographic transition, a population swirls anticlockwise. Grey curves join equal "
        "products of the two, which are close to total momentum.",
        ("transition",),
    ),
    FigureKind(
        "associations",
        "transition",
        "Growth and momentum against fertility",
        "Each point is a year. Past fertility is the mean TFR of the 20 years before.",
        ("transition", "associations"),
    ),
    FigureKind(
        "transition",
        "transition",
        "Regions by stage of transition",
        "Each line is a region's total momentum, in the panel of the stage that it had reached when last "
        "observed.",
        ("transition",),
        of_region=False,
    ),
)
