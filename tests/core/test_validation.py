import numpy as np
import pandas as pd
import pytest
from support.populations import noted, sources, together

from popmomentum import analyze
from popmomentum.catalog import TABLES, plan_stages
from popmomentum.config.load import parse_dataset
from popmomentum.notes import Notes
from popmomentum.sources.ingest import ingest_frame
from popmomentum.stages.runner import run_stage
from popmomentum.validation.checks import CHECKS
from popmomentum.validation.result import merge_reports
from popmomentum.validation.rules import evaluate
from popmomentum.validation.suite import validate


@pytest.fixture(scope="module")
def frames():
    """Every table of a sound dataset, unpublished ones too, as validation gets them."""
    given = together(*(sources(1, region=name, year=year) for name in "ABC" for year in (2000, 2001)))
    given["undercoverage"] = pd.DataFrame({"rate": [0.02]})
    flow = {"flow": "arrivals", "direction": "in", "scope": "internal", "migrants": 500.0}
    given["migration"] = given["fertility"][["region", "year"]].drop_duplicates().assign(**flow)
    settings = parse_dataset(
        {
            "combine_regions": {"Both": ["B", "C"]},
            "focus": ["A"],
            "income": {"region": "A", "year": 2000, "scenarios": {"some": {"quota": 0.1}}},
            "fertility_projection": {
                "nation": "A",
                "horizon": 2010,
                "index_years": 1,
                "pattern_years": 1,
                "scenarios": {"same": {}},
            },
        }
    )
    made = {}
    for role, frame in given.items():
        notes = Notes(role)
        made[f"sources/{role}"] = ingest_frame(frame, settings, role, notes)
        made[f"notes/sources/{role}"] = notes.frame()
    for stage, names in plan_stages(settings, given).items():
        tables, made[f"notes/{stage}"] = run_stage(stage, {name: made[name] for name in names}, settings)
        made |= tables
    return made | {"notes": made["notes/align"]}


def changed(table, column, change, row=0):
    broken = table.copy()
    broken.loc[row, column] = change(broken.loc[row, column])
    return broken


def failures(validation):
    return [each["claim"] for each in validation.report["expectations"] if not each["success"]]


BREAKAGES = [
    ("population", "population", lambda x: x + 1, 0, "gives the enumerated count"),
    ("population", "age", lambda x: 0, 1, "no two rows share"),
    ("population", "width", lambda x: 2, 3, "age groups adjoin"),
    ("member_population", "enumerated", lambda x: -1, 0, "at least 0"),
    ("age_heaping", "whipple", lambda x: 6, 0, "at most 5"),
    ("life_tables", "lx", lambda x: 0.999, 40, "survivors never rise"),
    ("life_tables", "ax", lambda x: 1.5, 40, "no longer than their age group"),
    ("life_tables", "Lx", lambda x: x - 0.01, 40, "the sum of Lx"),
    ("fertility", "asfr", lambda x: 85, 5, "at most 1"),
    ("schedules", "women", lambda x: x + 1, 5, "keeps every person"),
    ("schedule_constants", "deaths", lambda x: np.nan, 0, "never null"),
    ("intrinsic_rates", "intrinsic_growth_rate", lambda x: x + 1e-12, 0, "Lotka"),
    ("intrinsic_rates", "nrr", lambda x: 0.9, 0, "the sign of NRR - 1"),
    ("intrinsic_rates", "e0_male", lambda x: np.inf, 0, "finite"),
    ("age_structure", "stable", lambda x: x + 1e-6, 0, "sums to 1"),
    ("momentum", "offset", lambda x: 1, 0, "nonstable x stable x offset = total"),
    ("momentum", "q", lambda x: x + 1, 1, "sums of their age groups"),
    ("undercoverage_effect", "difference", lambda x: x + 1, 0, "unadjusted - adjusted"),
    ("coverage", "status", lambda x: "invalid", 0, "has a reason"),
    ("notes", "text", lambda x: None, 0, "never null"),
    ("fertility_moments", "tfr", lambda x: np.nan, 0, "give a TFR"),
    ("pearson", "reason", lambda x: None, 0, "either a shape or a reason"),
    ("pearson", "dissimilarity", lambda x: x + 1, 2, "never worsens"),
    ("fertility_fitted", "asfr", lambda x: x + 1e-6, 0, "add up to the TFR"),
    ("cohort_fertility", "cumulative_fertility", lambda x: 0, 1, "never fall"),
    ("fertility_projection", "tfr", lambda x: 0, 0, "above 0"),
    ("fertility_projection_by_age", "asfr", lambda x: x + 1e-6, 0, "add up to the TFR"),
    ("migration_totals", "migrants", lambda x: -x, 0, "only a net flow"),
    ("migration", "migrants", lambda x: x + 1, 0, "keeps every migrant"),
    ("migration_balance", "losses", lambda x: -1, 0, "at least 0"),
    ("spe", "spe", lambda x: x + 1, 0, "SPE = S1"),
    ("spe", "total_effect", lambda x: x + 1, 0, "births plus that of migration"),
    ("spe_flows", "effect", lambda x: -x, 0, "add up to the migration effect"),
    ("spe_scopes", "net_effect", lambda x: 0, 0, "give the migration effect"),
    ("ultimate_populations", "size", lambda x: x + 1, 2, "leads to the SPE"),
    ("momentum_paths", "final", lambda x: x + 1, 0, "P leads to S1"),
    ("projection", "women", lambda x: 3 * x, 0, "part of the population"),
    ("projection_by_age", "population", lambda x: x + 1, 0, "ages add up"),
    ("transition", "approximate_growth_rate", lambda x: -x, 0, "sign of r"),
    ("associations", "correlation", lambda x: 0.5, 0, "three years"),
    ("income", "income_index", lambda x: x + 1, 1, "= income"),
    ("income_immigrants", "newcomer_share", lambda x: 0.1, 0, "at the start"),
    ("income_quota", "remark", lambda x: None, 0, "never null"),
    ("intervals", "lower", lambda x: 2 * x, 0, "within its interval"),
    ("sensitivities", "spe_fertility", lambda x: x + 0.01, 20, "does not move the SPE"),
    ("momentum_change", "mortality", lambda x: x + 0.01, 0, "parts add up"),
]


def test_every_table_is_broken_in_some_test():
    assert {name for name, *_ in BREAKAGES} == set(TABLES)


@pytest.mark.parametrize(("name", "column", "change", "row", "claim"), BREAKAGES)
def test_great_expectations_fails_a_broken_table(frames, name, column, change, row, claim):
    validation = validate(name, changed(frames[name], column, change, row), frames)
    assert not validation.passed
    assert any(claim in each for each in failures(validation))


def test_both_engines_pass_every_sound_table_alike(frames):
    for name in TABLES.keys() & frames.keys():
        theirs, ours = validate(name, frames[name], frames), evaluate(name, frames[name], frames)
        assert theirs.passed and failures(theirs) == failures(ours), name


def test_great_expectations_own_verdict_stops_a_table(frames, monkeypatch):
    monkeypatch.setattr("popmomentum.validation.rules.Rule.broken", np.array([], dtype=int))
    assert not validate("momentum", changed(frames["momentum"], "offset", lambda x: 2), frames).passed


def test_every_table_has_a_demographic_check():
    assert [name for name in TABLES if not CHECKS.get(name)] == ["notes"]


def test_an_error_names_region_year_and_age(frames):
    broken = changed(frames["life_tables"], "lx", lambda x: 0.999, 40)
    assert "A, 2000, sex female, age 40" in evaluate("life_tables", broken, frames).message


def test_a_column_of_nulls_fails(frames):
    assert not validate("momentum", frames["momentum"].assign(stable=np.nan), frames).passed


def test_the_reports_of_shards_add_up_to_that_of_the_whole(frames):
    broken = frames["fertility"].assign(scaled_by=-1.0)
    parts = [part.reset_index(drop=True) for _, part in broken.groupby("region")]
    merged = merge_reports([evaluate("fertility", part, frames).report for part in reversed(parts)])
    assert merged == evaluate("fertility", broken, frames).report


def test_a_famine_a_tfr_of_8_5_and_a_gulf_sex_ratio_are_only_warnings():
    given = sources(tfr=8.5)
    given["mortality"]["mx"] += 0.05
    given["population"].loc[given["population"]["sex"] == "male", "population"] *= 3
    tables = analyze(**given)
    assert len(tables["momentum"]) == 2
    for words in ("life expectancy at birth", "the TFR is", "men per woman"):
        assert noted(tables, words, "warning")
