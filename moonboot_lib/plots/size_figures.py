"""Curves against the subsample size."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.marks import add_note, add_rule, add_truth, log_axis
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, SYMBOLS, faded, new_figure
from moonboot_lib.result import Result

MOST_POINTS = 1000

_ALWAYS_OPAQUE = {"marker": {"opacity": 1}}  # a click would otherwise fade the other points


def size_figure(
    choice: SizeChoice, m: int | None = None, *, level: float | None = None
) -> go.Figure:
    """A method's curve and its pick. `m` is the size in use; Sherman's curve shows `level`."""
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
    return figure


def path_figure(
    path: IntervalPath,
    result: Result,
    *,
    picks: Mapping[str, int] | None = None,
    truth: float | None = None,
) -> go.Figure:
    """The interval's ends against m. `picks` are sizes to mark, by name."""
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
    for (name, m), symbol in zip(picks.items(), SYMBOLS, strict=False):
        _add_pick(figure, f"{name}: {m:,}", m, np.array([result.estimate]), f"{symbol}-open")
    add_rule(figure, "y", result.estimate, "estimate", GREY, "dot")
    add_truth(figure, "y", truth)
    _finish(figure, np.array([*path.sizes, *picks.values()]), result.m, logarithmic=True)
    return figure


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
        add_rule(figure, "x", m, f"in use: {m:,}", BLUE)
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
