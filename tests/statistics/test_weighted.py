"""The weighted forms against NumPy, against repeated rows, and against their own derivatives."""

import numpy as np
import pytest

from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.statistics import CATALOGUE, get_statistic, with_parameter
from moonboot_lib.statistics.weighted import Weighted
from moonboot_lib.statistics.weighting import with_weighted_form

RNG = np.random.default_rng(0)
X, Y = RNG.lognormal(size=(2, 203))
WEIGHTS, COUNTS = RNG.lognormal(size=203), RNG.integers(0, 5, 203)
SMOOTH = [
    "mean",
    "gini",
    "top_share(x, 0.1)",
    "tail_mean(x, 0.05)",
    "tail_mean(x, 0.8)",
    "slope",
    "sum(x)",
    "log(mean(x)) * gini(x + y) - sum(y > 1) / n",
]
ALL = [*SMOOTH, "sd", "variance", "median", "quantile(x, 0.9)", "iqr", "mean(x > 2 * median(x))"]


def parts(text):
    statistic = with_weighted_form(get_statistic(text))
    return statistic.function, statistic.weighted, (X, Y)[: statistic.columns]


@pytest.mark.parametrize("text", ALL)
def test_equal_weights_change_nothing(text):
    plain, form, columns = parts(text)
    assert form(*columns, np.ones(203)) == pytest.approx(plain(*columns), rel=1e-12)


@pytest.mark.parametrize("text", [*SMOOTH, "median", "mean(x > 2 * median(x))"])
def test_whole_weights_give_the_estimate_of_repeated_rows(text):
    plain, form, columns = parts(text)
    expected = plain(*(column.repeat(COUNTS) for column in columns))
    assert form(*columns, COUNTS.astype(float)) == pytest.approx(expected, rel=1e-12)


def test_quantiles_and_spreads_are_numpy_s():
    for p in (0.001, 0.25, 0.5, 0.9, 0.999):
        expected = np.quantile(X, p, weights=WEIGHTS, method="inverted_cdf")
        assert with_parameter("quantile", p).weighted(X, WEIGHTS) == expected
    assert CATALOGUE["median"].weighted(np.array([1.0, 2, 4]), np.array([0.1, 0.2, 0.3])) == 3
    variance = np.cov(X, aweights=WEIGHTS, ddof=0) * 203 / 202
    assert CATALOGUE["variance"].weighted(X, WEIGHTS) == pytest.approx(variance)
    assert CATALOGUE["sd"].weighted(1e9 + X, 1e40 * WEIGHTS) == pytest.approx(
        variance**0.5, rel=1e-6
    )
    assert CATALOGUE["slope"].weighted(X, Y, WEIGHTS) == pytest.approx(
        np.polyfit(X, Y, 1, w=WEIGHTS**0.5)[0]
    )


@pytest.mark.parametrize("text", [*SMOOTH, "sd", "variance"])
def test_an_influence_value_is_the_derivative_by_a_row_s_weight(text):
    _, form, columns = parts(text)
    nudged = WEIGHTS + 1e-6 * np.eye(203)
    changes = form(*(np.tile(each, (203, 1)) for each in columns), nudged) - form(*columns, WEIGHTS)
    found = form.influence(*columns, WEIGHTS) / WEIGHTS.sum()
    np.testing.assert_allclose(found, changes / 1e-6, rtol=0.01, atol=1e-6)  # n / (n − 1) is 1.005


@pytest.mark.parametrize("text", ALL)
@pytest.mark.parametrize("rows_in_a_unit", [1, 3])
def test_kernels_give_what_the_definitions_give(text, rows_in_a_unit):
    _, form, columns = parts(text)
    columns = [column.round(1) for column in columns]
    units = np.arange(203) // rows_in_a_unit
    survey = Survey(WEIGHTS, units, np.zeros(203, int), np.array([units.max() + 9]))
    rows = survey.weighted_rows
    for m, with_replacement in ((3, False), (10, False), (40, False), (8, True), (60, True)):
        draws = survey.unit_drawer(with_replacement)(np.arange(20, dtype=np.uint64), m)
        expected = Weighted(form.function).evaluator(rows, *columns)(draws)
        found = form.kernel(rows, *columns)(draws)
        if (
            not with_replacement or "n" not in text
        ):  # a quantile tells a repeat from a double weight
            np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize(("text", "expected"), [("median", 1.2533), ("iqr", 1.5735)])
def test_the_standard_error_of_a_normal_quantile_is_that_of_theory(text, expected):
    x, weights = np.random.default_rng(1).normal(size=(20, 5000)), np.resize([1.0, 3.0], (20, 5000))
    found = parts(text)[1].standard_error(x, weights).mean()
    assert found == pytest.approx(expected * (1.25 / 5000) ** 0.5, rel=0.05)  # Kish's factor
