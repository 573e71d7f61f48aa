"""Intrinsic rates and momentum, from the configs in examples/."""

from pathlib import Path

from published.datasets import cell, example, real
from published.section import Row, Section, from_other_data, guess, in_words, printed

_OTHER_SOURCES = guess(
    "the paper uses Statistics Canada's rates and census counts, and we the two databases'."
)
_UN_RATES = guess("the paper took the UN's rates for 2005-2010, which give these figures.")
_HIGHER_NRR = guess("it follows from the paper's NRR of 0.81 for 2011, where the data give 0.785.")
_CUT_AT_90 = guess("the paper cut its life table at 90, which brings the share over 80 close to its figures.")
_OTHER_MIGRANTS = guess("as for the closed models; and its migrants' ages are those of the 2006 census.")
_TWO_CENTURIES = (
    # year, table, column, figure, its decimal places, and the cause should it miss
    (1951, "intrinsic_rates", "intrinsic_death_rate", 0.0088, 4, _OTHER_SOURCES),
    (1991, "intrinsic_rates", "intrinsic_death_rate", 0.0161, 4, ""),
    (1991, "momentum", "stable", 0.72, 2, guess("a misprint, as no NRR near that year's 0.8 gives 0.72.")),
    (2001, "intrinsic_rates", "e0_female", 82.01, 2, ""),
    (2001, "intrinsic_rates", "e0_male", 76.91, 2, ""),
    (2001, "intrinsic_rates", "nrr", 0.74, 2, ""),
    (2001, "spe", "mean_age_childbearing", 29.02, 2, ""),
    (2001, "spe", "ratio", 1.06, 2, ""),
    (2006, "momentum", "total", 1.02, 2, ""),
    (2006, "momentum", "nonstable", 1.35, 2, _UN_RATES),
    (2006, "momentum", "stable", 0.76, 2, _UN_RATES),
    (2011, "momentum", "total", 0.99, 2, _HIGHER_NRR),
    (2011, "momentum", "nonstable", 1.24, 2, _HIGHER_NRR),
    (2011, "momentum", "stable", 0.81, 2, _HIGHER_NRR),
)
_INDICES = {"dependency_ratio": 3, "very_old_share": 3, "working_age_birth_rate": 4}
_TABLE_1 = {
    "observed": ((0.746, 0.196, 0.0220), guess("the paper uses the census, and we the adjusted estimate.")),
    "current_fertility": ((1.124, 0.255, 0.0219), _CUT_AT_90),
    "replacement_fertility": ((1.014, 0.228, 0.0257), _CUT_AT_90),
    "fill_the_gap": ((1.011, 0.230, 0.0262), _OTHER_MIGRANTS),
    "replacement_migration": ((1.008, 0.231, 0.0284), _OTHER_MIGRANTS),
}
_IN_YEARS = ("e0_female", "e0_male", "mean_age_childbearing")


def sections(data: Path) -> list[Section]:
    return [_two_centuries(data), _provinces(data), _transition(data)]


def _row(group: str, figure: str, column: str, value: float, places: int, ours: float, cause: str) -> Row:
    return Row(group, figure, value, ours, from_other_data(value, places, column in _IN_YEARS), cause)


def _two_centuries(data: Path) -> Section:
    tables, rows = example(data, "two-centuries", "canada"), []
    for year, table, column, value, places, cause in _TWO_CENTURIES:
        ours = cell(tables[table], column, year=year, **({"sex": "both"} if table == "momentum" else {}))
        rows.append(_row(f"Canada {year}", in_words(column), column, value, places, ours, cause))
    for model, (values, cause) in _TABLE_1.items():
        for (column, places), value in zip(_INDICES.items(), values, strict=True):
            ours = cell(tables["ultimate_populations"], column, year=2011, model=model)
            rows.append(
                _row(f"Table 1, {in_words(model)}", in_words(column), column, value, places, ours, cause)
            )
    text = (
        "From the Human Mortality and Fertility Databases and Statistics Canada. Momentum is of both sexes."
    )
    return Section("two-centuries", text, rows)


def _provinces(data: Path) -> Section:
    tables = example(data, "provinces", "provinces")
    ours = tables["spe"].merge(tables["intrinsic_rates"])
    paper = printed("provinces_2001").eval("ratio = spe / population")[1:-1].set_index("region")
    misprint = {
        ("Prince Edward Island", "ratio"): "The printed population is 3,785 too high; corrected, it is 1.07."
    }
    rows = [
        _row(
            in_words(name),
            region,
            name,
            value,
            2,
            cell(ours, name, region=region),
            misprint.get((region, name), ""),
        )
        for name in (*_IN_YEARS, "nrr", "generations", "ratio")
        for region, value in paper[name].items()
    ]
    return Section(
        "provinces", "Tables 1 and B1, for the ten provinces in 2001, from official estimates.", rows
    )


def _transition(data: Path) -> Section:
    ours = example(data, "transition", "countries")["intrinsic_rates"]
    paper = printed("transition_table_1").set_index("region")
    at_odds = (paper["grr"] / paper["nrr"] / paper["replacement_grr"] - 1).abs() > 0.01
    causes = at_odds.map({True: "The printed GRR, NRR and replacement GRR contradict each other.", False: ""})
    rows = [
        _row(
            in_words(name), region, name, value, 3, cell(ours, name, region=region, year=2005), causes[region]
        )
        for name in ("grr", "nrr", "replacement_grr")
        for region, value in paper[name].items()
    ]
    text = "Table 1, for 2005-2010. The paper copies the UN's own NRR; ours is from the UN's rounded rates."
    return Section("transition", text, rows)


def census(data: Path) -> Section:
    adjusted, official = (
        real(data, name)["population"].query("year == 2021").groupby("region")["population"].sum()
        for name in ("census", "provinces")
    )
    rows = [
        Row("Population", region, official[region], size, from_other_data(official[region], 0))
        for region, size in adjusted.items()
    ]
    text = (
        "Canada's census of May 2021, adjusted by the all-age rates, beside the official estimate for 1 July."
    )
    return Section("", text, rows)
