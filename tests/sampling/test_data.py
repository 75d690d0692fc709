"""Inputs that once gave a wrong number in silence."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb
from tests.tables import codes, message, numbers

RNG = np.random.default_rng(0)
X = RNG.normal(10, 1, 200)
Y = X + RNG.normal(0, 0.5, 200)
HIDDEN = np.arange(200) % 10 == 0
MASKED = np.ma.array(np.where(HIDDEN, 0, X), mask=HIDDEN)


@pytest.mark.parametrize(
    "data",
    [
        (MASKED, Y),
        (list(MASKED), Y),
        {"a": MASKED, "b": Y},
        list(zip(MASKED, Y, strict=True)),
        np.ma.column_stack([MASKED, Y]),
        list(np.ma.column_stack([MASKED, Y])),
        (MASKED.astype(object), Y),
    ],
    ids=range(7),
)
def test_masks_count_wherever_they_stand(data):
    result = mb.analyze(data, "pearson")
    assert result.estimate == pytest.approx(stats.pearsonr(X[~HIDDEN], Y[~HIDDEN]).statistic)
    assert (result.n, codes(result)) == (180, {"dropped_rows"})


def test_a_masked_label_is_missing():
    labels = np.ma.array(np.arange(200) // 5, mask=HIDDEN)
    assert mb.analyze(X, "mean", cluster=labels).n == 180


def test_differing_indexes_are_named():
    first, second = pd.Series(X).drop(0), pd.Series(Y).drop(199)
    assert "the label 1 and the other 0" in message(
        mb.analyze((first, second), "pearson"), "indexes_differ"
    )
    by_label = mb.analyze(pd.concat([first, second], axis=1), "pearson")
    assert by_label.estimate == pytest.approx(first.corr(second))
    assert codes(mb.analyze((pd.Series(X), pd.Series(Y)), "pearson")) == set()
    labels = pd.Series(np.arange(200) // 5).sample(frac=1, random_state=0)
    assert "indexes_differ" in codes(mb.analyze(pd.Series(X), "mean", cluster=labels))
    with pytest.warns(UserWarning, match="indexes differ"):
        mb.mboot((first, second), "pearson", 20)


def test_an_index_or_a_categorical_has_no_row_labels_that_could_differ():
    series = pd.Series(X, pd.date_range("2020", periods=200))
    for design in {"time": series.index}, {"strata": pd.Categorical(HIDDEN)}:
        assert "indexes_differ" not in codes(mb.analyze(series, "mean", **design))


def test_columns_of_different_lengths_point_to_compare():
    with pytest.raises(mb.InputError, match=r"taken as pairs.*compare"):
        mb.analyze((X, Y[:50]), "mean(x) - mean(y)")


@pytest.mark.parametrize("formula", ["sum(x)", "n * mean(x)", "sum(x - 1) + n", "sqrt(sum(x)^2)"])
def test_a_sum_is_n_times_a_mean(formula):
    student = 200 * np.array(stats.ttest_1samp(X, 0).confidence_interval())
    result = mb.analyze(X, formula)
    assert result.estimate == pytest.approx(X.sum())
    assert result.confidence_interval == pytest.approx(student, abs=0.1 * np.ptp(student))


def test_a_count_is_n_times_a_share():
    exact = 200 * np.array(stats.binomtest(35, 200).proportion_ci())
    assert numbers(mb.analyze(X, "sum(x > 11)")) == (35, *map(pytest.approx, exact))


def test_a_low_level_is_kept_and_asked_about():
    result = mb.analyze(X, "mean", confidence_level=0.05)
    assert np.ptp(result.confidence_interval) == pytest.approx(2 * 0.0627 * stats.sem(X), rel=0.25)
    assert "Is 0.95 meant?" in message(result, "low_level")


@pytest.mark.parametrize("kind", [np.array, list, pd.Series, lambda v: [str(i) for i in v]])
def test_lost_digits_are_warned_of(kind):
    offsets = RNG.integers(0, 2000, 200).tolist()
    assert "lost_digits" in codes(mb.analyze(kind([17 * 10**17 + i for i in offsets]), "sd"))
    assert codes(mb.analyze(kind([17 * 10**8 + i for i in offsets]), "sd")) == set()


def test_single_precision_compares_as_it_was_written():
    values = np.array([0.1, 0.2, 0.05, 0.1] * 10, dtype=np.float32)
    assert mb.analyze(values, "mean(x > 0.1)").estimate == 0.25
    assert mb.analyze(values, "mean", where="x <= 0.1").n == 30
