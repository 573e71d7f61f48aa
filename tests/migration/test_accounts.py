import numpy as np
import pandas as pd
import pytest
from published.migration import sections
from support.files import read
from support.populations import analysis_of, column, leslie_projection, noted, sources, tidy, together, value

from popmomentum import InputError
from popmomentum.api.inmemory import run_stages
from popmomentum.config.load import parse_dataset
from popmomentum.sources.ingest import ingest_frame

WANTED = ["migration_balance", "spe"]
analyze = analysis_of(WANTED)
AGES = np.arange(0, 101, 5)
YOUNG = 400 * np.exp(-(((AGES - 22) / 15) ** 2))
LOW_FERTILITY = sources(tfr=1.6)


def flow(name, direction, migrants, **columns):
    return tidy(AGES, migrants=migrants).assign(flow=name, direction=direction, **columns)


def total(name, direction, migrants, **columns):
    return pd.DataFrame(
        [{"region": "A", "year": 2000, "flow": name, "direction": direction, "migrants": migrants, **columns}]
    )


def accounts(*flows, given=LOW_FERTILITY, **settings):
    return analyze(**given, migration=pd.concat(flows), **settings)


def schedule(tables, *names):
    return [tables["schedules"][name].to_numpy() for name in names]


def final_size(tables, women, men):
    """By a projection at replacement that shares no code with the package."""
    female, male, asfr = schedule(tables, "female_years", "male_years", "fertility")
    return np.sum(leslie_projection(women, men, female, male, asfr * 2.05 / (female @ asfr), 5, years=1000))


def mean_age(tables, name):
    rows = tables["migration"].query("flow == @name")
    return np.average(rows["age"], weights=rows["migrants"])


@pytest.fixture(scope="module")
def both_ways():
    return accounts(flow("immigrants", "in", YOUNG), flow("emigrants", "out", YOUNG[::-1] / 50 + YOUNG / 4))


def test_the_printed_effects_give_the_paper_s_tables_5_to_7():
    (section,) = sections(None)
    assert len(section.rows) == 72
    assert [row for row in section.rows if not row.reproduces] == []


def test_a_year_s_migrants_raise_the_final_size_by_their_effect(both_ways):
    women, men = schedule(both_ways, "women", "men")
    gain = final_size(both_ways, women + YOUNG, men + YOUNG) - final_size(both_ways, women, men)
    assert value(both_ways["spe_flows"], "effect", flow="immigrants") == pytest.approx(gain, rel=1e-8)
    assert value(both_ways["spe_flows"], "effect", flow="emigrants") < 0


def test_the_births_effect_is_what_a_year_of_current_fertility_does_to_the_final_size():
    tables = analyze(**sources(1, tfr=1.6))
    women, men, female, male, asfr = schedule(
        tables, "women", "men", "female_years", "male_years", "fertility"
    )
    later = leslie_projection(women, men, female, male, asfr, 1, years=1)
    final = np.sum(leslie_projection(*later, female, male, asfr * 2.05 / (female @ asfr), 1, years=1000))
    assert final - value(tables["spe"], "spe") == pytest.approx(
        value(tables["spe"], "births_effect"), rel=0.02
    )


def test_replacement_in_migration_brings_the_total_effect_to_zero(both_ways):
    factor = value(both_ways["spe"], "replacement_in_migration") / (2 * YOUNG.sum())
    again = accounts(
        flow("immigrants", "in", factor * YOUNG), flow("emigrants", "out", YOUNG[::-1] / 50 + YOUNG / 4)
    )
    assert value(again["spe"], "total_effect") == pytest.approx(0, abs=1e-6)


def test_fill_the_gap_births_bring_the_total_effect_to_zero(both_ways):
    factor = value(both_ways["spe"], "fill_the_gap_births") / value(both_ways["spe"], "births")
    flows = flow("immigrants", "in", YOUNG), flow("emigrants", "out", YOUNG[::-1] / 50 + YOUNG / 4)
    assert value(accounts(*flows, given=sources(tfr=1.6 * factor))["spe"], "total_effect") == pytest.approx(
        0, abs=1e-6
    )


@pytest.mark.parametrize(
    ("tfr", "migrants", "missing", "remark"),
    [
        (1.6, flow("x", "in", YOUNG, relative_fertility=0), "replacement_in_migration", "no children"),
        (3.0, flow("x", "in", YOUNG), "replacement_in_migration", "No arrivals are needed"),
        (1.6, flow("x", "in", 50 * YOUNG), "fill_the_gap_births", "No births are needed"),
        (1.6, flow("x", "in", YOUNG).assign(year=1999), "total_effect", "no usable flows"),
    ],
)
def test_a_figure_with_no_meaning_is_null_with_a_remark(tfr, migrants, missing, remark):
    spe = accounts(migrants, given=sources(tfr=tfr))["spe"]
    assert np.isnan(value(spe, missing))
    assert remark in value(spe, "remark")


def test_only_the_timing_of_a_flow_s_fertility_counts_unless_it_has_a_relative_level():
    asfr = np.pad(LOW_FERTILITY["fertility"]["asfr"], (3, 11))
    flows = {
        "plain": flow("plain", "in", YOUNG),
        "doubled": flow("doubled", "in", YOUNG, asfr=np.tile(2 * asfr, 2)),
        "later": flow("later", "in", YOUNG, asfr=np.tile(np.roll(asfr, 1), 2)),
        "relative": flow("relative", "in", YOUNG, relative_fertility=1.25),
        "frail": flow("frail", "in", YOUNG, mx=0.02),
    }
    effect = accounts(*flows.values())["spe_flows"].set_index("flow")["effect"]
    assert effect["doubled"] == pytest.approx(effect["plain"])
    assert effect["relative"] == pytest.approx(1.25 * effect["plain"])
    assert min(effect["later"], effect["frail"]) > 1.1 * effect["plain"]


def test_totals_alone_get_a_pattern_and_are_marked_as_modelled():
    tables = accounts(total("net migration", "net", -1000))
    by_age = column(tables["migration"], "migrants", sex="female")
    assert by_age.sum() == pytest.approx(-500)
    assert AGES[by_age.argmin()] == 20
    assert value(tables["spe_flows"], "modelled")


def test_emigrants_without_ages_are_immigrants_five_years_older():
    tables = accounts(flow("immigrants", "in", YOUNG), total("emigrants", "out", 700))
    assert mean_age(tables, "emigrants") == pytest.approx(mean_age(tables, "immigrants") + 5)


def test_census_transitions_are_divided_by_five_and_made_younger(tmp_path):
    counted = flow("immigrants", "in", np.where(AGES < 5, 0, YOUNG)).assign(year="1995-2000")
    rows, _ = read(tmp_path, counted.to_csv(index=False), "migration", census_transition=True)
    settings = parse_dataset({})
    tables = run_stages(
        [*LOW_FERTILITY, "migration"],
        lambda role, *rest: (
            rows if role == "migration" else ingest_frame(LOW_FERTILITY[role], settings, role, *rest)
        ),
        settings,
    )
    assert value(tables["spe_flows"], "migrants") == pytest.approx(counted["migrants"].sum() / 5)
    assert mean_age(tables, "immigrants") == pytest.approx(
        np.average(AGES[1:], weights=YOUNG[1:]) - 2.5, abs=0.1
    )


def test_a_net_flow_with_negative_cells_is_the_balance_of_its_directions(both_ways):
    net = accounts(flow("net", "net", YOUNG - YOUNG[::-1] / 50 - YOUNG / 4))
    assert value(net["spe"], "migration_effect") == pytest.approx(value(both_ways["spe"], "migration_effect"))
    with pytest.raises(InputError, match="negative count"):
        accounts(flow("immigrants", "in", -YOUNG))


def test_a_sum_beside_its_parts_is_counted_once():
    parts = (
        total("emigrants", "out", 900),
        total("returning emigrants", "in", 300),
        total("immigrants", "in", 2000),
    )
    tables = accounts(*parts, total("net emigration", "out", 600), total("net migration", "net", 1400))
    assert value(tables["spe_scopes"], "net_migrants", scope="all") == pytest.approx(1400)
    assert noted(tables, '"net emigration" would be counted twice', "warning")


def test_a_balance_and_one_direction_give_the_other():
    tables = accounts(
        flow("in-migrants", "in", YOUNG, scope="internal"),
        total("net migration", "net", -50, scope="internal"),
    )
    assert value(tables["spe_scopes"], "departures", scope="internal") == pytest.approx(2 * YOUNG.sum() + 50)


@pytest.mark.parametrize(("leaving", "warned"), [(100, False), (60, True)])
def test_internal_flows_that_do_not_cancel_get_a_warning(leaving, warned):
    flows = (
        total("to A", "in", 100, scope="internal"),
        total("to A", "out", leaving, scope="internal", region="B"),
    )
    tables = accounts(*flows, given=together(sources(region="A"), sources(region="B")))
    assert noted(tables, "internal flows cancel", "warning") == warned
    assert noted(tables, "has no departures", "warning")
