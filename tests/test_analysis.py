import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moonboot_lib as mb
from moonboot_lib._support.formatting import format_interval
from moonboot_lib.export.methods import methods_paragraph
from moonboot_lib.sampling.designs import DESIGNS
from moonboot_lib.statistics import get_statistic

DATA = np.random.default_rng(0).uniform(size=200)


@pytest.mark.parametrize(
    ("statistic", "kind", "source"),
    [
        ("mean", "skew", "theory"),
        ("shorth", "norm", "theory"),
        ("max", "one_sided", "estimated"),
        (np.mean, "envelope", "estimated"),
        ("mean(x) / sd(x)", "envelope", "estimated"),
        (np.max, "inverted", "estimated"),
        ("first_value", "inverted", "estimated"),
    ],
)
def test_defaults(statistic, kind, source):
    result = mb.analyze(DATA, statistic)
    assert (result.m, result.interval, result.rate.source) == (35, kind, source)


@pytest.mark.parametrize(
    ("own", "name"), [(np.max, "max"), (lambda x: min(x), "min"), ("max(x) - min(x)", "range")]
)
def test_a_users_own_extreme_gets_the_second_fit_of_the_catalogues(own, name):
    # A Python function's fit takes 400 of the 1,000 replicates.
    expected = mb.analyze(DATA, name, n_resamples=400 if callable(own) else 1000)
    result = mb.analyze(DATA, own)
    assert result.rate.fit.beta == pytest.approx(expected.rate.fit.beta)
    assert result.rate.later_fit.sizes == expected.rate.later_fit.sizes
    assert result.beta == result.rate.later_beta
    assert "sizes from 14 to 35" in methods_paragraph(result)


def test_a_convex_frontier_is_not_given_the_fast_rate_of_its_tiny_subsamples():
    def frontier_at_a_half(rows):
        (x0, y0), (x1, y1) = rows[rows[:, 0] <= 0.5].T[:, :, None], rows[rows[:, 0] > 0.5].T
        return (y0 + (0.5 - x0) / (x1 - x0) * (y1 - y0)).max(initial=0)

    rng = np.random.default_rng(0)
    samples = [(x, x**0.5 * rng.power(3, 200)) for x in rng.uniform(size=(10, 200))]
    results = [mb.analyze(rows, frontier_at_a_half) for rows in samples]
    assert np.median([result.rate.fit.beta for result in results]) > 1
    # Kneip, Park and Simar (1998): the rate is 2/3 with one input and one output.
    assert np.median([result.beta for result in results]) == pytest.approx(2 / 3, abs=0.15)


def test_a_users_function_is_called_once_on_each_subsample_of_the_default_size():
    sizes = []
    result = mb.analyze(DATA, lambda x: sizes.append(len(x)) or x.mean())
    assert result.m not in result.rate.fit.sizes
    assert sizes.count(result.m) == 1000 + 80  # and a trial of whether it works there


def test_a_slowly_approached_end_is_covered():
    study = mb.Study([("power(2)", "min")], 200, n_datasets=600)
    assert mb.run_study(study, workers=1)["coverage"][0] >= 0.92


@pytest.mark.parametrize("case", ["mean", "max", "shorth", "xi"])
def test_the_default_keeps_its_level(case):
    row = mb.run_study(mb.Study([case], 200, n_datasets=600), workers=1).iloc[0]
    assert row["coverage"] >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / 600)
    assert row["relative_length"] <= (1.6 if case == "max" else 1.3)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        pd.Series,
        pd.DataFrame,
        lambda x: (x,),
        lambda x: x[:, None],
        lambda x: x.astype(">f8"),
        lambda x: pd.Series(x, dtype="Float64"),
        lambda x: [*x, None],
        lambda x: [*map(repr, x.tolist()), "n.d."],
        lambda x: np.ma.masked_equal([*x, -999], -999),
    ],
)
def test_any_container_gives_the_same_result(convert):
    assert mb.analyze(convert(DATA), "sd").intervals == mb.analyze(DATA, "sd").intervals


def test_seeds():
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, second = (mb.analyze(DATA, "mean", rng=np.random.default_rng(3)) for _ in range(2))
    assert first.intervals == second.intervals
    fresh = mb.analyze(DATA, "mean", rng=None)
    assert fresh.intervals != first.intervals
    assert mb.analyze(DATA, "mean", rng=fresh.settings.seed).intervals == fresh.intervals
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_the_callers_array_is_left_alone():
    data = DATA.copy()
    mb.analyze(data, "shorth")
    assert data.flags.writeable
    assert (data == DATA).all()


def test_a_result_can_be_pickled():
    result = mb.analyze(DATA, "quantile", m="bickel")
    assert pickle.loads(pickle.dumps(result)).intervals == result.intervals


@pytest.mark.parametrize("name", ["mean", "median", "shorth", "max", "min"])
@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1.0), (0, 1e-90), (0, 1e90)])
def test_intervals_follow_a_change_of_unit(name, shift, scale):
    moved = np.array(mb.analyze(shift + scale * DATA, name).confidence_interval)
    expected = mb.analyze(DATA, name).confidence_interval
    assert (moved - shift) / scale == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("data", "statistic", "options", "message"),
    [
        ([], "mean", {}, "empty"),
        (pd.DataFrame(), "mean", {}, "empty"),
        ([1, 2, 3], "mean", {}, "Too few rows"),
        ([np.nan] * 9, "mean", {}, "No row is complete"),
        ([1, 2, np.inf, 4, 5, 6], "mean", {}, "infinite values .1; first in row 3"),
        (list("abcdef"), "mean", {}, "holds text"),
        (pd.date_range("2020", periods=9), "mean", {}, "dates"),
        (DATA * 1j, "mean", {}, "complex"),
        (DATA * 1e200, "mean", {}, "Change its unit"),
        ("data.csv", "mean", {}, "not str"),
        ([[1, 2], [3]], "mean", {}, "differ in length"),
        (np.zeros((9, 2, 2)), "mean", {}, "3 dimensions"),
        (DATA, "xi", {}, "^Chatterjee's ξ takes two columns"),
        ([DATA, DATA], "xi", {}, "transpose"),
        ((DATA, np.ones(200)), "pearson", {}, "All values of 'y' are equal"),
        ((np.ones(200), DATA), "xi", {}, "All values of 'x' are equal"),
        (DATA, "meen", {}, "mean"),
        (DATA, "mean", {"m": 1}, "from 2 to n"),
        (DATA, "mean", {"m": 2.5}, "whole number"),
        (DATA, "mean", {"m": 201}, "between 2 and the number of rows, 200"),
        (DATA, "mean", {"m": 200}, "every subsample is the whole data"),
        (DATA, "max", {"m": 200}, "m below n"),
        (DATA, "shorth", {"m": 2}, "at least 3"),
        (DATA, "mean", {"m": "best"}, "bickel"),
        (DATA, "mean", {"confidence_level": 95}, "between 0 and 1"),
        (DATA, "mean", {"tau": 200}, "exponent"),
        (DATA, "mean", {"tau": lambda n: -n}, "positive"),
        (DATA, "mean", {"tau": lambda: 1}, "raised TypeError"),
        (DATA, "mean", {"interval": "bca"}, "basic"),
        (DATA, "mean", {"n_resamples": 10**9}, "200,000"),
        (DATA, "mean", {"replace": "no"}, "True or False"),
        (DATA, "mean", {"rng": -1}, "seed"),
        (DATA, "mean", {"gamma": 0.5}, "two ends"),
        (DATA, "mean", {"workers": 0}, "workers"),
    ],
)
def test_bad_input_is_named(data, statistic, options, message):
    with pytest.raises(mb.InputError, match=message):
        mb.analyze(data, statistic, **options)


NUMBERS = st.one_of(st.integers(0, 3).map(float), st.floats(-1e6, 1e6), st.floats(-1e101, 1e101))
OPTIONS = {
    "m": st.one_of(st.integers(2, 40), st.sampled_from(["bickel", "goetze", "politis", "sherman"])),
    "tau": st.sampled_from(["estimate", -0.5, 0, 0.5, 5]),
    "interval": st.sampled_from(["basic", "norm", "skew", "inverted", "one_sided", "sherman"]),
    "correction": st.booleans(),
    "replace": st.booleans(),
    "confidence_level": st.floats(0.01, 0.999999),
    "gamma": st.tuples(st.floats(0.01, 0.99), st.floats(0.01, 0.999999)),
    "min_m": st.integers(2, 50),
    "alternative": st.sampled_from(["less", "greater"]),
}


@settings(derandomize=True, deadline=None, max_examples=400)
@given(
    st.lists(st.tuples(NUMBERS, NUMBERS), min_size=5, max_size=40),
    st.sampled_from([*mb.CATALOGUE.values(), get_statistic("max(x) - median(x)")]),
    st.sampled_from([None, None, *DESIGNS]),
    st.fixed_dictionaries({}, optional=OPTIONS),
)
def test_any_data_give_an_interval_or_a_message(rows, statistic, design, options):
    data = np.array(rows)[:, : statistic.columns or 1]
    if design:
        options[design] = np.arange(len(rows)) % 7 // (3 if design == "strata" else 1)
    try:
        result = mb.analyze(data, statistic, n_resamples=200, n_outer=10, **options)
    except mb.InputError:
        return
    assert not re.search(r"\b(nan|inf)\b", f"{result} {result.m_verdict} {result.rate_verdict}")
    if "alternative" in options:
        assert result.confidence_interval.low <= result.confidence_interval.high
        return
    for kind, (low, high) in result.intervals.items():
        is_open = kind == "exact" and np.isinf([low, high]).any()
        assert is_open or np.isfinite([low, high, result.beta]).all()
        assert statistic.bounds[0] <= low <= high <= statistic.bounds[1]
        assert "nan" not in format_interval(result.estimate, low, high)[0]
    low, high = result.confidence_interval
    assert low < high or result.warnings or result.interval == "exact"
    assert np.isfinite([low, high]).all() or "open_end" in [w.code for w in result.warnings]


def test_the_library_imports_without_streamlit():
    code = "import sys, moonboot_lib; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
