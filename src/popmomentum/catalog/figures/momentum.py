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
        "stable_ages",
        "pyramids",
        "The stable ages of several years",
        "Where each year's fertility and mortality would lead if they lasted: the fewer children, the "
        "older the population.",
        ("age_structure", "intrinsic_rates"),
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
        "Total momentum is the final size at replacement fertility over the present size.",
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
        "swirls",
        "Stable against nonstable momentum",
        "Through the demographic transition, a population swirls anticlockwise. Grey curves join equal "
        "products of the two, which are close to total momentum.",
        ("momentum", "intrinsic_rates"),
    ),
    FigureKind(
        "women",
        "swirls",
        "The momentum of women alone",
        "Women's total, stable and nonstable momentum, as Blue and Espenshade report them.",
        ("momentum",),
    ),
    FigureKind(
        "swirls",
        "swirls",
        "Women's stable against nonstable momentum, by region",
        "Regions follow the same anticlockwise path, some further along it than others. Grey curves join "
        "equal products of the two, which are close to total momentum.",
        ("momentum", "transition"),
        ("coverage",),
        of_region=False,
    ),
    FigureKind(
        "replacement_grr",
        "transition",
        "Daughters born, and daughters needed",
        "The gross reproduction rate (GRR) beside the GRR that would replace a generation, which is higher "
        "where more girls die young. Their ratio is the net reproduction rate (NRR).",
        ("momentum", "intrinsic_rates", "transition"),
        ("coverage",),
        of_region=False,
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
        ("coverage",),
        of_region=False,
    ),
)
