"""Curves against the subsample size."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.intervals import axis_title, date_axis
from moonboot_lib.plots.marks import add_note, add_rule, add_truth, log_axis
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, SYMBOLS, faded, new_figure
from moonboot_lib.result import Result
from moonboot_lib.simulation.coverage_by_size import Tally
from moonboot_lib.verdict import Alternative

MOST_POINTS = 1000
_MARGIN = 1.15

_ALWAYS_OPAQUE = {"marker": {"opacity": 1}}  # a click would otherwise fade the other points


def size_figure(
    choice: SizeChoice,
    m: int | None = None,
    *,
    level: float | None = None,
    span: tuple[int, int] | None = None,
) -> go.Figure:
    """A method's curve and its pick. `m` is the size in use; Sherman's curve shows `level`.

    Curves that get the same `span` of sizes share their scale.
    """
    rule = SIZE_RULES[choice.method]
    figure = _against_size(rule.criterion.label, height=270)
    sizes, values = _thinned(choice.sizes, choice.values)
    if len(sizes) < len(choice.sizes):
        add_note(figure, f"The local minima of {len(choice.sizes):,} sizes")
    figure.add_scatter(
        x=sizes,
        y=values,
        mode="lines+markers",
        line={"color": GREY, "width": 1.5},
        marker={"size": 7 if len(sizes) <= 60 else 3},
        unselected=_ALWAYS_OPAQUE,
        hovertemplate="m = %{x:,}: %{y:.3g}<extra></extra>",
        showlegend=False,
    )
    _add_pick(figure, f"its pick: {choice.m:,}", choice.m, choice.values[choice.sizes == choice.m])
    if rule.aims_at_level and level is not None:
        add_rule(figure, "y", level, "level", GREEN, "dash")
    _finish(figure, sizes, m, logarithmic=not rule.evenly_spaced)
    if span is not None:
        view = [math.log10(span[0] / _MARGIN), math.log10(span[1] * _MARGIN)]
        figure.layout.xaxis.update(log_axis(*span), range=view)
    return figure


def path_figure(
    path: IntervalPath,
    result: Result,
    *,
    picks: Mapping[str, int] | None = None,
    truth: float | None = None,
    compared: Sequence[Alternative] = (),
) -> go.Figure:
    """The interval's ends against m. `picks` are sizes to mark, by name; `compared` are shaded."""
    figure = _against_size(axis_title(result), height=340)
    for name, ends, fill in (("lower", path.low, "none"), ("upper", path.high, "tonexty")):
        if np.isinf(ends).any():  # a one-sided bound
            continue
        figure.add_scatter(
            x=path.sizes,
            y=ends,
            mode="lines+markers",
            line={"color": BLUE, "width": 1.5},
            marker={"size": 5},
            fill=fill if np.isfinite(path.low).all() else "none",
            fillcolor=faded(BLUE, 0.15),
            unselected=_ALWAYS_OPAQUE,
            hovertemplate=f"m = %{{x:,}}: {name} end %{{y}}<extra></extra>",
            showlegend=False,
        )
    picks = picks or {}
    _add_picks(figure, picks, lambda _: result.estimate)
    if compared:
        sizes = [result.m, *(each.value for each in compared)]
        figure.add_shape(
            {"x0": min(sizes), "x1": max(sizes), "y0": 0, "y1": 1, "yref": "paper"},
            fillcolor=faded(GREY, 0.15),
            line_width=0,
            layer="below",
        )
    add_rule(figure, "y", result.estimate, "estimate", GREY, "dot")
    for place, end in enumerate(end for end in result.exact or () if math.isfinite(end)):
        add_rule(figure, "y", end, "exact interval", PURPLE, "dashdot")
        figure.layout.shapes[-1].showlegend = place == 0
    add_truth(figure, "y", truth)
    reach = [end for end in (*path.low, *path.high, result.estimate) if math.isfinite(end)]
    figure.layout.yaxis.update(date_axis(result.statistic, min(reach), max(reach)))
    _finish(figure, np.array([*path.sizes, *picks.values()]), result.m, logarithmic=True)
    return figure


def coverage_figure(
    tally: Tally, level: float, m: int | None = None, picks: Mapping[str, int] | None = None
) -> go.Figure:
    """How often the interval held the truth at each size."""
    figure, picks = _against_size("true coverage", height=340), picks or {}
    sizes, coverage = tally.sizes, tally.coverage
    figure.add_scatter(
        x=sizes,
        y=coverage,
        mode="lines+markers",
        line={"color": BLUE, "width": 2},
        marker={"size": 5},
        unselected=_ALWAYS_OPAQUE,
        hovertemplate="m = %{x:,}: %{y:.0%}<extra></extra>",
        showlegend=False,
    )
    picks = {name: pick for name, pick in picks.items() if sizes[0] <= pick <= sizes[-1]}
    _add_picks(figure, picks, lambda pick: np.interp(math.log(pick), np.log(sizes), coverage))
    add_rule(figure, "y", level, "level", GREEN, "dash")
    chance = 2 * math.sqrt(level * (1 - level) / tally.datasets)
    figure.add_shape(
        {"x0": 0, "x1": 1, "xref": "paper", "y0": level - chance, "y1": min(level + chance, 1)},
        fillcolor=faded(GREEN, 0.12),
        line_width=0,
        layer="below",
    )
    figure.layout.yaxis.update(tickformat=".0%", range=[min(*coverage, level - 0.2) - 0.03, 1.02])
    _finish(figure, sizes, m, logarithmic=True)
    return figure


def _add_picks(figure: go.Figure, picks: Mapping[str, int], height: Callable[[int], Any]) -> None:
    symbols = dict(zip((rule.author for rule in SIZE_RULES.values()), cycle(SYMBOLS)))
    for name, m in picks.items():
        symbol = f"{symbols.get(name, SYMBOLS[0])}-open"
        _add_pick(figure, f"{name}: {m:,}", m, np.array([height(m)]), symbol)


def _against_size(y_title: str, *, height: int) -> go.Figure:
    figure = new_figure("subsample size m", y_title, height=height)
    # A click anywhere above or below a point then takes it.
    figure.layout.update(hovermode="x", hoverdistance=60, showlegend=True)
    return figure


def _add_pick(figure: go.Figure, name: str, m: int, y: Floats, symbol: str = "circle-open") -> None:
    figure.add_scatter(
        x=[m],
        y=y,
        mode="markers",
        name=name,
        marker={"color": ORANGE, "size": 14, "symbol": symbol, "line": {"width": 3}},
        unselected=_ALWAYS_OPAQUE,
        hoverinfo="skip",
    )


def _finish(figure: go.Figure, sizes: Sizes, m: int | None, *, logarithmic: bool) -> None:
    if m is not None:
        add_rule(figure, "x", m, f"m = {m:,}", BLUE)
        sizes = np.append(sizes, m)
    if logarithmic:
        figure.layout.xaxis.update(log_axis(sizes.min(), sizes.max()))
    figure.layout.legend.traceorder = "normal"


def _thinned(sizes: Sizes, values: Floats) -> tuple[Sizes, Floats]:
    """Of a very long curve, the lowest point in each of `MOST_POINTS` geometric stretches."""
    if len(sizes) <= MOST_POINTS:
        return sizes, values
    edges = np.unique(np.geomspace(1, len(sizes) + 1, MOST_POINTS + 1).round().astype(int)) - 1
    kept = [a + values[a:b].argmin() for a, b in pairwise(edges)]
    return sizes[kept], values[kept]
