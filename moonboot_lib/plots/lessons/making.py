"""The picture of each step from the replicates to the interval."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib.plots.construction import Stage
from moonboot_lib.plots.lessons.layout import add_bars, lesson_figure
from moonboot_lib.plots.marks import add_rule, add_truth
from moonboot_lib.plots.replicates import INTERVAL, READ_OFF, SCALED, add_cut, add_stages
from moonboot_lib.plots.theme import BLUE, GREY, SKY, faded
from moonboot_lib.simulation.lessons.making import M, Making, N

_BINS = 24
_MIDDLE = "middle 95%"


def step_figure(made: Making, step: str) -> go.Figure:
    """All steps show the same bars, moved or squeezed."""
    counts, edges = np.histogram(made.errors, _BINS)
    figure = lesson_figure("", "subsamples")
    _STEPS[step](figure, made, edges, counts)
    return figure.update_layout(showlegend=True)


def _replicates(figure: go.Figure, made: Making, edges: Floats, counts: Floats) -> None:
    add_bars(figure, made.estimate + edges, counts, SKY, "replicates")
    add_rule(figure, "x", made.estimate, "estimate", BLUE)
    _wide_axis(figure, f"{made.label} of {M} rows", made.estimate + edges)


def _errors(figure: go.Figure, made: Making, edges: Floats, counts: Floats) -> None:
    add_bars(figure, edges, counts, SKY, f"errors on {M} rows")
    add_rule(figure, "x", 0, "no error", BLUE)
    _wide_axis(figure, "replicate − estimate", edges)


def _scaling(figure: go.Figure, made: Making, edges: Floats, counts: Floats) -> None:
    _errors(figure, made, edges, counts)
    figure.data[0].marker.color = faded(SKY, 0.25)
    add_bars(figure, made.factor * edges, counts, SCALED, f"scaled to {N} rows")
    figure.update_xaxes(title_text="error")


def _quantiles(figure: go.Figure, made: Making, edges: Floats, counts: Floats) -> None:
    scaled = made.factor * edges
    add_bars(figure, scaled, counts, SCALED, f"errors scaled to {N} rows")
    add_stages(figure, [(Stage(_MIDDLE, made.quantiles), READ_OFF)], scaled[0], scaled[-1])
    for end in made.quantiles:
        add_cut(figure, end, READ_OFF)
    figure.update_xaxes(title_text="scaled error")


def _flip(figure: go.Figure, made: Making, edges: Floats, counts: Floats) -> None:
    placed = made.estimate + made.factor * edges
    low, high = (made.estimate + quantile for quantile in made.quantiles)
    add_bars(figure, placed, counts, SCALED, "estimate + scaled error")
    for before, after in zip((low, high), reversed(made.interval), strict=True):
        figure.add_scatter(
            x=[before, after],
            y=[0, 1],
            yaxis="y2",
            mode="lines",
            line={"color": GREY, "width": 1.5, "dash": "dot"},
            showlegend=False,
            hoverinfo="skip",
        )
    stages = [(Stage(_MIDDLE, (low, high)), READ_OFF), (Stage("interval", made.interval), INTERVAL)]
    places, margin = [low, high, *made.interval, made.scene.truth], (high - low) / 4
    add_stages(figure, stages, min(places) - margin, max(places) + margin)
    add_rule(figure, "x", made.estimate, "estimate", BLUE)
    add_truth(figure, "x", made.scene.truth)
    figure.update_xaxes(title_text=made.label)


def _wide_axis(figure: go.Figure, title: str, edges: Floats) -> None:
    margin = (edges[-1] - edges[0]) / 20
    figure.update_xaxes(title_text=title, range=[edges[0] - margin, edges[-1] + margin])


_STEPS = {
    "replicates": _replicates,
    "errors": _errors,
    "scaling": _scaling,
    "quantiles": _quantiles,
    "flip": _flip,
}
