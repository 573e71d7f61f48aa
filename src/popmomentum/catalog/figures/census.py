"""The figures of the topic census."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "age_ratios",
        "census",
        "Age ratios and sex ratios",
        "An age ratio sets a five-year group against its neighbours. A regular saw is the mark of ages "
        "rounded to tens. It is drawn for a census that is heaped, inaccurate or smoothed.",
        ("census_quality", "population"),
    ),
    FigureKind(
        "completeness",
        "census",
        "The completeness of deaths",
        "If the same share of deaths is recorded at every age, the growth balance is a straight line and "
        "extinct generations are level. Hollow points are not fitted.",
        ("completeness", "completeness_by_age"),
    ),
    FigureKind(
        "parity_ratios",
        "census",
        "Brass's P/F",
        "Children ever born, beside those that last year's rates would give. A ratio that rises with age "
        "tells of falling fertility, and one that falls of children forgotten.",
        ("parity_ratios",),
    ),
)
