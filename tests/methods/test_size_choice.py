"""Each rule for m redone by hand from the same replicates."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.methods.size_rules import bickel
from moonboot_lib.methods.size_rules import distances as size
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.methods.size_rules.sherman import last_near_level

DATA = np.random.default_rng(0).uniform(size=100)


def distance(first, second, correction=False):
    boots = [mb.mboot(DATA, "max", m) for m in (first, second)]
    errors = [b.m * (b.t - b.t0) / np.sqrt(1 - correction * b.m / b.n) for b in boots]
    # Rounding: the rule scales by m/n and this by m, which may split a tie in the last bit.
    return stats.ks_2samp(*np.round(errors, 10), method="asymp").statistic


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=2, max_size=40))
def test_kolmogorov_distance_with_ties_is_scipys(pairs):
    table = np.array(pairs, dtype=float).T.copy()
    expected = stats.ks_2samp(*table, method="asymp").statistic
    assert kolmogorov_distances(table, np.array([0]), np.array([1]))[0] == pytest.approx(expected)


@pytest.mark.parametrize("correction", [False, True])
def test_bickel(correction):
    grid = [3, 4, 5, 6, 8, 11, 14, 18, 24, 32, 43, 57]
    expected = [distance(*pair, correction) for pair in itertools.pairwise(grid)]
    choice = mb.estimate_m(DATA, "max", tau=1, correction=correction)
    assert choice.sizes.tolist() == grid[1:]
    assert choice.values == pytest.approx(expected)
    assert choice.m == grid[1 + np.argmin(np.round(expected, 9))]


@settings(derandomize=True, deadline=None)
@given(st.integers(5, 5000), st.floats(0.05, 0.995), st.integers(2, 9))
def test_bickels_grid_skips_no_size(n, q, min_m):
    first_of_each = {}
    for j in range(2, 3000):
        if (m := math.ceil(q**j * n)) >= min_m:
            first_of_each.setdefault(math.ceil(n / m), m)
    assert bickel.bickel_sizes(n, q, min_m).tolist() == sorted(first_of_each.values())


def test_goetze():
    assert mb.estimate_m(DATA, "max", 1, method="goetze").sizes.tolist() == list(range(6, 101, 2))
    choice = mb.estimate_m(DATA, "max", 1, method="goetze", m_range=(9, 21))
    expected = [distance(m, m // 2) for m in range(10, 21, 2)]
    assert choice.values == pytest.approx(expected)
    assert choice.m == 10 + 2 * np.argmin(np.round(expected, 9))


def test_goetze_in_parts_gives_the_same_curve(monkeypatch):
    whole = mb.estimate_m(DATA, "shorth", 1 / 3, method="goetze").values
    monkeypatch.setattr(size, "_TABLE_CELLS", 9000)
    assert (mb.estimate_m(DATA, "shorth", 1 / 3, method="goetze").values == whole).all()


def test_averaging_steadies_goetzes_curve():
    def scatter(repeats):
        options = {"method": "goetze", "n_repeats": repeats}
        curves = [
            mb.estimate_m(DATA, "mean", 0.5, rng=seed, **options).values for seed in range(20)
        ]
        return np.std(curves, axis=0).mean()

    assert scatter(4) / scatter(1) == pytest.approx(1 / 2, abs=0.15)


def test_a_long_search_is_thinned_and_says_so():
    data, options = np.random.default_rng(0).normal(size=2500), {"method": "goetze"}
    thinned = mb.estimate_m(data, "mean", 0.5, **options)
    full = mb.estimate_m(data, "mean", 0.5, full_search=True, **options)
    assert len(thinned.sizes) <= 200 < len(full.sizes) == 1248
    assert "geometrically" in thinned.notes[0]
    assert not full.notes
    assert (thinned.values == full.values[np.isin(full.sizes, thinned.sizes)]).all()


def test_politis():
    grid = range(3, 51)
    ends = [mb.mboot_ci(mb.mboot(DATA, "mean", m), 0.5, types="basic")["basic"] for m in grid]
    smooth = pd.DataFrame(ends, index=grid).rolling(5, center=True, min_periods=1).mean()
    expected = smooth.rolling(7, center=True).std().dropna().sum(axis=1)
    choice = mb.estimate_m(DATA, "mean", 0.5, method="politis", h_ci=2)
    assert choice.sizes.tolist() == expected.index.tolist()
    assert choice.values == pytest.approx(expected.to_numpy())
    assert choice.m == expected.idxmin()


def test_shermans_curve_follows_normal_theory():
    data = stats.norm.ppf(np.arange(0.5, 300) / 300)
    choice = mb.estimate_m(data, "mean", method="sherman", n_outer=300)
    # The interval's centre varies as m rows do, but its length has the shrinkage in it.
    expected = 2 * stats.norm.cdf(1.96 * np.sqrt(1 - choice.sizes / 300)) - 1
    assert choice.values == pytest.approx(expected, abs=0.03)
    assert 20 < choice.m < 70


@pytest.mark.parametrize(
    ("shares", "index"),
    [([0.95, 0.94, 0.92, 0.95], 1), ([0.8, 0.95, 0.96], 2), ([0.5, 0.7, 0.69, 0.6], 2)],
)
def test_sherman_takes_the_last_size_before_the_share_falls(shares, index):
    assert last_near_level(np.array(shares), 0.95) == index


@pytest.mark.parametrize("method", ["bickel", "goetze", "politis"])
def test_too_few_rows_for_a_method(method):
    with pytest.raises(mb.InputError, match="usable subsample sizes"):
        mb.estimate_m(DATA[:5], "mean", 0.5, method=method)
