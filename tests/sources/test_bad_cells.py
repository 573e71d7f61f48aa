import pytest
from support.files import read, values
from support.populations import sources, together, value

from popmomentum import InputError, analyze

TABLE = "region,year,age,asfr\nA,1992,15-19,20.1\nA,1992,20-24,7 7.9\nB,1992,15-19,30\nB,1992,20-24,80\n"
CORRECTION = {
    "source": "fertility",
    "region": "A",
    "age": "20-24",
    "value": 77.9,
    "reason": "It fits the total.",
}


def test_a_bad_cell_is_named_by_file_line_and_value(tmp_path):
    with pytest.raises(InputError) as raised:
        read(tmp_path, TABLE, "fertility")
    assert 'table.csv, line 3: "7 7.9" in column asfr is not a number (A, 1992, ages 20-24).' in str(
        raised.value
    )


def test_a_bad_cell_that_the_filters_leave_out_stops_nothing(tmp_path):
    assert set(read(tmp_path, TABLE, "fertility", settings={"regions": ["B"]})[0]["region"]) == {"B"}


def test_a_correction_is_in_the_file_s_unit_and_is_recorded(tmp_path):
    rows, notes = read(tmp_path, TABLE, "fertility", settings={"corrections": [CORRECTION]})
    assert values(rows, "region", "age")["A", 20] == pytest.approx(0.0779)
    assert '"7 7.9" is replaced by 77.9. Reason: It fits the total.' in notes
    assert (tmp_path / "table.csv").read_text() == TABLE


@pytest.mark.parametrize(
    ("change", "cause"), [({"year": 1993}, "fits no cell"), ({"region": None}, "fits several")]
)
def test_a_correction_must_single_out_one_cell(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, TABLE, "fertility", settings={"corrections": [CORRECTION | change]})


def test_all_problems_are_counted_and_twenty_shown(tmp_path):
    table = "region,year,age,population\n" + "".join(f"A,2000,{age},-{age + 1}\n" for age in range(30))
    with pytest.raises(InputError) as raised:
        read(tmp_path, table)
    assert str(raised.value).count("is a negative count") == 20
    assert "and 10 more" in str(raised.value)


def test_conflicting_rows_name_both_lines(tmp_path):
    with pytest.raises(InputError, match=r"line 3: population is 2 .* but 1 at table.csv, line 2"):
        read(tmp_path, "region,year,age,population\nA,2000,0+,1\nA,2000,0+,2\n")


def test_a_mistyped_region_in_the_filter_gets_a_suggestion(tmp_path):
    with pytest.raises(InputError, match='Did you mean "Ontario"'):
        read(tmp_path, "region,year,age,population\nOntario,2000,0+,1\n", settings={"regions": ["Ontaro"]})


@pytest.mark.parametrize(
    ("role", "column"),
    [("population", "population"), ("mortality", "mx"), ("fertility", "asfr"), ("population", "age")],
)
def test_skip_sets_only_the_bad_region_year_aside(role, column):
    given = together(sources(region="A"), sources(region="B"))
    given[role] = given[role].astype({column: object})
    given[role].loc[2, column] = "1 2.3"
    tables = analyze(**given, on_invalid="skip")
    assert list(tables["coverage"]["status"]) == ["invalid", "complete"]
    assert "row 3" in value(tables["coverage"], "reason", region="A")
    assert list(tables["spe"]["region"]) == ["B"]


def test_a_region_joins_across_sources_whatever_its_case_or_accents():
    given = sources(region="Québec")
    given["mortality"]["region"], given["fertility"]["region"] = "QUÉBEC", "Quebec"
    assert list(analyze(**given)["spe"]["region"]) == ["Québec"]
