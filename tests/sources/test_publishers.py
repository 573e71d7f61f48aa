"""Layouts for which no real file is at hand, built from their publishers' descriptions."""

import pytest
from support.files import read, values
from support.layouts import statcan, statcan_downloads, un

from popmomentum import InputError
from popmomentum.frames.observations import Trait, has_trait

SCENARIOS = statcan(
    ["Projection scenario", "Sex", "Age group"],
    [
        (2030, "Canada", f"Projection scenario {name}", "Females", age, size)
        for name, size in (("M1: medium-growth", 1.5), ("HG: high-growth", 2.5))
        for age in ("0 to 64 years", "65 years and over")
    ],
    scalar="thousands ",
)


def test_a_projection_needs_a_scenario_and_honours_its_scalar_factor(tmp_path):
    with pytest.raises(InputError, match=r"set `scenario` to one of these: .*HG"):
        read(tmp_path, SCENARIOS)
    rows, _ = read(tmp_path, SCENARIOS, scenario="M1")
    assert values(rows, "age") == {0: 1500, 65: 1500}
    assert has_trait(rows, Trait.PROJECTED).all()


def test_a_life_table_s_margins_of_error_are_not_taken_for_its_columns(tmp_path):
    elements = {
        "Number of survivors at age x (lx)": 100000,
        "Death probability between age x and x+1 (qx)": 0.004,
        "Margin of error of the death probability (m.e.(qx))": 0.0002,
        "Number of life years lived between age x and x+1 (Lx)": 99600,
        "Life expectancy (in years) at age x (ex)": 84,
    }
    table = statcan(
        ["Age group", "Sex", "Element"],
        [(2021, "Ontario", "0 years", "Males", *each) for each in elements.items()],
    )
    assert values(read(tmp_path, table, "mortality")[0], "measure") == {
        "lx": 100000,
        "qx": 0.004,
        "Lx": 99600,
    }


@pytest.mark.parametrize("symbol", ["..", "x", "F"])
def test_a_status_symbol_means_unavailable(tmp_path, symbol):
    rows, _ = read(
        tmp_path, statcan(["Sex", "Age group"], [(2020, "Yukon", "Males", "0 years and over", symbol)])
    )
    assert rows["value"].isna().tolist() == [True]


def test_a_french_full_table_joins_the_english_regions(tmp_path):
    table = (
        '"PÉRIODE DE RÉFÉRENCE";"GÉO";"DGUID";"Caractéristiques";"UNITÉ DE MESURE";"FACTEUR '
        'SCALAIRE";"VALEUR";"STATUS"\n"2020";"Québec, lieu de résidence de la mère";"";"Taux de fécondité '
        'par âge, femmes de 20 à 24 ans";"Taux";"unités";"33.5";""\n'
    )
    assert values(read(tmp_path, table, "fertility")[0], "region", "age", "width") == {
        ("Quebec", 20, 5): 0.0335
    }


def test_a_french_pivot(tmp_path):
    table = (
        '"Estimations de la population au 1er juillet 1 2"\n"Tableau : 17-10-0005-01"\n\n'
        '"Géographie";"Nouvelle-Écosse 3";;;\n"Genre";"Hommes+";;"Femmes+";\n"Groupe d\'âge '
        '4";"2021";"2022";"2021";"2022"\n;"Personnes";;;\n"0 à 64 ans";"1 001";"1 002p";"1 003";"1 004"\n'
        '"65 ans et plus";"5";"6";"7";".."\n"Âge médian";"41,2";"41,3";"43,0";"43,1"\n\nRenvois :\n1;"Une '
        'note"\n'
    )
    rows, _ = read(tmp_path, table)
    assert set(rows["region"]) == {"Nova Scotia"}
    assert values(rows[rows["age"] == 0], "year", "sex") == {
        (2021, "male"): 1001, (2022, "male"): 1002, (2021, "female"): 1003, (2022, "female"): 1004
    }  # fmt: skip


def test_a_census_full_table_is_not_marked_as_adjusted(tmp_path):
    table = (
        "REF_DATE,GEO,DGUID,Age (in single years) (128),Coordinate,Gender (3):Total - "
        "Gender[1],Symbol,Gender (3):Men+[2],Symbol,Gender (3):Women+[3],Symbol\n2021,Yukon,x,Under 1 "
        "year,1.1,420,,215,,205,\n"
    )
    rows, _ = read(tmp_path, table)
    assert values(rows, "sex") == {"female": 205, "male": 215}
    assert not has_trait(rows, Trait.ADJUSTED).any()


def test_a_pooled_hmd_file_in_five_year_groups(tmp_path):
    lines = "".join(
        f"{code}   2000   {age}   10.5   20.5   31.0\n"
        for code in ("SWE", "FRATNP")
        for age in ("0", "1-4", "5+")
    )
    table = (
        f"Deaths (period 5x1) \tLast modified: 1 Jan 2025\n\nPopName  Year  Age  Female  Male  Total\n{lines}"
    )
    found = values(read(tmp_path, table, "mortality")[0], "region", "measure", "sex", "age", "width")
    assert len(found) == 12
    assert found["France", "deaths", "male", 1, 4] == 20.5


def test_a_cohort_life_table_is_refused(tmp_path):
    table = (
        "Sweden, Life tables (cohort 1x1), Females\tLast modified: 2020\n\nYear  Age  mx  lx  Lx\n"
        + "1900  0  0.1  100000  93000\n" * 4
    )
    with pytest.raises(InputError, match="only the period files"):
        read(tmp_path, table, "mortality")


def test_the_un_s_csv_is_in_thousands_and_only_its_medium_variant_is_read(tmp_path):
    columns = "AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    high = un(columns, [("0+", 0, -1, 9, 9, 18)], "High", 2030).partition("\n")[2]
    rows, _ = read(
        tmp_path, un(columns, [("0+", 0, -1, 1.5, 2.5, 4)], year=2030) + high, name="WPP2024_Population.csv"
    )
    assert values(rows, "sex", "width") == {("female", 0): 2500, ("male", 0): 1500}
    assert has_trait(rows, Trait.PROJECTED).all()


def test_eurostat_s_open_group_starts_where_each_country_s_ages_end(tmp_path):
    cells = {
        "Y_LT1": "10 \t11 p",
        "Y1": "20 \t21 ",
        "Y2": ": \t31 ",
        "Y_OPEN": "70 b\t41 ",
        "UNK": "0 \t: ",
        "TOTAL": "100 \t104 ",
    }
    table = "freq,unit,age,sex,geo\\TIME_PERIOD\t2000 \t2001 \n" + "".join(
        f"A,NR,{age},F,NO\t{row}\n" for age, row in cells.items()
    )
    rows, _ = read(tmp_path, table, name="estat_demo_pjan.tsv")
    known = values(rows[rows["age"] >= 0], "year", "age", "width")
    assert (known[2000, 2, 0], known[2001, 2, 1], known[2001, 3, 0], len(known)) == (70, 31, 41, 7)
    assert has_trait(rows, Trait.JANUARY).all()


def test_eurostat_s_sdmx_csv_keeps_one_definition_of_age(tmp_path):
    table = "DATAFLOW,LAST UPDATE,freq,unit,age,agedef,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
        f"ESTAT:DEMO_FRATE(1.0),01/01/25 23:00:00,A,NR,{age},{kind},FR,2020,{rate},p\n"
        for age, kind, rate in (("Y25", "COMPLET", 0.08), ("Y25", "REACH", 0.07), ("TOTAL", "COMPLET", 1.8))
    )
    assert values(read(tmp_path, table, "fertility")[0], "measure", "age") == {("asfr", 25): 0.08}


def test_eurostat_s_life_table(tmp_path):
    table = "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2020 \n" + "".join(
        f"A,{code},M,Y_GE95,DE\t{value} \n"
        for code, value in (("DEATHRATE", 0.4), ("PYLIVED", 9000), ("LIFEXP", 2.5))
    )
    assert values(read(tmp_path, table, "mortality")[0], "measure") == {"mx": 0.4, "Lx": 9000}


@pytest.mark.parametrize(
    "text",
    [
        "My copy\n\ncountry_code\tname\tage\t2020\n124\tCanada\t0+\t1.5\n",
        "Age\tName\tCountry Code\t2020\n0+\tCanada\t124\t1.5\n",
    ],
)
def test_a_un_table_keeps_its_unit_and_sex_under_a_title_or_other_headings(tmp_path, text):
    assert values(read(tmp_path, text, name="popF.txt")[0], "sex") == {"female": 1500}


def test_a_rearranged_publisher_s_file_keeps_its_unit_or_is_refused(tmp_path):
    rows, _ = read(tmp_path, "GEO,Year,Sex,Age,SCALAR_FACTOR,VALUE\nCanada,2020,Females,0+,thousands,1.5\n")
    assert values(rows, "sex") == {"female": 1500}
    with pytest.raises(InputError, match="LocID is from the UN, but the layout is not"):
        read(tmp_path, "LocID,Location,Year,Age,PopFemale\n124,Canada,2020,0+,1.5\n")


def test_statistics_canada_s_full_table_of_moves(tmp_path):
    rows, _ = read(tmp_path, statcan_downloads()["17100022-eng.zip"], "migration", "17100022-eng.zip")
    moves = values(rows[rows["direction"] == "out"], "region", "partner")
    assert moves == {("Yukon", "Nunavut"): 7, ("Nunavut", "Yukon"): 9}
