"""Constructed files in the publishers' layouts. Their figures are invented."""

import gzip
import io
import zipfile

import numpy as np
from support.populations import hazard

AGES = range(0, 101, 5)
RATES = dict(zip(range(15, 50, 5), (10, 50, 100, 110, 50, 10, 1), strict=True))
_UN = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,"
    "Location,VarID,Variant,Time,MidPeriod"
)


def persons(age):
    return round(1e5 * np.exp(-((age / 72) ** 4)))


def statcan(dimensions, rows, scalar="units"):
    """A full table. A row is a period, a region, each dimension's member, and a value."""
    lines = [["REF_DATE", "GEO", "DGUID", *dimensions, "UOM", "UOM_ID", "SCALAR_FACTOR", "VALUE", "STATUS"]]
    for period, region, *members, value in rows:
        unavailable = isinstance(value, str)
        lines.append(
            [
                period,
                region,
                "",
                *members,
                "Persons",
                249,
                scalar,
                *(("", value) if unavailable else (value, "")),
            ]
        )
    return "\ufeff" + "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def statcan_age(age):
    return f"{age} to {age + 4} years" if age < 100 else "100 years and older"


def statcan_downloads():
    cells = [(sex, age) for sex in ("Men+", "Women+") for age in AGES]
    deaths = [
        ("2020/2021", "Canada", sex, statcan_age(age), round(persons(age) * hazard(age + 2)))
        for sex, age in cells
    ]
    deaths += [("2020/2021", "Canada", sex, "-1 year", 50) for sex in ("Men+", "Women+")]

    def migrants(*flows):
        return [
            ("2020/2021", "Canada", sex, flow, statcan_age(age), 100) for sex, age in cells for flow in flows
        ]

    tables = {
        "17100005": statcan(
            ["Gender", "Age group"],
            [(2020, "Canada", sex, statcan_age(age), persons(age)) for sex, age in cells],
        ),
        "17100006": statcan(["Gender", "Age group"], deaths),
        "13100418": statcan(
            ["Characteristics"],
            [
                (
                    2020,
                    "Canada, place of residence of mother",
                    f"Age-specific fertility rate, females {statcan_age(age)}",
                    rate,
                )
                for age, rate in RATES.items()
            ],
        ),
        "17100014": statcan(["Gender", "Type of migrant", "Age group"], migrants("Immigrants", "Emigrants")),
        "17100015": statcan(
            ["Gender", "Migrants", "Age group"], migrants("In-migrants", "Out-migrants", "Net-migration")
        ),
        "17100022": statcan(
            ["Geography, province of destination"],
            [
                (
                    "2020/2021",
                    f"{origin}, province of origin",
                    f"{destination}, province of destination",
                    moves,
                )
                for origin, destination, moves in (
                    ("Yukon", "Yukon", ".."),
                    ("Yukon", "Nunavut", 7),
                    ("Nunavut", "Yukon", 9),
                )
            ],
        ),
    }
    files = {}
    for number, text in tables.items():
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr(f"{number}.csv", text)
            archive.writestr(f"{number}_MetaData.csv", '"Cube Title"\n')
        files[f"{number}-eng.zip"] = stream.getvalue()
    return files


def un(columns, rows, variant="Medium", year=2020):
    lead = f"1,900,,,,1,1,World,0,World,2,{variant},{year},{year}.5"
    return f"{_UN},{columns}\n" + "".join(f"{lead},{','.join(map(str, row))}\n" for row in rows)


def un_age(age):
    return (f"{age}-{age + 4}", age, 5) if age < 100 else ("100+", 100, -1)


def un_downloads():
    ages = "AgeGrp,AgeGrpStart,AgeGrpSpan"
    alive = {age: 1e5 * np.exp(-((age / 85) ** 6)) for age in range(0, 106, 5)}
    lives = [
        (1, sex, *un_age(age), "", alive[age], 2.5 * (alive[age] + alive[age + 5]))
        for sex in ("Male", "Female", "Total")
        for age in AGES
    ]
    tables = {
        "PopulationByAge5GroupSex_Medium": un(
            f"{ages},PopMale,PopFemale,PopTotal", [(*un_age(age), *[persons(age) / 1000] * 3) for age in AGES]
        ),
        "Life_Table_Abridged_Medium_1950-2023": un(f"SexID,Sex,{ages},mx,lx,Lx", lives),
        "Fertility_by_Age5": un(
            f"{ages},ASFR,PASFR,Births", [(*un_age(age), rate, 1, 1) for age, rate in RATES.items()]
        ),
        "Demographic_Indicators_Medium": un("TFR,SRB,NetMigrations", [(1.655, 105.6, 1.5)]),
    }
    return {f"WPP2024_{name}.csv.gz": gzip.compress(text.encode()) for name, text in tables.items()}
