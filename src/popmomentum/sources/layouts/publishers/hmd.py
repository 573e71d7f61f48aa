"""The Human Mortality Database and the Human Fertility Database, by country or pooled."""

import re

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import read_year, whole_years
from popmomentum.sources.labels.facts import Facts, Mark
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Reader, Request
from popmomentum.sources.layouts.publishers.fixed import LabelKeys, fix_layout

# Pooled files have codes where the others have names, and the two must join.
_NAMES = """
AUS=Australia; AUT=Austria; BEL=Belgium; BGR=Bulgaria; BLR=Belarus; CAN=Canada; CHE=Switzerland;
CHL=Chile; CZE=Czechia; DEUTE=East Germany; DEUTNP=Germany; DEUTW=West Germany; DNK=Denmark; ESP=Spain;
EST=Estonia; FIN=Finland; FRACNP=France, Civilian Population; FRATNP=France; GBR_NIR=Northern Ireland;
GBR_NP=United Kingdom; GBR_SCO=Scotland; GBRCENW=England and Wales, Civilian Population;
GBRTENW=England and Wales; GRC=Greece; HKG=Hong Kong; HRV=Croatia; HUN=Hungary; IRL=Ireland; ISL=Iceland;
ISR=Israel; ITA=Italy; JPN=Japan; KOR=Republic of Korea; LTU=Lithuania; LUX=Luxembourg; LVA=Latvia;
NLD=Netherlands; NOR=Norway; NZL_MA=New Zealand -- Maori; NZL_NM=New Zealand -- Non-Maori;
NZL_NP=New Zealand; POL=Poland; PRT=Portugal; RUS=Russia; SVK=Slovakia; SVN=Slovenia; SWE=Sweden;
TWN=Taiwan; UKR=Ukraine; USA=United States of America; U.S.A.=United States of America;
"""
_COUNTRIES = dict(re.findall(r"(\S+)=(.+?);", _NAMES))
_CONTENTS = {
    "Life tables": "",  # their columns name the measures
    "Population size": "population",
    "Death rates": "mx",
    "Deaths": "deaths",
    "Exposure to risk": "exposure",
    "Live births": "births",
    "Births": "births",
    "Period fertility rates": "asfr",
    "Period total fertility": "tfr",
}
_KEYS = {"Year": "year", "Age": "age", "PopName": "region", "Code": "region"}
_SEXES = {"Female": "female", "Male": "male", "Total": "both", "ASFR": "both", "TFR": "both"}  # by heading
_LIFE_TABLE_COLUMNS = ("mx", "lx", "Lx")


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how the databases' labels are read: a bare age is a single year, and a code is a country."""
    readers: dict[str, Reader] = {
        "year": lambda _, label: _read_year(label),
        "age": lambda _, label: read_age(label, 1),
        "region": lambda _, label: _read_region(label),
    }
    return Conventions("Human Mortality or Fertility Database", "hmd", readers=readers, decimal=".")


def find_layout(sheet: Sheet, request: Request) -> Layout | None:
    """Return the layout of one of the databases' files, or None if the sheet is none."""
    header = next(
        (number for number, row in enumerate(sheet.head[:6]) if {"Year", "Cohort"} & set(row[:2])), 0
    )
    title = sheet.text_above(header)
    if sheet.delimiter != " " or "Last modified" not in title:
        return None
    names = sheet.head[header]
    content = re.search("|".join(_CONTENTS), title)
    if not content or {"Cohort", "ARDY"} & set(names) or "(cohort" in title:
        raise NotASource(
            f"{sheet.title}: only the period files of population, deaths, exposure, death rates, life "
            "tables, births and fertility are read, by age in completed years."
        )
    measure = _CONTENTS[content[0]]
    common: Facts = {"times": 1, "per": 1, "marks": Mark.AGE_STATED}
    if measure == "population":
        common |= {"day": 0.0, "traits": Trait.ADJUSTED}
    if _KEYS.get(names[0]) != "region":
        common |= _read_region(re.sub(r"^The |(, Total Population)?[, ]*$", "", title[: content.start()]))
    if not measure and (sex := re.search(r"\), (Females|Males|Total)", title)):
        common["sex"] = read_sex(sex[1])["sex"]
    label_keys: LabelKeys = {(column,): _KEYS[name] for column, name in enumerate(names) if name in _KEYS}
    values = _find_values(names, measure)
    return fix_layout(build_conventions(sheet, request), header, names, label_keys, values, common)


def _find_values(names: list[str], measure: str) -> dict[int, Facts]:
    """Return the columns of values: one for each sex or, where no measure is given, a life table's."""
    if not measure:
        return {column: {"measure": name} for column, name in enumerate(names) if name in _LIFE_TABLE_COLUMNS}
    return {
        column: {"measure": measure, "sex": _SEXES[name]}
        for column, name in enumerate(names)
        if name in _SEXES
    }


def _read_region(label: str) -> Facts:
    return {"region": _COUNTRIES.get(label, label), "code": label if label.isupper() else ""}


def _read_year(label: str) -> Facts:
    """Return the facts of a year, or of a period, which includes both its ends."""
    period = re.fullmatch(r"(\d{4})-(\d{4})", label)
    if period and period[1] < period[2]:
        return whole_years(int(period[1]), int(period[2]))
    return read_year(label)
