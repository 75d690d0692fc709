import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from moonboot_lib import InputError
from moonboot_lib.simulation import MODELS, PAPER_CASES, Model, get_model
from moonboot_lib.statistics import CATALOGUE, as_unknown

REFERENCE = Path(__file__).parents[2] / "reference" / "r_moonboot.json"


def test_power_distribution_matches_r():
    r = json.loads(REFERENCE.read_text(encoding="utf-8"))["power"]
    law = get_model(f"power({r['pow']}, {r['min']}, {r['max']})").distribution
    assert law.pdf(r["x"]) == pytest.approx(r["density"], abs=1e-9)
    assert law.cdf(r["x"]) == pytest.approx(r["cdf"], abs=1e-9)
    assert law.ppf(r["p"]) == pytest.approx(r["quantile"], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "value"),
    [("mean", 0.75), ("max", 1), ("shorth", 0), ("xi", 0.3818147), ("first_value", 0.75)],
)
def test_true_values_are_the_papers(name, value):
    model, statistic, beta = PAPER_CASES[name]
    assert model.true_value(statistic) == pytest.approx(value, abs=1e-7)
    assert model.true_rate(statistic) == beta


@pytest.mark.parametrize("name", [name for name in MODELS if not MODELS[name].tables])
def test_statistics_of_large_samples_reach_the_true_values(name):
    """Within five standard errors, plus a thousandth for the statistic's bias."""
    model = MODELS[name]
    rng = np.random.default_rng(1)
    data = np.stack([model.draw(10_000, rng) for _ in range(20)]).reshape(20, 10_000, -1)
    if "weights" in model.design:  # the rows of the population, drawn by weight from the sample
        weights = model.design_of(10_000)["weights"]
        data = np.stack([rng.choice(rows, 10_000, p=weights / weights.sum()) for rows in data])
    checked = 0
    for statistic in CATALOGUE.values():
        truth = model.true_value(statistic)
        if truth is None or statistic.ends:
            continue
        values = statistic.function(*np.moveaxis(data, -1, 0))
        assert abs(values.mean() - truth) <= 5 * stats.sem(values) + 1e-3, statistic.name
        checked += 1
    has_roles = model.column_names not in (("x",), ("x", "y"))
    assert checked >= (1 if has_roles else 3)


@pytest.mark.parametrize(
    "text",
    [
        "uniform(2, 5)",
        "normal(1, 2)",
        "power(-0.5, 1, 3)",
        "exponential(3)",
        "triangular(1, 2, 5)",
        "t(1)",
        "pareto(1.5)",
        "lognormal(2)",
        "beta(0.5, 3)",
        "two_humps(6, 0.6)",
    ],
)
def test_draws_follow_the_distribution(text):
    model = get_model(text)
    assert stats.kstest(model.draw(5000, 1), model.distribution.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("model", "statistic", "value", "rate"),
    [
        ("triangular", "max", 1, 1 / 2),
        ("triangular(0, 1, 1)", "max", 1, 1),
        ("power", "range", 1, 1 / 3),
        ("beta(2, 5)", "min", 0, 1 / 2),
        ("pareto(1.5)", "mean", 3, 1 / 3),
        ("pareto(2)", "mean", 2, None),
        ("t(3)", "variance", 3, 1 / 3),
        ("exponential", "shorth", 1 - math.log(2), 1 / 2),
        ("normal(1e9, 0.001)", "trimmed_mean", 1e9, 1 / 2),
        ("normal(5, 2)", "shorth", 5, 1 / 3),
        ("poisson(4)", "median", 4, None),
        ("poisson(4)", "sum_minus_squares", 4, -1 / 2),
        ("independent", "xi", 0, 1 / 2),
        ("parabola", "spearman", 0, 1 / 2),
        ("linear(1)", "pearson", 0.5, 1 / 2),
        ("normal(5, 2)", "half_sample_mode", 5, 1 / 5),
        ("triangular(1, 2, 5)", "half_sample_mode", 2, 1 / 3),
        ("yes_no(0.2)", "share", 0.2, 1 / 2),
        ("two_classes(3)", "cutpoint", 1.5, 1 / 3),
        ("skewed_classes(4)", "auc", 0.8, 1 / 2),
        ("step(time=0.7)", "change_point", 0.7, 1),
        ("linear", "slope", 1, 1 / 2),
        ("skewed_series", "median", math.log(2), 1 / 2),
        ("uniform", "half_sample_mode", None, None),
        ("exponential", "half_sample_mode", None, None),
        ("two_humps(6, 0.5)", "half_sample_mode", None, None),
        ("normal", "share", None, None),
        ("linear", "auc", None, None),
        ("normal", "max", None, None),
        ("t(2)", "variance", None, None),
        ("t(1)", "mean", None, None),
        ("uniform", "shorth", None, None),
        ("beta(0.5, 0.5)", "shorth", None, None),
        ("normal", "sum_minus_squares", None, None),
        ("normal", "xi", None, None),
        ("linear", "mean", None, None),
        ("normal", np.mean, None, None),
        ("uniform", as_unknown(CATALOGUE["quantile"]), 0.9, 1 / 2),
    ],
)
def test_truth_from_theory(model, statistic, value, rate):
    assert get_model(model).true_value(statistic) == pytest.approx(value, abs=1e-9)
    assert get_model(model).true_rate(statistic) == pytest.approx(rate)


@pytest.mark.parametrize(
    ("model", "statistic", "p", "value"),
    [
        ("pareto(1.1)", "gini", None, 1 / 1.2),
        ("lognormal(2)", "gini", None, math.erf(1)),
        ("queue(0.8)", "gini", None, 1 - 0.8 / 2),
        ("poisson(3)", "gini", None, special.i0e(6) + special.i1e(6)),
        ("pareto(1.1)", "top_share", 0.1, 0.1 ** (1 - 1 / 1.1)),
        ("lognormal(2)", "top_share", 0.1, stats.norm.cdf(2 + stats.norm.ppf(0.1))),
        ("normal", "tail_mean", 0.05, -stats.norm.pdf(stats.norm.ppf(0.05)) / 0.05),
        ("t(2)", "tail_mean", 0.01, -math.sqrt(2 * 0.99 / 0.01)),
        ("pareto(1.1)", "tail_mean", 0.99, 11 * 0.01 ** (-1 / 1.1)),
        ("queue(0.8)", "tail_mean", 0.99, 5 * math.log(80) + 5),
        ("normal", "gini", None, None),
        ("pareto(1)", "top_share", 0.1, None),
        ("t(1)", "tail_mean", 0.05, None),
    ],
)
def test_inequality_and_tail_means_from_theory(model, statistic, p, value):
    text = f"{statistic}(x, {p})" if p else statistic
    assert get_model(model).true_value(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("model", "mode"), [("lognormal(0.5)", math.exp(-0.25)), ("beta(2, 5)", 0.2)]
)
def test_the_mode_of_a_skewed_distribution(model, mode):
    assert get_model(model).true_value("half_sample_mode") == pytest.approx(mode, abs=1e-5)


@pytest.mark.parametrize(("distance", "sd"), [(1, 2), (0.1, 0.2), (0.1, 5), (6, 0.5)])
def test_the_true_cutpoint_has_the_largest_youden_index(distance, sd):
    cuts = np.linspace(-10, 10, 20_001)
    index = np.abs(stats.norm.cdf(cuts) - stats.norm.cdf(cuts, distance, sd))
    truth = get_model(f"two_classes({distance}, sd={sd})").true_value("cutpoint")
    assert truth == pytest.approx(cuts[index.argmax()], abs=1e-3)


@pytest.mark.parametrize("name", MODELS)
def test_the_ends_of_each_parameter_range_work(name):
    for parameter in MODELS[name].parameters:
        if parameter.name in ("low", "mode", "high"):
            continue
        for value in (parameter.low, parameter.high):
            room = {"reaction": 0.01, "memory": 0.5} if name == "garch" else {}  # they share a cap
            model = MODELS[name].with_parameters(**room | {parameter.name: value})
            assert np.isfinite(model.draw(1000, 1)).all()
            for statistic in () if name in ("strata", "groups") else CATALOGUE:  # two_humps's law
                truth = model.true_value(statistic)
                assert truth is None or math.isfinite(truth)


def test_rounding_keeps_significant_digits_and_the_true_value():
    exact, rounded = get_model("t(1)"), get_model("t(1, digits=2)")
    assert list(rounded.draw(2000, 1)) == [float(f"{x:.1e}") for x in exact.draw(2000, 1)]
    assert rounded.true_value("iqr") == pytest.approx(2)
    assert rounded.with_parameters(digits=None) == exact
    assert 0 in get_model("poisson(digits=1)").draw(100, 1)


@pytest.mark.parametrize("text", [*MODELS, "Normal(0.1, sd=1e-3, digits=4)"])
def test_a_model_survives_text_and_pickle(text):
    model = get_model(text)
    assert len({model, get_model(model.expression), pickle.loads(pickle.dumps(model))}) == 1
    assert model.draw(3, 1).shape == ((3,) if model.columns == 1 else (3, model.columns))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("garch(0.2, 0.8)", "add up to"),
        ("gauss", "Choose from: uniform"),
        (3, "Unknown model 3"),
        ("normal(sd=0)", "sd must lie from"),
        ("normal(nan)", "mean must lie from"),
        ("normal(sigma=1)", "no parameter 'sigma'"),
        ("normal(1, 2, 3)", "Too many values"),
        ("normal(1, mean=2)", "given twice"),
        ("normal(one)", "must be a number"),
        ("uniform(2, 1)", "lower end must be below"),
        ("triangular(mode=2)", "peak must lie between"),
        ("normal(digits=1.5)", "whole number"),
    ],
)
def test_bad_models_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        get_model(text)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(list(MODELS)), st.text("0123456789.,=e- sdinf()", max_size=12))
def test_any_arguments_give_a_model_or_an_input_error(name, arguments):
    try:
        model = get_model(f"{name}({arguments})")
    except InputError:
        return
    assert isinstance(model, Model)
    assert np.isfinite(model.draw(10, 1)).all()
