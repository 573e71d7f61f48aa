import pytest
from support.files import read, values

from popmomentum import InputError

MARITAL = "region,year,age,marital status,civ,population\n" + "".join(
    f"A,2000,{age},{status},{status[0]},{count}\n"
    for age, counts in (("0-14", (50, 0)), ("15+", (300, 400)))
    for status, count in zip(("single", "married"), counts, strict=True)
)


def test_a_column_in_which_rows_differ_is_named_with_its_values_and_options(tmp_path):
    with pytest.raises(InputError, match=r'"marital status" \(single, married\).*`where.*`sum_over'):
        read(tmp_path, MARITAL)


def test_parts_that_happen_to_be_equal_are_not_counted_once(tmp_path):
    with pytest.raises(InputError, match='"race"'):
        read(tmp_path, "region,year,age,race,population\nA,2000,0+,1,5\nA,2000,0+,2,5\n")


def test_where_keeps_some_rows_and_lists_the_labels_when_it_keeps_none(tmp_path):
    assert values(read(tmp_path, MARITAL, where={"marital status": "married"})[0], "age") == {0: 0, 15: 400}
    with pytest.raises(InputError, match="has single, married"):
        read(tmp_path, MARITAL, where={"marital status": "maried"})


@pytest.mark.parametrize(("total", "differs"), [(700, False), (900, True)])
def test_sum_over_adds_the_parts_and_checks_their_total(tmp_path, monkeypatch, total, differs):
    monkeypatch.setattr("popmomentum.sources.formats.delimited._BLOCK_BYTES", 70)
    table = f"{MARITAL}A,2000,15+,Total,T,{total}\n"
    rows, warnings = read(tmp_path, table, sum_over=["marital status"], kind="warning")
    assert values(rows, "age") == {0: 50, 15: 700}
    assert ("its total is 900" in warnings) == differs


def test_a_sum_with_an_unavailable_part_is_unavailable(tmp_path):
    rows, _ = read(tmp_path, MARITAL.replace("400", ".."), sum_over="marital status")
    assert rows["value"].isna().tolist() == [False, True]


def test_rates_are_not_summed(tmp_path):
    with pytest.raises(InputError, match="adds counts"):
        read(tmp_path, "age,area type,asfr\n20-24,a,0.1\n20-24,b,0.2\n", "fertility", sum_over=["area type"])


def test_a_row_of_the_header_can_be_summed_over(tmp_path):
    table = "Area,Urban,,Rural,\nAge,Men,Women,Men,Women\n0+,1,2,30,40\n"
    rows, _ = read(tmp_path, table, sum_over=["Area"], region="A", year=2000)
    assert values(rows, "sex") == {"male": 31, "female": 42}


def test_labels_explain_codes(tmp_path):
    table = "REGION,NAME,SEX,AGE,POPEST2024\n1,A,0,0,200\n1,A,1,0,105\n1,A,2,0,95\n1,B,1,0,7\n1,A,0,999,200\n"
    rows, _ = read(
        tmp_path, table, labels={"sex": {0: "both", 1: "male", 2: "female"}, "age": {999: "total"}}
    )
    assert values(rows, "region", "year", "sex") == {
        ("A", 2024, "male"): 105, ("A", 2024, "female"): 95, ("B", 2024, "male"): 7
    }  # fmt: skip


def test_missing_lists_what_stands_for_no_value(tmp_path):
    table = "region,year,age,pop\nA,2000,0-4,-99\nA,2000,5-9,s\nA,2000,10+,Not Applicable\nB,2000,0+,1"
    assert read(tmp_path, table, missing=[-99, "s"])[0]["value"].count() == 1


@pytest.mark.parametrize("header", ["", "a,b,c,d\n"])
def test_columns_may_be_named_by_position(tmp_path, header):
    columns = {1: "region", 2: "year", 3: "age", 4: "population"}
    rows, _ = read(tmp_path, f"{header}A,2000,0-4,1\nA,2000,5+,3\n", columns=columns)
    assert values(rows, "age") == {0: 1, 5: 3}
