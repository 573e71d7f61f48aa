import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from support.populations import hazard, life_table, noted, sources, textbook, tidy, value

from popmomentum import InputError, analyze
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.life_table import compute_from_rates

ABRIDGED = np.array([0, 1, *range(5, 101, 5)])


def survival(age):
    """The closed form of survival under `hazard`."""
    return np.exp(-0.0005 * age - 0.015 * (1 - np.exp(-2 * age)) - 2e-4 * (np.exp(0.1 * age) - 1))


def exact_table(starts):
    ends = [*starts[1:], 150]
    lived = np.array([quad(survival, a, b)[0] for a, b in zip(starts, ends, strict=True)])
    died = survival(starts) - survival(np.array(ends))
    return {
        "mx": died / lived,
        "qx": died / survival(starts),
        "lx": 1e5 * survival(starts),
        "Lx": 1e5 * lived,
        "dx": died,
    }


E0 = quad(survival, 0, 150)[0]


def test_austria_1992_matches_preston_box_3_1_given_its_ax(shared_data):
    given, expected = textbook(shared_data, "phg_box3_1_austria_1992_males")
    table = compute_from_rates(
        (given["D"] / given["N"])[None], AgeGrid.of(given["age"]), np.zeros(1), given["ax"][None]
    )
    for name, radix in (("qx", 1), ("lx", 1e5), ("Lx", 1e5), ("ex", 1)):
        assert radix * getattr(table, name)[0] == pytest.approx(expected[name], rel=1e-6)


def test_austria_1992_from_deaths_alone_is_within_a_hundredth_of_a_year(shared_data):
    given, expected = textbook(shared_data, "phg_box3_1_austria_1992_males")
    table = life_table(tidy(given["age"], deaths=given["D"], exposure=given["N"]), "male")
    assert table["ex"][0] == pytest.approx(expected["ex"][0], abs=0.01)


def test_high_mortality_matches_the_un_1982_model_table(shared_data):
    given, expected = textbook(shared_data, "lifetable_un1982_males")
    # The UN's a0 is Coale and Demeny's 0.33; Andreev and Kingkade's 0.30 raises e0 by 0.05.
    assert life_table(tidy(given["age"], mx=given["mx"]), "male")["ex"].tolist() == pytest.approx(
        expected["ex"], abs=0.07
    )


def test_zero_deaths_in_andorra_give_a_finite_table(shared_data):
    given, _ = textbook(shared_data, "andorra_1998_zero_deaths")
    tables = analyze(mortality=tidy(given["age"], sexes=["female"], deaths=given["D"], exposure=given["N"]))
    table = tables["life_tables"]
    closed = table.dropna(subset="width")
    assert ((closed["ax"] > 0) & (closed["ax"] < closed["width"])).all()
    assert value(table, "qx", age=10) == 0
    # The open group's own rate would give these women 39 more years.
    assert 10 < value(table, "ex", age=80) < 25
    assert noted(tables, "80+, e0 may be off", "warning")


@pytest.mark.parametrize("starts", [ABRIDGED, np.arange(0, 101), np.arange(0, 101, 5)])
@pytest.mark.parametrize("measure", ["mx", "qx", "lx", "Lx"])
def test_every_kind_of_source_gives_the_closed_form_life_expectancy(measure, starts):
    table = life_table(tidy(starts, **{measure: exact_table(starts)[measure]}))
    assert table["ex"][0] == pytest.approx(E0, abs=0.02)
    assert value(table, "lx", age=60) == pytest.approx(survival(60), abs=0.002)


@pytest.mark.parametrize("radix", [1, 1000, 1e5])
def test_published_person_years_are_used_as_given_whatever_the_radix(radix):
    lived = exact_table(ABRIDGED)["Lx"] / 1e5
    assert life_table(tidy(ABRIDGED, Lx=lived * radix))["Lx"].tolist() == pytest.approx(lived, rel=1e-12)


@pytest.mark.parametrize("last", [60, 70, 80])
def test_a_table_that_closes_early_is_extended_with_a_note(last):
    starts = ABRIDGED[last >= ABRIDGED]
    tables = analyze(mortality=tidy(starts, mx=exact_table(starts)["mx"]))
    assert tables["life_tables"]["age"].max() == 100
    assert value(tables["life_tables"], "ex", sex="female", age=0) == pytest.approx(E0, abs=1)
    assert noted(tables, f"from age {last} come from a Kannisto curve", "assumption")


@pytest.mark.parametrize("exposed", [0, 1], ids=["0/0 at old ages", "no deaths in the open group"])
def test_old_ages_without_deaths_are_closed_by_the_curve(exposed):
    exact = exact_table(ABRIDGED)
    deaths, exposure = 1e5 * exact["dx"], exact["Lx"].copy()
    deaths[-2:], exposure[-2:] = 0, exposed
    table = life_table(tidy(ABRIDGED, deaths=deaths, exposure=exposure))
    assert table["extended"].tolist() == [False] * 20 + [True] * 2
    assert table["ex"][0] == pytest.approx(E0, abs=0.05)


def test_mortality_to_130_with_rates_above_one_stays_sound():
    starts = np.arange(131)
    rates = np.append(exact_table(starts[:101])["mx"][:100], hazard(starts[100:] + 0.5))
    table = life_table(tidy(starts, mx=rates))
    assert table["mx"].max() > 5
    assert table["ex"][0] == pytest.approx(E0, abs=0.02)


def test_ten_year_groups_give_nearly_the_same_life_expectancy():
    starts = np.arange(0, 91, 10)
    assert life_table(tidy(starts, mx=exact_table(starts)["mx"]))["ex"][0] == pytest.approx(E0, abs=0.1)


def test_a_table_that_starts_at_20_is_refused():
    starts = np.arange(20, 101, 5)
    with pytest.raises(InputError, match=r"A, 2000: .*starts at age 20, and must start at birth"):
        analyze(mortality=tidy(starts, mx=hazard(starts)))


def test_rising_survivors_are_refused_at_their_age():
    survivors = exact_table(ABRIDGED)["lx"]
    survivors[5] *= 1.1
    with pytest.raises(InputError, match=r"A, 2000: The survivors, lx, rise at age 20-24"):
        analyze(mortality=tidy(ABRIDGED, lx=survivors))


def test_infants_are_found_within_a_population_aged_0_to_4():
    exact, fives = exact_table(ABRIDGED), np.arange(0, 101, 5)
    population = tidy(fives, population=exact_table(fives)["Lx"])
    table = life_table(tidy(ABRIDGED, deaths=1e5 * exact["dx"]), population=population)
    assert table["mx"].tolist() == pytest.approx(exact["mx"], rel=2e-3)


def test_deaths_use_the_adjusted_population():
    given = sources()
    deaths = given["population"].assign(deaths=given["population"]["population"] * given["mortality"]["mx"])
    undercoverage = pd.DataFrame({"rate": [0.1]})
    table = life_table(
        deaths.drop(columns="population"), population=given["population"], undercoverage=undercoverage
    )
    assert table["mx"].tolist() == pytest.approx(0.9 * given["mortality"]["mx"][:21])


@pytest.mark.parametrize("starts", [ABRIDGED, np.arange(0, 101), np.arange(0, 101, 10)])
def test_any_rates_give_ax_inside_the_interval_and_falling_survivors(starts):
    random, ages = np.random.default_rng(1), AgeGrid.of(starts)
    rates = np.exp(random.uniform(-12, 2, (500, len(starts)))) * (random.random((500, len(starts))) > 0.2)
    rates[:, -1] += 0.1
    table = compute_from_rates(rates, ages, random.integers(0, 2, 500).astype(float))
    assert ((table.ax > 0) & (table.ax < ages.widths)).all()
    assert (np.diff(table.lx) <= 0).all() and (table.lx > 0).all()
    assert (table.lx * table.qx / table.Lx) == pytest.approx(rates)


def test_deaths_that_give_no_rates_say_why():
    given = sources()
    deaths = given["mortality"].drop(columns="mx").assign(deaths=10)
    together = deaths[deaths["sex"] == "male"].assign(sex="both")
    for rows, cause in ((together, "by sex"), (deaths.assign(year=1900), "no population")):
        assert noted(analyze(population=given["population"], mortality=rows), cause, "incomplete")
