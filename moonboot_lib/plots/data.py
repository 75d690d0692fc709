"""The data, with the interval drawn on them."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import finite_span
from moonboot_lib.plots.intervals import date_axis
from moonboot_lib.plots.marks import add_histogram, add_note, add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, GREY, faded, new_figure
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic

MOST_POINTS = 2000


def data_figure(
    sample: Sample, result: Result | None = None, *, truth: float | None = None
) -> go.Figure:
    """A histogram or a scatter plot. It carries the result if that is a place on its axis."""
    marked = result if result is not None and is_location(result.statistic) else None
    if len(sample.names) > 1:
        figure = _scatter(sample)
    else:
        figure, include = new_figure(sample.names[0], "rows"), [marked.estimate] if marked else []
        add_histogram(figure, sample.columns[0], GREY, "rows", include=include)
    if result is not None:
        days = sample.columns[0]
        figure.layout.xaxis.update(date_axis(result.statistic, days.min(), days.max()))
    if marked is not None:
        _add_result(figure, marked, sample.columns[0])
        add_truth(figure, "x", truth)
    return figure


def _add_result(figure: go.Figure, result: Result, values: Floats) -> None:
    # An open end reaches as far as the data do.
    reach = (*finite_span(result.estimate, *result.confidence_interval), values.min(), values.max())
    low, high = result.confidence_interval.within((min(reach), max(reach)))
    add_rule(figure, "x", result.estimate, "estimate", BLUE)
    figure.add_shape(
        {"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper"},
        fillcolor=faded(BLUE, 0.3),
        line={"width": 0},
        name="interval",
        showlegend=True,
    )


def is_location(statistic: Statistic) -> bool:
    """Whether it moves with the first column, as a median does and a standard deviation not."""
    if statistic.is_python or (statistic.columns != 1 and len(statistic.roles) != 2):
        return False
    probe, upper_half = np.arange(1.0, 21.0) ** 1.5, np.repeat([[0.0, 1.0]] * 2, 10, axis=1)
    columns = (np.stack([probe, 2 * probe + 7]), upper_half)[: statistic.columns]
    with np.errstate(all="ignore"):
        before, after = statistic.function(*columns)
    return bool(np.allclose(after, 2 * before + 7))


def _scatter(sample: Sample) -> go.Figure:
    figure, columns = new_figure(*sample.names[:2]), sample.columns
    if sample.n > MOST_POINTS:
        columns = columns[:, np.random.default_rng(0).choice(sample.n, MOST_POINTS, replace=False)]
        add_note(figure, f"{MOST_POINTS:,} of {sample.n:,} rows, drawn at random", above=True)
    is_crowded = sample.n > 400
    figure.add_scatter(
        x=columns[0],
        y=columns[1],
        mode="markers",
        name="rows",
        showlegend=False,
        marker={"color": faded(BLUE, 0.45 if is_crowded else 0.7), "size": 4 if is_crowded else 6},
        hovertemplate="%{x}, %{y}<extra></extra>",
    )
    return figure
