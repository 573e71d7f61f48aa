"""The Human Mortality Database and the Human Fertility Database, by country or pooled."""

import re

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import read_year, whole_years
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Reader, Request
from popmomentum.sources.layouts.publishers.fixed import fix_layout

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
    "Life tables": "",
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


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how the databases' labels are read: a bare age is a single year, and a code is a country."""
    readers: dict[str, Reader] = {
        "year": lambda _, label: _year(label),
        "age": lambda _, label: read_age(label, 1),
        "region": lambda _, label: _region(label),
    }
    return Conventions("Human Mortality or Fertility Database", "hmd", readers=readers, decimal=".")


def table(sheet: Sheet, request: Request) -> Layout | None:
    headers = [index for index, row in enumerate(sheet.head[:6]) if {"Year", "Cohort"} & set(row[:2])]
    title = sheet.text_above(headers[0]) if headers else ""
    if sheet.delimiter != " " or "Last modified" not in title:
        return None
    names = sheet.head[headers[0]]
    content = re.search("|".join(_CONTENTS), title)
    if not content or {"Cohort", "ARDY"} & set(names) or re.search(r"\(cohort", title):
        raise NotASource(
            f"{sheet.title}: only the period files of population, deaths, exposure, death rates, life "
            "tables, births and fertility are read, by age in completed years."
        )
    measure = _CONTENTS[content[0]]
    common: Facts = {"times": 1, "per": 1, "marks": Mark.AGE_STATED}
    common |= {"day": 0.0, "traits": Trait.ADJUSTED} if measure == "population" else {}
    if names[0] not in ("PopName", "Code"):
        common |= _region(re.sub(r"^The |(, Total Population)?[, ]*$", "", title[: content.start()]))
    values: dict[int, Facts]
    if measure:
        columns = {"Female": "female", "Male": "male", "Total": "both", "ASFR": "both", "TFR": "both"}
        values = {
            n: {"measure": measure, "sex": columns[name]} for n, name in enumerate(names) if name in columns
        }
    else:
        sex = re.search(r"\), (Females|Males|Total)", title)
        common = merge_facts(common, {"sex": read_sex(sex[1])["sex"]} if sex else {})
        values = {n: {"measure": name} for n, name in enumerate(names) if name in ("mx", "lx", "Lx")}
    label_keys: dict[tuple[int, ...], str] = {
        (index,): _KEYS[name] for index, name in enumerate(names) if name in _KEYS
    }
    return fix_layout(build_conventions(sheet, request), headers[0], names, label_keys, values, common)


def _region(label: str) -> Facts:
    return {"region": _COUNTRIES.get(label, label), "code": label if label.isupper() else ""}


def _year(label: str) -> Facts:
    period = re.fullmatch(r"(\d{4})-(\d{4})", label)
    return (
        whole_years(int(period[1]), int(period[2])) if period and period[1] < period[2] else read_year(label)
    )
