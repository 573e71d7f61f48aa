"""For every office's download, `inspect --blocks` pasted unchanged gives the rows of the guess.

Two files count people with no ages, and so are no source: px/14216.px and un/WPP2019_POP_F01_1.
"""

import pytest
from support.blocks import check_pasted_blocks

PLACE = {"region": "Here"}
CODES = {"labels": {"sex": {0: "both", 1: "male", 2: "female", 3: "both"}, "age": {999: "total"}}}
# One sheet stands for the many like ones of a large workbook, to keep this quick.
ENTRIES = {
    "abs/AUS_state_fertility.csv": ("fertility", {}),
    "abs/AUS_state_pop.csv": ("population", {}),
    "abs/aus_deaths_sex_age_2009_2020.csv": ("mortality", {}),
    "cdc/natality.csv": ("fertility", PLACE),
    "cdc/us_annual_deaths.txt": ("mortality", PLACE),
    "dane/Cuadro1-NACIMIENTOS-2014.xls": ("fertility", PLACE),
    "destatis/12411-0013.csv": ("population", {}),
    "destatis/12612-0002.csv": ("births", {}),
    "destatis/tafel-18-20.xlsx": ("mortality", {}),
    "dst/BEFOLK2.csv": ("population", PLACE),
    "estat/c03.csv": ("population", {}),
    "eurostat/demo_pjan.xlsx": ("population", {}),
    "eurostat/demo_pjan_1_Data.csv": ("population", {}),
    "eurostat/demo_pjan_custom.xlsx": ("population", {}),
    "eurostat/estat_demo_fordagec.csv": ("fertility", {}),
    "gus/DBW_DB_2024-07-06_2307.csv": ("fertility", {}),
    "ibge/GO-projecoesIBGE.xlsx": ("population", PLACE),
    "ibge/pe-proj.xlsx": ("population", {**PLACE, "sheet": "PE"}),
    "ine/example.px": ("population", {"year": 2005}),
    "ine/piramide_2021_urbano_rural.csv": (
        "population",
        {**PLACE, "year": 2021, "where": {"Tipo": "nacional"}},
    ),
    "insee/TF00-02_D.xls": ("mortality", {**PLACE, "year": 2001, "sex": "female"}),
    "isq/QC-age-sexe.xlsx": ("population", PLACE | CODES),
    "isq/naissances.xlsx": ("births", {}),
    "jsonstat/canada.json": ("population", {}),
    "jsonstat/galicia.json": ("population", {}),
    "kosis/lt2012.xlsx": ("mortality", PLACE),
    "ksh/stadat-nep0008-22.1.1.8-en.csv": ("fertility", PLACE),
    "oecd/DF_POP_HIST.xlsx": ("population", {}),
    "ons/mye22final.xlsx": ("population", {"sheet": "MYE2 - Females"}),
    "ons/nationallifetables3yearuk.xlsx": ("mortality", {"sheet": "2017-2019"}),
    "px/BE0101N1.px": ("population", {"sum_over": ["civilstånd"]}),
    "px/EPA_es_1.px": ("population", PLACE),
    "px/VSA32.px": ("mortality", PLACE),
    "r/goodman.rda": ("mortality", {"year": 1965, "sex": "female"}),
    "r/misc1dt.rda": ("births", {}),
    "r/tfr5dt.rda": ("fertility", {}),
    "scb/0000053A_20210304-131137.csv": ("population", PLACE),
    "scb/BE0101D9_20210304-130831.csv": ("mortality", {}),
    "scb/BE0101E2_20260309-172943.csv": ("fertility", {}),
    "scb/BE0101N1_20240223-185516.csv": ("population", {"sum_over": ["marital status"]}),
    "statbel/naissances2023.xlsx": ("fertility", {"sheet": "Tab 19"}),
    "statcan/1710015101-eng.csv": ("migration", {}),
    "statfin/001_11rc.csv": ("population", PLACE),
    "statsnz/DPE403905_20240219_032202_8.csv": ("population", PLACE),
    "statsnz/VSB355804_20240221_104322_48.csv": ("births", PLACE),
    "statsnz/cohorts_female.xlsx": ("mortality", {**PLACE, "sheet": "1876"}),
    "turkstat/births.xls": ("fertility", {**PLACE, "dash": "zero"}),
    "un/UNdata_Export.csv": ("population", {}),
    "un/WPP2015_MORT_F17_3_ABRIDGED_LIFE_TABLE_FEMALE.XLS": ("mortality", {}),
    "un/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv": ("fertility", {}),
    "un/WPP2019_Period_Indicators_Medium.csv": ("fertility", {}),
    "uscensus/nc-est2019-agesex-res.csv": ("population", PLACE | CODES),
    "uscensus/sc-est2024-agesex-civ.csv": ("population", CODES),
    "who/data_togo.csv": ("mortality", PLACE),
    "wittgenstein/wcde_data.csv": ("fertility", {"where": {"Education": "No Education"}}),
}


def mark_workbook(file):
    """Workbooks take most of the time, so only `make test-all` reads them."""
    return pytest.param(file, marks=[pytest.mark.exhaustive] if ".xls" in file.lower() else [])


@pytest.mark.parametrize("file", list(map(mark_workbook, ENTRIES)))
def test_pasted_blocks_give_the_same_rows(shared_data, capsys, file):
    if file.endswith(".rda"):
        pytest.importorskip("rdata")
    role, options = ENTRIES[file]
    check_pasted_blocks(capsys, shared_data / "offices", file, role, **options)
