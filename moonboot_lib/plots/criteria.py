"""What a Kolmogorov distance is, and what volatility is."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib.diagnostics.criteria import Gap, Window
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, RED, faded, new_figure

_MOST_STEPS = 300


def gap_figure(gap: Gap) -> go.Figure:
    figure = new_figure("replicate minus estimate, scaled by the rate", "share up to here")
    for (m, errors), colour in zip(gap.errors.items(), (BLUE, ORANGE), strict=True):
        steps = np.union1d(errors[:: 1 + len(errors) // _MOST_STEPS], [gap.place, errors[-1]])
        figure.add_scatter(
            x=np.r_[steps[0], steps],
            y=np.r_[0, errors.searchsorted(steps, "right") / len(errors)],
            mode="lines",
            name=f"m = {m:,}",
            line={"color": colour, "width": 2, "shape": "hv"},
            hoverinfo="skip",
        )
    figure.add_scatter(
        x=[gap.place] * 2,
        y=gap.heights,
        mode="lines+markers",
        name=f"largest gap: {gap.distance:.3f}",
        line={"color": RED, "width": 4},
        marker={"symbol": "line-ew", "size": 14, "line": {"color": RED, "width": 2}},
        hoverinfo="skip",
    )
    return figure


def gap_caption(gap: Gap) -> str:
    return (
        "Each line is the distribution function of the scaled replicates at one size. The red bar "
        f"is the largest gap between them, {gap.distance:.3f}: their Kolmogorov distance."
    )


def window_figure(window: Window, y_title: str) -> go.Figure:
    figure, inside = new_figure("subsample size m", y_title), window.inside
    name = f"window around m = {window.centre:,}"
    for ends, is_first in zip(window.ends.T, (True, False), strict=True):
        shared = {"mode": "lines+markers", "hoverinfo": "x+y", "showlegend": False}
        shared["unselected"] = {"marker": {"opacity": 1}}  # a click would fade the other points
        figure.add_scatter(x=window.sizes, y=ends, marker={"color": GREY, "size": 4}, **shared)
        figure.add_scatter(
            x=window.sizes[inside],
            y=ends[inside],
            name=name,
            marker={"color": RED, "size": 7},
            **shared | {"showlegend": is_first},
        )
    low, high = window.sizes[inside][[0, -1]].tolist()
    figure.add_shape(
        {"x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper"},
        fillcolor=faded(RED, 0.12),
        line_width=0,
        layer="below",
    )
    figure.layout.update(showlegend=True, hovermode="x", hoverdistance=60)
    return figure


def window_caption(window: Window) -> str:
    return (
        "The lines are the two ends of the basic interval, smoothed. The standard deviation of "
        f"each within the window, added up, is the volatility there: {window.volatility:.2g}."
    )
