from functools import cache
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from support.populations import noted, sources, together

from popmomentum import analyze
from popmomentum.catalog import STAGES, TABLES, TOPICS, plan_stages
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest_frame
from popmomentum.stages.runner import run_stage
from popmomentum.tasks.failure import as_job_error
from popmomentum.validation.checks import CHECKS
from popmomentum.validation.result import merge_reports
from popmomentum.validation.rules import build_rules, evaluate
from popmomentum.validation.suite import validate


def sound_dataset():
    given = together(*(sources(1, region=name, year=year) for name in "ABC" for year in (1999, 2000, 2001)))
    given["population"]["year"] = given["population"]["year"].astype("str") + "-01-01"
    given["undercoverage"] = pd.DataFrame({"rate": [0.02]})
    flow = {"flow": "arrivals", "direction": "in", "scope": "internal", "migrants": 500.0}
    given["migration"] = given["fertility"][["region", "year"]].drop_duplicates().assign(**flow)
    return given, (
        {
            "combine_regions": {"Both": ["B", "C"]},
            "focus": ["A"],
            "projection": {"scenarios": {"trend": {"mortality": "trend"}}},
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


@cache
def tables_of(dataset):
    """Every table of a sound dataset, unpublished ones too, as validation gets them."""
    given, settings = dataset()
    settings, made = parse_dataset(settings), {}
    for role, frame in given.items():
        notes = Notes(role)
        made[f"sources/{role}"] = ingest_frame(frame, settings, role, notes)
        made[f"notes/sources/{role}"] = notes.frame()
    for stage, names in plan_stages(settings, given).items():
        tables, made[f"notes/{stage}"] = run_stage(stage, {name: made[name] for name in names}, settings)
        made |= tables
    return made | {"notes": made["notes/align"]}


@pytest.fixture
def frames():
    return tables_of(sound_dataset)


def changed(table, column, change, row=0):
    broken = table.copy()
    broken.loc[row, column] = change(broken.loc[row, column])
    return broken


def failures(validation):
    return [each["claim"] for each in validation.report["expectations"] if not each["success"]]


BY_TOPIC = [import_module(f"support.breakages.{topic}") for topic in TOPICS]
BREAKAGES = [
    (*each, getattr(topic, "dataset", sound_dataset)) for topic in BY_TOPIC for each in topic.BREAKAGES
]


def test_every_table_with_demographic_checks_is_broken_in_some_test():
    assert {name for name, *_ in BREAKAGES} >= set(CHECKS)


def test_every_table_refuses_a_repeated_row(frames):
    for name in TABLES.keys() & frames.keys():
        if len(frames[name]):
            repeated = pd.concat([frames[name][:1], frames[name]], ignore_index=True)
            assert next(build_rules(name, repeated, frames)).broken_rows.tolist() == [0, 1], name


@pytest.mark.parametrize(("name", "column", "change", "row", "claim", "dataset"), BREAKAGES)
def test_great_expectations_fails_a_broken_table(name, column, change, row, claim, dataset):
    frames = tables_of(dataset)
    validation = validate(name, changed(frames[name], column, change, row), frames)
    assert not validation.passed
    assert any(claim in each for each in failures(validation))


def test_both_engines_pass_every_sound_table_alike(frames):
    for name in TABLES.keys() & frames.keys():
        theirs, ours = validate(name, frames[name], frames), evaluate(name, frames[name], frames)
        assert theirs.passed and failures(theirs) == failures(ours), name


def test_great_expectations_own_verdict_stops_a_table(frames, monkeypatch):
    monkeypatch.setattr("popmomentum.validation.rules.Rule.broken_rows", np.array([], dtype=int))
    assert not validate("momentum", changed(frames["momentum"], "offset", lambda x: 2), frames).passed


def test_every_numeric_column_is_limited_on_both_sides_by_the_possible_or_the_usual():
    numeric = [
        (table.name, column)
        for table in TABLES.values()
        for column in table.columns
        if column.dtype in ("float", "int")
    ]
    unlimited = [
        (name, each.name) for name, each in numeric if None in (each.low, each.high) and not each.usual
    ]
    assert len(numeric) > 400 and unlimited == []


def test_a_value_beyond_any_usual_range_is_flagged(frames):
    for name in TABLES.keys() & frames.keys():
        for column in TABLES[name].columns:
            if column.usual and TABLES[name].published and len(frames[name]):
                too_high = frames[name].assign(**{column.name: int(1e6 * (1 + column.usual.high))})
                warnings = evaluate(name, too_high, frames).warnings["text"]
                assert warnings.str.contains(f"to {column.usual.high:g}.", regex=False).any(), column.name


def test_an_unusual_projection_is_flagged_under_its_scenario_and_base_year():
    tables = analyze(**sources(), projection={"years": 20, "scenarios": {"few": {"fertility": {2010: 0.3}}}})
    (warning,) = tables["notes"].query("stage == 'validation/projection'").itertuples()
    assert warning.year == 2000 and warning.text.startswith('In the scenario "few", ')


def test_an_error_names_region_year_and_age(frames):
    broken = changed(frames["life_tables"], "lx", lambda x: 0.999, 40)
    assert "A, 1999, sex female, age 40" in evaluate("life_tables", broken, frames).message


@pytest.mark.parametrize(
    ("key", "kept", "declared"), [("year", 2001, "other_years"), ("region", "A", "other_regions")]
)
def test_a_stage_that_is_traced_by_its_declaration_reads_no_more_than_it_declares(
    frames, key, kept, declared
):
    def keep(rows):
        return rows[rows[key] == kept].reset_index(drop=True) if key in rows else rows

    given, settings = sound_dataset()
    settings = parse_dataset(settings)
    for name, names in plan_stages(settings, given).items():
        if not STAGES[name].traced_by and not getattr(STAGES[name], declared):
            alone, _ = run_stage(name, {table: keep(frames[table]) for table in names}, settings)
            for table, rows in alone.items():
                if key in rows:
                    found, expected = (keep(each).select_dtypes("float") for each in (rows, frames[table]))
                    pd.testing.assert_frame_equal(
                        found, expected, obj=f"{table}, whose stage has no {declared},"
                    )


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (lambda *_: {"momentun": pd.DataFrame()}, 'must return "momentum", but returns'),
        (lambda *_: {"momentum": pd.DataFrame({"region": ["A"]})}, "returns momentum without .'year'"),
        (lambda inputs, settings, notes: settings.pool_years, "Add that to its `settings`"),
    ],
)
def test_a_stage_that_departs_from_its_declaration_is_told_how(run, words, monkeypatch):
    monkeypatch.setattr("popmomentum.stages.momentum.momentum.run", run)
    with pytest.raises((LookupError, AttributeError), match=words) as raised:
        analyze(**sources(), tables=["momentum"])
    assert "at stages/runner.py, line" in as_job_error(raised.value).message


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
