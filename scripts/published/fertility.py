"""Verma and others' projections, and Pearson fits to the HFD's rates."""

from dataclasses import replace
from pathlib import Path

from published.datasets import cell, default, real
from published.section import Row, Section, printed

# An independent calculation on the same file; the paper prints no dissimilarities.
_DISSIMILARITIES = {
    "III": (8.07, 2.33, 1.18, 2.76, 2.45, 1.55),
    "I": (2.69, 2.62, 1.40, 2.73, 2.37, 1.75),
    "normal": (9.60, 7.00, 3.95, 2.56, 3.00, 2.38),
}
_ALL_AGES = (
    "Ours covers ages 12 to 55. Over 15 to 49, the same rates give a mean of 27.92 and a variance of 28.38."
)
_YEARS = (1931, 1974, 1981, 1992, 2011, 2019)
_COHORTS_TO_45 = {1906: 2.8642, 1915: 2.8821, 1925: 3.2261, 1935: 3.0333, 1945: 2.1009}


def sections(data: Path) -> list[Section]:
    return [projections(), _fits(data)]


def projections() -> Section:
    ours = default("canada-fertility-1993")["fertility_projection"].set_index(["scenario", "region", "year"])
    rows = []
    for table, name, within in (("a5", "tfr", 0.015), ("a6", "mean_age", 0.02)):
        long = printed(f"verma_{table}").melt(["scenario", "year"], var_name="region")
        for scenario, year, region, value in long.itertuples(index=False):
            figure = f"{region} {year}, {scenario}"
            row = Row(f"Table {table.upper()}", figure, value, ours[name][scenario, region, year], within)
            lost = {year - 1, year + 1} - set(long.loc[long["scenario"] == scenario, "year"])
            neighbours = [ours[name].get((scenario, region, each), 0) for each in lost]
            rows.append(row if row.reproduces else replace(row, cause=_scanning_error(row, neighbours)))
    for region, name, value in printed("verma_a7").melt("region").itertuples(index=False):
        rows.append(Row("Table A7", f"{region}, {name}", value, ours[name]["medium", region, 2016], 0.01))
    text = (
        "Verma, Loh, Dai and Ford, from the dataset `canada-fertility-1993`. Of Table A5, only the medium "
        "rows for 2003-2016 are sound in the copy at hand. The mean age's slope is the printed 0.0813; "
        "Ryder's formula on Table A2 gives 0.0718. Table A7 averages figures that are printed to two "
        "decimals."
    )
    return Section("Fertility projections for Canada, 1993-2016", text, rows)


def _scanning_error(row: Row, neighbours: list[float]) -> str:
    """An explanation only where it accounts for the cell."""
    if any(replace(row, ours=each).reproduces for each in neighbours):
        return "The scan merged two rows: this is the figure of the lost year beside it."
    if round(100 * row.published) % 10 == 0 and replace(row, published=row.published + 0.06).reproduces:
        return "The scan read a final 6 as 0."
    return ""


def _fits(data: Path) -> Section:
    tables = real(data, "canada_hfd")
    rows = [
        Row("1992", name, value, cell(tables["fertility_moments"], name, year=1992), within, cause)
        for name, value, within, cause in (
            ("tfr", 1.70, 0.015, ""),
            ("mean_age", 27.94, 0.025, _ALL_AGES),
            ("variance", 28.37, 0.01, _ALL_AGES),
        )
    ]
    for cohort, value in _COHORTS_TO_45.items():
        ours = cell(tables["cohort_fertility"], "cumulative_fertility", cohort=cohort, age=45)
        cause = "Not traced; the paper cumulates Statistics Canada's rates, not the HFD's." * (cohort == 1935)
        rows.append(Row("Table A8", f"cohort {cohort}, to age 45", value, ours, 0.02 * value, cause))
    for curve, values in _DISSIMILARITIES.items():
        for year, value in zip(_YEARS, values, strict=True):
            ours = cell(tables["pearson"], "dissimilarity", year=year, curve=curve)
            rows.append(Row("Dissimilarity", f"curve {curve}, {year}", value, ours, 0.01))
    text = (
        "The HFD's rates for Canada beside Tables A1 to A3 and A8, which rest on other population "
        "estimates. The dissimilarities are not the paper's, but those of an independent calculation on "
        "the same file."
    )
    return Section("Moments, cohorts and fits", text, rows)
