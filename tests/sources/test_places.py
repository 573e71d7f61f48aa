import pytest
from support.files import read, values
from support.populations import noted, sources

from popmomentum import InputError, analyze
from popmomentum.frames.observations import Trait, has_trait

MOVES = {("A", "B", "out"): 5, ("B", "A", "in"): 5, ("B", "A", "out"): 7, ("A", "B", "in"): 7}


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ("Quebec,24\nQuébec,2423", {"Quebec": "24", "Québec": "2423"}),
        ("Quebec,2423\nQuebec,24", {"Quebec": "24", "Quebec (2423)": "2423"}),
        ("Lee,101\nLee,205", {"Lee (101)": "101", "Lee (205)": "205"}),
        ("Ontario [35],\nYukon [60],", {"Ontario": "35", "Yukon": "60"}),
    ],
)
def test_codes_keep_places_apart(tmp_path, places, expected):
    table = "region,code,age,population\n" + "".join(f"{each},0+,1\n" for each in places.split("\n"))
    rows, _ = read(tmp_path, table, year=2000)
    assert dict(zip(rows["region"], rows["code"], strict=True)) == expected


def test_a_place_whose_code_changes_stays_one(tmp_path):
    rows, _ = read(tmp_path, "region,code,year,age,population\nLee,101,2000,0+,1\nLee,205,2001,0+,1\n")
    assert set(rows["region"]) == {"Lee"}


@pytest.mark.parametrize(
    "names",
    [("Republic of Korea", "KOR", "Korea"), ("Greece", "EL", "Grèce"), ("00 Sweden", "Sweden", "SWEDEN")],
)
def test_a_country_joins_under_the_first_source_s_name(names):
    given = sources(region=names[0])
    given["mortality"]["region"], given["fertility"]["region"] = names[1:]
    tables = analyze(**given)
    assert list(tables["spe"]["region"]) == [names[0]]
    assert noted(tables, f'"{names[1]}" is taken to be')


def test_a_known_name_is_not_taken_by_a_looser_match(tmp_path):
    table = "region,year,age,population\nQuébec,2000,0+,1\nQuebec,2000,0+,9\nNiger,2000,0+,2\n"
    rows, _ = read(tmp_path, table, settings={"regions": ["Quebec", "Nigeria"]})
    assert values(rows, "region") == {"Quebec": 9}


def test_sources_that_share_no_region_show_the_nearest_names():
    given = sources(region="Northland")
    given["mortality"]["region"] = "North Land"
    assert noted(analyze(**given), 'nearest: "Northland"', "warning")


def test_the_un_s_groups_keep_the_file_s_names_and_are_marked(tmp_path):
    table = "country_code\tcountry\t2020\n1834\tSub-Saharan Africa\t4.5\n562\tNiger\t6.4\n"
    rows, _ = read(tmp_path, table, "fertility", "tfr.txt")
    assert list(rows.loc[has_trait(rows, Trait.AGGREGATE), "region"]) == ["Sub-Saharan Africa"]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("origin,destination,migrants\nA,B,5\nB,A,7\nA,A,900", {}),
        ("from\\to,A,B,Total\nA,-,5,5\nB,7,-,7\nTotal,7,5,12", {}),
        ("Moves\n,Origin,\nDestination,A,B\nA,0,7\nB,5,0", {}),
        (",A,B\nA,,7\nB,5,", {"columns": {1: "destination"}}),
        ("o,d,n\n1,2,5\n2,1,7", {"columns": {"o": "origin", "d": "destination", "n": "migrants"}}),
        ("origin,destination,region,flow,migrants\nA,B,,,5\nB,A,,,7\n,,A,immigrants,9", {}),
        ("origin,destination,migrants\nA,B,5\nB,A,7\nA,Gone,..\nGone,A,..", {}),
    ],
)
def test_a_move_stands_under_both_its_ends(tmp_path, table, options):
    rows, _ = read(tmp_path, table, "migration", year=2000, rename_regions={1: "A", 2: "B"}, **options)
    assert values(rows[rows["partner"] != ""], "region", "partner", "direction") == MOVES


def test_a_matrix_that_does_not_say_which_way_it_runs_is_refused(tmp_path):
    with pytest.raises(InputError, match="origins down the side or across"):
        read(tmp_path, ",A,B\nA,,5\nB,7,\n", "migration", year=2000)
