import numpy as np
import pytest

import moonboot_lib as mb


@pytest.mark.parametrize(
    ("model", "statistic", "method", "beta"),
    [
        ("power", "mean", "variance", 1 / 2),
        ("uniform", "max", "variance", 1),
        ("triangular", "max", "variance", 1 / 2),
        ("normal", "shorth", "variance", 1 / 3),
        ("linear", "xi", "variance", 1 / 2),
        ("pareto(1.5)", "mean", "quantile", 1 / 3),
        ("power", "first_value", "variance", 0),
        ("poisson", "sum_minus_squares", "variance", -1 / 2),
    ],
)
def test_the_rate_is_that_of_theory(model, statistic, method, beta):
    # The largest standard error here is 0.016, for the maximum.
    assert mb.rate_from_model(model, statistic, method=method).beta == pytest.approx(beta, abs=0.05)


def test_the_spreads_of_the_mean_are_sigma_over_root_n():
    fit = mb.rate_from_model("normal(sd=3)", "mean", sizes=[10, 40, 160], n_datasets=5000)
    # Four standard errors of an sd from 5000 values.
    assert fit.spreads == pytest.approx(3 / np.sqrt([10, 40, 160]), rel=0.04)


def test_the_standard_error_is_the_spread_between_seeds():
    options = {"sizes": [10, 20, 40], "n_datasets": 200}
    fits = [mb.rate_from_model("uniform", "max", rng=seed, **options) for seed in range(100)]
    spread = np.std([fit.beta for fit in fits], ddof=1)  # itself known to 7%
    assert np.mean([fit.standard_error for fit in fits]) == pytest.approx(spread, rel=0.25)


def test_the_fit_is_a_tau():
    fit, data = mb.rate_from_model("triangular", "max"), mb.get_model("triangular").draw(100, 1)
    by_fit, by_number = (mb.analyze(data, "max", tau=tau) for tau in (fit, fit.beta))
    assert by_fit.confidence_interval == pytest.approx(by_number.confidence_interval)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"statistic": "xi"}, "takes two columns"),
        ({"sizes": [50, 100, 100]}, "at least 3 sizes"),
        ({"n_datasets": 5}, "from 20"),
        ({"method": "guess"}, "variance, quantile"),
        ({"model": "poisson(3)", "statistic": "min"}, "no spread"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(mb.InputError, match=cause):
        mb.rate_from_model(**{"model": "normal", "statistic": "mean"} | changes)
