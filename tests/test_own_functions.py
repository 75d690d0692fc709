"""Python functions as people write them, through `analyze`."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb

_RNG = np.random.default_rng(0)
X = _RNG.normal(10, 1, 200)
Y = X + _RNG.normal(0, 0.5, 200)
TABLE = pd.DataFrame({"x": X, "y": Y, "kind": np.where(np.arange(200) % 14, "usual", "rare")})


def codes(result):
    return {warning.code for warning in result.warnings}


def sizes_called(function, **options):
    sizes = []
    mb.analyze(X, lambda x: (sizes.append(len(x)), function(x))[1], workers=1, **options)
    return sizes


@pytest.mark.parametrize("function", [np.std, np.max])
def test_calls_stay_within_their_budget(function):
    assert len(sizes_called(function)) <= 5000
    assert len(sizes_called(function, tau=0.5)) <= 2500
    assert set(sizes_called(function, tau=0.5, m=30)) == {30, 200}


def test_the_default_for_a_mean_is_close_to_students_interval():
    expected = stats.ttest_1samp(X, 0).confidence_interval()
    found = mb.analyze(X, np.mean).confidence_interval
    assert np.ptp(found) == pytest.approx(np.ptp(expected), rel=0.1)


@pytest.mark.parametrize(
    ("model", "formula", "truth"),
    [("exponential", "1 * median(x)", np.log(2)), ("uniform", "(max(x) + min(x)) / 2", 0.5)],
)
def test_the_default_covers_at_little_more_than_the_ideal_length(model, formula, truth):
    draw = mb.get_model(model).draw
    results = [mb.analyze(draw(200, i), formula, rng=i, workers=1) for i in range(200)]
    low, high = np.array([result.confidence_interval for result in results]).T
    ideal = np.ptp(np.quantile([result.estimate for result in results], [0.025, 0.975]))
    assert np.mean((low <= truth) & (truth <= high)) >= 0.92  # 0.95 less two standard errors
    assert np.median(high - low) <= 1.4 * ideal
    assert np.mean([bool(result.warnings) for result in results]) <= 0.1


def test_a_frame_keeps_its_names_and_labels_and_the_sizes_grow_to_where_it_works():
    def gap(frame):
        kinds = frame["kind"].to_numpy()
        if len(set(kinds)) < 2:
            raise ValueError("one class only")
        values = frame["y"].to_numpy()
        return values[kinds == "rare"].mean() - values[kinds == "usual"].mean()

    result = mb.analyze(TABLE, gap, as_frame=True, n_resamples=200, workers=1)
    assert result.estimate == pytest.approx(gap(TABLE))
    assert result.m > mb.analyze(X, "mean").m
    assert np.isnan(result.boot.t).mean() < 0.02


def test_several_outputs_cost_one_set_of_calls_and_match_single_ones():
    calls = []

    def line(x, y):
        calls.append(len(x))
        slope = np.cov(x, y)[0, 1] / x.var(ddof=1)
        return {"slope": slope, "intercept": y.mean() - slope * x.mean()}

    options = {"tau": 0.5, "m": 30, "n_resamples": 300, "workers": 1}
    results = mb.analyze_each((X, Y), line, **options)
    assert calls.count(30) == 300
    assert results["slope"].estimate == pytest.approx(stats.linregress(X, Y).slope)
    alone = mb.analyze((X, Y), lambda x, y: line(x, y)["intercept"], **options)
    assert results["intercept"].confidence_interval == alone.confidence_interval


def test_bounds_hold_the_interval_and_must_hold_the_estimate():
    def distance(x):
        return abs(x.mean() - 10)

    assert mb.analyze(X, distance).confidence_interval.low < 0
    assert mb.analyze(X, distance, bounds=(0, None)).confidence_interval.low == 0
    with pytest.raises(mb.InputError, match="outside the bounds"):
        mb.analyze(X, np.mean, bounds=(0, 1))


@pytest.mark.parametrize("function", [np.sum, len, lambda x: (x > 11).sum(), lambda x: x @ x])
def test_a_function_that_grows_with_n_is_refused(function):
    with pytest.raises(mb.InputError, match="grows with the number of rows"):
        mb.analyze(X, function, n_resamples=200)


def test_a_total_as_a_formula_is_n_times_a_mean_or_a_share():
    expected = 200 * np.array(stats.ttest_1samp(X, 0).confidence_interval())
    assert mb.analyze(X, "sum(x)").confidence_interval == pytest.approx(expected, abs=2)
    exact = 200 * np.array(stats.binomtest(35, 200).proportion_ci())
    assert mb.analyze(X, "sum(x > 11)").confidence_interval == pytest.approx(exact)


@pytest.mark.parametrize(("limit", "count"), [(11.5, 12), (20, 0), (0, 200)])
def test_a_share_as_a_function_gets_the_exact_interval(limit, count):
    result = mb.analyze(X, lambda x: np.mean(x > limit), n_resamples=100)
    assert result.confidence_interval == pytest.approx(stats.binomtest(count, 200).proportion_ci())


@pytest.mark.parametrize("function", [lambda x: max(10 - x.min() - 5, 0), lambda x: 0.0])
def test_another_function_that_is_0_is_no_share(function):
    with pytest.raises(mb.InputError, match="no spread"):
        mb.analyze(X, function, n_resamples=100)


@pytest.mark.parametrize(
    ("function", "pools"),
    [(np.mean, True), (np.average, True), (lambda rows: rows[:, 0].mean(), False)],
)
def test_pooled_columns_are_warned_of(function, pools):
    result = mb.analyze((X, Y), function, n_resamples=100)
    assert ("pooled_columns" in codes(result)) == pools


def test_a_function_gets_the_heavy_tail_warning_with_the_row():
    data = np.r_[X[:7], 1000, X[8:]]
    result = mb.analyze(data, lambda x: x.mean())
    assert any(w.code == "heavy_tail" and "Check row 8," in w.message for w in result.warnings)
    assert "heavy_tail" not in codes(mb.analyze(X, lambda x: x.mean()))


def test_executors_give_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    options = {"statistic": lambda x: np.median(x) / x.std(), "n_resamples": 100}
    expected = mb.analyze(X, workers=1, **options).confidence_interval
    local = {"processes": False, "dashboard_address": None, "n_workers": 1}
    with ThreadPoolExecutor(3) as threads, distributed.Client(**local) as client:
        for executor in (threads, client):
            assert mb.analyze(X, executor=executor, **options).confidence_interval == expected


def test_a_slow_function_runs_in_other_processes_with_the_same_numbers(tmp_path):
    def slow_mean(x):
        time.sleep(0.01)
        (tmp_path / str(os.getpid())).touch()
        return x.mean()

    options = {"tau": 0.5, "m": 20, "n_resamples": 100}
    expected = mb.analyze(X, lambda x: x.mean(), **options).confidence_interval
    # The caller works on while a helper starts, so a first call may end without it.
    for _ in range(30):
        assert mb.analyze(X, slow_mean, workers=2, **options).confidence_interval == expected
        if has_shared := len(list(tmp_path.iterdir())) > 1:
            break
    assert has_shared


def test_a_slow_function_that_cannot_be_pickled_stays_here():
    lock, callers = threading.Lock(), set()

    def locked_mean(x):
        with lock:
            time.sleep(0.005)
            callers.add(threading.get_ident())
        return x.mean()

    result = mb.analyze(X, locked_mean, tau=0.5, m=20, n_resamples=100, workers=2)
    assert (len(result.boot.t), callers) == (100, {threading.get_ident()})
