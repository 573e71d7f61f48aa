"""What a publisher's file says of itself comes before its name, and a name that decides is recorded."""

import numpy as np
import pandas as pd
import pytest
from support.files import read, values
from support.layouts import statcan

from popmomentum import InputError
from popmomentum.frames.observations import Trait, has_trait

UN = "LocID,Location,Variant,Time,{}AgeGrpStart,AgeGrpSpan,PopMale,PopFemale\n8,A,Medium,2010,{}0,-1,{}\n"


def eurostat(*rows):
    lines = ["freq,citizen,agedef,age,unit,sex,geo\\TIME_PERIOD\t2020 \t2021 "]
    lines += [f"A,{citizen},{kind},{age},NR,F,IE\t{cells}" for citizen, kind, age, cells in rows]
    return "\n".join(lines)


def write_r(folder, **objects):
    pytest.importorskip("rdata").write_rda(folder / "a.rda", objects)


@pytest.mark.parametrize(
    ("name", "moment", "begins"), [("renamed.csv", "2010", 2010), ("Pop1January.csv", "2010.5", 2010.5)]
)
def test_mid_period_dates_the_un_s_counts_whatever_the_name(tmp_path, name, moment, begins):
    rows, _ = read(tmp_path, UN.format("MidPeriod,", f"{moment},", "1.5,2.5"), name=name)
    assert set(rows["begins"]) == {begins}


def test_a_date_from_the_name_alone_is_recorded(tmp_path):
    rows, notes = read(tmp_path, UN.format("", "", "1.5,2.5"), name="Pop1January.csv")
    assert set(rows["begins"]) == {2010}
    assert "Only its name dates it to 1 January; `reference_date`" in notes


def test_whole_numbers_under_the_un_s_header_may_be_persons(tmp_path):
    table = UN.format("", "", "1400000,1500000")
    assert "`thousands`" in read(tmp_path, table, kind="warning")[1]
    rows, warnings = read(tmp_path, table, kind="warning", thousands=False)
    assert (values(rows, "sex"), warnings) == ({"male": 1_400_000, "female": 1_500_000}, "")


def test_what_only_a_package_table_s_name_says_is_recorded(tmp_path):
    _, notes = read(tmp_path, "country_code\tname\tage\t2020\n8\tAlbania\t0+\t1.5\n", name="popF.txt")
    assert "Only its name says that it holds female population; `measure` and `sex`" in notes


def test_a_long_package_table_without_names_is_in_thousands(tmp_path):
    write_r(tmp_path, misc1dt=pd.DataFrame({"country_code": [8, 900], "year": 2020, "births": [28.5, 99.25]}))
    rows, _ = read(tmp_path, None, "births", "a.rda")
    assert values(rows, "region", "code") == {("Albania", "8"): 28_500, ("World", "900"): 99_250}


def test_statistics_canada_s_per_cents_are_no_persons(tmp_path):
    table = statcan(["Sex", "Age group"], [(2020, "Yukon", "Males", "0 years and over", 49.5)])
    assert "Persons" in table
    with pytest.raises(InputError, match="per cents"):
        read(tmp_path, table.replace("Persons", "Percent"))


def test_a_dataset_s_code_in_the_name_alone_is_recorded(tmp_path):
    table = eurostat(("TOTAL", "COMPLET", "TOTAL", "5\t6"))
    _, notes = read(tmp_path, table, "migration", "estat_migr_emi2.tsv")
    assert "Only the code migr_emi2 in its name says that it holds emigrants" in notes


@pytest.mark.parametrize("options", [{}, {"sum_over": "citizen"}])
def test_each_year_has_one_definition_of_age(tmp_path, options):
    cells = [
        ("COMPLET", "TOTAL", "30\t70"),
        ("COMPLET", "Y_LT1", "10\t:"),
        ("COMPLET", "Y_GE1", "20\t:"),
        ("REACH", "TOTAL", "30\t70"),
        ("REACH", "Y_LT1", "4\t25"),
        ("REACH", "Y1", "9\t15"),
        ("REACH", "Y_GE2", "17\t30"),
    ]
    table = eurostat(*((citizen, *row) for citizen in ("TOTAL", "NAT") for row in cells))
    rows, _ = read(tmp_path, table, "migration", "estat_migr_imm1ctz.tsv", **options)
    assert values(rows, "year", "age") == {
        (2020, 0): 10, (2020, 1): 20, (2021, -1): 25, (2021, 0): 15, (2021, 1): 30
    }  # fmt: skip
    assert (has_trait(rows, Trait.AGE_AT_START) == (rows["year"] == 2021)).all()


def test_an_r_array_is_read_by_its_dimnames(tmp_path):
    xarray = pytest.importorskip("xarray")
    labels = {"age": ["0-59", "60+"], "sex": ["Female", "Male"], "time": ["2020"]}
    counts = xarray.DataArray(np.array([[[1.0], [2]], [[3], [np.nan]]]), labels, list(labels))
    rdata = pytest.importorskip("rdata")
    with pytest.MonkeyPatch.context() as patch:  # rdata cannot write dimnames
        write_r(tmp_path, counts=1)
        patch.setattr(rdata.conversion, "convert", lambda _: {"counts": counts})
        rows, _ = read(tmp_path, None, name="a.rda", region="A")
    assert values(rows.dropna(), "age", "sex") == {(0, "female"): 1, (0, "male"): 2, (60, "female"): 3}
