"""Every kind of figure, with the tables that it is drawn from."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass

LARGEST_REGION = "largest-region"  # the folder of the regional figures of a dataset with no focus
SUFFIXES = (".png", ".svg", ".csv")


@dataclass(frozen=True)
class FigureKind:
    """`popmomentum.report.figures.<module>.<name>(canvas, tables)` draws it and returns its numbers."""

    name: str
    module: str
    title: str
    caption: str
    needs: tuple[str, ...]
    wants: tuple[str, ...] = ()
    of_region: bool = True


_KINDS = (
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
        "paths",
        "series",
        "Projected population",
        "Modelled paths at constant mortality. They show what the base year implies, and are not forecasts.",
        ("projection",),
    ),
    FigureKind(
        "spe_effects",
        "accounts",
        "What a year adds to the SPE",
        "The change in the stationary population equivalent that one year's births and migrants bring.",
        ("spe", "spe_flows"),
    ),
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
        "transition",
        "transition",
        "Regions by stage of transition",
        "Each line is a region's total momentum, in the panel of the stage that it had reached when last "
        "observed.",
        ("transition",),
        of_region=False,
    ),
    FigureKind(
        "spe_regions",
        "accounts",
        "What a year adds to the SPE, by region",
        "Births and each flow of migrants in the latest year, relative to the region's SPE.",
        ("spe", "spe_flows"),
        of_region=False,
    ),
    FigureKind(
        "beta_chart",
        "fertility",
        "The shape of fertility in Pearson's plane",
        "Each region's path in skewness and kurtosis, ending in a dot. Type I curves lie below the Type "
        "III line.",
        ("fertility_moments",),
        of_region=False,
    ),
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
        "Modelled, for the first generation. Each line joins the quotas of one mix of immigrants' ages.",
        ("income", "income_immigrants"),
        of_region=False,
    ),
)
FIGURES = {kind.name: kind for kind in _KINDS}


def plain_name(region: str) -> str:
    letters = unicodedata.normalize("NFKD", region).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")


def folder_name(region: str) -> str:
    """Safe on any system. A name that is not plain letters and digits gains a checksum, to keep it apart."""
    is_device = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain_name(region))
    if (
        region.lower().replace(" ", "-") == plain_name(region) != LARGEST_REGION
        and "-" not in region
        and not is_device
    ):
        return plain_name(region)
    return f"{plain_name(region) or 'region'}-{hashlib.sha256(region.encode()).hexdigest()[:6]}"
