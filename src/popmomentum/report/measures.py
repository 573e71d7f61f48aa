"""The measures by which regions are listed, mapped and compared: one number for a region and year."""

from dataclasses import dataclass, replace

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.report.claims import of_everyone
from popmomentum.report.results import Results


@dataclass(frozen=True)
class Measure:
    column: str
    table: str
    label: str
    digits: int
    unit: str = ""
    scale: float = 1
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
OF_MIGRANTS = ("relative_migration_effect", "relative_total_effect")


def measure_rows(results: Results) -> pd.DataFrame:
    """A row for each region-year that has any measure, and a column for each measure that has any value."""
    parts, flags = [], []
    for table in dict.fromkeys(measure.table for measure in _DECLARED):
        rows = _by_region_year(results, table).set_index(REGION_YEAR)
        parts.append(rows.filter([each.column for each in _DECLARED if each.table == table]))
        flags.append(rows["projected"])
    rows = pd.concat(parts, axis=1).dropna(how="all").dropna(axis=1, how="all")
    if results.table("spe_flows", ["modelled"]).empty:
        rows = rows.drop(columns=list(OF_MIGRANTS), errors="ignore")
    projected = pd.concat(flags, axis=1).reindex(rows.index).eq(True).any(axis=1)
    alone = of_everyone(results.table("momentum")).query("sex == 'female'").set_index(REGION_YEAR).index
    return rows.assign(projected=projected, women_alone=rows.index.isin(alone)).sort_index().reset_index()


def _by_region_year(results: Results, table: str) -> pd.DataFrame:
    if table == "momentum":
        return _with_women(results.table(table))
    if table == "census_quality":
        return results.table(table).query("not official")
    if table not in ("population", "life_tables"):
        return results.table(table)
    # These two are large, and stand in for momentum only where the dataset has none.
    source = replace(results, files={}) if results.has("momentum") else results
    rows = source.table(table, [*REGION_YEAR, "sex", "age", "population", "ex", "projected"])
    flags = rows.groupby(REGION_YEAR)[["projected"]].any()
    if table == "life_tables":
        return flags.join(
            rows.query("age == 0").set_index([*REGION_YEAR, "sex"])["ex"].unstack().add_prefix("ex_")
        ).reset_index()
    sizes = (
        rows.groupby([*REGION_YEAR, "sex"])["population"]
        .sum()
        .unstack()
        .reindex(columns=["female", "male", "both"])
    )
    return flags.assign(counted=(sizes["female"] + sizes["male"]).fillna(sizes["both"])).reset_index()


def _with_women(momentum: pd.DataFrame) -> pd.DataFrame:
    """Everyone's rows, and women's momentum beside them unless that is all there is."""
    women = momentum[momentum["sex"] == "female"].set_index(REGION_YEAR).add_prefix("women_")
    return momentum if len(women) == len(momentum) else of_everyone(momentum).join(women, on=REGION_YEAR)
