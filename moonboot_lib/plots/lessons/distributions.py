"""The pictures of the lessons about the replicates' distribution."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib.plots.lessons.layout import add_bars, centres, lesson_figure, stack_panels
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, PALETTE, RED, faded
from moonboot_lib.simulation.lessons import spike
from moonboot_lib.simulation.lessons.heavy_tail import Match
from moonboot_lib.simulation.lessons.overlay import Overlay
from moonboot_lib.simulation.lessons.subsamples import Subsamples
from moonboot_lib.simulation.lessons.trade_off import TradeOff

_DASHES = ("solid", "dash", "dot")
_ROWS_OF_DOTS = 5
_FEWEST_ON_THE_COUNT_AXIS = 5


def subsamples_figure(drawn: Subsamples) -> go.Figure:
    """The data with the latest subsample marked, above a histogram of all values so far."""
    figure = lesson_figure("height (cm)", f"subsamples with this {drawn.label}")
    stack_panels(figure, "data", lower_share=0.68)
    heights = drawn.data.argsort().argsort() % _ROWS_OF_DOTS  # neighbours never share a row
    picked = np.isin(np.arange(len(drawn.data)), drawn.picked)
    for name, rows, marker in (
        ("not picked", ~picked, {"color": GREY, "symbol": "circle-open", "size": 10}),
        ("picked", picked, {"color": ORANGE, "size": 13}),
    ):
        figure.add_scatter(
            x=drawn.data[rows],
            y=heights[rows],
            yaxis="y2",
            mode="markers",
            marker=marker,
            name=name,
            showlegend=name == "picked",
            hoverinfo="x",
        )
    edges = np.arange(np.floor(drawn.data.min()) - 1.5, drawn.data.max() + 2.5, 1.0)
    counts, _ = np.histogram(drawn.values, edges)
    add_bars(figure, edges, counts, BLUE, "subsamples")
    figure.data[-1].showlegend = False  # the axis names it, and a phone has little room
    for value, name, line in (
        (drawn.values[-1], f"their {drawn.label}", {"color": ORANGE, "width": 2}),
        (drawn.estimate, f"{drawn.label} of all", {"color": GREY, "dash": "dash"}),
    ):
        figure.add_vline(value, line=line, name=name, showlegend=True, opacity=1)
    figure.update_shapes(yref="paper")
    figure.update_layout(
        xaxis_range=[edges[0], edges[-1]],
        yaxis_range=[0, 1.05 * max(counts.max(), _FEWEST_ON_THE_COUNT_AXIS)],
        yaxis2={"showticklabels": False, "showgrid": False, "range": [-0.7, _ROWS_OF_DOTS - 0.3]},
    )
    return figure


def spike_figure(errors: spike.Spike) -> go.Figure:
    figure = lesson_figure("error of the maximum × rows used", "share")
    colour, name = (ORANGE, "ordinary bootstrap") if errors.m == spike.N else (BLUE, "m-out-of-n")
    add_bars(figure, spike.EDGES, errors.shares, colour, name)
    figure.add_bar(
        x=[0.08],
        y=[errors.share_at_zero],
        width=0.12,
        marker_color=RED,
        name="its spike at exactly 0",
        text=[f"{errors.share_at_zero:.0%}"],
        textposition="outside",
        constraintext="none",
        hoverinfo="y",
    )
    _add_truth(figure, spike.EDGES, errors.true_shares)
    top = max(0.72, 1.05 * errors.shares.max())
    figure.update_layout(xaxis_range=[-5, 0.45], yaxis={"range": [0, top], "tickformat": ".0%"})
    return figure


def overlay_figure(overlay: Overlay) -> go.Figure:
    figure = lesson_figure("", "density")
    figure.layout.xaxis.title.text = "m<sup>β</sup> × (replicate − estimate)"
    for (m, errors), colour, dash in zip(overlay.errors.items(), PALETTE, _DASHES, strict=False):
        low, high = np.quantile(errors, [0.002, 0.998])
        edges = np.linspace(low, high, 26)
        density = np.histogram(errors, edges)[0] / (len(errors) * np.diff(edges))
        figure.add_scatter(
            x=centres(edges),
            y=density,
            mode="lines",
            line={"color": colour, "dash": dash, "width": 3},
            fill="tozeroy",
            fillcolor=faded(colour, 0.12),
            name=f"m = {m}",
        )
    return figure


def trade_off_figure(trial: TradeOff) -> go.Figure:
    figure = lesson_figure("scaled error", "share")
    edges = np.histogram_bin_edges(np.concatenate([trial.errors, trial.true_errors]), 15)
    shares, true_shares = (
        np.histogram(errors, edges)[0] / len(errors) for errors in (trial.errors, trial.true_errors)
    )
    add_bars(figure, edges, shares, BLUE, f"subsamples of {trial.m}")
    _add_truth(figure, edges, true_shares)
    top = 1.05 * max(shares.max(), 2 * true_shares.max())
    figure.update_layout(yaxis={"range": [0, top], "tickformat": ".0%"})
    return figure


def match_figure(match: Match, x_title: str, name: str, colour: str) -> go.Figure:
    """On an axis that the real errors set, so that new data move only the bars."""
    figure = lesson_figure(x_title, "share")
    low, high = np.quantile(match.real, [0.03, 0.93])
    edges = np.linspace(low - (high - low) / 4, high + (high - low) / 4, 21)
    shares, true_shares = (np.histogram(errors, edges)[0] / len(errors) for errors in match)
    add_bars(figure, edges, shares, colour, name)
    _add_truth(figure, edges, true_shares)
    figure.update_xaxes(zeroline=True, zerolinecolor=GREY)
    top = 1.05 * max(shares.max(), 1.5 * true_shares.max())
    return figure.update_layout(yaxis={"range": [0, top], "tickformat": ".0%"})


def _add_truth(figure: go.Figure, edges: Floats, shares: Floats) -> None:
    figure.add_scatter(
        x=np.repeat(edges, 2),
        y=[0, *np.repeat(shares, 2), 0],
        mode="lines",
        line={"color": GREEN, "width": 3},
        name="truth",
    )
