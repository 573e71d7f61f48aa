import re
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from support.projects import AWKWARD, contents, table

from popmomentum.catalog.figures import folder_name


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
