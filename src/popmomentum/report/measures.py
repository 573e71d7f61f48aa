"""The measures by which regions are listed, mapped and compared: one number for a region and year."""

from dataclasses import dataclass, replace

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.report.claims import select_whole_population
from popmomentum.report.results import Results


@dataclass(frozen=True)
class Measure:
    """How one number of a region and year is named and shown."""

    column: str  # in the rows of `tabulate_measures`
    table: str  # that it comes from, and whose warnings it has
    label: str
    digits: int  # after the decimal point
    unit: str = ""
    scale: float = 1  # the factor from the table's unit to `unit`
    neutral: float | None = None  # the value at which it neither adds nor takes away


_RATE = "per 1,000 a year"
_EFFECT = "per 1,000 of the SPE"
_DECLARED = (
    Measure("total", "momentum", "Total momentum", 3, "final size over present size", neutral=1),
    Measure("nonstable", "momentum", "Nonstable momentum", 3, neutral=1),
    Measure("stable", "momentum", "Stable momentum", 3, neutral=1),
    Measure("population", "momentum", "Population", 0),
    Measure("s1", "momentum", "Stationary equivalent (SPE)", 0),
    Measure("tfr", "fertility_moments", "Children per woman (TFR)", 2),
    Measure("mean_age", "fertility_moments", "Mean age of mothers", 1, "years"),
    Measure("grr", "intrinsic_rates", "Daughters per woman (GRR)", 3),
    Measure("replacement_grr", "intrinsic_rates", "Replacement GRR", 3, "daughters per woman"),
    Measure("nrr", "intrinsic_rates", "Net reproduction rate (NRR)", 3, neutral=1),
    Measure("e0_female", "intrinsic_rates", "Women's life expectancy", 1, "years"),
    Measure("e0_male", "intrinsic_rates", "Men's life expectancy", 1, "years"),
    Measure("intrinsic_growth_rate", "intrinsic_rates", "Intrinsic growth", 1, _RATE, 1000, 0),
    Measure("crude_birth_rate", "intrinsic_rates", "Birth rate", 1, _RATE, 1000),
    Measure("crude_death_rate", "intrinsic_rates", "Death rate", 1, _RATE, 1000),
    Measure("intrinsic_birth_rate", "intrinsic_rates", "Intrinsic birth rate", 1, _RATE, 1000),
    Measure("intrinsic_death_rate", "intrinsic_rates", "Intrinsic death rate", 1, _RATE, 1000),
    Measure("women_total", "momentum", "Women's total momentum", 3, neutral=1),
    Measure("women_nonstable", "momentum", "Women's nonstable momentum", 3, neutral=1),
    Measure("women_stable", "momentum", "Women's stable momentum", 3, neutral=1),
    Measure("relative_births_effect", "spe", "What births add", 1, _EFFECT, 1000, 0),
    Measure("relative_migration_effect", "spe", "What migration adds", 1, _EFFECT, 1000, 0),
    Measure("relative_total_effect", "spe", "What births and migration add", 1, _EFFECT, 1000, 0),
    Measure("counted", "population", "Population", 0),
    Measure("ex_female", "life_tables", "Women's life expectancy", 1, "years"),
    Measure("ex_male", "life_tables", "Men's life expectancy", 1, "years"),
    Measure(
        "age_sex_accuracy", "census_quality", "Unevenness of the count", 1, "the UN's age-sex accuracy index"
    ),
)
MEASURES = {measure.column: measure for measure in _DECLARED}
MIGRATION_MEASURES = ("relative_migration_effect", "relative_total_effect")


def tabulate_measures(results: Results) -> pd.DataFrame:
    """Return a row for each region-year that has any measure, and a column for each measure with a value.

    The flags `projected` and `women_alone` say what a row's figures are of.
    """
    parts, projected_by_table = [], []
    for table in dict.fromkeys(measure.table for measure in _DECLARED):
        rows = _read_by_region_year(results, table).set_index(REGION_YEAR)
        parts.append(rows.filter([measure.column for measure in _DECLARED if measure.table == table]))
        projected_by_table.append(rows["projected"])
    rows = pd.concat(parts, axis=1).dropna(how="all").dropna(axis=1, how="all")
    if results.table("spe_flows", ["modelled"]).empty:
        rows = rows.drop(columns=list(MIGRATION_MEASURES), errors="ignore")
    projected = pd.concat(projected_by_table, axis=1).reindex(rows.index).eq(True).any(axis=1)
    without_men = select_whole_population(results.table("momentum")).query("sex == 'female'")
    women_alone = rows.index.isin(without_men.set_index(REGION_YEAR).index)
    return rows.assign(projected=projected, women_alone=women_alone).sort_index().reset_index()


def _read_by_region_year(results: Results, table: str) -> pd.DataFrame:
    """Return a table with one row for each region-year, and its measures as columns."""
    if table == "momentum":
        return _add_womens_momentum(results.table(table))
    if table == "census_quality":
        return results.table(table).query("not official")
    if table not in ("population", "life_tables"):
        return results.table(table)
    # These two are large, and stand in for momentum only where the dataset has none.
    if results.has_table("momentum"):
        results = replace(results, files={})  # so that they are read as empty
    rows = results.table(table, [*REGION_YEAR, "sex", "age", "population", "ex", "projected"])
    region_years = rows.groupby(REGION_YEAR)[["projected"]].any()
    if table == "life_tables":
        e0_by_sex = rows.query("age == 0").set_index([*REGION_YEAR, "sex"])["ex"].unstack()
        return region_years.join(e0_by_sex.add_prefix("ex_")).reset_index()
    sizes = rows.groupby([*REGION_YEAR, "sex"])["population"].sum().unstack()
    sizes = sizes.reindex(columns=["female", "male", "both"])
    return region_years.assign(counted=(sizes["female"] + sizes["male"]).fillna(sizes["both"])).reset_index()


def _add_womens_momentum(momentum: pd.DataFrame) -> pd.DataFrame:
    """Return the whole population's rows, with women's momentum beside them unless that is all there is."""
    women = momentum[momentum["sex"] == "female"].set_index(REGION_YEAR).add_prefix("women_")
    if len(women) == len(momentum):
        return momentum
    return select_whole_population(momentum).join(women, on=REGION_YEAR)
