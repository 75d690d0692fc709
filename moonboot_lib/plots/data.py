"""The data, with the interval drawn on them."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import finite_span
from moonboot_lib.plots.intervals import date_axis
from moonboot_lib.plots.marks import Axis, add_histogram, add_note, add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, GREY, faded, new_figure
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic

MOST_POINTS = 2000


def data_figure(
    sample: Sample, result: Result | None = None, *, truth: float | None = None
) -> go.Figure:
    """A histogram, a series or a scatter plot, with the result if that is a place on its axis."""
    marked = result if result is not None and is_location(result.statistic) else None
    if len(sample.names) > 1:
        figure = _scatter(sample)
    elif is_series(sample):
        figure = _series(sample)
    else:
        figure, include = new_figure(sample.names[0], "rows"), [marked.estimate] if marked else []
        add_histogram(figure, sample.columns[0], GREY, "rows", include=include)
        if np.isin(sample.columns[0], (0, 1)).all():
            figure.layout.xaxis.tickvals = [0, 1]
    if result is not None:
        days = sample.columns[0]
        figure.layout.xaxis.update(date_axis(result.statistic, days.min(), days.max()))
    if marked is not None:
        axis: Axis = "y" if is_series(sample) else "x"
        _add_result(figure, axis, marked, sample.columns[0])
        add_truth(figure, axis, truth)
    return figure


def is_series(sample: Sample) -> bool:
    """A histogram would hide the spells and drifts that make its interval long."""
    return sample.design.is_ordered and len(sample.names) == 1


def has_two_classes(sample: Sample) -> bool:
    """Whether the second column is 0 or 1, so that its dots would hide each other."""
    return len(sample.names) > 1 and bool(np.isin(sample.columns[1], (0, 1)).all())


def _add_result(figure: go.Figure, axis: Axis, result: Result, values: Floats) -> None:
    # An open end reaches as far as the data do.
    reach = (*finite_span(result.estimate, *result.confidence_interval), values.min(), values.max())
    low, high = result.confidence_interval.within((min(reach), max(reach)))
    add_rule(figure, axis, result.estimate, "estimate", BLUE)
    other = "y" if axis == "x" else "x"
    figure.add_shape(
        {f"{axis}0": low, f"{axis}1": high, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"},
        type="rect",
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


def _series(sample: Sample) -> go.Figure:
    """Of a long one, each short stretch gives its lowest and highest value, which looks alike."""
    figure, values = new_figure("rows, in order of time", sample.names[0]), sample.columns[0]
    places = np.arange(len(values))
    if len(values) > MOST_POINTS:
        runs = np.array_split(places, MOST_POINTS // 2)
        places = np.unique([run[[values[run].argmin(), values[run].argmax()]] for run in runs])
    figure.add_scatter(
        x=places + 1,
        y=values[places],
        mode="lines",
        showlegend=False,
        line={"color": GREY, "width": 1},
        hovertemplate="%{x}: %{y}<extra></extra>",
    )
    return figure


def _scatter(sample: Sample) -> go.Figure:
    figure, columns = new_figure(*sample.names[:2]), sample.columns
    if sample.n > MOST_POINTS:
        columns = columns[:, np.random.default_rng(0).choice(sample.n, MOST_POINTS, replace=False)]
        add_note(figure, f"{MOST_POINTS:,} of {sample.n:,} rows, drawn at random", above=True)
    is_crowded, y = sample.n > 400, columns[1]
    if has_two_classes(sample):
        y = y + np.random.default_rng(0).uniform(-0.2, 0.2, len(y))
        figure.layout.yaxis.tickvals = [0, 1]
    figure.add_scatter(
        x=columns[0],
        y=y,
        customdata=columns[1],
        mode="markers",
        name="rows",
        showlegend=False,
        marker={"color": faded(BLUE, 0.45 if is_crowded else 0.7), "size": 4 if is_crowded else 6},
        hovertemplate="%{x}, %{customdata}<extra></extra>",
    )
    return figure
