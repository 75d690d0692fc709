"""The lesson on a series, whose subsamples must keep neighbours together."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib.analysis import solve
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.plots.marks import (
    add_area,
    add_bar_with_ends,
    add_line,
    add_points,
    add_rule,
    rows_axis,
)
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, faded
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS
from moonboot_lib.ui.lessons.controls import Choice, draws
from moonboot_lib.ui.lessons.counting import MOST_DATA_SETS, Intervals, Pair, repeat, usual_hits
from moonboot_lib.ui.lessons.drawing import lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

N = 400
_M = usual_size(N)
_LEVEL = 0.95
_MEMORIES = (0.0, 0.3, 0.5, 0.8, 0.9)
_MEMORY_HELP = "How much each row resembles the one before it. At 0, the rows are independent."
_ROWS, _RUNS = "by rows", "by runs"
_OUTCOMES = {
    (True, True): "Both intervals hold",
    (True, False): "Only the interval by rows holds",
    (False, True): "Only the interval by runs holds",
    (False, False): "Neither interval holds",
}
_SHORTEST_AXIS = 10


def _scenes(memory: float, number: int) -> list[Scene]:
    """One series, taken as independent rows and as a series."""
    model = MODELS["series"].with_parameters(memory=memory)
    return [Scene(model, N, number, Settings("mean", time=time)) for time in (None, True)]


@lru_cache(maxsize=len(_MEMORIES) * MOST_DATA_SETS)
def both_intervals(memory: float, number: int) -> Pair:
    by_rows, by_runs = (solve(scene.problem()) for scene in _scenes(memory, number))
    return by_rows.confidence_interval, by_runs.confidence_interval


def play(draws: int, correlation: float, progress: Progress | None) -> Shown:
    as_rows, as_series = _scenes(correlation, draws)
    by_rows, by_runs = repeat(partial(both_intervals, correlation), draws, as_rows.truth, progress)
    figure = _series_figure(as_rows, as_series)
    _add_intervals(figure, both_intervals(correlation, draws), as_rows.truth)
    outcome = _OUTCOMES[bool(by_rows.hits[-1]), bool(by_runs.hits[-1])]
    latest = Picture(
        "series",
        figure,
        f"Series {draws:,}, subsampled in both ways",
        f"Each subsample has {_M} rows. {outcome} the true mean.",
    )
    so_far = Picture(
        "running-coverage",
        _coverage_figure(by_rows, by_runs),
        "The coverage so far",
        f"By rows {by_rows.tally}, by runs {by_runs.tally}. A method that keeps its {_LEVEL:.0%} "
        "mostly stays in the band.",
    )
    return as_series, [latest, so_far]


def _series_figure(as_rows: Scene, as_series: Scene) -> go.Figure:
    """With one subsample of each kind."""
    figure, problem = lesson_figure("time", "value"), as_series.problem()
    series, rows = problem.sample.columns[0], as_rows.problem().resampler.subsample(_M, 0)
    run = problem.resampler.subsample(_M, problem.resampler.count // 2)
    add_line(figure, np.arange(N), series, faded(GREY, 0.7), width=1, hoverinfo="x+y")
    add_line(figure, run, series[run], BLUE, "a run", hoverinfo="all")
    add_points(figure, rows, series[rows], ORANGE, "single rows", size=6, hoverinfo="all")
    return figure


def _add_intervals(figure: go.Figure, intervals: Pair, truth: float) -> None:
    """In a strip below the series, on an axis of their own."""
    reach = 1.15 * float(np.abs(np.array(intervals) - truth).max())
    view = truth - reach, truth + reach
    strip: dict[str, Any] = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "x"}
    add_bar_with_ends(figure, intervals[0], 0, view, ORANGE, **strip)
    add_bar_with_ends(figure, intervals[1], 1, view, BLUE, **strip)
    add_line(figure, [truth] * 2, [-1, 2], GREEN, "truth", dash="dash", **strip)
    figure.update_layout(xaxis2=figure.layout.xaxis, yaxis2=figure.layout.yaxis)
    figure.update_layout(
        xaxis_range=[0, N],
        yaxis_domain=[0.42, 1],
        xaxis2={"anchor": "y2", "range": view, "title_text": "intervals for its mean"},
        yaxis2={"anchor": "x2", "domain": [0, 0.2], "title_text": "", **rows_axis([_ROWS, _RUNS])},
    )


def _coverage_figure(by_rows: Intervals, by_runs: Intervals) -> go.Figure:
    """The share of hits so far, and the band in which chance leaves a method that is right."""
    figure, count = lesson_figure("series drawn", "held the truth so far"), len(by_rows.ends)
    last, drawn = max(count, _SHORTEST_AXIS), np.arange(1, count + 1)
    counts = np.unique(np.geomspace(1, last, 100).round().astype(int))
    band = np.array([usual_hits(_LEVEL, each) for each in counts]) / counts[:, None]
    add_area(figure, counts, band, faded(GREEN, 0.15))
    style: dict[str, Any] = {"width": 3, "dots": 6 * (count <= _SHORTEST_AXIS), "cliponaxis": False}
    for hits, name, colour, dash in (
        (by_rows.hits, _ROWS, ORANGE, "dot"),
        (by_runs.hits, _RUNS, BLUE, "solid"),
    ):
        hover = f"{name}: %{{y:.0%}} of %{{x:,}}"
        add_line(
            figure, drawn, hits.cumsum() / drawn, colour, name, dash=dash, hover=hover, **style
        )
    add_rule(figure, "y", _LEVEL, f"{_LEVEL:.0%}", GREEN, "dash")
    return figure.update_layout(
        xaxis_range=[1, last], yaxis={"range": [-0.02, 1.02], "tickformat": ".0%"}
    )


LESSON = Lesson(
    name="Dependent rows",
    title="When rows are not independent",
    idea="In a series, such as a river's height by month, neighbours are often alike. Then "
    f"n = {N} rows say less than {N} independent ones would. Subsamples of **single rows** tear "
    "the neighbours apart and hide that, so the interval comes out too short. Subsamples that are "
    "**runs** of neighbours keep it. Each simulated series here gets both intervals for its mean.",
    controls=(
        draws(1, 100, first=100, most=MOST_DATA_SETS),
        Choice("correlation", "Correlation of neighbours", _MEMORIES, 0.8, _MEMORY_HELP),
    ),
    play=play,
    repeats_a_study=True,
    try_this="At 0.8, press **Draw 100** a few times: by rows, only about half of the intervals "
    "hold the truth; by runs, more than 90% do. At 0 the rows are independent, and both come "
    "close to 95%.",
    formulas=r"""
Each row is $\rho$ times the one before it, plus fresh noise. The variance of the mean is then about

$$\frac{\sigma^2}{n} \cdot \frac{1 + \rho}{1 - \rho}.$$

Single rows see only $\sigma^2/n$. At $\rho = 0.8$ the second factor is 9, so their interval has a
third of the length that it needs.

Pupils in schools are alike in the same way: there, draw whole schools. The analysis pages ask how
the rows were collected.
""",
    question="Neighbours are alike, and you subsample single rows. What mends the interval?",
    answers={
        "More subsamples": "They all tear the neighbours apart, so more of them only repeat the "
        "mistake.",
        "A longer series": "The interval and the real error then shrink alike, so it stays too "
        "short by the same factor. See the **Formulas**.",
        "Subsampling runs": "A run is a short series of its own, so its mean varies as that of a "
        "series does.",
    },
    right_answer="Subsampling runs",
)
