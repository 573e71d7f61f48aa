"""One invented population, laid out in the manners of many offices."""

from itertools import product

REGIONS, YEARS, SEXES = ("Alby", "Borna"), (2019, 2020), ("male", "female")
AGES = ((0, 5), (5, 5), (10, 0))
PERSONS = {
    (region, year, sex, *age): 1203 + 37 * number
    for number, (region, year, sex, age) in enumerate(product(REGIONS, YEARS, SEXES, AGES))
}
EN = ("0-4", "5-9", "10+")


def n(region, year, sex=None, age=None):
    """A count, or a total over what is not given. Sexes and ages go by their positions."""
    sexes, ages = SEXES if sex is None else [SEXES[sex]], AGES if age is None else [AGES[age]]
    return sum(PERSONS[region, year, each, *group] for each in sexes for group in ages)


def lines(*rows, mark=","):
    return "".join(f"{row if isinstance(row, str) else mark.join(map(str, row))}\n" for row in rows)


def long(header, row, mark=",", above=(), below=()):
    cells = product(REGIONS, YEARS, range(2), range(3))
    return lines(*above, header, *([*row(*each), n(*each)] for each in cells), *below, mark=mark)


def spaced(count, mark):
    return f"{count:,}".replace(",", mark)


RY = list(product(REGIONS, YEARS))
SA = list(product(range(2), range(3)))
LAYOUTS = {
    "Dutch, with upper ages left out of their groups": long(
        ['"Geslacht"', '"Leeftijd"', '"Perioden"', '"Regio\'s"', '"Bevolking op 1 januari (aantal)"'],
        lambda r, y, s, a: [
            ("Mannen", "Vrouwen")[s],
            ("0 tot 5 jaar", "5 tot 10 jaar", "10 jaar of ouder")[a],
            y,
            r,
        ],
        ";",
        below=['"Bron: CBS"'],
    ),
    "German flat file": long(
        "Statistik_Code;Zeit_Label;Zeit;1_Merkmal_Label;1_Auspraegung_Code;1_Auspraegung_Label;2_Merkmal_Label;"
        "2_Auspraegung_Code;2_Auspraegung_Label;3_Merkmal_Label;3_Auspraegung_Label;Bevoelkerungsstand__Anzahl",
        lambda r, y, s, a: [
            *(12411, "Stichtag", f"30.06.{y}", "Kreise", REGIONS.index(r) + 1001, r, "Geschlecht"),
            *(("GESM", "GESW")[s], ("männlich", "weiblich")[s], "Altersgruppen"),
            ("unter 5 Jahre", "5 bis unter 10 Jahre", "10 Jahre und mehr")[a],
        ],
        ";",
    ),
    "Italian SDMX": long(
        "ITTER107,Territorio,TIPO_DATO15,Tipo di indicatore,"
        "SEXISTAT1,Sesso,ETA1,Età,STATCIV2,Stato civile,TIME,Value",
        lambda r, y, s, a: [
            *(
                f"IT{REGIONS.index(r)}",
                r,
                "JAN",
                "popolazione al 1º gennaio",
                s + 1,
                ("maschi", "femmine")[s],
            ),
            *(("Y0-4", "Y5-9", "Y_GE10")[a], ("0-4 anni", "5-9 anni", "10 anni e più")[a], 99, "totale", y),
        ],
    ),
    "Spanish, with Total for its values": long(
        "Provincias;Edad (grupos quinquenales);Sexo;Periodo;Total",
        lambda r, y, s, a: [
            r,
            ("De 0 a 4 años", "De 5 a 9 años", "10 y más años")[a],
            "HM"[s],
            f"1 de julio de {y}",
        ],
        ";",
    ),
    "SDMX in thousands": lines(
        "REF_AREA,SEX,AGE,TIME_PERIOD,UNIT_MULT,OBS_VALUE,OBS_STATUS",
        *(
            [r, "MF"[s], ("Y0T4", "Y5T9", "Y_GE10")[a], y, 3, n(r, y, s, a) / 1000, "A"]
            for r, y in RY
            for s, a in SA
        ),
    ),
    "Norwegian, with the measure and year in one heading": lines(
        '"07459: Befolkning, etter region, kjønn, alder, statistikkvariabel og år"',
        "",
        "region;kjønn;alder;Personer 2019;Personer 2020",
        *(
            [
                r,
                ("Menn", "Kvinner")[s],
                ("0-4 år", "5-9 år", "10 år eller eldre")[a],
                *(n(r, y, s, a) for y in YEARS),
            ]
            for r in REGIONS
            for s, a in SA
        ),
        mark=";",
    ),
    "Danish staircase": lines(
        "Folketal efter område, køn, alder og tid".replace(",", ""),
        "",
        " ; ; ;2019;2020",
        *(
            row
            for r in REGIONS
            for row in (
                r,
                *(
                    each
                    for s in range(2)
                    for each in (
                        f" ;{('Mænd', 'Kvinder')[s]}",
                        *([" ", " ", f"{EN[a]} år", *(n(r, y, s, a) for y in YEARS)] for a in range(3)),
                    )
                ),
            )
        ),
        mark=";",
    ),
    "sections within sections, in one column": lines(
        "Población por provincia y sexo",
        ";2019;2020",
        *(
            row
            for r in REGIONS
            for row in (
                f"{r};;",
                *(
                    each
                    for s, name in ((None, "Total"), (0, "Hombres"), (1, "Mujeres"))
                    for each in (
                        f"  {name};;",
                        *(
                            [f"    {EN[a]} años", *(spaced(n(r, y, s, a), " ") for y in YEARS)]
                            for a in range(3)
                        ),
                    )
                ),
            )
        ),
        mark=";",
    ),
    "sections that carry their totals": lines(
        "Population by age and sex",
        ",Alby,,Borna,",
        "Age,2019,2020,2019,2020",
        *(
            [("Males", "Females")[s] if a is None else EN[a], *(n(r, y, s, a) for r, y in RY)]
            for s in range(2)
            for a in (None, 0, 1, 2)
        ),
    ),
    "regions among the ages": lines(
        "Age,2019,,2020,",
        ",Men,Women,Men,Women",
        *(
            [r if a is None else EN[a], *(n(r, y, s, a) for y in YEARS for s in range(2))]
            for r in REGIONS
            for a in (None, 0, 1, 2)
        ),
    ),
    "blank cells for as above": long(
        "Region,Year,Sex,Age,Population",
        lambda r, y, s, a: [r * (y == 2019 and not s + a), str(y) * (not s + a), SEXES[s] * (not a), EN[a]],
    ),
    "Portuguese, under four rows of headings": lines(
        '"Tabela 9514 - População residente, por sexo e idade"',
        '"Variável - População residente (Pessoas)"',
        "Município;Ano x Sexo x Grupo de idade",
        ["Município", *(y if not s + a else "" for y in YEARS for s, a in SA)],
        ["Município", *(("Homens", "Mulheres")[s] * (not a) for y in YEARS for s, a in SA)],
        ["Município", *(("0 a 4 anos", "5 a 9 anos", "10 anos ou mais")[a] for y in YEARS for s, a in SA)],
        *([r, *(n(r, y, s, a) for y in YEARS for s, a in SA)] for r in REGIONS),
        '"Fonte: Censo"',
        mark=";",
    ),
    "codes for headings": lines(
        ["name", "year", *(f"{'mf'[s]}_{('0_4', '5_9', '10_plus')[a]}" for s, a in SA)],
        *([r, y, *(n(r, y, s, a) for s, a in SA)] for r, y in RY),
    ),
    "sentences for headings": lines(
        [
            "Geographic Area Name",
            "Year",
            *(
                f"Estimate!!{SEXES[s]}!!{('Under 5 years', '5 to 9 years', '10 years and over')[a]}"
                for s, a in SA
            ),
            "Margin of Error!!male!!Under 5 years",
        ],
        *([r, y, *(n(r, y, s, a) for s, a in SA), 99] for r, y in RY),
    ),
    "series that join age and sex": lines(
        "Country Name,Country Code,Indicator Name,2019 [YR2019],2020 [YR2020]",
        *(
            [
                r,
                r[:3].upper(),
                f'"Population ages {("00-04", "05-09", "10 and above")[a]}, {SEXES[s]}{unit}"',
                *(n(r, y, s, a) if not unit else 3.5 for y in YEARS),
            ]
            for r in REGIONS
            for s, a in SA
            for unit in ("", f" (% of {SEXES[s]} population)")
        ),
    ),
    "a table for each year, one under another": lines(
        *(
            row
            for y in YEARS
            for row in (
                f"Table {y - 2018}. Population at 30 June {y}",
                "",
                ["Region", "Age", *(SEXES if y == 2019 else SEXES[::-1])],
                *(
                    [r, EN[a], *(n(r, y, s, a) for s in ((0, 1) if y == 2019 else (1, 0)))]
                    for r in REGIONS
                    for a in range(3)
                ),
                "",
            )
        )
    ),
    "a block for each region, under captions": lines(
        *(
            row
            for r, s in product(REGIONS, range(2))
            for row in (
                f"Region: {r}",
                f"Sex: {SEXES[s]}",
                "",
                "Age,2019,2020",
                *([EN[a], *(n(r, y, s, a) for y in YEARS)] for a in range(3)),
                "",
            )
        )
    ),
    "numbers beside per cents": lines(
        "Region,Year,Age,Males,,Females,,Sex ratio",
        ",,,Number,%,Number,%,",
        *([r, y, EN[a], n(r, y, 0, a), 33.3, n(r, y, 1, a), 33.3, 97] for r, y in RY for a in range(3)),
    ),
    "French, in thousands": lines(
        "Estimation de population par département (en milliers)",
        "Départements;;Année;Hommes;;;;Femmes;;;".replace("Départements", "Département"),
        ";;;" + ";".join(["0 à 4 ans", "5 à 9 ans", "10 ans et plus", "Total"] * 2),
        *(
            [
                f"0{REGIONS.index(r) + 1}",
                r,
                y,
                *(
                    str(n(r, y, s, a) / 1000).replace(".", ",") + "0"
                    for s in range(2)
                    for a in (0, 1, 2, None)
                ),
            ]
            for r, y in RY
        ),
        mark=";",
    ),
    "years down the side, with no heading": lines(
        ",,Alby,,,Borna,,",
        ["", "", *EN, *EN],
        *(
            [y, ("Miehet", "Naiset")[s], *(n(r, y, s, a) for r in REGIONS for a in range(3))]
            for y in YEARS
            for s in range(2)
        ),
    ),
    "a breakdown with its total": lines(
        "region,year,sex,age,citizenship,population",
        *(
            [r, y, SEXES[s], EN[a], name, count]
            for r, y in RY
            for s, a in SA
            for name, count in (
                ("Foreign", 3),
                ("All citizenships", n(r, y, s, a)),
                ("National", n(r, y, s, a) - 3),
            )
        ),
    ),
    "sexes side by side, each with its ages": lines(
        ",,Males,,,Females,",
        "Region,Year,Age,Population,,Age,Population",
        *([r, y, EN[a], n(r, y, 0, a), "", EN[a], n(r, y, 1, a)] for r, y in RY for a in range(3)),
    ),
    "footnote marks and codes in brackets": long(
        "Region,Year,Sex¹,Age (years),Population [note 1]",
        lambda r, y, s, a: [f"{r} [{REGIONS.index(r) + 35}]", f"{y} (p)", f"{SEXES[s]}*", f"{EN[a]} (a)"],
        below=["", "1,Sex as it was reported in the year 2019."],
    ),
}
