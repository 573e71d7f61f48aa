"""Text that is not UTF-8, and tables that are saved as web pages or XML."""

import pytest
from support.files import read, values

from popmomentum import InputError
from popmomentum.sources.formats.encodings import guess_encoding


def table_of(*regions):
    return "region,year,sex,age,population\n" + "".join(f"{name},2020,female,0+,5\n" for name in regions)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp932", "地域,年齢,男,女\n北海道,0～4歳,1,2"),
        ("cp949", "시점,연령,남자,여자\n2020,0세,1,2"),
        ("gb18030", "地区,年龄,男,女\n北京,0岁,1,2"),
        ("cp950", "區域別,年齡,男,女\n臺北市,0歲,1,2"),
        ("cp1251", "Возраст;Мужчины;Женщины"),
        ("cp1251", "Вік;Чоловіки;Жінки"),
        ("cp1250", "Wiek;Ogółem;Kobiety"),
        ("cp1250", "WIEK;OGÓŁEM;MĘŻCZYŹNI"),
        ("cp1250", "Év;Férfi;Nő"),
        ("cp1250", "Věk;Muži;Ženy\nStředočeský kraj"),
        ("cp1254", "Yıl;Yaş;Erkek;Kadın"),
        ("cp1254", "İl;Yaş\nMuğla\nÇanakkale"),
        ("cp1252", "Année;Âge;Genève;Zürich;Total¹;l’été – 1º"),
        ("cp1252", "Região;População;Óbitos;Regiões"),
        ("cp1252", "Año;Cádiz;Castellón;València"),
        ("cp1252", "Ár;Þórshöfn;Mýrdalshreppur;Hafnarfjörður"),
        ("cp1252", "Hafnarfjörður"),
        ("cp1252", "Võru;Põlva;Jõgeva;Pärnu"),
        ("cp1252", "Køn;Ærø;Århus"),
        ("cp1252", "Côte d'Ivoire\nCuraçao\nSão Tomé and Príncipe\nTürkiye\nÅland"),
    ],
)
def test_an_encoding_is_known_by_its_words_or_letters(encoding, text):
    assert guess_encoding(text.encode(encoding)) == encoding


def test_a_guessed_encoding_is_recorded(tmp_path):
    rows, notes = read(tmp_path, table_of("Łódzkie", "Śląskie").encode("cp1250"), kind="assumption")
    assert set(rows["region"]) == {"Łódzkie", "Śląskie"}
    assert "read as Windows-1250; `encoding`" in notes


def test_a_script_without_known_words_is_refused_until_its_encoding_is_given(tmp_path):
    content = table_of("Αττική").encode("cp1253")
    with pytest.raises(InputError, match=r"line 2: the text's encoding is unclear.*`encoding`"):
        read(tmp_path, content)
    assert set(read(tmp_path, content, encoding="cp1253")[0]["region"]) == {"Αττική"}


@pytest.mark.parametrize("text", ["Åre;Örebro", "Gävle;Luleå"])
def test_the_letters_of_dos_are_not_taken_for_those_of_windows(text):
    assert guess_encoding(text.encode("cp850")) is None


def test_pc_axis_in_the_windows_of_another_country(tmp_path):
    text = (
        'CHARSET="ANSI";TITLE="Population 2020";STUB="region","age";VALUES("region")="Győr","Pécs";'
        'VALUES("age")="0+";DATA=1 2;'
    )
    assert values(read(tmp_path, text.encode("cp1250"), name="a.px")[0], "region") == {"Győr": 1, "Pécs": 2}


PAGE = """<html><head><meta charset="windows-1250"><style>td {color: red}</style></head><body>
<p>Population in thousands</p>
<table><tr><th rowspan=2>Region<th rowspan="2">Age<th colspan=2>2020</tr>
<tr><th>Men</th><th>Women</th></tr>
<tr><td>Győr<td>0-59<td>1&nbsp;001<td><b>2</b>
<tr><td>Győr<td>60 and<br>over<td>3<td>4</table></body></html>"""
WORKBOOK = """<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Data"><Table>
<Row ss:Index="3"><Cell ss:MergeAcross="1"><Data ss:Type="String">Age</Data></Cell>
<Cell><Data ss:Type="String">Women</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">0+</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="Number">1.234</Data></Cell>
</Row></Table></Worksheet></Workbook>"""


def test_a_web_page_called_xls_keeps_its_title_and_its_merged_cells(tmp_path):
    rows, _ = read(tmp_path, PAGE.encode("cp1250"), name="a.xls")
    assert set(rows["region"]) == {"Győr"}
    assert values(rows, "sex", "age") == {
        ("male", 0): 1_001_000, ("female", 0): 2000, ("male", 60): 3000, ("female", 60): 4000
    }  # fmt: skip


def test_a_raised_footnote_does_not_join_a_number(tmp_path):
    with pytest.raises(InputError, match=r'"3 \(1\)"'):
        read(tmp_path, PAGE.replace("<td>3", "<td>3<sup>1</sup>").encode("cp1250"), name="a.xls")


def test_excel_s_xml_keeps_its_cells_in_place(tmp_path):
    rows, _ = read(tmp_path, WORKBOOK, name="a.xls", region="A", year=2020)
    assert values(rows, "sex", "line", "column") == {("female", 4, 3): 1.234}


def test_a_page_without_a_table_is_refused(tmp_path):
    with pytest.raises(InputError, match="Save it as CSV or xlsx"):
        read(tmp_path, "<!DOCTYPE html><html><body>Not found</body></html>", name="a.xls")
