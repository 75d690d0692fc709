import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb

DATA = np.random.default_rng(0).normal(size=80)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: float(sum(x)) / len(x),
        np.mean,
        lambda x, axis: x.mean(axis=axis),
        lambda x, axis=None: x.mean(),
        lambda x, axis=0: x.mean(axis=0),
        lambda x: np.array([x.mean()]),
    ],
    ids=["plain", "numpy", "axis required", "axis ignored", "axis wrong", "array of one"],
)
def test_a_function_sees_the_catalogues_subsamples(function):
    expected = mb.mboot(DATA, "mean", 20, n_resamples=20).t  # as many rows as replicates
    assert mb.mboot(DATA, function, 20, n_resamples=20).t == pytest.approx(expected)


def test_a_function_with_axis_is_called_in_batches():
    shapes = []

    def mean(x, axis=None):
        shapes.append(x.shape)
        return x.mean(axis=axis)

    mb.mboot(DATA, mean, 20)
    assert len(shapes) < 20
    assert (125, 20) in shapes


def test_several_columns_arrive_as_rows():
    data = np.column_stack([DATA, 2 * DATA, DATA + 1])
    boot = mb.mboot(data, lambda rows: np.ptp(rows[:, 1] - 2 * rows[:, 0]) + len(rows), 9)
    assert (boot.t0, set(boot.t)) == (80, {9})


def test_a_function_that_sorts_in_place_spoils_nothing():
    def sorting_median(x):
        x.sort()
        return np.median(x)

    data = DATA.copy()
    fit = mb.estimate_tau(data, sorting_median, n_resamples=50)
    assert fit.beta == pytest.approx(mb.estimate_tau(DATA, "median", n_resamples=50).beta)
    assert (data == DATA).all()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: 1 // 0, "raised ZeroDivisionError"),
        (lambda x: x[90], "raised IndexError on a sample of 80 rows: index 90 is out of bounds"),
        (lambda x: {"low": x.min(), "high": x.max()}, r"2 values \(low, high\).*analyze_each"),
        (lambda x: (x.min(), x.max()), "returned 2 values"),
        (lambda x: x, "returned 80 values"),
        (lambda x: None, "returned NoneType"),
        (lambda x: "3", "returned str"),
        (lambda x: 1j, "returned complex"),
        (lambda x: np.nan, "undefined or infinite"),
        (lambda x: 10**400, "undefined or infinite"),
        (lambda x: 1.0, "no spread"),
    ],
)
def test_a_bad_function_is_named(function, message):
    with pytest.raises(mb.InputError, match=message):
        mb.analyze(DATA, function, n_resamples=20)


PAIRS = (DATA, DATA + np.random.default_rng(1).normal(size=80))


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (stats.pearsonr, "pearson"),
        (stats.spearmanr, "spearman"),
        (lambda x, y: stats.pearsonr(x, y), "pearson"),
        (lambda x, y, scale=1: scale * np.corrcoef(x, y)[0, 1], "pearson"),
        (lambda x, y, axis: stats.pearsonr(x, y, axis=axis).statistic, "pearson"),
        (lambda rows, axis: np.corrcoef(rows.T)[0, 1], "pearson"),
    ],
    ids=["pearsonr", "spearmanr", "test result", "a default", "axis", "rows and axis"],
)
def test_a_function_gets_one_argument_a_column_if_it_requires_that_many(function, name):
    expected = mb.mboot(PAIRS, name, 20, n_resamples=20)
    boot = mb.mboot(PAIRS, function, 20, n_resamples=20)
    assert [boot.t0, *boot.t] == pytest.approx([expected.t0, *expected.t])


@pytest.mark.parametrize("with_axis", [False, True])
def test_subsamples_on_which_a_function_raises_are_undefined(with_axis):
    def mean(x, axis=None):
        if (x == DATA.max()).any() and x.shape[-1] < len(DATA):
            raise np.linalg.LinAlgError("singular")
        return x.mean(axis=axis)

    with pytest.warns(UserWarning, match="undefined on"):
        boot = mb.mboot(DATA, mean if with_axis else lambda x: mean(x), 10, n_resamples=100)
    has_the_largest = mb.mboot(DATA, "max", 10, n_resamples=100).t == DATA.max()
    means = mb.mboot(DATA, "mean", 10, n_resamples=100).t
    assert boot.t == pytest.approx(np.where(has_the_largest, np.nan, means), nan_ok=True)


def test_an_error_on_all_the_data_is_the_cause_of_the_refusal():
    with pytest.raises(mb.InputError) as refusal:
        mb.analyze(DATA, lambda x: {}["weight"])
    assert isinstance(refusal.value.__cause__, KeyError)
