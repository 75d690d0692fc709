"""The data, with the interval drawn on them."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import finite_span
from moonboot_lib.plots import marks
from moonboot_lib.plots.theme import BLUE, GREY, Chart, faded, new_figure
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic

MOST_POINTS = 2000

_MARKED = "the line is the estimate, and the band is its interval."


def data_chart(
    sample: Sample,
    result: Result | None = None,
    *,
    truth: float | None = None,
    date_unit: str | None = None,
) -> Chart:
    """A scatter plot, a series or a histogram, with the result if that is a place on its axis."""
    values = sample.columns[0]
    marked = result if result and is_location(result.statistic) else None
    axis: marks.Axis = "x"
    if len(sample.names) > 1:
        figure, caption = _scatter(sample, is_marked=bool(marked))
    elif sample.design.is_ordered:  # a histogram would hide its spells and drifts
        figure, caption = _series(sample, is_marked=bool(marked))
        axis = "y"
    else:
        figure, caption = _histogram(sample, result, is_marked=bool(marked))
    if marked:
        span = finite_span(marked.estimate, *marked.confidence_interval)
        reach = min(span[0], values.min()), max(span[1], values.max())  # of an open end
        ends = marked.confidence_interval.within(reach)
        marks.add_rule(figure, axis, marked.estimate, "estimate", BLUE)
        marks.add_band(figure, axis, ends, faded(BLUE, 0.3), "interval")
        marks.add_truth(figure, axis, truth)
    date_unit = result.statistic.date_unit if result else date_unit
    figure.update_xaxes(marks.date_axis(date_unit, values))
    if sample.weights is not None:
        caption += " The picture ignores the rows' weights."
    return Chart(figure, "The data", caption)


def is_location(statistic: Statistic) -> bool:
    """Whether it moves with the first column, as a median does and a standard deviation not."""
    if statistic.is_python or (statistic.columns != 1 and len(statistic.roles) != 2):
        return False
    probe, upper_half = np.arange(1.0, 21.0) ** 1.5, np.repeat([[0.0, 1.0]] * 2, 10, axis=1)
    columns = (np.stack([probe, 2 * probe + 7]), upper_half)[: statistic.columns]
    with np.errstate(all="ignore"):
        before, after = statistic.function(*columns)
    return bool(np.allclose(after, 2 * before + 7))


def _scatter(sample: Sample, *, is_marked: bool) -> tuple[go.Figure, str]:
    figure, (x, y) = new_figure(*sample.names[:2]), sample.columns[:2]
    caption = "Each dot is one row; a pattern of any shape means that the columns are related."
    if len(sample.names) > 2:
        caption = "Each dot is one row, placed by the first two of the columns in use."
    elif is_marked:
        caption = f"Each dot is one row, {_MARKED}"
    if sample.n > MOST_POINTS:
        rows = np.random.default_rng(0).choice(sample.n, MOST_POINTS, replace=False)
        x, y = x[rows], y[rows]
        marks.add_note(figure, f"{MOST_POINTS:,} of {sample.n:,} rows, drawn at random", above=True)
    heights = y
    if np.isin(sample.columns[1], (0, 1)).all():
        heights = y + np.random.default_rng(0).uniform(-0.2, 0.2, len(y))
        figure.update_yaxes(tickvals=[0, 1])
        caption += " The dots at 0 and at 1 are spread out so that they show."
    colour, size = (faded(BLUE, 0.45), 4) if sample.n > 400 else (faded(BLUE, 0.7), 6)
    hover = "%{x}, %{customdata}"
    marks.add_points(figure, x, heights, colour, size=size, customdata=y, hover=hover)
    return figure, caption


def _series(sample: Sample, *, is_marked: bool) -> tuple[go.Figure, str]:
    """Of a long one, each short stretch gives its lowest and highest value, which looks alike."""
    figure, values = new_figure("rows, in order of time", sample.names[0]), sample.columns[0]
    places = np.arange(len(values))
    if len(values) > MOST_POINTS:
        runs = np.array_split(places, MOST_POINTS // 2)
        places = np.unique([run[[values[run].argmin(), values[run].argmax()]] for run in runs])
    marks.add_line(figure, places + 1, values[places], GREY, width=1, hover="%{x}: %{y}")
    caption = "The line follows the series; look for a trend, a jump, and calm or wild spells."
    if is_marked:
        caption = "The series is grey, the level line is the estimate, and the band its interval."
    return figure, caption


def _histogram(sample: Sample, result: Result | None, *, is_marked: bool) -> tuple[go.Figure, str]:
    figure, values = new_figure(sample.names[0], "rows"), sample.columns[0]
    include, ending = [], "; look for outliers, gaps, long tails and sharp ends."
    if result and is_marked:
        include, ending = [result.estimate], f", {_MARKED}"
    elif result:
        ending = "; the statistic is not a place on this axis, so it is not drawn."
    marks.add_histogram(figure, values, GREY, "rows", include=include)
    if np.isin(values, (0, 1)).all():
        figure.update_xaxes(tickvals=[0, 1])
    return figure, f"The bars count the rows{ending}"
