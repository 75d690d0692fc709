"""Curves against the subsample size, and what the rules for choosing it measure."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.diagnostics.criteria import Gap, Window
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import marks, theme
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Chart, faded
from moonboot_lib.result import Result
from moonboot_lib.simulation.coverage_by_size import Tally
from moonboot_lib.verdict import Alternative

_MOST_POINTS = 1000
_MOST_STEPS = 300
_MARGIN = 1.15
_SYMBOLS = dict(zip((rule.author for rule in SIZE_RULES.values()), cycle(theme.SYMBOLS)))


def size_chart(
    choice: SizeChoice,
    m: int | None = None,
    *,
    level: float | None = None,
    span: tuple[int, int] | None = None,
) -> Chart:
    """A rule's curve and its pick. `m` is the size in use; Sherman's curve shows `level`.

    Curves that get the same `span` of sizes share their scale.
    """
    rule = SIZE_RULES[choice.method]
    figure = theme.new_figure(y_title=rule.criterion.label, height=270)
    sizes, values = _thinned(choice.sizes, choice.values)
    if len(sizes) < len(choice.sizes):
        marks.add_note(figure, f"The local minima of {len(choice.sizes):,} sizes")
    dots, hover = 7 if len(sizes) <= 60 else 3, "m = %{x:,}: %{y:.3g}"
    marks.add_line(figure, sizes, values, GREY, width=1.5, dots=dots, hover=hover)
    _add_pick(figure, "its pick", choice.m, choice.values[choice.sizes == choice.m][0])
    if rule.aims_at_level and level is not None:
        marks.add_rule(figure, "y", level, "level", GREEN, "dash")
    _set_size_axis(figure, sizes, m, logarithmic=not rule.evenly_spaced)
    if span is not None:
        view = [math.log10(span[0] / _MARGIN), math.log10(span[1] * _MARGIN)]
        figure.update_xaxes(marks.log_axis(*span), range=view)
    return Chart(figure, rule.label, rule.caption)


def path_chart(
    path: IntervalPath,
    result: Result,
    *,
    picks: Mapping[str, int] | None = None,
    truth: float | None = None,
    compared: Sequence[Alternative] = (),
) -> Chart:
    """The interval's ends against m. `picks` are sizes to mark, by name; `compared` are shaded."""
    figure, picks = theme.new_figure(y_title=axis_title(result), height=340), picks or {}
    for name, ends in (("lower", path.low), ("upper", path.high)):
        if not np.isinf(ends).any():  # else it is the open end of a one-sided bound
            hover = f"m = %{{x:,}}: {name} end %{{y}}"
            marks.add_line(figure, path.sizes, ends, BLUE, width=1.5, dots=5, hover=hover)
    if len(figure.data) == 2:
        figure.data[1].update(fill="tonexty", fillcolor=faded(BLUE, 0.15))
    for name, m in picks.items():
        _add_pick(figure, name, m, result.estimate)
    caption = "Where the interval's ends run level, m hardly matters."
    if compared:
        sizes = [result.m, *(each.value for each in compared)]
        marks.add_band(figure, "x", sizes, faded(GREY, 0.15))
        caption += " The verdict is about the grey stretch."
    marks.add_rule(figure, "y", result.estimate, "estimate", GREY, "dot")
    for place, end in enumerate(filter(math.isfinite, result.exact or ())):
        marks.add_rule(figure, "y", end, "exact interval", PURPLE, "dashdot", showlegend=not place)
    marks.add_truth(figure, "y", truth)
    shown = list(filter(math.isfinite, (*path.low, *path.high, result.estimate)))
    figure.update_yaxes(marks.date_axis(result.statistic.date_unit, shown))
    _set_size_axis(figure, np.array([*path.sizes, *picks.values()]), result.m)
    return Chart(figure, "The interval at other sizes", caption)


def coverage_figure(
    tally: Tally, level: float, m: int | None = None, picks: Mapping[str, int] | None = None
) -> go.Figure:
    """How often the interval held the truth at each size."""
    figure = theme.new_figure(y_title="true coverage", height=340)
    sizes, coverage = tally.sizes, tally.coverage
    marks.add_line(figure, sizes, coverage, BLUE, dots=5, hover="m = %{x:,}: %{y:.0%}")
    for name, pick in (picks or {}).items():
        if sizes[0] <= pick <= sizes[-1]:
            _add_pick(figure, name, pick, np.interp(math.log(pick), np.log(sizes), coverage))
    marks.add_rule(figure, "y", level, "level", GREEN, "dash")
    chance = 2 * math.sqrt(level * (1 - level) / tally.datasets)
    marks.add_band(figure, "y", (level - chance, min(level + chance, 1)), faded(GREEN, 0.12))
    figure.update_yaxes(tickformat=".0%", range=[min(*coverage, level - 0.2) - 0.03, 1.02])
    _set_size_axis(figure, sizes, m)
    return figure


def gap_chart(gap: Gap) -> Chart:
    figure = theme.new_figure("replicate minus estimate, scaled by the rate", "share up to here")
    for (m, errors), colour in zip(gap.errors.items(), (BLUE, ORANGE), strict=True):
        steps = np.union1d(errors[:: 1 + len(errors) // _MOST_STEPS], [gap.place, errors[-1]])
        x, y = np.r_[steps[0], steps], np.r_[0, errors.searchsorted(steps, "right") / len(errors)]
        marks.add_line(figure, x, y, colour, f"m = {m:,}", line_shape="hv")
    name = f"largest gap: {gap.distance:.3f}"
    marks.add_line(figure, [gap.place] * 2, gap.heights, RED, name, width=4, dots=14)
    figure.data[-1].marker.update(symbol="line-ew", line={"color": RED, "width": 2})
    caption = (
        "Each line is the distribution function of the scaled replicates at one size. The red bar "
        f"is the largest gap between them, {gap.distance:.3f}: their Kolmogorov distance."
    )
    return Chart(figure, "Kolmogorov distance", caption)


def window_chart(window: Window, result: Result) -> Chart:
    figure, sizes = theme.new_figure(y_title=axis_title(result)), window.sizes[window.inside]
    names = (f"window around m = {window.centre:,}", "")
    for ends, name in zip(window.ends.T, names, strict=True):
        marks.add_line(figure, window.sizes, ends, GREY, dots=4, hoverinfo="x+y")
        marks.add_line(figure, sizes, ends[window.inside], RED, name, dots=7, hoverinfo="x+y")
    marks.add_band(figure, "x", sizes.tolist(), faded(RED, 0.12))
    _set_size_axis(figure, sizes, logarithmic=False)
    caption = (
        "The lines are the two ends of the basic interval, smoothed. The standard deviation of "
        f"each within the window, added up, is the volatility there: {window.volatility:.2g}."
    )
    return Chart(figure, "Volatility", caption)


def _add_pick(figure: go.Figure, name: str, m: int, height: float) -> None:
    marks.add_ring(figure, [m], [height], f"{name}: {m:,}", _SYMBOLS.get(name, "circle"))


def _set_size_axis(
    figure: go.Figure, sizes: Sizes, m: int | None = None, *, logarithmic: bool = True
) -> None:
    """Marks the `m` in use, and makes the finished figure ready for a click that picks another."""
    if m is not None:
        marks.add_rule(figure, "x", m, f"m = {m:,}", BLUE)
        sizes = np.append(sizes, m)
    if logarithmic:
        figure.layout.xaxis.update(marks.log_axis(sizes.min(), sizes.max()))
    figure.layout.xaxis.title.text = "subsample size m"
    figure.layout.legend.traceorder = "normal"
    # A click anywhere above or below a point takes it, and does not fade the others.
    figure.layout.update(hovermode="x", hoverdistance=60, showlegend=True)
    for trace in figure.data:
        trace.unselected = {"marker": {"opacity": 1}}


def _thinned(sizes: Sizes, values: Floats) -> tuple[Sizes, Floats]:
    """Of a very long curve, the lowest point in each of `_MOST_POINTS` geometric stretches."""
    if len(sizes) <= _MOST_POINTS:
        return sizes, values
    edges = np.unique(np.geomspace(1, len(sizes) + 1, _MOST_POINTS + 1).round().astype(int)) - 1
    kept = [a + values[a:b].argmin() for a, b in pairwise(edges)]
    return sizes[kept], values[kept]
