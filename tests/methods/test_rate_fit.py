import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.diagnostics import rate_by_range
from moonboot_lib.problem import prepare

DATA = np.random.default_rng(0).uniform(size=200)


def test_variance_method_regresses_on_unrounded_sizes_as_r_does():
    powers = 200 ** np.array([0.3, 0.45, 0.7])
    variances = [mb.mboot(DATA, "max", int(m)).t.var(ddof=1) for m in np.ceil(powers)]
    expected = stats.linregress(np.log(powers), -np.log(variances) / 2).slope
    fit = mb.estimate_tau(DATA, "max", gamma=(0.3, 0.45, 0.7))
    assert fit.beta == pytest.approx(expected)
    assert fit(100) == pytest.approx(100**expected)


def test_quantile_method_averages_five_ranges():
    sizes, steps = [5, 10, 21, 40], 0.05 * np.arange(5)
    replicates = [mb.mboot(DATA, "max", m).t for m in sizes]
    ranges = [
        np.mean(np.quantile(t, 0.75 + steps) - np.quantile(t, 0.25 - steps)) for t in replicates
    ]
    expected = stats.linregress(np.log(sizes), -np.log(ranges)).slope
    assert mb.estimate_tau(DATA, "max", method="quantile").beta == pytest.approx(expected)


def test_the_correction_is_exact_for_the_mean():
    options = {"gamma": (0.4, 0.8), "n_resamples": 50_000}
    assert mb.estimate_tau(DATA, "mean", **options).beta > 0.55
    corrected = mb.estimate_tau(DATA, "mean", correction=True, **options)
    assert corrected.beta == pytest.approx(0.5, abs=0.005)


def test_sizes_without_spread_are_left_out_and_named():
    data = np.concatenate([DATA[:150], np.ones(50)])
    with pytest.warns(UserWarning, match="without a spread: 21, 40"):
        fit = mb.estimate_tau(data, "max", method="quantile", gamma=(0.22, 0.27, 0.32, 0.575, 0.7))
    assert fit.sizes == (3, 4, 5)


def test_no_estimate_from_fewer_than_three_sizes():
    with pytest.raises(mb.InputError, match="these rows and this range of γ give fewer"):
        mb.estimate_tau(DATA[:8], "mean")
    with pytest.raises(mb.InputError, match="no spread"):
        mb.estimate_tau([1] * 5 + [2] * 40 + [3] * 5, "median", method="quantile")


def test_standard_error_matches_the_spread_over_data_sets():
    rng = np.random.default_rng(1)
    fits = [
        mb.estimate_tau(rng.uniform(size=300), "max", correction=True, uncertainty=True, rng=rng)
        for _ in range(60)
    ]
    stated = np.mean([fit.standard_error for fit in fits])
    assert 2 / 3 < stated / np.std([fit.beta for fit in fits], ddof=1) < 3 / 2


def test_each_gamma_range_gives_the_fit_on_its_sizes():
    ranges = rate_by_range(prepare(DATA, mb.Settings("max")))
    found = next(each for each in ranges if (each.gamma_low, each.gamma_high) == (0.4, 0.8))
    expected = mb.estimate_tau(DATA, "max", gamma=np.linspace(0.4, 0.8, 9), correction=True)
    assert found.beta == pytest.approx(expected.beta)
