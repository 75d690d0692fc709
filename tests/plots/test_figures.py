"""The figures show the results' own numbers."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from moonboot_lib import CATALOGUE, SizeChoice, analyze, analyze_each, estimate_tau
from moonboot_lib.diagnostics import OrdinaryBootstrap
from moonboot_lib.examples import load_example
from moonboot_lib.plots.data import MOST_POINTS, data_chart, is_location
from moonboot_lib.plots.forest import forest_chart
from moonboot_lib.plots.intervals import intervals_chart, rates_chart
from moonboot_lib.plots.rate_figures import rate_chart
from moonboot_lib.plots.size_figures import size_chart
from moonboot_lib.statistics import get_statistic
from tests.samples import as_sample

DATA = np.random.default_rng(0).uniform(size=200)


def test_figures_need_no_streamlit():
    modules = "of_a_result, regression"
    code = (
        f"import sys; from moonboot_lib.plots import {modules}; print('streamlit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_interval_is_drawn_on_the_data_only_where_it_is_a_place_among_them():
    places = {name for name in CATALOGUE.keys() - {"at_cutpoint"} if is_location(CATALOGUE[name])}
    assert places == {
        *("mean", "trimmed_mean", "median", "quantile", "max", "min", "shorth", "first_value"),
        *("share", "half_sample_mode", "weighted_mean", "cutpoint", "change_point"),
        "tail_mean",
    }
    assert is_location(get_statistic("(max(x) + min(x)) / 2"))
    result = analyze(DATA, "median")
    [band] = data_chart(as_sample(DATA), result).figure.select_shapes({"name": "interval"})
    assert (band.x0, band.x1) == result.confidence_interval
    assert not data_chart(as_sample(DATA), analyze(DATA, "sd")).figure.layout.shapes


def test_the_dots_take_no_place_in_the_legend():
    [dots] = data_chart(as_sample(([1, 2, 3], [2, 1, 3]))).figure.data
    assert dots.showlegend is False


def test_a_change_point_is_marked_on_the_time_axis():
    years = np.arange(1900.0, 2000.0)
    rows = (years, np.random.default_rng(0).normal(5.0 * (years > 1930)))
    [line] = data_chart(as_sample(rows), analyze(rows, "change_point")).figure.select_shapes(
        {"name": "estimate"}
    )
    assert line.x0 == line.x1 == 1930


def test_an_exact_interval_is_the_reference_in_the_figures_on_m_and_the_rate():
    result = analyze(DATA, "quantile(x, 0.8)")
    lines = result.plot("m").select_shapes({"name": "exact interval"})
    assert tuple(line.y0 for line in lines) == result.confidence_interval
    assert [tuple(bar.x) for bar in rates_chart(result, []).figure.data] == [
        result.by_subsampling.confidence_interval,
        result.confidence_interval,
    ]
    assert not list(analyze(DATA, "sd").plot("m").select_shapes({"name": "exact interval"}))


@pytest.mark.parametrize("columns", [1, 2])
def test_a_million_rows_make_a_small_figure(columns):
    figure = data_chart(
        as_sample(np.random.default_rng(0).normal(size=(1_000_000, columns)))
    ).figure
    assert len(figure.to_json()) < 100_000
    if columns == 2:
        assert "2,000 of 1,000,000 rows" in figure.layout.annotations[0].text
    else:
        assert sum(figure.data[0].y) == 1_000_000


def test_every_interval_is_a_bar_with_the_one_in_use_first():
    result = analyze(DATA, "mean", interval="inverted")
    bars = intervals_chart(result, OrdinaryBootstrap((0.25, 0.75), DATA)).figure.data
    assert bars[0].x == result.confidence_interval
    assert {bar.x for bar in bars} == {*result.intervals.values(), (0.25, 0.75)}


def test_the_lines_of_the_rate_have_its_slopes():
    fit = estimate_tau(DATA, "max")
    _, *lines = rate_chart([fit], theory=1.0).figure.data
    slopes = [np.polyfit(np.log(line.x), np.log(line.y), 1)[0] for line in lines]
    assert slopes == pytest.approx([-fit.beta, -1.0])


def test_a_very_long_curve_is_thinned_but_keeps_its_minimum():
    sizes = np.arange(4, 200_000, 2)
    values = np.random.default_rng(0).uniform(size=len(sizes))
    figure = size_chart(SizeChoice("goetze", int(sizes[values.argmin()]), sizes, values)).figure
    curve, pick = figure.data
    assert len(curve.x) <= 1000
    assert min(curve.y) == values.min() == pick.y[0]
    assert f"{len(sizes):,} sizes" in figure.layout.annotations[0].text


def test_column_names_are_no_markup():
    frame = pd.DataFrame({"<a href='x'>$y$</a> %{x}": DATA})
    title = data_chart(as_sample(frame)).figure.layout.xaxis.title.text
    assert not set("<>$%") & set(title)


def test_a_series_is_drawn_in_order_of_time_with_its_extremes():
    values = np.random.default_rng(0).normal(size=5000)
    frame = pd.DataFrame({"day": np.arange(5000), "level": values}).sample(frac=1, random_state=0)
    result = analyze(frame, "mean(level)", time="day", n_resamples=200)
    figure = result.plot("data")
    line, band = figure.data[0], figure.layout.shapes[-1]
    assert len(line.x) <= MOST_POINTS
    np.testing.assert_array_equal(line.y, values[line.x - 1])
    assert (line.y.min(), line.y.max()) == (values.min(), values.max())
    assert (band.y0, band.y1) == tuple(result.confidence_interval)


def test_a_cutpoint_and_its_accuracy_are_not_held_against_zero():
    table = analyze_each(load_example("pima_diabetes"), "at_cutpoint(glucose, diabetes)").table
    assert "dotted line" not in forest_chart(table).caption
    assert not forest_chart(table).figure.layout.shapes


def test_the_dots_of_two_classes_are_spread_but_stay_with_their_class():
    classes = (DATA > 0.5).astype(float)
    (dots,) = data_chart(as_sample(np.column_stack([DATA, classes]))).figure.data
    assert len(set(dots.y)) == len(DATA)
    np.testing.assert_array_equal(np.round(dots.y), classes)
