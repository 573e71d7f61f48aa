import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from python_calamine import CalamineWorkbook
from support.projects import AWKWARD, contents, table

from popmomentum.catalog.figures import folder_name
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.report.flags import Flags
from popmomentum.report.workbook import write_workbook


def test_names_are_unchanged_in_parquet_and_no_formula_in_csv(built):
    assert set(table(built, "spe")["region"]) == set(AWKWARD)
    for path in (built / "results").glob("areas/**/*.csv"):
        texts = pd.read_csv(path).select_dtypes("str").stack().dropna()
        assert not any(text.startswith(("=", "+", "-", "@")) for text in texts), path
    assert "'=1+1" in set(pd.read_csv(built / "results/areas/tables/spe.csv")["region"])


def test_figures_show_names_as_they_are(built):
    drawing = ElementTree.parse(built / "results/areas/figures/beta_chart.svg")
    assert set(AWKWARD[:4]) <= {text.strip() for text in drawing.getroot().itertext()}


def test_names_reach_neither_a_path_nor_a_shell(built):
    assert {path.name for path in built.iterdir()} == {"config.yaml", "raw", "results", ".snakemake"}
    assert all(re.fullmatch(r"[\w/-]+\.\w+", name, re.ASCII) for name in contents(built / "results"))
    names = [*AWKWARD, "a b", "a-b", "..", "NUL", "東京", "大阪", "x" * 300, "largest region"]
    folders = set(map(folder_name, names))
    assert len(folders) == len(names)
    assert all(re.fullmatch(r"[a-z0-9-]{1,70}", folder) for folder in folders)
    assert not folders & {"nul", "largest-region"}


def test_the_workbook_holds_the_tables_as_values_and_explains_every_column(built):
    path = built / "results/areas/summary.xlsx"
    assert not [cell for row in openpyxl.load_workbook(path)["spe"] for cell in row if cell.data_type == "f"]
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    explained = set(map(tuple, sheets.pop("columns").iloc[:, :2].to_numpy()))
    assert {(name, column) for name, sheet in sheets.items() for column in sheet} <= explained
    assert sheets["spe"]["region"].tolist() == table(built, "spe")["region"].tolist()
    assert sheets["spe"]["spe"].to_numpy() == pytest.approx(table(built, "spe")["spe"].to_numpy(), rel=1e-14)


@pytest.mark.parametrize("rows", [0, 7])
def test_a_sheet_gives_back_odd_texts_nulls_flags_and_sixteen_digits(tmp_path, rows):
    texts = np.resize(["a\x01<b>&\r", " _x0001_ ", None, "=1+1", "007", "東京 😀"], rows)
    numbers = np.resize([0.1234567890123456, np.nan, 1e-300, -1.5e300, 3], rows)
    given = pd.DataFrame({"year": np.arange(rows), "region": texts, "spe": numbers, "projected": numbers > 1})
    columns = {"year": pa.int32(), "region": pa.string(), "spe": pa.float64(), "projected": pa.bool_()}
    given.to_parquet(tmp_path / "spe.parquet", schema=pa.schema(columns))
    settings = parse_dataset({})
    flags = Flags(Notes("spe").frame(), {}, settings)
    write_workbook(tmp_path / "book.xlsx", "d", settings, {"spe": tmp_path / "spe.parquet"}, flags)
    given["warnings"] = None
    sheet = CalamineWorkbook.from_path(tmp_path / "book.xlsx").get_sheet_by_name("spe")
    assert sheet.to_python() == [list(given), *given.astype(object).fillna("").to_numpy().tolist()]
    assert openpyxl.load_workbook(tmp_path / "book.xlsx", read_only=True)["spe"].max_row == rows + 1
