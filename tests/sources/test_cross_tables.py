import numpy as np
import pandas as pd
import pytest
from support.cross_tables import LAYOUTS, PERSONS
from support.files import read, values

from popmomentum import InputError

KEYS = ["region", "year", "sex", "age"]
WORDS = [
    (
        ["Region", "Year", "Sex", "Age"],
        ["Males", "Females"],
        ["Under 5 years", "5 to 9 years", "10 and over"],
    ),
    (
        ["Région", "Année", "Sexe", "Âge"],
        ["Hommes", "Femmes"],
        ["Moins de 5 ans", "5 à 9 ans", "10 ans ou plus"],
    ),
    (["Provincia", "Año", "Sexo", "Edad"], ["Varones", "Mujeres"], ["0 a 4", "De 5 a 9 años", "10 y más"]),
    (["UF", "Ano", "Sexo", "Idade"], ["Homens", "Mulheres"], ["0 a 4 anos", "5 a 9 anos", "10 anos ou mais"]),
    (
        ["Land", "Jahr", "Geschlecht", "Alter"],
        ["Männer", "Frauen"],
        ["unter 5", "5 bis unter 10", "10 und älter"],
    ),
    (
        ["Regione", "Anno", "Sesso", "Età"],
        ["Maschi", "Femmine"],
        ["fino a 4 anni", "5-9 anni", "10 anni e oltre"],
    ),
    (
        ["Regio", "Jaar", "Geslacht", "Leeftijd"],
        ["Mannen", "Vrouwen"],
        ["0 tot 5", "5 tot 10", "10 of ouder"],
    ),
    (["Län", "År", "Kön", "Ålder"], ["män", "kvinnor"], ["-4 år", "5-9 år", "10+ år"]),
    (["Alue", "Vuosi", "Sukupuoli", "Ikä"], ["Miehet", "Naiset"], ["0 - 4", "5 - 9", "10 ja yli"]),
]


def persons(rows):
    return values(rows, *KEYS, "width")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_office_s_layout_reads_with_no_option(tmp_path, layout):
    assert persons(read(tmp_path, LAYOUTS[layout])[0]) == pytest.approx(PERSONS)


def pivot(seed):
    """Each key goes down the side, across the top or into sections, in any language and unit."""
    random = np.random.default_rng(seed)
    names, sexes, ages = WORDS[seed % len(WORDS)]
    times, mark = random.choice([1, 1000]), random.choice([",", ";", "\t"])
    rows = [
        (r, y, sexes[s == "female"], ages[a // 5], count / times)
        for (r, y, s, a, _), count in PERSONS.items()
    ]
    table = pd.DataFrame(rows, columns=[*names, "value"])
    order, across = list(random.permutation(names)), random.integers(1, 4)
    section = order.pop() if across < 3 and random.random() < 0.4 else None
    top, side, sparse = order[:across], order[across:], random.random() < 0.5
    grid = table.pivot_table("value", [*filter(None, [section]), *side], top, sort=False)
    grid = grid.loc[sorted(grid.index, key=str), sorted(grid.columns, key=str)]
    heads = [each if across > 1 else (each,) for each in grid.columns]
    lines = [["Population" + " (thousands)" * int(times > 1)], []]
    for level, name in enumerate(top):
        shown = [
            not (sparse and n and heads[n - 1][: level + 1] == heads[n][: level + 1])
            for n in range(len(heads))
        ]
        corner = side if level == across - 1 else [*[""] * (len(side) - 1), name]
        lines.append(
            [*corner, *(each[level] if is_shown else "" for each, is_shown in zip(heads, shown, strict=True))]
        )
    above = ()
    for labels, counts in grid.iterrows():
        labels = labels if isinstance(labels, tuple) else (labels,)
        lines += [[labels[0]]] if section and labels[:1] != above[:1] else []
        shown = ["" if sparse and labels[: n + 1] == above[: n + 1] else x for n, x in enumerate(labels)]
        lines.append(
            [*shown[bool(section) :], *(f"{each:.4f}" if times > 1 else int(each) for each in counts)]
        )
        above = labels
    return "".join(mark.join(map(str, line)) + "\n" for line in lines)


@pytest.mark.parametrize("seed", range(45))
def test_any_pivot_in_any_language_and_unit_gives_the_same_population(tmp_path, seed):
    assert persons(read(tmp_path, pivot(seed))[0]) == pytest.approx(PERSONS), pivot(seed)


@pytest.mark.parametrize("layout", ["Danish staircase", "blank cells for as above"])
def test_sections_and_blanks_carry_over_from_one_block_to_the_next(tmp_path, monkeypatch, layout):
    monkeypatch.setattr("popmomentum.sources.formats.delimited._BLOCK_BYTES", 70)
    assert persons(read(tmp_path, LAYOUTS[layout])[0]) == PERSONS


def test_life_tables_side_by_side_are_read_by_their_symbols(tmp_path):
    table = (
        "Life table, Norway, 2017-2019\nAge,Men,,,Women,,\n,Dying,Deaths,Alive,Dying,Deaths,Alive\n"
        "x,qx,dx,lx,qx,dx,lx\n0,0.1,100,1000,0.2,200,1000\n1+,1,900,900,1,800,800\n"
    )
    rows, _ = read(tmp_path, table, "mortality")
    assert values(rows[rows["age"] == 1], "region", "year", "sex", "measure") == {
        ("Norway", 2018, sex, measure): value
        for sex, alive in (("male", 900), ("female", 800))
        for measure, value in (("qx", 1), ("lx", alive))
    }


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("region,age,2000,2001\nA,0+,1950,1960", {2000: 1950, 2001: 1960}),
        ("year,region,age,population\n2000,State,0+,2001", {2000: 2001}),
        (",region,year,age,population\n0,A,2000,0+,1\n1,A,2001,0+,2", {2000: 1, 2001: 2}),
        ("Table 2019. Population, 2021\nregion,age,population\nA,0+,5", {2021: 5}),
    ],
)
def test_data_that_look_like_headings_are_data(tmp_path, table, expected):
    assert values(read(tmp_path, table)[0], "year") == expected


def test_a_table_may_have_one_column(tmp_path):
    assert list(read(tmp_path, "rate\n0.03\n", "undercoverage")[0]["value"]) == [0.03]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Deaths by age\nregion,year,age,male,female\nA,2000,0+,1,2", "by its title it holds deaths"),
        ("Population, per cent\nregion,year,age,male\nA,2000,0+,100", "per cents or rates, not counts"),
        ("region,year,Age of father,population\nA,2000,20-24,1\nA,2000,25-29,1", "no column for the age"),
        ("region,year,sex,age,population\nA,2000,f,0-4,1\nB,2000,f,0-4,3\n,2000,f,5+,3", "region is blank"),
        ("region,year,sex,age,population\nA,2000,1,0+,1", "is not a sex"),
        ("region,year,age,population\nA,2000,A20,1", "is not an age group"),
        ("region,date,age,population\nA,01/07/2021,0+,1", "is not a year, a period or a date"),
    ],
)
def test_a_table_that_could_mean_something_else_is_refused(tmp_path, table, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, table)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Citizenship: Foreign\nregion,year,age,population\nA,2000,0+,15", '"Citizenship" (Foreign)'),
        (
            "region,year,age,basis,population\nA,2000,0+,de jure,15\nA,2001,0+,de facto,16",
            "de jure, de facto",
        ),
        ("region,year,age,Urban population\nA,2000,0+,15", "urban"),
        ("region,year,age,population\nA,2000,0+,15\n\nNote: figures in thousands", "`thousands`"),
        ("region,year,age,unit,population\nA,2000,0+,lakh,15", 'unit "lakh" is not known'),
        ("region,year,age,population\nA,2000,0-49,70.5\nA,2000,50+,29.5", "per cents cannot be used"),
    ],
)
def test_what_could_change_a_value_s_meaning_is_named_in_a_warning(tmp_path, table, named):
    assert named in read(tmp_path, table, kind="warning")[1]


def test_the_day_of_a_download_does_not_date_its_counts(tmp_path):
    table = "Population\nCopyright [from the office on 3 May 2024]\ndate :,2021\n\nAge,Alby,Borna\n0+,1,2\n"
    assert set(read(tmp_path, table)[0]["begins"]) == {2021.5}


def test_rates_beside_counts_are_not_counts(tmp_path):
    table = (
        "By region,year,age,metric,deaths\nA,2019,0+,Number,500\nA,2019,0+,Rate,120\nA,2019,0+,Percent,1\n"
    )
    assert values(read(tmp_path, table, "mortality")[0], "region") == {"A": 500}
