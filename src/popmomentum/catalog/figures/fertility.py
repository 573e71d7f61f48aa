"""The figures of the topic fertility."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "pearson",
        "fertility",
        "Pearson curves for fertility",
        "Curves with the moments of the observed rates. Dissimilarity is the per cent of fertility that a "
        "curve misplaces.",
        ("pearson", "fertility_fitted", "fertility"),
        ("population",),
    ),
    FigureKind(
        "fertility_trends",
        "fertility",
        "The level and timing of fertility",
        "The total fertility rate and the mean age of the fertility schedule.",
        ("fertility_moments",),
        ("intervals",),
    ),
    FigureKind(
        "fertility_projection",
        "fertility",
        "Fertility, observed and projected",
        "The TFR follows a path of decreasing slope, and the mean age a cubic that is level at the horizon.",
        ("fertility_projection", "fertility_moments"),
    ),
    FigureKind(
        "beta_chart",
        "fertility",
        "The shape of fertility in Pearson's plane",
        "Each region's path in skewness and kurtosis, ending in a dot. Type I curves lie below the Type "
        "III line.",
        ("fertility_moments",),
        ("coverage",),
        of_region=False,
    ),
)
