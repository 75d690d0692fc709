import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.simulation import get_model
from moonboot_lib.statistics import CATALOGUE, FormulaError, get_statistic

X, Y = np.random.default_rng(1).uniform(1, 5, (2, 30))

FORMULAS = {
    "max(x) - min(x)": lambda x, y: np.ptp(x),
    "quantile(x, 0.9) / median(x)": lambda x, y: np.quantile(x, 0.9) / np.median(x),
    "abs(mean(-x))": lambda x, y: x.mean(),
    "mean(x) / mean(y)": lambda x, y: x.mean() / y.mean(),
    "mean(x > 3)": lambda x, y: (x > 3).mean(),
    "mean((x ≥ 2) × (y != x)) − (1 <= 2)": lambda x, y: (x >= 2).mean() - 1,
    "sd(log(x))": lambda x, y: np.log(x).std(ddof=1),
    "EXP(Mean(log(X)))": lambda x, y: stats.gmean(x),
    "sum(x) / n": lambda x, y: x.mean(),
    "std(x) / sqrt(n)": lambda x, y: stats.tstd(x) / 30**0.5,  # what all 30 rows would give
    "max(x) * (n + 1) / n": lambda x, y: x.max() * (len(x) + 1) / len(x),
    "sum(x)": lambda x, y: 30 * x.mean(),
    "median(abs(x - median(x)))": lambda x, y: stats.median_abs_deviation(x),
    "mean((x - mean(x))^3) / mean((x - mean(x))**2)^1.5": lambda x, y: stats.skew(x),
    "trimmed_mean(y, 1/4)": lambda x, y: stats.trim_mean(y, 0.25),
    "xi(y, x)": lambda x, y: stats.chatterjeexi(y, x).statistic,
    "pearson(x, y)^2": lambda x, y: stats.pearsonr(x, y).statistic ** 2,
    "spearman(x / n, -y)": lambda x, y: -stats.spearmanr(x, y).statistic,
    "-mean(x)^2": lambda x, y: -(x.mean() ** 2),
    "2^3^2 * mean(x)": lambda x, y: 512 * x.mean(),
    "1 + 2 * mean(x)^-1 - 8 / 4 / 2 - .5e1": lambda x, y: 2 / x.mean() - 5,
}


@pytest.mark.parametrize(("text", "expected"), FORMULAS.items())
def test_function_and_kernel_agree_with_numpy_and_scipy(text, expected):
    statistic = get_statistic(text)
    columns = (X, Y)[: statistic.columns]
    rows = np.array([np.random.default_rng(seed).permutation(30) for seed in range(4)], np.int32)
    sizes = np.array([5, 12, 30])
    wanted = np.array([[expected(X[row[:m]], Y[row[:m]]) for m in sizes] for row in rows])
    read_only = [np.broadcast_to(column, column.shape) for column in columns]
    assert statistic.kernel(*read_only)(rows, sizes) == pytest.approx(wanted)
    assert statistic.function(*(column[rows] for column in columns)) == pytest.approx(wanted[:, -1])
    assert pickle.loads(pickle.dumps(statistic)).function(*columns) == pytest.approx(wanted[0, -1])


def test_a_plain_call_is_the_catalogue_entry():
    assert get_statistic(" Max( x ) ") is CATALOGUE["max"]
    assert get_statistic("ξ(x, y)") is CATALOGUE["xi"]
    assert get_statistic("first_value(x)") is CATALOGUE["first_value"]
    quartile = get_statistic(get_statistic("quantile(x, 1/4)").expression)
    assert (quartile.name, quartile.parameter.value, quartile.rate) == ("quantile", 0.25, 0.5)


def test_other_formulas_have_no_theory():
    statistic = get_statistic("1 -\n xi(x, y)")
    assert statistic.expression == statistic.label == "1 - xi(x, y)"
    assert (statistic.rate, statistic.columns, statistic.needs_shuffle) == (None, 2, True)
    assert get_statistic("sum(x)").expression == "sum(x)"


@pytest.mark.parametrize(
    "text",
    [
        "median(log(x))",
        "shorth(sqrt(x))",
        "spearman(x, sqrt(x))",
        "mean(log(x) > 0)",
        "mean(log(x)^0)",
        "1 / (1 / (min(x) + 1))",
        "min(exp(-1000 * x))",
    ],
)
def test_an_undefined_value_makes_only_its_own_sample_undefined(text):
    samples = np.array([[-1.0, 2, 3, 4, 5], [1, 2, 3, 4, 5]])
    statistic = get_statistic(text)
    assert np.isnan(statistic.function(samples)).tolist() == [True, False]
    rows = np.arange(10, dtype=np.int32).reshape(2, 5)
    evaluate = statistic.kernel(np.broadcast_to(samples.ravel(), 10))
    assert np.isnan(evaluate(rows, np.array([5]))).tolist() == [[True], [False]]


def test_analyze_gives_a_formula_the_interval_of_the_same_python_function():
    by_formula = mb.analyze(np.c_[X, Y], "mean(x) / mean(y)")
    by_function = mb.analyze(np.c_[X, Y], lambda rows: rows[:, 0].mean() / rows[:, 1].mean())
    assert by_formula.confidence_interval == pytest.approx(by_function.confidence_interval)


def test_a_model_knows_the_true_value_of_a_formula_of_known_statistics():
    model = get_model("uniform(2, 6)")
    assert model.true_value("(max(x) - min(x)) / quantile(x, 0.75)") == pytest.approx(0.8)
    for unknown in ("mean(x) / n", "mean(x > 3)", "2 * shorth(x)", "mean(y)", "sum(x)"):
        assert model.true_value(unknown) is None


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("max(x) - mni(x)", 9, "Did you mean min"),
        ("mean(height)", 5, "columns are x and y"),
        ("abs(mean(x)", 3, "never closed"),
        ("mean(x))", 7, "never opened"),
        ("mean(x) +", 9, "At the end of the formula"),
        ("2 mean(x)", 2, "operator"),
        ("0,5 * mean(x)", 1, "decimals with a point"),
        ("mean(x = 1)", 7, "write =="),
        ("mean(1 < x < 3)", 11, "chained"),
        ("x", 0, "one value per row"),
        ("x - mean(x)", 0, "one value per row"),
        ("1 + n", 0, "must use the data"),
        ("mean(mean(x))", 0, "not one number"),
        ("1 + mean", 4, r"brackets: mean\(x\)"),
        ("xi(x)", 0, r"xi\(x, y\)"),
        ("log(x, 2)", 0, r"log\(x\)"),
        ("quantile(x)", 0, r"quantile\(x, 0.9\)"),
        ("quantile(x, 90)", 0, "between 0 and 1"),
        ("mean(x) + 1/0", 11, "undefined"),
        ("mean(x)^9^9", 8, "at most 100"),
        ("x.__class__", 1, "cannot be used"),
        ("__import__(x)", 0, "Unknown function"),
        ("(" * 100 + "x" + ")" * 100, 30, "levels deep"),
        ("-" * 100 + "mean(x)", 30, "levels deep"),
        ("mean(" + "+".join("x" * 100) + ")", 64, "levels deep"),
        ("mean(x)" + "+1" * 500_000, 500, "500 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_pointed_out_where_it_stands(text, position, cause):
    with pytest.raises(FormulaError, match=cause) as caught:
        get_statistic(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.formula, error.position) == (text, position)
    assert len(str(error)) < 400


@pytest.mark.parametrize(("text", "meant"), [("meen", "mean"), ("trimmed mean", "trimmed_mean")])
def test_a_misspelt_name_gets_a_suggestion(text, meant):
    with pytest.raises(mb.InputError, match=f"Did you mean {meant}"):
        get_statistic(text)


PIECES = ["x", "y", "n", "0", "2.5", "1e999", "(", ")", ",", "-", "^", "/", "<", "log(", "xi("]
VALID = st.recursive(
    st.sampled_from(["x", "y", "n", "0", "-1", "1e300"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^<"), inner)
        | st.builds("{}({})".format, st.sampled_from(["log", "exp", "sd", "iqr", "shorth"]), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["xi", "pearson"]), inner, inner)
    ),
    max_leaves=6,
)


@settings(
    suppress_health_check=[HealthCheck.too_slow], derandomize=True, deadline=None, max_examples=400
)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join) | VALID.map("mean({})".format))
def test_any_text_gives_a_working_statistic_or_an_input_error(text):
    try:
        statistic = get_statistic(text)
    except mb.InputError:
        return
    values = statistic.function(*(column.reshape(3, 10) for column in (X, Y)[: statistic.columns]))
    assert values.shape == (3,)
    assert not np.isinf(values).any()
