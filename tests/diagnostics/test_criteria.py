"""The pictures of a distance and of volatility show the rules' own numbers."""

import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.diagnostics import choose_size
from moonboot_lib.diagnostics.criteria import largest_gap, window_around
from moonboot_lib.methods.scaling import PowerRate
from moonboot_lib.plots.size_figures import gap_chart
from moonboot_lib.problem import prepare

TAU = PowerRate(0.5)


@pytest.fixture(params=["mean", "median"])
def problem(request):
    return prepare(mb.get_model("exponential(digits=2)").draw(200, 1), mb.Settings(request.param))


def test_the_gap_is_scipys_distance_and_a_point_of_goetzes_curve(problem):
    gap, curve = largest_gap(problem, TAU, 40), choose_size(problem, "goetze", TAU)
    assert gap.distance == pytest.approx(stats.ks_2samp(*gap.errors.values()).statistic)
    assert gap.distance == pytest.approx(curve.values[curve.sizes == 40].item())
    *lines, bar = gap_chart(gap).figure.data
    assert [line.y[line.x == gap.place][-1] for line in lines] == list(bar.y)


def test_the_windows_standard_deviations_add_up_to_a_point_of_politiss_curve(problem):
    window, curve = window_around(problem, TAU, 35), choose_size(problem, "politis", TAU)
    assert abs(window.centre - 35) <= 1
    assert window.ends[window.inside].std(axis=0, ddof=1).sum() == pytest.approx(window.volatility)
    assert window.volatility == pytest.approx(curve.values[curve.sizes == window.centre].item())
