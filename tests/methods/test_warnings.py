import numpy as np
import pandas as pd
import pytest
from scipy import signal

import moonboot_lib as mb
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.problem import prepare
from moonboot_lib.simulation import PAPER_CASES, get_model

NORMAL = np.random.default_rng(0).normal(size=300)
PAIRS = get_model("linear").draw(300, 0)
SLOW = {"rate_not_increasing", "rate_slow"}


def messages(result):
    return {warning.code: warning.message for warning in result.warnings}


def codes_over_data_sets(draw, statistic, **options):
    rng = np.random.default_rng(1)
    results = (mb.analyze(draw(rng), statistic, rng=rng, workers=1, **options) for _ in range(100))
    return [set(messages(result)) for result in results]


def drawn(model, n):
    return lambda rng: get_model(model).draw(n, rng)


@pytest.mark.parametrize("name", ["mean", "max", "shorth", "xi"])
def test_good_data_are_rarely_warned(name):
    found = codes_over_data_sets(drawn(PAPER_CASES[name].model, 500), name)
    assert sum(map(bool, found)) <= 10


@pytest.mark.parametrize(
    ("draw", "statistic", "options", "expected"),
    [
        (drawn("power", 100), "first_value", {}, SLOW),
        (drawn("poisson", 100), "sum_minus_squares", {}, SLOW),
        (drawn("exponential", 1000), "max", {}, {"no_endpoint"}),
        (drawn("exponential", 1000), np.max, {}, {"no_endpoint"}),
        (drawn("triangular", 1000), "max", {"tau": 1}, {"rate_mismatch"}),
        (drawn("normal", 1000), "mean", {"tau": 0.2}, {"rate_mismatch"}),
        (drawn("pareto(1.5)", 1000), "mean", {}, {"heavy_tail"}),
        (drawn("normal(5, 1, digits=2)", 5000), "shorth", {}, {"ties"}),
        (drawn("normal(5, 1, digits=2)", 5000), "median", {}, {"ties"}),
        (
            lambda rng: signal.lfilter([1], [1, -0.6], rng.normal(size=200)),
            "mean",
            {},
            {"dependent_rows"},
        ),
    ],
)
def test_bad_cases_are_nearly_always_warned(draw, statistic, options, expected):
    found = codes_over_data_sets(draw, statistic, **options)
    assert sum(bool(codes & expected) for codes in found) >= 90


@pytest.mark.parametrize(
    ("data", "statistic", "options", "code"),
    [
        (NORMAL[:20], "mean", {}, "small_sample"),
        (NORMAL, "quantile(x, 0.99)", {"interval": "skew"}, "small_sample"),
        (NORMAL, "quantile(x, 0.999)", {}, "open_end"),
        (NORMAL, "mean", {"m": 200}, "large_m"),
        (NORMAL, "mean", {"m": 100, "correction": False}, "large_m"),
        (NORMAL, "mean", {"m": "politis"}, "politis_undercovers"),
        (NORMAL, "mean", {"n_resamples": 100}, "few_resamples"),
        (NORMAL, "mean", {"tau": 0.03}, "rate_slow"),
        (NORMAL, "mean", {"tau": 0}, "rate_not_increasing"),
        (
            get_model("linear(0.1)").draw(200, 0),
            "1 * spearman(x, y)",
            {"tau": "estimate"},
            "rate_fast",
        ),
        (NORMAL, "max", {"min_m": 200}, "rate_assumed"),
        (PAIRS, "xi", {"replace": True}, "inflated_xi"),
        (get_model("parabola(0.03)").draw(200, 0), "1 * xi(x, y)", {}, "strong_bias"),
    ],
)
def test_cause_and_code(data, statistic, options, code):
    assert code in messages(mb.analyze(data, statistic, **options))


def test_a_bound_on_the_rate_hides_no_warning():
    result = mb.analyze(NORMAL, "first_value")
    assert result.beta == 0.1
    assert "rate_not_increasing" in messages(result)


def test_dropped_rows_are_counted_and_named():
    frame = pd.DataFrame(PAIRS, index=range(2, 302)).astype(object)
    frame.loc[5, 0], frame.loc[9, 1] = None, "n.d."
    result = mb.analyze(frame, "pearson")
    assert "2 rows were left out as missing or not numeric (rows 5, 9)" in str(messages(result))
    assert result.intervals == mb.analyze(np.delete(PAIRS, [3, 7], axis=0), "pearson").intervals


def test_thirty_sevens():
    with pytest.raises(mb.InputError, match=r"All values of 'x' are equal \(7\)"):
        mb.analyze([7] * 30, "mean")


def test_alternating_rows_are_not_said_to_shorten_the_interval():
    pairs = NORMAL[:200] + np.tile([-1, 1], 100)
    assert "too long rather than too short" in messages(mb.analyze(pairs, "mean"))["dependent_rows"]


def test_minimum_of_one_to_thirty():
    result = mb.analyze(range(1, 31), "min")
    assert result.confidence_interval.low < 1 == result.confidence_interval.high
    assert "merely sorted" in messages(result)["dependent_rows"]
    ordinary = ordinary_bootstrap(prepare(range(1, 31), mb.Settings("min")))
    assert ordinary.confidence_interval.high == 1


def test_median_of_mostly_twos():
    result = mb.analyze([1] * 5 + [2] * 40 + [3] * 5, "median")
    assert "ties" in messages(result)
    assert set(result.boot.t) <= {1, 1.5, 2, 2.5, 3}  # no jitter
    assert result.confidence_interval == pytest.approx((2, 2), abs=0.1)


def test_tied_maximum():
    result = mb.analyze([*range(1, 11), *[10] * 20], "max")
    assert result.confidence_interval == (10, 10)
    assert "The maximum, 10, is tied: it occurs 21 times" in messages(result)["ties"]


def test_undefined_replicates_are_counted_and_refused_when_many():
    data = (np.arange(1, 21), [0] * 18 + [1] * 2)
    with pytest.raises(mb.InputError, match=r"undefined on 6\d\d of 1,000"):  # 63% in theory
        mb.analyze(data, "xi", m=4)
    result = mb.analyze(data, "xi", m=10)
    count = np.isnan(result.boot.t).sum()
    assert count == pytest.approx(1000 * (10 * 9) / (20 * 19), abs=55)
    assert f"undefined on {count} of 1,000" in messages(result)["undefined_replicates"]


def test_ties_in_x_are_broken_at_random():
    data = ([0] * 50 + [1] * 50, [*range(50)] * 2)
    estimates = [mb.analyze(data, "xi", rng=seed).estimate for seed in (1, 1, *range(2, 20))]
    assert estimates[0] == estimates[1] != estimates[2]
    assert np.abs(estimates).max() < 0.25


def test_negative_xi():
    result = mb.analyze((range(1, 9), [1, 8, 2, 7, 3, 6, 4, 5]), "xi")
    assert result.estimate == pytest.approx(-1 / 3)
    assert {"negative_xi", "small_sample"} <= set(messages(result))


def test_the_sd_of_exponential_data_is_seldom_warned_of_where_it_is_covered_well():
    exponential, heavy = (
        codes_over_data_sets(drawn(m, 1000), "sd") for m in ("exponential", "t(3)")
    )
    assert sum("heavy_tail" in codes for codes in exponential) <= 30
    assert sum("heavy_tail" in codes for codes in heavy) >= 90


@pytest.mark.parametrize(
    ("statistic", "advice"),
    [("mean", "the median"), ("sd", "the interquartile range"), ("pearson", "Spearman's")],
)
def test_a_heavy_tails_advice_fits_the_statistic_and_names_the_row(statistic, advice):
    frame = pd.DataFrame(PAIRS.copy(), index=range(1000, 1300))
    frame.loc[1041] = 9, -9
    frame.loc[1041, 0] = 60
    result = mb.analyze(frame if statistic == "pearson" else frame[0], statistic)
    assert f"Check row 1041, or use {advice}" in messages(result)["heavy_tail"]
