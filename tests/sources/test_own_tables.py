import gzip
import io
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from support.files import read, values

from popmomentum import InputError

GROUPS = {"0": (0, 1), "1-4": (1, 4), "5-9": (5, 5), "10-14": (10, 5), "15+": (15, 0)}
LONG = pd.DataFrame(
    [
        {"region": region, "year": year, "sex": sex, "age": age}
        for region in ("Québec", "NA")
        for year in (2001, 2011)
        for sex in ("female", "male")
        for age in GROUPS
    ]
).assign(population=lambda rows: 12_345.5 + 1001 * rows.index)
EXPECTED = {(*row[:3], *GROUPS[row[3]]): row[4] for row in LONG.values}
PLAIN = LONG.to_csv(index=False)
FRENCH = {
    "0": "Moins d'un an",
    "1-4": "1 à 4 ans",
    "5-9": "5 à 9 ans",
    "10-14": "10 à 14 ans",
    "15+": "15 ans et plus",
}


def csv(frame, **options):
    return frame.to_csv(index=False, **options)


def wide(column, names=None):
    index = [name for name in ("region", "year", "sex", "age") if name != column]
    return (
        LONG.pivot(index=index, columns=column, values="population").rename(columns=names or {}).reset_index()
    )


def grouped(separator, decimal):
    texts = LONG["population"].map("{:,.1f}".format).str.translate(str.maketrans(",.", separator + decimal))
    return LONG.assign(population=texts)


def workbook(sheets):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(stream)
    return stream.getvalue()


def rows_of(frame):
    return [frame.columns, *frame.values]


def zipped(text):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", text)
    return stream.getvalue()


def with_totals():
    ages = LONG.groupby(["region", "year", "sex"], as_index=False)["population"].sum().assign(age="Total")
    sexes = (
        LONG.groupby(["region", "year", "age"], as_index=False)["population"].sum().assign(sex="Both sexes")
    )
    return csv(pd.concat([LONG, ages, sexes])) + "Total,,,,999999\n"


def two_row_header():
    rows = LONG.pivot(index=["region", "age"], columns=["year", "sex"], values="population").reset_index()
    return "region,age,2001,,2011,\n,,Women,Men,Women,Men\n" + csv(rows, header=False)


FORMS = {
    "plain": PLAIN,
    "BOM": PLAIN.encode("utf-8-sig"),
    "UTF-16": csv(LONG, sep="\t").encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "cp1252": PLAIN.encode("cp1252"),
    "decomposed accents": PLAIN.replace("é", "e\u0301"),
    "Windows line ends": PLAIN.replace("\n", "\r\n"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "semicolons and decimal commas": csv(LONG, sep=";", decimal=","),
    "commas for thousands": csv(grouped(",", ".")),
    "points for thousands": csv(grouped(".", ","), sep=";"),
    "narrow spaces for thousands": csv(grouped("\u202f", ","), sep=";"),
    "padded": PLAIN.replace(",", " , "),
    "titles, blank rows and footnotes": "Census, by age\nFinal\n\n"
    + PLAIN.replace("\nNA", "\n,,,,\nNA")
    + "\nSource: a, b\n* Revised\n",
    "totals": with_totals(),
    "capitals": csv(LONG.assign(sex=LONG["sex"].str.upper()).rename(columns=str.upper)),
    "French": csv(
        LONG.replace({"age": FRENCH, "sex": {"female": "Femmes", "male": "Hommes"}}).set_axis(
            ["Région", "Année", "Sexe", "Groupe d'âge", "Population"], axis=1
        )
    ),
    "ages in words": csv(LONG.replace({"age": {"0": "<1", "1-4": "1 to 4 years", "15+": "15 and over"}})),
    "starting ages": csv(LONG.assign(age=[GROUPS[age][0] for age in LONG["age"]])),
    "ages as dates": csv(LONG.replace({"age": {"1-4": "1-Apr", "5-9": "5-Sep", "10-14": "Oct-14"}})),
    "years as columns": csv(wide("year")),
    "sexes as columns": csv(wide("sex", {"female": "Women", "male": "Men"}).assign(Total=1)),
    "ages as columns": csv(wide("age")),
    "years over sexes": two_row_header(),
    "thousands": csv(
        LONG.assign(population=LONG["population"] / 1000).rename(
            columns={"population": "Population (thousands)"}
        )
    ),
    "shuffled, with a row twice": csv(
        pd.concat([LONG, LONG[:1]]).sample(frac=1, random_state=0).iloc[:, ::-1]
    ),
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
    "zip": zipped(PLAIN),
    "Parquet": LONG.to_parquet(),
    "workbook": workbook(
        {
            "Notes": [["Read me"]],
            "Data": [["A title"], [], *rows_of(LONG.replace({"age": {"5-9": datetime(2024, 9, 5)}}))],
        }
    ),
    "a sheet a year": workbook(
        {str(year): rows_of(rows.drop(columns="year")) for year, rows in LONG.groupby("year")}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    rows, _ = read(tmp_path, FORMS[form])
    assert values(rows, "region", "year", "sex", "age", "width") == pytest.approx(EXPECTED, rel=1e-14)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("cp1252", "Windows-1252"),
        ("ages as dates", "turned into a date"),
        ("starting ages", "open group"),
        ("shuffled, with a row twice", "repeated exactly"),
    ],
)
def test_what_was_assumed_is_recorded(tmp_path, form, words):
    assert words in read(tmp_path, FORMS[form])[1]


def test_every_row_keeps_its_line_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("popmomentum.sources.formats.delimited._BLOCK_BYTES", 150)
    text = FORMS["titles, blank rows and footnotes"].replace("\n", "\r\n")
    rows, _ = read(tmp_path, text)
    lines = text.splitlines()
    assert len(rows) == len(LONG)
    assert all(lines[row.line - 1].endswith(f",{row.value}") for row in rows.itertuples())


@pytest.mark.parametrize(
    ("role", "table", "options", "expected"),
    [
        ("fertility", "age,asfr\n20-24,77.9\n25-29,110", {}, [0.0779, 0.11]),
        ("fertility", "age,Births per 1000 women\n20-24,7.9\n25-29,11", {}, [0.0079, 0.011]),
        ("fertility", "age,asfr\n20-24,7.9\n25-29,11", {"per": 100}, [0.079, 0.11]),
        ("fertility", "age;asfr\n20-24;0,078\n25-29;0,11", {}, [0.078, 0.11]),
        ("undercoverage", "age,rate\n0-19,3.4%\n20+,-0.2 %", {}, [0.034, -0.002]),
        ("undercoverage", "age,rate (%)\n0-19,0.4\n20+,0.2", {}, [0.004, 0.002]),
        ("undercoverage", "age,rate\n0-19,2.8\n20+,0.7", {}, [0.028, 0.007]),
        ("sex_ratio_at_birth", "year,sex_ratio\n2000,105.3", {}, [1.053]),
    ],
)
def test_rates_come_out_per_person(tmp_path, role, table, options, expected):
    assert list(read(tmp_path, table, role, **options)[0]["value"]) == pytest.approx(expected)


def test_only_lx_and_Lx_differ_by_case(tmp_path):
    rows, _ = read(tmp_path, "REGION,YEAR,AGE,lx,Lx,QX\nA,2000,0+,1,70,1\n", "mortality")
    assert values(rows, "measure") == {"lx": 1, "Lx": 70, "qx": 1}


def test_a_cell_formatted_as_per_cent_is_not_divided_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["region", "rate (%)"])
    book.active.append(["A", 0.034])
    book.active["B2"].number_format = "0.0%"
    book.save(tmp_path / "rates.xlsx")
    assert list(read(tmp_path, None, "undercoverage", "rates.xlsx")[0]["value"]) == pytest.approx([0.034])


def test_the_config_maps_columns_and_renames_regions(tmp_path):
    text = PLAIN.replace("region", "Provincia").replace("population", "Habitantes")
    columns, renamed = (
        {"Provincia": "region", "Habitantes": "population"},
        {"rename_regions": {"NA": "Namibia"}},
    )
    rows, _ = read(tmp_path, text, columns=columns, settings=renamed)
    assert set(rows["region"]) == {"Québec", "Namibia"}


def test_the_finest_groups_that_cover_the_ages_are_kept(tmp_path):
    table = "age,population\n0-14,30\n0-4,10\n5-14,20\n15+,70\n15-64,50\n65+,..\nAll ages,100\n"
    rows, _ = read(tmp_path, table, region="A", year=2000)
    assert values(rows, "age", "width") == {(0, 5): 10, (5, 10): 20, (15, 0): 70}


def test_a_total_that_the_groups_do_not_reach_gets_a_warning(tmp_path):
    _, notes = read(tmp_path, "age,population\n0-14,3000\n15+,6000\nTotal,10000\n", region="A", year=2000)
    assert "do not add up" in notes


def test_a_missing_starting_age_is_a_gap_and_not_a_wider_group(tmp_path):
    rows, _ = read(tmp_path, "age,population\n0,1\n5,1\n15,1\n20,1\n25,1\n", region="A", year=2000)
    assert list(rows["width"]) == [5, 5, 5, 5, 0]


@pytest.mark.parametrize(
    ("role", "content", "cause"),
    [
        ("population", "", "it is empty"),
        ("population", "region,year,sex,age,population\n", "no rows of population"),
        ("population", "region,sex,age,population\nA,f,0+,1", "no column for the year"),
        ("population", "region,year,age,deaths\nA,2000,0+,1", "holds deaths"),
        ("population", "region;year;age;population\nA;2000;0-4;1.234\nA;2000;5+;987", "Set `decimal`"),
        ("population", PLAIN.replace("5-9", "45540"), "turned into a date"),
        ("population", PLAIN.replace("NA,", "Korea, South,"), "needs quotes"),
        ("population", PLAIN.replace("NA,", '"NA,', 1), "quote is never closed"),
        ("population", PLAIN.replace("5-9", "5-10"), "partly overlaps"),
        ("population", PLAIN.replace(",12345.5", ",-"), "set `dash`"),
        ("population", PLAIN.encode() + "Île,2001,f,0,1".encode("cp1252"), "encoding is unclear"),
        ("population", b"\xd0\xcf\x11\xe0" + bytes(50), "damaged or locked"),
        ("population", zipped(PLAIN)[:-30], "damaged"),
        ("population", gzip.compress(PLAIN.encode())[:-30], "damaged"),
        ("population", bytes(range(256)), "not a table of text"),
        ("mortality", "region,year,age,female,male\nA,2000,0+,0.1,0.2", "Set `measure`"),
        ("mortality", "region,year,age,LX\nA,2000,0+,1", "could be lx or Lx"),
        ("fertility", "age,asfr\n20-24,7.9\n25-29,11", "Set `per`"),
        ("undercoverage", "region,rate\nA,0.7", "Set `per`"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 25 else "",
)
def test_what_is_unclear_is_refused_with_its_cause(tmp_path, role, content, cause):
    with pytest.raises(InputError, match=r"table\.csv") as raised:
        read(tmp_path, content, role)
    assert cause in str(raised.value)


@pytest.mark.parametrize("pack", [zipped, gzip.compress])
def test_an_archive_that_expands_beyond_the_limit_is_refused(tmp_path, monkeypatch, pack):
    monkeypatch.setattr("popmomentum.sources.formats.containers._ALWAYS_ALLOWED", 10_000)
    with pytest.raises(InputError, match="over 200 times"):
        read(tmp_path, pack(b"0" * 1_000_000))


def test_a_file_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "table.csv").open("wb") as sparse:
        sparse.truncate(21 * 10**9)
    with pytest.raises(InputError, match="limit of 20 GB"):
        read(tmp_path, None)


@pytest.mark.parametrize(
    "name", ["Москва".encode("cp1251"), "东京".encode("gbk"), b"\xff" + "Côte".encode()], ids=str
)
def test_text_that_is_neither_utf_8_nor_western_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="line 2: the text's encoding is unclear"):
        read(tmp_path, b"region,year,sex,age,population\n" + name + b",2000,female,0+,10\n")


@pytest.mark.parametrize("variant", ["Côte d’Ivoire", "Côte d'Ivoire.", "Ｃôte d'Ivoire"])
def test_typography_does_not_split_a_region(tmp_path, variant):
    text = f"region,year,sex,age,population\nCôte d'Ivoire,2000,f,0-4,10\n{variant},2000,f,5+,20\n"
    rows, notes = read(tmp_path, text)
    assert set(rows["region"]) == {"Côte d'Ivoire"}
    assert variant in notes
