"""Intrinsic rates and momentum, from the publishers' files."""

from pathlib import Path

from published.datasets import cell, real
from published.section import Row, Section, printed

_OTHER_SOURCES = "The paper uses Statistics Canada's rates and census counts, not the HMD's and the HFD's."
_CUT_AT_90 = "Cutting the life table at 90 comes close to the printed figures; the pipeline does not cut it."


def sections(data: Path) -> list[Section]:
    return [_two_centuries(data), _provinces(data), _transition(data), _census(data)]


def _two_centuries(data: Path) -> Section:
    tables, rows = real(data, "canada_hmd"), []

    def add(
        year: int, table: str, column: str, published: float, within: float, cause: str = "", **keys: str
    ) -> None:
        ours = cell(
            tables[table], column, year=year, **keys, **({"sex": "both"} if table == "momentum" else {})
        )
        rows.append(
            Row(f"Canada {year}", ", ".join([*keys.values(), column]), published, ours, within, cause)
        )

    add(1951, "intrinsic_rates", "intrinsic_death_rate", 0.0088, 0.0001, _OTHER_SOURCES)
    add(1991, "intrinsic_rates", "intrinsic_death_rate", 0.0161, 0.0001)
    add(1991, "momentum", "stable", 0.72, 0.01, "No NRR near that year's 0.8 gives 0.72; a misprint.")
    for column, value, within in (("e0_female", 82.01, 0.02), ("e0_male", 76.91, 0.02), ("nrr", 0.74, 0.005)):
        add(2001, "intrinsic_rates", column, value, within)
    add(2001, "spe", "mean_age_childbearing", 29.02, 0.01)
    add(2001, "spe", "ratio", 1.06, 0.01)
    period = "The printed figure fits the UN's rates for 2005-2010."
    add(2006, "momentum", "total", 1.02, 0.01)
    add(2006, "momentum", "nonstable", 1.35, 0.01, period)
    add(2006, "momentum", "stable", 0.76, 0.01, period)
    for column, value in (("total", 0.99), ("nonstable", 1.24), ("stable", 0.81)):
        add(2011, "momentum", column, value, 0.01, "The paper's NRR is 0.81, and that of the data 0.785.")
    for model, values in {
        "observed": (0.746, 0.196, 0.0220),
        "current_fertility": (1.124, 0.255, 0.0219),
        "replacement_fertility": (1.014, 0.228, 0.0257),
    }.items():
        cause = _OTHER_SOURCES if model == "observed" else _CUT_AT_90
        add(2011, "ultimate_populations", "dependency_ratio", values[0], 0.01, cause, model=model)
        add(
            2011,
            "ultimate_populations",
            "very_old_share",
            values[1],
            0.005,
            cause * (model != "observed"),
            model=model,
        )
        add(2011, "ultimate_populations", "working_age_birth_rate", values[2], 0.0005, model=model)
    text = (
        "Edmonston, from the HMD and the HFD; the population of 2011 is Statistics Canada's. Momentum is "
        "of both sexes."
    )
    return Section("Two centuries of demographic change in Canada", text, rows)


def _provinces(data: Path) -> Section:
    tables = real(data, "provinces")
    ours = tables["spe"].merge(tables["intrinsic_rates"])
    within = {
        "e0_female": 0.45,
        "e0_male": 0.45,
        "nrr": 0.01,
        "mean_age_childbearing": 0.08,
        "generations": 0.04,
        "ratio": 0.01,
    }
    causes = {
        (
            "Prince Edward Island",
            "ratio",
        ): "The printed population is 3,785 too high; corrected, the ratio is 1.07."
    }
    rows = [
        Row(
            name,
            row["region"],
            row[name],
            cell(ours, name, region=row["region"], year=2001),
            tolerance,
            causes.get((row["region"], name), ""),
        )
        for name, tolerance in within.items()
        for row in printed("provinces_2001").eval("ratio = spe / population")[1:-1].to_dict("records")
    ]
    text = (
        "Edmonston's Tables 1 and B1, from Statistics Canada's tables 17-10-0005, 17-10-0006 and "
        "13-10-0418. The ratio is the printed SPE over the printed population."
    )
    return Section("The ten provinces in 2001", text, rows)


def _transition(data: Path) -> Section:
    tables = real(data, "wpp2008")
    ours = tables["intrinsic_rates"].merge(tables["transition"])
    misprint = "The printed GRR contradicts the NRR and the replacement GRR in its own row."
    rows = [
        Row(
            name,
            row["region"],
            row[name],
            cell(ours, name, region=row["region"]),
            tolerance,
            misprint * (name == "grr" and row["region"] in ("Nigeria", "France", "Sweden")),
        )
        for name, tolerance in (("grr", 0.001), ("nrr", 0.01))
        for row in printed("transition_table_1").to_dict("records")
    ]
    text = "Blue and Espenshade's Table 1, for 2005-2010, from the UN's 2008 revision."
    return Section("Sixteen countries across the demographic transition", text, rows)


def _census(data: Path) -> Section:
    adjusted, official = (
        real(data, name)["population"].query("year == 2021").groupby("region")["population"].sum()
        for name in ("census", "provinces")
    )
    rows = [
        Row("Population", region, official[region], size, 0.006 * official[region])
        for region, size in adjusted.items()
    ]
    text = (
        "The census of May 2021, adjusted by the all-age rates, beside the official estimate for 1 July, "
        "within 0.6%."
    )
    return Section("Undercoverage in the 2021 census", text, rows)
