"""What each design draws, and that kernels, threads and other sizes change nothing."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moonboot_lib as mb
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.statistics import CATALOGUE

SIZES = st.lists(st.integers(2, 9), min_size=6, max_size=12)
quick = settings(derandomize=True, deadline=None, max_examples=25)


def resampler(n, statistic="mean", workers=1, **options):
    data = np.random.default_rng(0).normal(size=(n, 2))
    data = data[:, : mb.statistics.get_statistic(statistic).columns or 1]
    return prepare(data, mb.Settings(statistic, **options), Execution(workers)).resampler


def labels_of(sizes):
    return np.random.default_rng(0).permutation(np.repeat(np.arange(len(sizes)), sizes))


@quick
@given(SIZES, st.integers(2, 5))
def test_clusters_are_drawn_whole(sizes, m):
    labels = labels_of(sizes)
    drawing = resampler(len(labels), cluster=labels, n_resamples=20)
    rows, lengths = drawing.sample.design.drawer(False)(
        np.arange(20, dtype=np.uint64), np.array([m])
    )
    for drawn, length in zip(rows, lengths[:, 0], strict=True):
        counts = Counter(labels[drawn[:length]].tolist())
        assert (len(counts), len(set(drawn[:length]))) == (m, length)
        assert all(count == sizes[label] for label, count in counts.items())


@quick
@given(SIZES, st.floats(0.2, 1))
def test_strata_give_the_same_share_each(sizes, share):
    labels = labels_of(sizes)
    m = round(share * len(labels))
    rows = resampler(len(labels), strata=labels, n_resamples=400).rows(m)
    counts = np.array([np.bincount(labels[drawn], minlength=len(sizes)) for drawn in rows])
    assert (np.abs(counts - m * np.array(sizes) / len(labels)) < 1.5).all()
    assert (counts == counts[0]).all()
    assert all(len(set(drawn)) == m for drawn in rows)
    assert set(rows.ravel()) == set(np.flatnonzero(counts[0][labels]))


@quick
@given(st.integers(12, 150), st.integers(2, 11))
def test_a_series_gives_every_run_and_none_that_wraps_around(n, m):
    runs = np.sort(resampler(n, time=True).rows(m))
    assert (np.diff(runs) == 1).all()
    assert set(runs[:, 0]) == set(range(n - m + 1))


DESIGNS = {
    "cluster": np.repeat(np.arange(30), np.arange(30) % 5 + 2),
    "strata": np.arange(120) % 7 // 2,
    "time": True,
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("name", ["mean", "sd", "median", "shorth", "min", "spearman"])
def test_kernels_give_what_a_plain_function_gives(design, name):
    options = {design: DESIGNS[design], "n_resamples": 40}
    entry, compiled = CATALOGUE[name], resampler(120, name, **options)
    plain = mb.statistics.Statistic(name, name, "", entry.function, columns=entry.columns)
    expected = resampler(120, plain, **options).table([3, 8, 20])
    np.testing.assert_allclose(compiled.table([3, 8, 20]), expected, atol=1e-12)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("statistic", ["median", "xi"])
def test_replicates_depend_neither_on_threads_nor_on_other_sizes(design, statistic):
    options = {design: DESIGNS[design], "n_resamples": 20_000}
    alone = resampler(120, statistic, **options).table([8])[0]
    np.testing.assert_array_equal(
        alone, resampler(120, statistic, 2, **options).table([4, 8, 25])[1]
    )


def test_a_function_gets_a_run_in_its_order():
    result = mb.analyze(
        np.arange(100.0) ** 2,
        lambda x: float((np.diff(x) > 0).all()) + x.mean() * 1e-9,
        time=True,
        tau=0.5,
    )
    assert (result.boot.t >= 1).all()


def test_ties_in_x_are_broken_at_random_within_a_cluster():
    y = np.tile(np.arange(10.0), 60) + np.random.default_rng(0).normal(0, 0.01, 600)
    clusters = np.arange(600) // 10
    result = mb.analyze((clusters % 2, y), "xi", cluster=clusters)
    assert abs(result.boot.t.mean()) < 0.02
