import gzip
import io
import json
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
from support.files import read, values

from popmomentum import InputError

EXPECTED = {("female", 0): 1000, ("female", 5): 2500, ("male", 0): 3000, ("male", 5): 4000}
LONG = pd.DataFrame(
    [("Åre", 2020, sex, "5+" if age else "0-4", count) for (sex, age), count in EXPECTED.items()],
    columns=["region", "year", "sex", "age", "population"],
)
PC_AXIS = """CHARSET="ANSI";\nLANGUAGES="sv","en";\nTITLE="Folkmängd efter region; kön"\n" och år";
STUB="region","kön";\nSTUB[en]="place","sex";\nHEADING="ålder","år";\nUNITS="tusental";
VALUES("region")="2321 Åre";\nVALUES("kön")="kvinnor",\n"män";\nVALUES[en]("sex")="men","women";
VALUES("ålder")="0-4 år","5+ år";\nVALUES("år")="2020";\nTIMEVAL("år")=TLIST(A1),"2020";
DATA=\n1.000 2.500\n3.000 4.000\n;""".encode("cp1252")
JSON_STAT = {
    "class": "dataset",
    "label": "Population",
    "id": ["place", "sex", "age", "tid"],
    "role": {"geo": ["place"], "time": ["tid"]},
    "dimension": {
        "place": {"category": {"label": {"2321": "Åre"}}},
        "sex": {"category": {"index": {"1": 1, "2": 0}, "label": {"1": "Men", "2": "Women"}}},
        "age": {"category": {"index": ["0-4", "5+"]}},
        "tid": {"category": {"index": ["2020"]}},
    },
    "value": [1000, 2500, 3000, 4000],
}


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def zipped(**members):
    def write(stream):
        with zipfile.ZipFile(stream, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return written(write)


def open_document():
    def cell(each):
        if isinstance(each, str):
            return f'<table:table-cell office:value-type="string"><text:p>{each}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{each}"/>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in (LONG.columns, *LONG.values)
    )
    table = f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>'
    return zipped(
        mimetype="application/vnd.oasis.opendocument.spreadsheet",
        **{"META-INF/manifest.xml": "<manifest/>", "content.xml": f"<office:body>{table}</office:body>"},
    )


def with_styles_that_openpyxl_refuses():
    with zipfile.ZipFile(
        io.BytesIO(written(lambda to: LONG.to_excel(to, index=False, engine="openpyxl")))
    ) as book:
        members = {name: book.read(name) for name in book.namelist()}
    return zipped(**members | {"xl/styles.xml": members["xl/styles.xml"].replace(b'"gray125"', b'"odd"')})


FORMATS = {
    "PC-Axis": lambda: PC_AXIS,
    "JSON-stat": lambda: json.dumps(JSON_STAT).encode(),
    "JSON-stat, sparse and in a bundle": lambda: gzip.compress(
        json.dumps({"dataset": JSON_STAT | {"value": dict(enumerate(JSON_STAT["value"]))}}).encode()
    ),
    "OpenDocument": open_document,
    "odd styles": with_styles_that_openpyxl_refuses,
    "Stata": lambda: written(
        lambda to: LONG.astype({"sex": "category"}).to_stata(to, write_index=False, version=118)
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_is_known_by_its_content(tmp_path, name):
    rows, _ = read(tmp_path, FORMATS[name](), name="table")
    assert values(rows, "sex", "age") == EXPECTED
    assert (set(rows["region"]), set(rows["year"])) == ({"Åre"}, {2020})


def test_r_s_files_need_their_extra(tmp_path, monkeypatch):
    pytest.importorskip("rdata").write_rda(
        tmp_path / "table.rda", {"counts": LONG.astype({"region": object, "sex": object, "age": object})}
    )
    assert values(read(tmp_path, None, name="table.rda")[0], "sex", "age") == EXPECTED
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(InputError, match=r"popmomentum\[r\]"):
        read(tmp_path, None, name="table.rda")


def test_a_sheet_s_name_may_give_its_region_and_sex(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx", engine="openpyxl") as book:
        for name, count in (("Alby - Men", 1), ("Alby - Women", 2), ("Borna - Men", 3)):
            pd.DataFrame({"Age": ["0+"], 2020: [count]}).to_excel(book, sheet_name=name, index=False)
    assert values(read(tmp_path, None, name="book.xlsx")[0], "region", "sex") == {
        ("Alby", "male"): 1, ("Alby", "female"): 2, ("Borna", "male"): 3
    }  # fmt: skip


def far_corner():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return written(book.save)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "region," + "1," * 300_000 + "\n", "the limit is 16,384"),
        (
            lambda: "region,year,age,population\n" + "A" * 40_000 + ",2000,0+,1\n",
            "limit of 32,767 characters",
        ),
        (
            lambda: "region,year,age,population\n" + "A" * 400_000 + ",2000,0+,1\n",
            "limit of 32,767 characters",
        ),
        (far_corner, "the limit is 20,000,000"),
        (lambda: PC_AXIS[:-8], "3 values for 4 cells"),
        (lambda: '{"rows": []}', "it lacks 'dimension'"),
        (lambda: "<html><table></table></html>", "a web page"),
        (lambda: b"<stata_dta>" + bytes(30), "cannot be read as a Stata file"),
    ],
)
def test_a_file_beyond_a_limit_or_damaged_gets_a_short_message(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(tmp_path, content())
    assert len(str(raised.value)) < 200


def workbook(change):
    """Return LONG as an xlsx file, after a change to its sheet."""
    book = openpyxl.Workbook()
    for row in (LONG.columns, *LONG.values):
        book.active.append(list(row))
    change(book.active)
    return written(book.save)


@pytest.mark.parametrize("heading", ["population (thousands)", "population"])
def test_cells_that_are_shown_in_thousands_hold_persons(tmp_path, heading):
    def show_in_thousands(sheet):
        sheet["E1"] = heading
        for cell in sheet["E"][1:]:
            cell.number_format = '#,##0.0,"k";[Red]-0.0,'

    assert values(read(tmp_path, workbook(show_in_thousands), name="a.xlsx")[0], "sex", "age") == EXPECTED


def test_an_error_in_a_cell_is_named_and_n_a_is_no_value(tmp_path):
    with pytest.raises(InputError, match='cell E3: "#REF!"'):
        read(tmp_path, workbook(lambda sheet: sheet.cell(3, 5, "#REF!")), name="a.xlsx")
    rows, _ = read(tmp_path, workbook(lambda sheet: sheet.cell(3, 5, "#N/A")), name="a.xlsx")
    assert rows["value"].isna().sum() == 1


def test_a_hidden_sheet_is_left_out_unless_it_is_named(tmp_path):
    def add_hidden_copy(sheet):
        copy = sheet.parent.copy_worksheet(sheet)
        copy.title, copy.sheet_state, copy["E2"] = "old", "hidden", 7

    rows, notes = read(tmp_path, workbook(add_hidden_copy), name="a.xlsx")
    assert values(rows, "sex", "age") == EXPECTED and "(old): it is hidden" in notes
    rows, notes = read(tmp_path, None, name="a.xlsx", sheet="old")
    assert rows["value"].min() == 7 and "though it is hidden" in notes


def test_a_stata_variable_s_label_gives_its_unit_and_date(tmp_path):
    labels = {"population": "Residents on 1 January, in thousands"}
    LONG.to_stata(tmp_path / "a.dta", write_index=False, version=118, variable_labels=labels)
    rows, _ = read(tmp_path, None, name="a.dta")
    assert (rows["value"].max(), set(rows["begins"])) == (4_000_000, {2020})


def test_stata_s_codes_that_share_a_label_stay_apart(tmp_path):
    counts = pd.DataFrame({"region": [1, 2], "year": 2020, "age": "0+", "population": [5, 7]})
    counts.to_stata(tmp_path / "a.dta", write_index=False, value_labels={"region": {1: "Lake", 2: "Lake"}})
    assert values(read(tmp_path, None, name="a.dta")[0], "region") == {"Lake (1)": 5, "Lake (2)": 7}
