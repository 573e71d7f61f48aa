"""Projections and derived migrants beside the UN's own."""

from pathlib import Path

import pandas as pd

from popmomentum import analyze
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest
from published.datasets import REAL, default, real
from published.section import Row, Section
from published.sweden import counties

_WORKBOOK = "offices/un/WPP2019_POP_F01_1_TOTAL_POPULATION_BOTH_SEXES.xlsx"
_VARIANTS = {"zero migration": ("ZERO-MIGRATION", 0.002), "momentum": ("MOMENTUM", 0.001)}
_SIZEABLE = 5000  # net migrants a year


def section(data: Path) -> Section:
    variants = un_variants(data)
    text = (
        "Total population in 2100 under two variants of World Population Prospects 2019, from its "
        "own rates, with the config in [Projections](projection.md#the-uns-variants). "
    )
    for name, (_, tolerance) in _VARIANTS.items():
        errors = pd.Series([row.difference / row.published for row in variants if row.group == name])
        text += (
            f"{name.capitalize()}: {(errors <= tolerance).sum()} of {len(errors)} countries are within "
            f"{tolerance:.1%}; the median error is {errors.median():.3%} and the worst {errors.max():.2%}. "
        )
    return Section("", "\n\n".join([_outlook(), _derived(data), _trend(data), text.strip()]), variants)


def un_variants(data: Path) -> list[Row]:
    ours = real(data, "un_variants")["projection"].query("year == 2100")
    read = ingest(data, parse_dataset(REAL["un_variants"]), "population", Notes("codes"))
    names = {int(code): region for code, region in read[["code", "region"]].drop_duplicates().to_numpy()}
    cause = "The cause is not known."
    rows = []
    for name, (sheet, tolerance) in _VARIANTS.items():
        theirs = pd.read_excel(data / _WORKBOOK, sheet, header=16, engine="calamine")
        theirs = theirs[theirs["Type"] == "Country/Area"].set_index("Country code")["2100"]
        sizes = ours[ours["scenario"] == name].set_index("region")["population"]
        rows += [
            Row(name, names[code], 1000 * size, sizes[names[code]], 1000 * size * tolerance, cause)
            for code, size in theirs.items()
            if code in names  # the smallest countries have no ages
        ]
    return rows


def _outlook() -> str:
    world = default("world")
    theirs = world["population"].groupby(["year", "region"])["population"].sum()
    ours = world["projection"].query("scenario == 'outlook'").set_index(["year", "region"])["population"]
    lines = [
        "| Year | Median | 95th percentile | Furthest | The sum of the countries |",
        "|---|---|---|---|---|",
    ]
    for year in (2030, 2050, 2100):
        own, published = (each[year].drop("World") for each in (ours, theirs))
        errors = (own / published - 1).abs()
        lines.append(
            f"| {year} | {errors.median():.2%} | {errors.quantile(0.95):.2%} | {errors.max():.1%}, "
            f"{errors.idxmax()} | {own.sum() / published.sum() - 1:+.2%} |"
        )
    text = (
        "How far `world`'s scenario `outlook` lies from the UN's own projected populations. Its migrants are "
        "derived from those populations, so this is no independent test: it shows what rates for every tenth "
        "year, and departures as rates, leave unexplained."
    )
    return "\n".join([text, "", *lines])


def trend_errors(data: Path) -> pd.DataFrame:
    """Return how far the trend of 1976 to 1995 misses each county's life expectancies in 2015."""
    scenarios = {"trend": {"mortality": {"trend": {"from": 1976}}}}
    projection = {"base_year": 1995, "years": 20, "scenarios": scenarios}
    tables = analyze(**counties(data, 1976, 2015), intervals=False, projection=projection)
    projected, observed = (
        rows.query("year == 2015").set_index("region")[["e0_female", "e0_male"]]
        for rows in (tables["projection"].query("scenario == 'trend'"), tables["intrinsic_rates"])
    )
    return (projected - observed).abs()


def _trend(data: Path) -> str:
    errors = trend_errors(data)
    women, men = (
        f"{each.mean():.2f} years on average, and {each.max():.2f} at worst" for _, each in errors.items()
    )
    return (
        f"The trend of mortality in Sweden's {len(errors)} counties from 1976 to 1995, by Statistics "
        f"Sweden's deaths, misses women's life expectancy in 2015 by {women}. It misses men's by {men}."
    )


def _derived(data: Path) -> str:
    theirs = pd.read_csv(data / "wpp2024" / "migrationF5.txt", sep="\t")
    theirs = theirs.assign(women=100 * (theirs["2030-2035"] + theirs["2035-2040"])).groupby("country")[
        "women"
    ]
    ratios = {}
    for region, rows in (
        default("world")["migration"].query("year == 2030 and sex == 'female'").groupby("region")
    ):
        if region in theirs.groups and region != "World":
            women, worth = theirs.get_group(region).to_numpy(), rows["reproductive_value"].to_numpy()
            if 2 * abs(women.sum()) > _SIZEABLE:
                ratios[region] = (rows["migrants"].to_numpy() @ worth) / (women @ worth)
    found = pd.Series(ratios)
    return (
        "The effect on the SPE of `world`'s derived migrants in 2030 to 2040, over that of the UN's "
        f"migrants by age, is {found['Canada']:.2f} for Canada, {found['Germany']:.2f} for Germany and "
        f"{found['Japan']:.2f} for Japan. Of {len(found)} countries with a net flow of over "
        f"{_SIZEABLE // 2:,} women a year, {found.between(1 / 1.5, 1.5).sum()} are within a factor of 1.5."
    )
