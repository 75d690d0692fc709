"""The marks on the replicates lead to the result's own interval, whatever its type."""

import math

import numpy as np
import pytest
from scipy import stats

from moonboot_lib import analyze
from moonboot_lib.methods.intervals import interval_types_for
from moonboot_lib.plots.construction import construction
from moonboot_lib.plots.replicates import replicates_chart

DATA = np.random.default_rng(0).exponential(size=240)
ALTERNATIVES = ("two-sided", "less", "greater")
DESIGNS = ({}, {"time": True}, {"cluster": np.arange(240) // 4}, {"strata": np.arange(240) % 2})


def flipped(result, ends):
    return [2 * result.estimate - end for end in reversed(ends)]


def share_within(result, ends):
    return np.mean((ends[0] <= result.boot.t) & (result.boot.t <= ends[1]))


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("kind", ["basic", "inverted"])
def test_the_marked_range_scaled_and_flipped_is_the_interval(kind, alternative, design):
    result = analyze(
        DATA, "mean", interval=kind, alternative=alternative, confidence_level=0.9, **design
    )
    made = construction(result)
    assert share_within(result, made.read_off.ends) == pytest.approx(0.9, abs=0.01)
    assert flipped(result, made.scaled.ends) == pytest.approx(result.confidence_interval)
    assert f"from {result.m} to {result.units.n} {result.units.word}" in made.story


@pytest.mark.parametrize(
    ("name", "side", "bound", "idle"),
    [("max", "above", "less", "greater"), ("min", "below", "greater", "less")],
)
def test_an_extremes_interval_lies_opposite_its_replicates(name, side, bound, idle):
    data = np.random.default_rng(0).uniform(size=2000)
    for alternative in (bound, "two-sided"):
        result = analyze(data, name, interval="one_sided", alternative=alternative)
        made = construction(result)
        assert share_within(result, made.read_off.ends) == pytest.approx(0.95, abs=0.01)
        assert flipped(result, made.scaled.ends) == pytest.approx(result.confidence_interval)
    assert f"No replicate lies {side} the estimate, so the interval does" in made.story
    result = analyze(data, name, interval="one_sided", alternative=idle)
    assert result.estimate in result.confidence_interval
    assert "The bound is the estimate itself" in replicates_chart(result).caption
    assert "No replicate" not in replicates_chart(analyze(data, "mean", interval="basic")).caption


def test_a_normal_interval_is_marked_by_the_standard_error_and_by_no_quantile():
    result = analyze(DATA, "mean", interval="norm")
    made = construction(result)
    assert np.ptp(made.read_off.ends) == pytest.approx(2 * result.boot.t.std(ddof=1))
    length = stats.norm.ppf(0.975) * np.ptp(made.scaled.ends)
    assert length == pytest.approx(np.ptp(result.confidence_interval))
    assert "flip" not in made.story


def test_the_rate_free_interval_is_flipped_onto_the_marked_replicate():
    result = analyze(DATA, "mean", interval="sherman")
    made = construction(result)
    moved = np.add(flipped(result, made.read_off.ends), made.centre - result.estimate)
    assert moved == pytest.approx(result.confidence_interval)
    assert made.scaled is None


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("kind", interval_types_for())
def test_every_type_ends_in_its_own_interval_inside_the_axis(kind, alternative):
    name = {"one_sided": "max", "spells": "quantile(x, 0.9)"}.get(kind, "median")
    result = analyze(DATA, name, interval=kind, alternative=alternative, time=kind == "spells")
    figure, made = replicates_chart(result).figure, construction(result)
    bar, (left, right) = figure.data[-1], figure.layout.xaxis.range
    for end, drawn, symbol in zip(
        result.confidence_interval, bar.x, bar.marker.symbol, strict=True
    ):
        assert symbol.startswith("triangle") if math.isinf(end) else drawn == end
    assert all(left < x < right for trace in figure.data for x in trace.x)
    assert "drawn below them" not in made.story, "this type's steps are not told"
    if kind in ("exact", "spells"):
        assert len(figure.data) == 2
    elif made.scaled and "flipped around" in made.story:
        low, high = flipped(result, made.scaled.ends)
        assert result.confidence_interval.low <= low + 1e-12
        assert result.confidence_interval.high >= high - 1e-12


def test_an_interval_that_is_cut_short_says_so():
    result = analyze(np.arange(100) < 2, "share", interval="norm")
    assert result.confidence_interval.low == 0
    assert "possible values end" in replicates_chart(result).caption
    assert "possible values end" not in replicates_chart(analyze(DATA, "sd")).caption
