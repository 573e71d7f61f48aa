"""Verma and others' projections, and Pearson fits to the HFD's rates."""

from dataclasses import replace
from pathlib import Path

from published.datasets import cell, default, real
from published.section import Row, Section, from_other_data, from_printed, guess, in_words, printed

# An independent calculation on the same file; the paper prints no dissimilarities.
_DISSIMILARITIES = {
    "III": (8.07, 2.33, 1.18, 2.76, 2.45, 1.55),
    "I": (2.69, 2.62, 1.40, 2.73, 2.37, 1.75),
    "normal": (9.60, 7.00, 3.95, 2.56, 3.00, 2.38),
}
_YEARS = (1931, 1974, 1981, 1992, 2011, 2019)
_COHORTS_TO_45 = {1906: 2.8642, 1915: 2.8821, 1925: 3.2261, 1935: 3.0333, 1945: 2.1009}


def sections(data: Path) -> list[Section]:
    return [projections(), _moments(data)]


def projections() -> Section:
    ours = default("canada-fertility-1993")["fertility_projection"].set_index(["scenario", "region", "year"])
    rows = []
    within = from_printed(2, inputs=2)  # the region's last figures, and the nation's
    for table, name in (("a5", "tfr"), ("a6", "mean_age")):
        long = printed(f"verma_{table}").melt(["scenario", "year"], var_name="region")
        for scenario, year, region, value in long.itertuples(index=False):
            figure = f"{region} {year}, {scenario}"
            row = Row(
                f"Table {table.upper()}, {in_words(name)}",
                figure,
                value,
                ours[name][scenario, region, year],
                within,
            )
            lost = {year - 1, year + 1} - set(long.loc[long["scenario"] == scenario, "year"])
            neighbours = [ours[name].get((scenario, region, each), 0) for each in lost]
            rows.append(row if row.reproduces else replace(row, cause=_scanning_error(row, neighbours)))
    for region, name, value in printed("verma_a7").melt("region").itertuples(index=False):
        figure, found = f"{region}, {in_words(name)}", ours[name]["medium", region, 2016]
        rows.append(Row("Table A7", figure, value, found, from_printed(2, inputs=1)))
    text = (
        "From the paper's printed inputs. Of Table A5, only the medium rows for 2003-2016 are sound in the "
        "copy at hand. The mean age's slope is the printed 0.0813; Ryder's formula on Table A2 gives 0.0718."
    )
    return Section("fertility", text, rows)


def _scanning_error(row: Row, neighbours: list[float]) -> str:
    """An explanation only where it accounts for the cell."""
    if any(replace(row, ours=each).reproduces for each in neighbours):
        return guess("the scan merged two rows, as this is our figure for the lost year beside it.")
    if round(100 * row.published) % 10 == 0 and replace(row, published=row.published + 0.06).reproduces:
        return guess("the scan read a final 6 as 0.")
    return ""


def _moments(data: Path) -> Section:
    tables, rows = real(data, "canada_hfd"), []
    for name, value in (("tfr", 1.70), ("mean_age", 27.94), ("variance", 28.37)):
        ours, within = (
            cell(tables["fertility_moments"], name, year=1992),
            from_other_data(value, 2, name == "mean_age"),
        )
        rows.append(Row("Tables A1 to A3", f"{in_words(name)} in 1992", value, ours, within))
    for cohort, value in _COHORTS_TO_45.items():
        ours = cell(tables["cohort_fertility"], "cumulative_fertility", cohort=cohort, age=45)
        cause = guess("the paper cumulates Statistics Canada's rates, on other population estimates.")
        rows.append(
            Row(
                "Table A8",
                f"births by age 45, cohort of {cohort}",
                value,
                ours,
                from_other_data(value, 4),
                cause,
            )
        )
    return Section(
        "fertility", "Its past figures, beside those from the Human Fertility Database's rates.", rows
    )


def fits(data: Path) -> Section:
    ours = real(data, "canada_hfd")["pearson"]
    rows = [
        Row(
            "Dissimilarity",
            f"curve {curve}, {year}",
            value,
            cell(ours, "dissimilarity", year=year, curve=curve),
            0.01,
        )
        for curve, values in _DISSIMILARITIES.items()
        for year, value in zip(_YEARS, values, strict=True)
    ]
    return Section(
        "", "Pearson's curves for Canada, beside an independent calculation on the same file.", rows
    )
