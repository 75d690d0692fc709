"""Exact intervals and one-sided bounds, against SciPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling
from moonboot_lib.statistics.exact import Count, OrderStatistic
from tests.tables import codes

X = np.random.default_rng(0).normal(10, 1, 200)
TWELVE = np.array(stats.binomtest(12, 200).proportion_ci())
LEVELS, SIDES = st.floats(0.51, 0.999), st.sampled_from(["two-sided", "less", "greater"])


def exact_interval(basis, level, alternative):
    boot = Replicates(0.0, np.empty(0), 2, 5, basis=basis)
    return interval("exact", boot, Scaling(PowerRate(0.5), 5, True), level, alternative)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.integers(0, 300), st.integers(0, 300).filter(bool), LEVELS, SIDES)
def test_a_share_has_clopper_and_pearson_s_interval(yes, no, level, alternative):
    for count in (yes, yes + no):
        expected = stats.binomtest(count, yes + no, alternative=alternative).proportion_ci(level)
        found = exact_interval(Count(count, yes + no), level, alternative).within((0, 1))
        assert found == pytest.approx(tuple(expected), abs=1e-9)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.integers(5, 200), st.floats(0.003, 0.997), LEVELS, SIDES)
def test_a_quantile_has_scipy_s_interval(n, p, level, alternative):
    low, high = stats.quantile_test(X[:n], p=p, alternative=alternative).confidence_interval(level)
    expected = (
        np.nan_to_num(low, nan=-np.inf, neginf=-np.inf),
        np.nan_to_num(high, nan=np.inf, posinf=np.inf),
    )
    assert exact_interval(OrderStatistic(X[:n], p), level, alternative) == expected


@pytest.mark.parametrize(
    ("data", "statistic", "expected"),
    [
        (X, "mean(x > 11.5)", TWELVE),
        (X, "share(x > 11.5)", TWELVE),
        (X, "sum(x > 11.5) / n", TWELVE),
        (X, "mean((x > 11.5) * (x < 99))", TWELVE),
        (X, "100 * mean(x > 11.5 and x < 99)", 100 * TWELVE),
        (X, "1 - mean(x <= 11.5)", TWELVE),
        (X > 11.5, "mean", TWELVE),
        (X > 11.5, np.mean, TWELVE),
        (X, lambda x: np.count_nonzero(x > 11.5) / len(x), TWELVE),
        (X, "mean(x > 99)", stats.binomtest(0, 200).proportion_ci()),
        (np.ones(200), "share", stats.binomtest(200, 200).proportion_ci()),
    ],
)
def test_a_share_is_exact_however_it_is_written(data, statistic, expected):
    result = mb.analyze(data, statistic)
    assert (result.interval, result.warnings) == ("exact", ())
    assert result.confidence_interval == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    "statistic",
    [
        "mean(x > mean(x))",
        lambda x: np.mean(x > x.mean()),
        "mean(x > 10) - mean(x > 11)",
        "abs(mean(x > 10) - 0.5)",
        "median",
    ],
)
def test_what_only_looks_like_a_share_is_not_exact(statistic):
    assert mb.analyze(X, statistic).interval != "exact"


@pytest.mark.parametrize("options", [{"m": 30}, {"tau": 0.5}, {"interval": "basic"}])
@pytest.mark.parametrize("statistic", ["mean(x > 11.5)", "quantile(x, 0.9)"])
def test_a_chosen_m_rate_or_type_gives_the_m_out_of_n_interval(statistic, options):
    exact, chosen = mb.analyze(X, statistic), mb.analyze(X, statistic, **options)
    assert (exact.interval, exact.by_subsampling.interval) == ("exact", "skew")
    assert chosen.interval != "exact"
    assert chosen.intervals["exact"] == exact.confidence_interval != chosen.confidence_interval


def test_a_rare_share_by_subsampling_is_warned_of_and_stays_a_share():
    result = mb.analyze(X, "mean(x > 11.9)", m=30)
    assert "few_successes" in codes(result)
    assert result.confidence_interval.low == 0


def test_the_median_is_exact_only_on_request_and_a_mean_never():
    expected = stats.quantile_test(X).confidence_interval()
    assert mb.analyze(X, "median", interval="exact").confidence_interval == tuple(expected)
    for statistic, options in (("mean", {}), ("median", {"time": True})):
        with pytest.raises(mb.InputError, match="only for a share or a quantile of independent"):
            mb.analyze(X, statistic, interval="exact", **options)


def test_an_open_end_is_said():
    result = mb.analyze(X, "quantile(x, 0.99)")
    assert (result.confidence_interval.high, codes(result)) == (np.inf, {"open_end"})
    assert codes(mb.analyze(X, "quantile(x, 0.99)", alternative="greater")) == set()


@pytest.mark.parametrize("statistic", ["mean", "shorth", "sd(x) / mean(x)"])
def test_a_bound_is_one_end_of_the_interval_with_twice_the_risk(statistic):
    low, high = mb.analyze(X, statistic, confidence_level=0.9).confidence_interval
    less, greater = (mb.analyze(X, statistic, alternative=a) for a in ("less", "greater"))
    assert less.confidence_interval == (-np.inf, pytest.approx(high))
    assert greater.confidence_interval == (pytest.approx(low), np.inf)


def test_a_bound_on_a_mean_is_near_student_s():
    expected = stats.ttest_1samp(X, 0, alternative="less").confidence_interval()
    found = mb.analyze(X, "mean", alternative="less").confidence_interval
    assert found == pytest.approx(tuple(expected), abs=0.2 * stats.sem(X))


def test_a_maximum_s_interval_is_its_upper_bound_already():
    high = mb.analyze(X, "max").confidence_interval.high
    assert mb.analyze(X, "max", alternative="less").confidence_interval == (-np.inf, high)
