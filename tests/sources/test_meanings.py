"""Every value's unit, date, sex and kind of age is stated, or marked as assumed."""

import numpy as np
import pytest
from support.files import read, values
from support.layouts import statcan, un

from popmomentum import InputError
from popmomentum.frames.observations import Trait, has_trait

ASSUMED = Trait.UNIT_ASSUMED | Trait.DATE_ASSUMED | Trait.SEX_ASSUMED | Trait.AGE_ASSUMED


def spans(rows):
    return {row.year: (row.begins, row.ends, row.value) for row in rows.itertuples()}


def test_defaults_are_marked_and_noted(tmp_path):
    rows, notes = read(tmp_path, "region,year,age,population\nA,2000,0+,5\n")
    assert rows["traits"].item() == ASSUMED
    assert "mid-year" in notes
    assert "both sexes" in notes


def test_what_is_stated_is_not_marked(tmp_path):
    table = "Women at 1 July, by age last birthday (thousands)\nregion,year,age,population\nA,2000,0+,5\n"
    rows, _ = read(tmp_path, table)
    assert (rows["traits"].item(), values(rows, "sex")) == (0, {"female": 5000})


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        (["2010-2014", "2015-2016"], {2010: (2010, 2015, 12), 2015: (2015, 2017, 30)}),
        (["2014-2015", "2015-2016"], {2014: (2014.5, 2015.5, 60), 2015: (2015.5, 2016.5, 60)}),
        (["1966-70", "1991-2000"], {1966: (1966, 1971, 12), 1991: (1991, 2001, 6)}),
        (["1991-1997", "1997-2001"], {1991: (1991.5, 1997.5, 10), 1997: (1997.5, 2001.5, 15)}),
        (["2015-2017", "2017/2019"], {2016: (2015, 2018, 20), 2018: (2017, 2020, 20)}),
    ],
)
def test_a_period_s_length_comes_from_its_neighbours(tmp_path, periods, expected):
    table = "region,year,age,deaths\n" + "".join(f"A,{each},0+,60\n" for each in periods)
    assert spans(read(tmp_path, table, "mortality")[0]) == expected


def test_two_years_alone_get_a_warning_that_says_how_to_settle_them(tmp_path):
    table = "region,year,age,deaths\nA,2015-2016,0+,60\n"
    assert "2015-2016 inclusive" in read(tmp_path, table, "mortality", kind="warning")[1]
    rows, _ = read(tmp_path, table, "mortality", labels={"year": {"2015-2016": "2015-2016 inclusive"}})
    assert spans(rows) == {2015: (2015, 2017, 30)}


def test_the_hmd_s_periods_include_both_ends(tmp_path):
    table = "A, Deaths (period 5x5)\tLast modified: 2020\n\nYear  Age  Female  Male  Total\n" + "".join(
        f"2015-2016  {age}  200.0  200.0  400.0\n" for age in ("0", "1-4", "5+")
    )
    assert set(read(tmp_path, table, "mortality")[0]["value"]) == {100}


def test_events_by_month_are_refused(tmp_path):
    with pytest.raises(InputError, match="a month or a quarter"):
        read(tmp_path, "region,date,age,deaths\nA,2000-01-01,0+,10\nA,2000-02-01,0+,12\n", "mortality")


@pytest.mark.parametrize(
    ("heading", "options"),
    [("{}", {"reference_date": "12-31"}), ("31.12.{}", {}), ("Population 31 Dec {}", {}), ("{}-12-31", {})],
)
def test_counts_at_the_ends_of_years_are_those_of_the_next_januaries(tmp_path, heading, options):
    table = f"region,age,{heading.format(2019)},{heading.format(2020)}\nA,0+,100,110\n"
    rows, _ = read(tmp_path, table, **options)
    assert spans(rows) == {2020: (2020, 2020, 100), 2021: (2021, 2021, 110)}
    assert has_trait(rows, Trait.JANUARY).all()


@pytest.mark.parametrize(("day", "expected"), [("12-31", 2022), ("05-11", 2021 + 131 / 366)])
def test_one_census_keeps_its_year_and_its_day(tmp_path, day, expected):
    rows, _ = read(tmp_path, "region,year,age,population\nA,2021,0+,5\n", reference_date=day)
    assert (rows["year"].item(), rows["begins"].item()) == (2021, pytest.approx(expected))


@pytest.mark.parametrize(
    ("role", "table"),
    [
        ("migration", "region,year,Net migration rate\nA,2000,-0.053"),
        ("undercoverage", "region,rate\nA,0.25"),
    ],
)
def test_a_doubtful_unit_gets_a_warning_that_names_per(tmp_path, role, table):
    assert "`per`" in read(tmp_path, table, role, kind="warning")[1]
    assert read(tmp_path, table, role, kind="warning", per=1000)[1] == ""


@pytest.mark.parametrize("seed", range(12))
def test_rates_are_the_same_in_any_unit_wherever_it_is_stated(tmp_path, seed):
    random = np.random.default_rng(seed)
    rates = random.uniform(0.001, 0.3, 4)
    per, unit = [(1000, "per 1,000"), (1e5, "per 100,000"), (100, "%"), (1e4, "pour 10 000")][seed % 4]
    title, heading, column = (unit * (seed // 4 == place) for place in range(3))
    rows = "".join(f"A;2000;{5 * n}-{5 * n + 4};{column};{rate * per}\n" for n, rate in enumerate(rates))
    table = f"Death rates {title}\nregion;year;age;unit;mx {heading}\n{rows}"
    assert list(read(tmp_path, table, "mortality")[0]["value"]) == pytest.approx(rates)


@pytest.mark.parametrize(
    ("table", "sexes"),
    [
        ("sex,age,births\nfemale,20-24,9", {"female"}),
        ("sex,age,asfr\ngirls,20-24,0.1", {"female"}),
        ("sex,age,population,births\nfemale,20-24,90,9\nmale,20-24,90,10", {"female", "male"}),
        ("sex,age,population,births\nfemale,20-24,90,9\nmale,20-24,90,", {"both"}),
        ("sex,age,asfr\nfemale,20-24,0.1", {"both"}),
        ("Births to women\nage,births\n20-24,9", {"both"}),
    ],
)
def test_a_birth_s_sex_is_the_child_s_unless_it_may_be_the_mother_s(tmp_path, table, sexes):
    rows, warnings = read(tmp_path, table, "fertility", kind="warning", region="A", year=2000)
    assert set(rows["sex"]) == sexes
    assert ("born to women" in warnings) == (sexes == {"both"} and "female" in table)


def test_ages_reached_in_the_year_become_ages_at_its_start(tmp_path):
    table = "freq,unit,sex,age,geo\\TIME_PERIOD\t2020\n" + "".join(
        f"A,NR,F,{age},NO\t{count} \n" for age, count in (("Y_LT1", 1), ("Y1", 2), ("Y_OPEN", 3))
    )
    rows, _ = read(tmp_path, table, "mortality", "estat_demo_mager.tsv")
    assert values(rows, "age", "width") == {(-1, 1): 1, (0, 1): 2, (1, 0): 3}
    assert has_trait(rows, Trait.AGE_AT_START).all()
    with pytest.raises(InputError, match="demo_other holds is not known"):
        read(tmp_path, table, "mortality", "estat_demo_other.tsv")


def test_a_life_table_that_stops_short_has_no_open_group(tmp_path):
    table = "age,qx,Lx\n0-83,0.5,7000\n84,0.1,48\n85,0.11,43\n"
    rows, _ = read(tmp_path, table, "mortality", region="A", year=2000)
    assert (set(rows["measure"]), list(rows["width"])) == ({"qx"}, [84, 1, 1])


def test_the_last_group_is_open_where_the_total_says_so(tmp_path):
    table = "year,Total,0-89,90-94,95+\n1990,100,97,3,..\n1991,100,96,3,..\n"
    rows, _ = read(tmp_path, table, region="A")
    assert values(rows[rows["age"] == 90], "year", "width") == {(1990, 0): 3, (1991, 5): 3}


def test_the_un_s_yearly_package_counts_on_31_december_and_its_five_yearly_one_at_mid_year(tmp_path):
    table = "country_code\tcountry\tage\t1950\t{}\n4\tA\t0+\t100\t110\n"
    assert list(read(tmp_path, table.format(1951), name="popF1.txt")[0]["begins"]) == [1951, 1952]
    assert list(read(tmp_path, table.format(1955), name="popF5.txt")[0]["begins"]) == [1950.5, 1955.5]


def test_the_un_s_long_package_tables_are_in_thousands(tmp_path):
    table = "country_code,name,year,age,popM,popF,pop\n4,A,2020,0+,1.5,2.5,4\n"
    assert values(read(tmp_path, table, name="popAge5dt.csv")[0], "sex") == {"male": 1500, "female": 2500}


@pytest.mark.parametrize("ratio", [1.05, 105])
def test_the_un_s_indicators_give_births_tfr_and_the_sex_ratio(tmp_path, ratio):
    table = un("TFR,Births,SRB", [(2.5, 600, ratio)], year="2010-2015").replace(".5,2.5", ",2.5")
    found = [
        read(tmp_path, table, role)[0]["value"].item()
        for role in ("fertility", "births", "sex_ratio_at_birth")
    ]
    assert found == pytest.approx([2.5, 120_000, 1.05])


def test_the_un_s_per_cents_are_refused_under_any_name(tmp_path):
    table = un("AgeGrpStart,AgeGrpSpan,PopMale,PopFemale", [(0, 5, 7.5, 7), (5, -1, 92.5, 93)])
    with pytest.raises(InputError, match="per cents"):
        read(tmp_path, table)


def test_a_pivot_s_measure_may_stand_in_its_header(tmp_path):
    table = (
        '"Components of change"\n"Table: 17-10-0151-01"\n\n"Components of growth","Births 7","Deaths 8"\n'
        '"Gender","Women+","Women+"\n"Age group","All ages","All ages"\n'
        '"Geography","2024 / 2025","2024 / 2025"\n,"Persons"\n"North","1,100","900"\n'
    )
    assert spans(read(tmp_path, table, "mortality")[0]) == {2024: (2024.5, 2025.5, 900)}


def test_an_unknown_dimension_of_statistics_canada_is_chosen_by_scenario(tmp_path):
    rows = [(2020, "Yukon", "0 years and over", kind, n) for n, kind in enumerate(("Single", "Married"), 1)]
    assert (
        read(tmp_path, statcan(["Age group", "Status of union"], rows), scenario="Married")[0]["value"].item()
        == 2
    )


def test_deaths_and_exposure_are_of_one_period(tmp_path):
    table = "region,year,age,deaths,exposure\nA,2010,0+,7,\nA,2010-2014,0+,50,500\n"
    rows, warnings = read(tmp_path, table, "mortality", kind="warning")
    assert values(rows.dropna(subset="value"), "measure") == {"deaths": 7}
    assert "not for the period of the deaths" in warnings


def test_age_groups_that_share_their_ends_count_everyone_once(tmp_path):
    rows, notes = read(tmp_path, "age,population\n0-1,1\n1-2,2\n2-3,3\n3-4,4\n4+,5\n", region="A", year=2000)
    assert (list(rows["width"]), rows["value"].sum()) == ([1, 1, 1, 1, 0], 15)
    assert "share their ends" in notes


def test_ages_across_a_pivot_s_last_row_are_those_on_1_july(tmp_path):
    table = (
        '"Estimates of deaths"\n"Table: 17-10-0006-01"\n\n"Reference period","2020 / 2021",\n'
        '"Geography","-1 year","0 years and over"\n"North","1","900"\n'
    )
    assert has_trait(read(tmp_path, table, "mortality")[0], Trait.AGE_AT_START).tolist() == [True, True]
