"""Rows that depend on their neighbours: how that is seen, and quantiles of such a series."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import moonboot_lib as mb
from moonboot_lib.examples import load_example

RETURNS = load_example("sp500_returns")["return_percent"].to_numpy()
DAYS = pd.date_range("2020-01-01", periods=600)


def finding(result, code="dependent_rows"):
    return next((each for each in result.findings if each.code == code), None)


def answers(found):
    return [fix.settings for fix in found.fixes]


def with_memory(rho, shape, seed=0):
    return signal.lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=shape))


@pytest.mark.parametrize("statistic", ["quantile(x, 0.01)", "tail_mean(x, 0.05)", "sd", "iqr"])
def test_spells_matter_for_what_depends_on_the_sizes(statistic):
    found = finding(mb.analyze(RETURNS, statistic))
    assert "calm and wild spells" in found.message
    assert answers(found) == [{"time": True}, {"independent": True}]
    assert finding(mb.analyze(np.random.default_rng(0).permutation(RETURNS), statistic)) is None


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_spells_do_not_matter_for_the_centre(statistic):
    assert finding(mb.analyze(RETURNS, statistic)) is None


def test_dependence_that_no_column_shows():
    noise = 10 * np.random.default_rng(1).normal(size=600)
    pairs = noise + with_memory(0.8, 600), noise
    assert finding(mb.analyze(pairs, "mean(x - y)")) is not None
    assert finding(mb.analyze(pairs, "mean(x + y)")) is None


def test_rare_rows_that_come_in_bursts():
    x = np.random.default_rng(0).normal(size=3000)
    x[np.add.outer([300, 1100, 1900, 2500], np.arange(0, 15, 3))] += 10
    assert "come in spells" in finding(mb.analyze(x, "share(x > 5)")).message
    assert finding(mb.analyze(x, "mean")) is None


@pytest.mark.parametrize("statistic", ["sd", "quantile(x, 0.98)"])
def test_independent_rows_are_left_in_peace(statistic):
    samples = np.random.default_rng(0).lognormal(size=(200, 300))
    assert sum(bool(finding(mb.analyze(x, statistic, n_resamples=50))) for x in samples) <= 3


def test_a_shuffled_table_is_checked_in_date_order():
    table = pd.DataFrame({"day": DAYS, "sales": with_memory(0.8, 600)})
    shuffled = table.sample(frac=1, random_state=0)
    found = finding(mb.analyze(shuffled, "mean(sales)"))
    assert (found.severity, answers(found)) == ("doubt", [{"time": "day"}, {"independent": True}])
    assert finding(mb.analyze(shuffled, "mean(sales)", independent=True)) is None


def test_a_table_that_is_sorted_within_its_dates_is_no_series():
    table = pd.DataFrame({"day": DAYS[:40].repeat(15), "x": with_memory(0, 600)})
    found = finding(mb.analyze(table.sort_values(["day", "x"]), "mean(x)"))
    assert (found.severity, answers(found)) == ("question", [{"independent": True}])


def test_a_merely_sorted_table_is_a_question_and_no_series():
    table = pd.DataFrame({"x": with_memory(0, 200), "y": with_memory(0, 200, 1)}).sort_values("x")
    for data in (table, table.x):
        result = mb.analyze(data, "mean(x)")
        assert (result.trust, answers(finding(result))) == ("question", [{"independent": True}])
        assert mb.analyze(data, "mean(x)", independent=True).trust == "sound"


def test_the_penguins_alternate_and_are_sound():
    each = mb.analyze_each(load_example("penguins"), "mean(body_mass_g)", by="species")
    assert {finding(result).severity for result in each.values()} == {"note"}
    assert {result.trust for result in each.values()} == {"sound"}


def test_without_any_memory_a_quantile_has_nearly_the_exact_interval():
    x = np.arange(2000) * 0.6180339887 % 1  # more even than chance, in every stretch
    result = mb.analyze(x, "quantile(x, 0.1)", time=True)
    assert (result.interval, result.plan.kind) == ("spells", "spells")
    exact = stats.quantile_test(x, p=0.1).confidence_interval()
    own_ranks, exact_ranks = np.searchsorted(np.sort(x), [result.confidence_interval, exact])
    assert ((own_ranks - exact_ranks) * [-1, 1]).tolist() in ([0, 0], [0, 1], [1, 0], [1, 1])


@pytest.mark.parametrize("statistic", ["quantile(x, 0.9)", "tail_mean(x, 0.1)"])
def test_it_covers_in_a_series_with_a_memory(statistic):
    law = stats.norm(scale=1 / np.sqrt(1 - 0.8**2))
    truth = law.ppf(0.9) if "quantile" in statistic else -law.var() * law.pdf(law.ppf(0.1)) / 0.1
    results = [
        mb.analyze(x, statistic, time=True, n_resamples=50) for x in with_memory(0.8, (150, 3000))
    ]
    low, high = np.transpose([result.confidence_interval for result in results])
    ideal = 2 * 1.96 * np.std([result.estimate for result in results])
    assert ((low <= truth) & (truth <= high)).mean() >= 0.92
    assert np.median(high - low) < 1.6 * ideal


def test_too_few_spells_are_a_doubt_whatever_the_interval():
    for statistic, interval in (
        ("quantile(x, 0.01)", None),
        ("quantile(x, 0.01)", "skew"),
        ("quantile(x, 0.01) / sd(x)", None),
    ):
        result = mb.analyze(RETURNS, statistic, time=True, interval=interval)
        assert finding(result, "few_spells").severity == "doubt"
    assert mb.analyze(RETURNS, "quantile(x, 0.25)", time=True).trust == "sound"


def test_a_value_at_risk_is_the_quantile_turned_round():
    quantile = mb.analyze(RETURNS, "quantile(x, 0.05)", time=True)
    at_risk = pickle.loads(pickle.dumps(mb.analyze(RETURNS, "-100 * quantile(x, 0.05)", time=True)))
    expected = -100 * np.array(quantile.interval_at(0.8))[::-1]
    assert at_risk.interval_at(0.8) == pytest.approx(expected)


def test_an_open_end_stays_open_in_a_formula():
    result = mb.analyze(np.exp(RETURNS[:100]), "1 / quantile(x, 0.01)", time=True)
    low, high = result.confidence_interval
    assert 0 < low < result.estimate < high == np.inf
    assert finding(result, "open_end") is not None


def test_runs_that_are_too_short_for_the_sizes_are_a_doubt():
    assert finding(mb.analyze(RETURNS, "sd", time=True), "long_dependence").severity == "doubt"
    assert finding(mb.analyze(RETURNS, "mean", time=True), "long_dependence") is None


@pytest.mark.parametrize(("statistic", "time"), [("mean", True), ("quantile", None)])
def test_the_spells_interval_is_refused_elsewhere(statistic, time):
    with pytest.raises(mb.InputError, match="only for a quantile or a tail mean of a series"):
        mb.analyze(RETURNS, statistic, time=time, interval="spells")
