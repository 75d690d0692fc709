import itertools
import os
import subprocess
import sys
import tracemalloc
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.statistics import Statistic
from tests.samples import as_sample

DATA = np.random.default_rng(0).normal(size=3000)


def resampler(data, name="mean", count=1000, replace=False, seed=1, **execution):
    statistic = mb.CATALOGUE[name]
    return Resampler(as_sample(data), statistic, count, replace, seed, Execution(**execution))


@pytest.mark.parametrize("replace", [False, True])
def test_every_ordered_subsample_is_equally_likely(replace):
    seen = Counter(map(tuple, resampler(range(6), count=60_000, replace=replace).rows(3).tolist()))
    every = (
        itertools.product(range(6), repeat=3) if replace else itertools.permutations(range(6), 3)
    )
    assert set(seen) == set(every)
    assert stats.chisquare(list(seen.values())).pvalue > 1e-4


def test_rows_of_large_data_are_uniform_and_distinct():
    rows = resampler(np.arange(100_003), count=500).rows(2000)
    assert all(len(set(row)) == 2000 for row in rows[:20].tolist())
    assert stats.kstest((rows.ravel() + 0.5) / 100_003, "uniform").pvalue > 1e-4


@pytest.mark.parametrize("replace", [False, True])
def test_the_spread_of_means_is_that_of_sampling_theory(replace):
    m, n = 1500, len(DATA)
    expected = DATA.var() / m * (1 if replace else (n - m) / (n - 1))
    replicates = resampler(DATA, count=10_000, replace=replace).table([m])[0]
    assert replicates.var() == pytest.approx(expected, rel=4 * np.sqrt(2 / 10_000))


@pytest.mark.parametrize("name", ["mean", "sd", "shorth"])
def test_numbers_depend_on_neither_threads_nor_other_sizes(name):
    alone = resampler(DATA, name, workers=1).table([700])[0]
    for workers in (1, 2, 7):
        among_others = resampler(DATA, name, workers=workers).table([2900, 700, 5, 700])
        assert (among_others[[1, 3]] == alone).all()
    assert (resampler(DATA, name, seed=2).table([700])[0] != alone).any()


def test_a_new_level_or_interval_type_resamples_nothing():
    cache, steps = mb.ReplicateCache(), []
    options = {"m": "politis", "cache": cache, "progress": lambda step, done: steps.append(step)}
    mb.analyze(DATA, "median", **options)
    assert steps
    steps.clear()
    changed = {"confidence_level": 0.9, "interval": "basic"}
    again = mb.analyze(DATA, "median", **changed, **options)
    assert not steps
    fresh = mb.analyze(DATA, "median", m="politis", **changed)
    assert again.confidence_interval == fresh.confidence_interval


def test_the_cache_tells_everything_apart():
    cache, edited = mb.ReplicateCache(), DATA.copy()
    edited[1234] += 50
    for data, statistic, options in [
        (DATA, "mean", {}),
        (edited, "mean", {}),
        (DATA, "mean", {"rng": 2}),
        (DATA, "mean", {"replace": True}),
        (DATA, "mean", {"n_resamples": 300}),
        (DATA, "quantile(x, 0.3)", {}),
        (DATA, "quantile(x, 0.4)", {}),
        (DATA, lambda x, axis=0: x.min(axis), {}),
        (DATA, lambda x, axis=0: x.max(axis), {}),
    ]:
        cached = mb.analyze(data, statistic, cache=cache, **options)
        assert cached.intervals == mb.analyze(data, statistic, **options).intervals


def test_the_cache_keeps_to_its_bound():
    cache = mb.ReplicateCache(max_bytes=50_000)
    mb.analyze(DATA, "mean", m="bickel", cache=cache)
    assert 0 < cache.n_bytes <= 50_000


def test_visitors_who_share_a_cache_get_their_own_answers():
    cache, samples = mb.ReplicateCache(), [DATA + shift for shift in range(10)]
    with ThreadPoolExecutor(10) as pool:
        found = pool.map(lambda data: mb.analyze(data, "shorth", cache=cache), samples)
    expected = [mb.analyze(data, "shorth").confidence_interval for data in samples]
    assert [result.confidence_interval for result in found] == expected


def test_progress_rises_to_one_and_can_stop_the_work():
    shares = []
    mb.estimate_m(
        DATA, "max", 1, method="goetze", n_repeats=2, progress=lambda _, s: shares.append(s)
    )
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def stop(step, done):
        if done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mb.mboot(DATA, "shorth", 3000, n_resamples=200_000, progress=stop)


def test_memory_is_bounded_by_batches():
    mb.mboot(DATA, "mean", 10)
    tracemalloc.start()
    mb.mboot(DATA, "mean(x) + 1", 2000, n_resamples=20_000, workers=2)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 30e6  # all subsamples at once would take 320 MB


def test_it_runs_where_numba_cannot_keep_its_cache():
    # With only this locator, Numba finds no place for the cache of an ordinary file.
    environment = {**os.environ, "NUMBA_CACHE_LOCATOR_CLASSES": "IPythonCacheLocator"}
    code = (
        "import moonboot_lib as mb; from moonboot_lib.sampling.designs.urn import below;"
        "print(mb.mboot(range(9), 'max', 3).t0, below.stats.cache_path)"
    )
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.stdout.split() == [b"8.0", b"None"]


@pytest.mark.parametrize("m", [0, 51])
def test_a_size_that_the_data_lack_never_reaches_the_compiled_draws(m):
    resampler = prepare(range(50), mb.Settings("mean")).resampler
    with pytest.raises(mb.InputError, match=f"no subsample of {m} of 50 rows"):
        resampler.table([10, m])


def test_a_smallest_size_beyond_the_data_only_costs_the_rate_fit():
    result = mb.analyze(np.random.default_rng(0).normal(size=50), "sd(x) / 2", min_m=5000)
    assert "rate_assumed" in [warning.code for warning in result.warnings]


def test_more_values_than_outputs_are_not_stored():
    pairs = Statistic("pair", "pair", "", lambda x: np.stack([x.min(-1), x.max(-1)], axis=-1))
    with pytest.raises(ValueError, match="shape"):
        Resampler(as_sample(DATA), pairs, 10, False, seed=1).table([20])
