import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.populations import column, sources, tidy, value

from popmomentum import analyze
from popmomentum.demography import pearson
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.moments import apply_criteria, compute_moments

EXACT_AGES = np.arange(10.0, 56)


def shape_of(distribution):
    mean, variance, skewness, excess = map(float, distribution.stats("mvsk"))
    return np.array([[mean, variance**0.5, skewness, excess + 3]])


def rates_of(distribution, step=1, tfr=2):
    bounds = EXACT_AGES[::step]
    shares = np.diff(distribution.cdf(bounds))
    return tidy(bounds[:-1], 55, sexes=(), asfr=tfr * shares / shares.sum() / step)


@pytest.mark.parametrize("skewness", [-2.5, -0.3, -2.1e-3, -1.9e-3, 1.9e-3, 2.1e-3, 0.3, 2.5])
def test_type_iii_is_scipy_s_through_zero_skew(skewness):
    ours = pearson.cumulative_share("III", np.array([[28, 5, skewness, 0]]), EXACT_AGES)[0]
    assert ours == pytest.approx(stats.pearson3(skewness, 28, 5).cdf(EXACT_AGES), abs=1e-9)


@pytest.mark.parametrize("skewness", [-1e-4, -1e-9, 0, 1e-4])
def test_type_iii_with_tiny_skew_is_edgeworth_s_series(skewness):
    # SciPy's own curve is out by 1e-6 in the tail here.
    z = (EXACT_AGES - 28) / 5
    expected = stats.norm.cdf(z) - skewness / 6 * (z**2 - 1) * stats.norm.pdf(z)
    ours = pearson.cumulative_share("III", np.array([[28, 5, skewness, 0]]), EXACT_AGES)[0]
    assert ours == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("skewness", [0, 1e-300, -1e-12])
def test_type_iii_without_skew_is_the_normal_curve(skewness):
    ours = pearson.cumulative_share("III", np.array([[28, 5, skewness, 0]]), EXACT_AGES)[0]
    assert ours == pytest.approx(stats.norm(28, 5).cdf(EXACT_AGES), abs=1e-12)


@pytest.mark.parametrize(
    ("a", "b", "outline"),
    [(3, 5, "bell"), (6, 2.5, "bell"), (4, 4, "bell"), (0.8, 3, "J"), (0.6, 0.7, "U"), (9, 5000, "bell")],
)
def test_type_i_recovers_a_beta_from_its_moments(a, b, outline):
    beta = stats.beta(a, b, 14.5, 14 * (a + b) / a if b > 100 else 35)
    assert pearson.cumulative_share("I", shape_of(beta), EXACT_AGES)[0] == pytest.approx(
        beta.cdf(EXACT_AGES), abs=1e-7
    )
    assert pearson.classify_shape("I", shape_of(beta))[0] == outline


def test_the_three_parameter_type_i_has_the_given_mean_and_mode():
    beta = stats.beta(2.5, 4, 15, 35)
    mode = 15 + 35 * 1.5 / 4.5
    assert pearson.fit_by_mean_and_mode(np.array([beta.mean()]), np.array([mode]), 15, 50) == pytest.approx(
        shape_of(beta)
    )


def test_sheppard_s_corrections_undo_five_year_grouping():
    ages = AgeGrid.of(range(0, 70, 5), 70)
    found = compute_moments(np.diff(stats.norm(33, 5.5).cdf(ages.bounds))[None] / 5, ages)
    assert found["variance"] == pytest.approx(5.5**2, rel=1e-6)
    assert found["fourth_moment"] == pytest.approx(3 * 5.5**4, rel=1e-5)


@pytest.mark.parametrize(
    ("beta1", "beta2", "mitra", "stuart_ord"),
    [
        (0.0, 3.0, {"normal", "III"}, {"normal"}),
        (0.01, 2.5, {"II"}, {"II", "III"}),
        (0.4, 3.6, {"III"}, set()),
        (0.2, 2.8, set(), {"III"}),
    ],
)
def test_the_criteria_follow_the_paper_s_limits(beta1, beta2, mitra, stuart_ord):
    verdicts = {
        curve: apply_criteria(curve, np.array(beta1), np.array(beta2)) for curve in ("II", "III", "normal")
    }
    for name, expected in (("mitra", mitra), ("stuart_ord", stuart_ord)):
        assert {curve for curve, each in verdicts.items() if each[name]} == expected


def test_fitted_curves_graduate_five_year_rates_to_single_years():
    gamma = stats.pearson3(0.35, 29, 4.5)
    tables = analyze(fertility=rates_of(gamma, 5), pearson={"select": "III"})
    assert column(tables["fertility_fitted"], "asfr", curve="III") == pytest.approx(
        rates_of(gamma)["asfr"], abs=1e-4
    )
    assert list(column(tables["pearson"], "curve", selected=True)) == ["III"]


def test_the_best_admissible_curve_is_selected():
    fits = analyze(fertility=rates_of(stats.beta(2.2, 4, 15, 33)))["pearson"]
    assert value(fits, "curve", selected=True) == "I"
    assert value(fits, "kappa", curve="I") < 0


def test_ragged_rates_give_each_curve_its_rates_or_a_reason():
    random = np.random.default_rng(1)
    means = np.diff(stats.norm(27, 6).cdf(np.arange(15, 51))) * random.uniform(1, 40, (300, 1))
    births = random.poisson(means).astype(float)
    births[0] = np.arange(35) == 10
    rates = pd.concat(
        tidy(range(15, 50), 50, sexes=(), region=str(n), asfr=each / 40) for n, each in enumerate(births)
    )
    tables = analyze(
        fertility=rates, pearson={"refine": True, "curves": ["I", "II", "III", "normal", "I_modal"]}
    )
    fits = tables["pearson"]
    assert set(fits.loc[fits["region"] == "0", "reason"]) >= {"Fertility has no variance."}
    assert 0.5 < fits["admissible"].mean() < 1
    assert (fits["dissimilarity"].notna() == fits["admissible"]).all()
    assert tables["fertility_fitted"]["asfr"].notna().all()
    gain = (fits["unrefined_dissimilarity"] - fits["dissimilarity"]).dropna()
    assert gain.min() > -1e-9
    assert gain.mean() > 0.3


def test_refinement_finds_a_curve_whose_tail_the_ages_cut_off():
    fits = analyze(fertility=rates_of(stats.pearson3(1.0, 30, 9)), pearson={"refine": True})["pearson"]
    assert value(fits, "unrefined_dissimilarity", curve="III") > 2
    assert value(fits, "dissimilarity", curve="III") < 0.01
    assert value(fits, "curve_skewness", curve="III") == pytest.approx(1, abs=0.01)


def test_the_births_ratio_is_observed_over_fitted_births():
    given = sources(1)
    tables = analyze(**given)
    women = column(tables["population"], "population", sex="female")[15:50]
    fitted = column(tables["fertility_fitted"], "asfr", curve="normal")
    expected = women @ given["fertility"]["asfr"] / (women @ fitted)
    assert value(tables["pearson"], "births_ratio", curve="normal") == pytest.approx(expected)


def test_moments_alone_feed_the_later_stages_through_the_curve():
    given = sources(1)
    given["fertility"] = pd.DataFrame(
        [{"region": "A", "year": 2000, "tfr": 1.7, "mean_age": 28, "variance": 28, "third_moment": -15}]
    )
    assert "fertility_model: pearson" in value(analyze(**given)["coverage"], "reason")
    tables = analyze(**given, fertility_model="pearson")
    assert value(tables["intrinsic_rates"], "tfr") == pytest.approx(1.7)
    assert value(tables["pearson"], "curve", selected=True) == "III"


def test_cohorts_add_their_rates_along_the_diagonal():
    years = [year for year in range(2000, 2006) if year != 2004]
    rates = pd.concat(
        tidy(range(15, 45), 45, sexes=(), year=year, asfr=(year - 1999) / 100) for year in years
    )
    cohorts = analyze(fertility=rates)["cohort_fertility"]
    assert column(cohorts, "cumulative_fertility", cohort=1986) == pytest.approx([0.02, 0.05, 0.09])
    assert cohorts["cohort"].min() == 1985
