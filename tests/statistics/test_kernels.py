"""Kernels against plain definitions on the same subsamples, and definitions against SciPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.statistics import CATALOGUE, with_parameter
from moonboot_lib.statistics.kernels.evaluators import plainly
from tests.samples import as_sample
from tests.statistics.definitions import definition_of

COMPILED = [entry for entry in CATALOGUE.values() if entry.kernel and not entry.for_sample] + [
    with_parameter("quantile", 0.013),
    with_parameter("trimmed_mean", 0.49),
    with_parameter("tail_mean", 0.29),
]
SHAPES = {
    "smooth": lambda rng, shape: rng.normal(size=shape),
    "ties": lambda rng, shape: rng.integers(0, 4, shape).astype(float),
    "tiny spread near 1e9": lambda rng, shape: 1e9 + 1e-3 * rng.normal(size=shape),
}
SCIPY = {
    "mean": np.mean,
    "trimmed_mean": lambda x: stats.trim_mean(x, 0.1),
    "median": np.median,
    "quantile": lambda x: np.quantile(x, 0.9),
    "sd": stats.tstd,
    "variance": stats.tvar,
    "iqr": stats.iqr,
    "max": np.max,
    "min": np.min,
    "range": np.ptp,
    "pearson": lambda x, y: stats.pearsonr(x, y).statistic,
    "spearman": lambda x, y: stats.spearmanr(x, y).statistic,
    "slope": lambda x, y: stats.linregress(x, y).slope,
    "weighted_mean": lambda x, weights: np.average(x, weights=weights),
    "auc": lambda x, y: (
        stats.mannwhitneyu(x[y == 1], x[y == 0]).statistic / y.sum() / (1 - y).sum()
    ),
    "sum_minus_squares": lambda x: x.sum() - ((x - x.mean()) ** 2).sum(),
}


def fitted_to(statistic, data):
    """As many columns as it takes, with classes and weights where it wants those."""
    data = data[:, : statistic.columns].copy()
    for column, role in zip(data.T, statistic.roles, strict=False):
        if role.kind == "yes_no":
            column[:] = column > np.median(column)
        elif role.kind in ("weight", "amount"):
            column[:] = np.abs(column)
    return data


def assert_kernel_is_the_definition(statistic, data, sizes, replace):
    sample = as_sample(fitted_to(statistic, data))
    resampler = Resampler(sample, statistic, 12, replace, seed=5)
    for m, found in zip(sizes, resampler.table(sizes), strict=True):
        drawn = sample.columns[:, resampler.rows(m)]
        expected = definition_of(statistic)(*drawn)
        spread = np.nanmax(np.abs(expected - expected[0]), initial=0)
        # A relative tolerance alone would pass anything near 1e9.
        tolerance = 1e-9 * spread + 4 * np.spacing(np.nanmax(np.abs(expected), initial=0)) + 1e-13
        np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)
        np.testing.assert_allclose(statistic.function(*drawn), expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("statistic", COMPILED, ids=lambda entry: entry.expression)
def test_kernel(statistic, shape, replace):
    data = SHAPES[shape](np.random.default_rng(0), (61, 2))
    assert_kernel_is_the_definition(statistic, data, [2, 3, 4, 17, 18, 60, 61], replace)


@pytest.mark.parametrize(
    "statistic",
    [entry for entry in COMPILED if entry.name != "sum_minus_squares"],  # it mixes two units
    ids=lambda entry: entry.expression,
)
def test_kernel_does_not_overflow_on_huge_values(statistic):
    data = np.random.default_rng(0).normal(size=(61, statistic.columns))
    unit = 2.0**300  # about 1e90; a power of two changes no digit
    plain, huge = (
        Resampler(as_sample(fitted_to(statistic, values)), statistic, 12, False, seed=5).table(
            [3, 18, 61]
        )
        for values in (data, unit * data)
    )
    is_free_of_units = statistic.name == "slope" or np.isfinite(statistic.bounds[1])
    degree = 0 if is_free_of_units else 2 if statistic.name == "variance" else 1
    np.testing.assert_array_equal(huge, plain * unit**degree)


@pytest.mark.parametrize("name", ["median", "shorth", "xi", "spearman", "cutpoint"])
def test_kernel_with_more_values_than_one_sorting_pass_takes(name):
    data = np.random.default_rng(0).normal(size=(9000, 2))
    assert_kernel_is_the_definition(CATALOGUE[name], data, [2, 500, 9000], replace=False)


@pytest.mark.parametrize("shape", ["smooth", "ties"])
@pytest.mark.parametrize("statistic", COMPILED, ids=lambda entry: entry.expression)
def test_kernel_with_sizes_of_each_replicate_from_one_row_on(statistic, shape):
    rng = np.random.default_rng(3)
    columns = np.ascontiguousarray(fitted_to(statistic, SHAPES[shape](rng, (40, 2))).T)
    sizes = np.cumsum(rng.integers(1, 8, (25, 3)), axis=1)
    sizes[:2] = [[1, 2, 3], [1, 1, 1]]
    rows = rng.integers(0, 40, (25, 30), dtype=np.int32)
    expected = plainly(definition_of(statistic), *columns)(rows, sizes)
    for padding in (0, 39):
        rows[np.arange(30) >= sizes[:, -1:]] = padding
        found = statistic.kernel(*columns)(rows, sizes)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-12)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.sampled_from(COMPILED),
    st.lists(st.tuples(st.integers(-5, 5), st.integers(-50, 50)), min_size=2, max_size=30),
    st.booleans(),
)
def test_kernel_on_any_small_data(statistic, rows, replace):
    sizes = list(range(2, len(rows) + 1))
    assert_kernel_is_the_definition(statistic, np.array(rows) / 4, sizes, replace)


@pytest.mark.parametrize("shape", ["smooth", "ties"])
@pytest.mark.parametrize("name", SCIPY)
def test_definition(name, shape):
    columns = SHAPES[shape](np.random.default_rng(1), (CATALOGUE[name].columns, 47))
    columns = fitted_to(CATALOGUE[name], columns.T).T
    assert CATALOGUE[name].function(*columns) == pytest.approx(SCIPY[name](*columns), rel=1e-12)


def test_a_function_takes_any_sequence_and_refuses_columns_of_unequal_length():
    assert CATALOGUE["median"].function([3, 1, 2]) == 2
    assert np.isnan(CATALOGUE["median"].function([3, np.nan, 2]))
    with pytest.raises(ValueError, match="broadcast"):
        CATALOGUE["pearson"].function(np.arange(900.0), np.arange(3.0))


@pytest.mark.parametrize("y_shape", ["smooth", "ties"])
def test_xi_is_scipys_without_ties_in_x(y_shape):
    rng = np.random.default_rng(2)
    x, y = rng.normal(size=300), SHAPES[y_shape](rng, 300)
    expected = stats.chatterjeexi(x, y).statistic
    assert CATALOGUE["xi"].function(x, y) == pytest.approx(expected, abs=1e-12)
    estimate = Resampler(as_sample((x, y)), CATALOGUE["xi"], 10, False, seed=1).estimate
    assert estimate == pytest.approx(expected, abs=1e-12)


def test_xi_does_not_overflow_on_millions_of_rows():
    x = np.arange(4_300_000.0)  # its denominator passes 2^63, and the sort needs three passes
    estimate = Resampler(as_sample((x, x)), CATALOGUE["xi"], 10, False, seed=1).estimate
    assert estimate == pytest.approx(1 - 3 / (len(x) + 1), abs=1e-12)
