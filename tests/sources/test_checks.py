"""A reading is checked against what its file prints twice. All tables here are invented."""

from math import exp

import pytest
from support.files import read

from popmomentum.cli import main
from popmomentum.errors import InputError

GROUPS = ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44"]
RATES = [0.01, 0.05, 0.1, 0.1, 0.05, 0.01]  # five times their sum is 1.6
PLACE = {"region": "Orland", "year": 2011}


def inspect(tmp_path, capsys, table, role, *options, status=0):
    (tmp_path / "a.csv").write_text(table)
    words = [word for option in options for word in ("--option", option)]
    assert main(["inspect", str(tmp_path / "a.csv"), "--role", role, *words]) == status
    printed = capsys.readouterr()
    return printed.out + printed.err


def fertility_table(tfr, scale=1):
    rates = ",".join(f"{rate * scale:g}" for rate in RATES)
    return f"Fertility rates\n\nRegion,Year,{','.join(GROUPS)},TFR\nOrland,2011,{rates},{tfr}\n"


def life_table(*columns, scale=1):
    """A constant death rate of 0.02, so a life expectancy of 50 at every age."""
    lines = [f"age,{','.join(columns)}"]
    for age in range(101):
        lx = 1e5 * exp(-0.02 * age)
        cells = {"qx": (1 - exp(-0.02)) * scale, "lx": lx, "ex": 50}
        lines.append(",".join([str(age), *(f"{cells[name]:.6g}" for name in columns)]))
    return "\n".join(lines)


def test_inspect_lists_the_totals_that_confirm_a_reading(tmp_path, capsys):
    rows = {"North": (300, 400), "South": (500, 700), "Total": (800, 1100)}
    table = "region,year,age,Women,Men,Both sexes\n"
    for region, (women, men) in rows.items():
        for age, times in (("0-39", 3), ("40+", 2), ("Total", 5)):
            table += f"{region},2011,{age},{women * times},{men * times},{(women + men) * times}\n"
    shown = inspect(tmp_path, capsys, table, "population")
    for key in ("ages", "sexes", "regions"):
        assert f"confirmed: the {key} add up" in shown


def test_inspect_says_when_nothing_confirms_a_reading(tmp_path, capsys):
    shown = inspect(tmp_path, capsys, "region,year,age,population\nN,2011,0+,5\n", "population")
    assert "unchecked" in shown and "confirmed" not in shown


def test_ages_that_count_everyone_twice_are_refused_unless_the_layout_is_stated(tmp_path):
    table = "age,population\n0-39,6001\n40+,4003\nTotal,5002\n"
    with pytest.raises(InputError, match="add up to 10,004 for Orland, 2011, but the printed total is 5,002"):
        read(tmp_path, table, **PLACE)
    blocks = [{"values": "B2:B4", "age": {"column": "A"}}]
    assert "do not add up" in read(tmp_path, table, blocks=blocks, kind="warning", **PLACE)[1]


def test_a_download_of_some_ages_may_fall_short_of_its_total(tmp_path):
    rows, _ = read(tmp_path, "age,population\n15-19,601\n20-24,403\nTotal,9002\n", **PLACE)
    assert rows["value"].sum() == 1004


def test_sexes_that_miss_their_total_get_a_warning(tmp_path):
    table = "age,Women,Men,Both sexes\n0-39,5003,5101,10104\n40+,4007,3909,8916\n"
    _, warnings = read(tmp_path, table, kind="warning", **PLACE)
    assert "women and men add up to 18,020 for Orland, 2011, but both sexes are printed as 19,020" in warnings


def test_counts_in_rounded_thousands_agree_with_their_total(tmp_path):
    table = "age,Women,Men,Both sexes\n0-39,12,13,26\n40+,14,11,25\n"
    assert read(tmp_path, table, kind="warning", thousands=True, **PLACE)[1] == ""


def test_regions_that_miss_their_total_get_a_warning(tmp_path):
    table = "region,year,births\nNorth,2011,3001\nSouth,2011,4002\nTotal,2011,9005\n"
    _, warnings = read(tmp_path, table, "births", kind="warning")
    assert "line 4: the regions add up to 7,003" in warnings


@pytest.mark.parametrize("tfr", [1.6, 1600])
def test_rates_are_confirmed_by_a_printed_tfr(tmp_path, capsys, tfr):
    table = fertility_table(tfr).replace("TFR", "TFR per 1000 women" if tfr > 20 else "TFR")
    assert "confirmed: the rates give the printed TFR" in inspect(tmp_path, capsys, table, "fertility")


def test_rates_that_contradict_a_printed_tfr_are_refused_and_the_unit_that_fits_is_offered(tmp_path, capsys):
    shown = inspect(tmp_path, capsys, fertility_table(1.6, scale=10), "fertility", status=1)
    assert "a TFR of 16 for Orland, 2011, but it prints 1.6" in shown
    shown = inspect(tmp_path, capsys, fertility_table(1.6, scale=10_000), "fertility", status=1)
    assert "per: 10000" in shown and "confirmed: the rates give the printed TFR" in shown


def test_a_life_table_is_confirmed_by_its_columns_and_its_life_expectancy(tmp_path, capsys):
    table = life_table("qx", "lx")
    assert "confirmed: the life table's columns" in inspect(
        tmp_path, capsys, table, "mortality", "region=N", "year=2011"
    )
    # By age 100 they have lived 50 (1 - exp(-2)) = 43.2 years, and few survive to add more.
    table = life_table("qx", "ex").replace(",50", ",44")
    assert "confirmed: the life table gives" in inspect(
        tmp_path, capsys, table, "mortality", "region=N", "year=2011"
    )


@pytest.mark.parametrize(("other", "message"), [("lx", "years of life"), ("ex", "but it prints 50")])
def test_a_life_table_in_the_wrong_unit_is_refused(tmp_path, other, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, life_table("qx", other, scale=10), "mortality", **PLACE)


def test_rates_are_checked_against_the_counts_beside_them(tmp_path, capsys):
    table = "region,year,age,deaths,exposure,mx\nN,2011,0-39,20,10000,{}\nN,2011,40+,300,10000,{}\n"
    assert "confirmed: the rates are those" in inspect(
        tmp_path, capsys, table.format(0.002, 0.03), "mortality"
    )
    with pytest.raises(InputError, match="the rates imply 3,200 deaths for N, 2011, but it counts 320"):
        read(tmp_path, table.format(0.02, 0.3), "mortality")


def test_a_level_that_no_population_has_had_gets_a_warning(tmp_path):
    table = "age,asfr\n" + "".join(f"{age},{rate / 100}\n" for age, rate in zip(GROUPS, RATES, strict=True))
    assert "a TFR of 0.016" in read(tmp_path, table, "fertility", kind="warning", **PLACE)[1]


def test_no_entry_is_offered_that_fails_a_check(tmp_path, capsys):
    shown = inspect(
        tmp_path, capsys, "age,population\n0-39,6001\n40+,4003\nTotal,5002\n", "population", status=1
    )
    assert "No entry was found" in shown and "path:" not in shown
    assert "leave this open" in shown and "printed total is 5,002" in shown
    assert "{values: 'B2:B', measure: population, region: CHOOSE, year: CHOOSE, age: {column: A}}" in shown


def test_a_sheet_in_unknown_words_gets_a_block_to_finish(tmp_path, capsys):
    table = "Qqq zzz\n\nXx,Yy,2010,2011\nAa,young,510,512\nAa,old,490,495\nBb,young,210,211\nBb,old,190,191\n"
    shown = inspect(tmp_path, capsys, table, "population", status=1)
    assert "{values: 'C4:D7', year: {row: 3}, age: CHOOSE, region: CHOOSE, others: {Xx: {column: A}" in shown
    assert "4 | Aa | young | 510 | 512" in " ".join(shown.split())
