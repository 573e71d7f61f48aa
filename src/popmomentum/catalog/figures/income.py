"""The figures of the topic income."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = (
    FigureKind(
        "income",
        "income",
        "Income per head by generation",
        "Modelled. A generation is 20 years, and income is proportional to labour.",
        ("income",),
        of_region=False,
    ),
    FigureKind(
        "income_tradeoff",
        "income",
        "Income per head against the share of newcomers",
        "Modelled, for the first generation. Along each line, more immigrants of the same ages arrive.",
        ("income", "income_immigrants"),
        of_region=False,
    ),
)
