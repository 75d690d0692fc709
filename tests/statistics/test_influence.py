"""Influence values against the jackknife, and the statistics of a tail against their formulas."""

import numpy as np
import pytest
from scipy import stats

from moonboot_lib import InputError, analyze
from moonboot_lib.statistics import get_statistic
from moonboot_lib.statistics.influence import standard_errors

SMOOTH = [
    *("mean", "variance", "sd", "slope", "weighted_mean", "gini"),
    *("top_share(x, 0.1)", "tail_mean(x, 0.9)", "tail_mean(x, 0.2)"),
    *("sd(x) / mean(x)", "log(mean(x)) - sqrt(mean(y))", "-exp(mean(log(x))) * gini(y)"),
    *("mean(x) ^ mean(y > 1)", "sum(x) / sum(y)", "mean((x - mean(x)) ^ 3) / sd(x) ^ 3"),
    "mean(abs(x - mean(x)))",
]


def columns_for(statistic, n):
    return np.random.default_rng(0).gamma(4, 0.3, (statistic.columns, n))


@pytest.mark.parametrize("text", [*SMOOTH, "trimmed_mean"])
def test_leaving_a_row_out_moves_the_statistic_by_its_influence(text):
    statistic, n = get_statistic(text), 601
    columns = columns_for(statistic, n)
    without = np.array([np.delete(np.arange(n), row) for row in range(n)])
    left_out = statistic.function(*columns[:, without])
    jackknife = (n - 1) * (left_out.mean() - left_out)
    found = statistic.influence.values(*columns)
    assert np.linalg.norm(found - jackknife) < 0.05 * np.linalg.norm(jackknife)


@pytest.mark.parametrize(("text", "variance"), [("median", np.pi / 2), ("iqr", 2.476)])
def test_a_quantiles_influence_gives_the_variance_of_theory(text, variance):
    samples = np.random.default_rng(0).normal(size=(100, 2000))
    found = get_statistic(text).influence.values(samples)
    assert (found**2).mean() == pytest.approx(variance, rel=0.06)


@pytest.mark.parametrize("text", [*SMOOTH, "mean(x) / median(x)"])
def test_standard_errors_on_subsamples_of_unequal_length(text):
    statistic, rng = get_statistic(text), np.random.default_rng(1)
    columns = columns_for(statistic, 50).round(1)
    columns.flags.writeable = False
    rows = rng.integers(0, 50, (6, 40), dtype=np.int32)
    sizes = np.sort(rng.integers(12, 41, (6, 2)))
    linearised = statistic.influence.on_subsamples(statistic.function, *columns)
    expected = [
        [stats.sem(statistic.influence.values(*columns[:, drawn[:m]])) for m in own]
        for drawn, own in zip(rows, sizes, strict=True)
    ]
    np.testing.assert_allclose(standard_errors(linearised, rows, sizes), expected, rtol=1e-9)


def test_the_error_of_a_total_is_on_the_scale_of_all_rows():
    total, x = get_statistic("sum(x)"), np.arange(100.0)
    linearised = total.influence.on_subsamples(total.function, x)
    found = standard_errors(linearised, np.arange(20, dtype=np.int32)[np.newaxis], np.array([20]))
    assert found.item() == pytest.approx(100 * stats.sem(x[:20]))


@pytest.mark.parametrize(
    "text", ["max(x) / mean(x)", "mean(x > mean(x))", "abs(mean(x))", "sd(x / mean(x))"]
)
def test_a_formula_that_the_chain_rule_does_not_reach_has_none(text):
    assert get_statistic(text).influence is None


def test_gini_is_half_the_relative_mean_difference():
    x = np.random.default_rng(0).integers(0, 20, 47).astype(float)
    expected = np.abs(x[:, np.newaxis] - x).mean() / (2 * x.mean())
    assert analyze(x, "gini").estimate == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("top_share(x, 0.2)", (10 + 9) / 55),
        ("top_share(x, 0.25)", (10 + 9 + 8 / 2) / 55),
        ("tail_mean(x, 0.8)", 9.5),
        ("tail_mean(x, 0.5)", 8),
        ("tail_mean(x, 0.25)", (1 + 2 + 3 / 2) / 2.5),
        ("tail_mean(x, 0.01)", 1),
    ],
)
@pytest.mark.parametrize("repeats", [1, 7])
def test_the_row_on_the_boundary_counts_in_part(text, expected, repeats):
    x = np.tile(np.arange(1.0, 11), repeats)
    assert get_statistic(text).function(x) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("text", ["gini", "top_share", "100 * gini(x)"])
def test_negative_amounts_are_refused(text):
    with pytest.raises(InputError, match="amounts that are not negative, but one is -3"):
        analyze(np.arange(-3.0, 40), text)
