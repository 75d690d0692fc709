"""The plan's reasons, and the judgement that is read off one list of findings."""

import importlib
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from moonboot_lib.methods import warnings as released

NORMAL = mb.get_model("normal").draw(200, 1)
UNIFORM = mb.get_model("uniform").draw(200, 1)
FIJI = load_example("fiji_earthquakes")["depth_km"]


def severities(answer):
    return {finding.code: finding.severity for finding in answer.findings}


@pytest.mark.parametrize(
    ("data", "statistic", "options", "kind", "phrases"),
    [
        (NORMAL, "mean", {}, "known rate", ["Theory gives the rate β = 0.50", "35 of 200", "skew"]),
        (NORMAL, "mean", {"tau": 0.5, "m": 20}, "known rate", ["was given", "20 of 200"]),
        (UNIFORM, "max", {}, "extreme", ["variance method", "usual m", "one_sided"]),
        (UNIFORM, lambda x: x.max(), {}, "extreme", ["one side of the estimate", "inverted"]),
        (UNIFORM, "sd(x) / mean(x)", {}, "unknown rate", ["RMS method", "envelope"]),
        (NORMAL, "mean", {"tau": "estimate"}, "estimated rate", ["quantile method", "inverted"]),
        (NORMAL, "quantile(x, 0.9)", {}, "exact", ["binomial", "neither subsamples nor a rate"]),
        (NORMAL, "quantile(x, 0.95)", {"interval": "skew"}, "known rate", ["beyond the quantile"]),
        (NORMAL, "mean", {"m": "bickel"}, "known rate", ["Bickel's method chose"]),
    ],
)
def test_the_reasons_name_what_was_used(data, statistic, options, kind, phrases):
    result = mb.analyze(data, statistic, **options)
    text = " ".join(result.plan.reasons)
    assert (result.plan.kind, [each for each in phrases if each not in text]) == (kind, [])
    assert f"“{result.interval}”" in text
    if kind != "exact":
        assert f"{result.beta:.2f}" in result.plan.reasons[0]
        assert result.rate_verdict.explanation.startswith(result.plan.reasons[0])


def test_the_penguins_by_species_are_sound_and_keep_their_codes():
    each = mb.analyze_each(load_example("penguins"), "median(body_mass_g)", by="species")
    assert list(each.to_frame()["trust"]) == ["sound"] * 3
    assert severities(each["Gentoo"]) == {"dropped_rows": "note", "dependent_rows": "note"}
    assert each["Gentoo"].m_verdict.status == each["Gentoo"].rate_verdict.status == "sound"


def test_trust_counts_the_verdict_on_m():
    result = mb.analyze(NORMAL, lambda x: x.mean(), m=30, tau=1.2)
    assert {warning.severity for warning in result.warnings} == {"question"}
    assert result.findings[-1].code not in {warning.code for warning in result.warnings}
    assert (result.findings[-1].message, result.trust) == (str(result.m_verdict), "doubt")


@pytest.mark.parametrize(("n", "beta"), [(100, 1), (100, 0.8), (500, 0.7)])
@pytest.mark.parametrize("statistic", ["mean", "mean(x) + 1"])
def test_a_wrong_typed_rate_is_doubted_and_the_right_one_is_not(statistic, n, beta):
    for seed in range(5):
        data = mb.get_model("normal").draw(n, seed)
        wrong, right = (mb.analyze(data, statistic, tau=each) for each in (beta, 0.5))
        assert (severities(wrong)["rate_mismatch"], wrong.rate_verdict.status) == (
            "doubt",
            "doubtful",
        )
        assert right.rate_verdict.status != "doubtful"


@pytest.mark.parametrize("options", [{}, {"gamma": (0.3, 0.7)}, {"tau": 0.44}])
def test_fijis_doubt_outlasts_a_wider_fit_and_points_to_the_longer_interval(options):
    result = mb.analyze(FIJI, "max", **options)
    longer = mb.analyze(FIJI, "max", tau=0.23).confidence_interval.high
    assert result.confidence_interval.high < longer
    assert f"is 680 to {longer:.0f}. A thin outer layer" in result.rate_verdict.explanation


def test_an_interval_without_a_rate_is_not_blamed_on_one():
    result = mb.analyze(NORMAL, "mean", interval="sherman", tau=1)
    assert (result.trust, severities(result)) == ("sound", {"rate_mismatch": "note"})
    assert "β" not in f"{result.m_verdict} {result.rate_verdict} {result.plan.reasons}"


def test_a_series_cannot_vouch_for_a_rate_that_is_not_theorys():
    river = load_example("rio_negro_heights")
    result = mb.analyze(river, "mean(height_m)", time="month", tau=0.35)
    assert result.rate_verdict.status == "doubtful"
    assert "could not be checked" in {w.code: w.message for w in result.warnings}["rate_unchecked"]


def test_no_fix_names_a_setting_that_is_at_that_value():
    result = mb.analyze([1] * 5 + [0] * 95, "share(x > 0)", interval="skew", independent=True)
    fixes = [fix.settings for warning in result.warnings for fix in warning.fixes]
    assert fixes
    assert all(each == {"interval": "exact"} for each in fixes)


def test_only_chatterjees_xi_is_told_that_it_is_negative():
    def xi(x):
        return x.mean() - 5

    assert "negative_xi" not in severities(mb.analyze(NORMAL, xi))
    zigzag = np.c_[np.arange(200), NORMAL + 5 * (np.arange(200) % 2)]
    assert severities(mb.analyze(zigzag, "xi"))["negative_xi"] == "note"


@pytest.mark.parametrize("noise", [1e-12, 1e-9])
def test_a_solvers_noise_does_not_hide_an_extreme(noise):
    def noisy(x):
        return 1.32 * x.max() + noise * math.sin(1e6 * x.sum())

    result, clean = mb.analyze(UNIFORM, noisy), mb.analyze(UNIFORM, lambda x: 1.32 * x.max())
    assert result.confidence_interval.low == result.estimate
    assert result.confidence_interval == pytest.approx(clean.confidence_interval)


def test_outputs_share_their_calls_however_small_the_cache():
    calls = []

    def count_calls(outputs):
        calls.clear()
        function = lambda x: calls.append(1) or x.mean() + np.arange(outputs)  # noqa: E731
        options = {"tau": 0.5, "m": 30, "n_resamples": 200, "cache": mb.ReplicateCache(1)}
        mb.analyze_each(NORMAL, function, **options).to_frame()
        return len(calls)

    assert count_calls(20) < 1.5 * count_calls(2)


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (NORMAL[:12], "small_sample"),
        (mb.get_model("poisson(3.6)").draw(500, 1), "ties"),
        (mb.get_model("poisson(3.6)").draw(50, 2), "ties"),
    ],
)
def test_a_median_of_few_or_rounded_values_is_exact(values, code):
    result = mb.analyze(values, "median")
    theirs = stats.quantile_test(values).confidence_interval(0.95)
    assert (result.interval, result.confidence_interval) == ("exact", tuple(theirs))
    assert (severities(result), result.trust) == ({code: "note"}, "sound")
    assert mb.analyze(values, "median", interval="skew").interval == "skew"


def test_a_result_is_pickled_with_its_plan_and_can_still_be_judged():
    result = pickle.loads(pickle.dumps(mb.analyze(pd.Series(NORMAL), "mean")))
    assert (result.trust, len(result.plan.reasons)) == ("sound", 3)


def test_the_released_checks_still_find_what_the_analysis_does():
    for old_module in ("choices", "data", "rate", "replicates"):
        importlib.import_module(f"moonboot_lib.methods.warnings.{old_module}")
    result = mb.analyze(np.round(NORMAL[:20]), "shorth", m=15, tau=1)
    sample, statistic, boot = result.problem.sample, result.statistic, result.boot
    options = {"level": 0.95, "replace": False, "correction": True, "size_method": None}
    found = [
        *released.data_warnings(sample, statistic, 0.95),
        *released.tied_shorth(sample, statistic, result.confidence_interval),
        *released.replicate_warnings(boot, statistic, result.scaling, result.interval),
        *released.rate_warnings(boot, statistic, result.beta, result.rate),
        *released.choice_warnings(boot, statistic, **options),
    ]
    assert {"small_sample", "large_m", "rate_mismatch"} <= {each.code for each in found}
    assert {each.code for each in found} == {each.code for each in result.warnings}


@pytest.mark.parametrize("statistic", ["median", "iqr", "shorth"])
def test_m_is_seldom_doubted_in_small_sound_samples(statistic):
    rng = np.random.default_rng(0)
    verdicts = [mb.analyze(rng.logistic(size=45), statistic).m_verdict for _ in range(100)]
    assert sum(each.status == "doubtful" for each in verdicts) <= 10


def test_an_assumed_rate_is_not_called_sound():
    verdict = mb.analyze([1.0, 4.0, 2.5, 7.0, 3.0], "mean(x) - median(x)").rate_verdict
    assert verdict.headline == "The rate is in doubt."


@pytest.mark.parametrize("mean", [1e-4, 2e-4, 4e-4])
def test_a_square_near_zero_is_not_taken_for_an_extreme(mean):
    result = mb.analyze(NORMAL - NORMAL.mean() + mean, lambda x: x.mean() ** 2)
    assert result.interval == "envelope"
    assert result.confidence_interval.low <= 0 < result.confidence_interval.high
