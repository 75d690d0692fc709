"""The lesson in which subsamples are drawn, and their distribution builds up."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats, Rows
from moonboot_lib.plots.marks import add_points, add_rule
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE
from moonboot_lib.problem import Problem
from moonboot_lib.settings import MIN_RESAMPLES, Settings
from moonboot_lib.simulation import get_model
from moonboot_lib.ui.lessons.controls import M_HELP, Slider, draws, statistics
from moonboot_lib.ui.lessons.drawing import add_bars, lesson_figure, stack_panels
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

N = 40
MOST_DRAWS = 10_000
_MODEL = get_model("normal(mean=170, sd=10)")
_ROWS_OF_DOTS = 5
_FEWEST_ON_THE_COUNT_AXIS = 5


def subsamples(statistic: str, m: int, count: int) -> tuple[Problem, Floats, Rows]:
    """The first `count` replicates, and the last one's rows. More draws leave these as they are."""
    settings = Settings(statistic, n_resamples=max(count, MIN_RESAMPLES))
    problem = Scene(_MODEL, N, 1, settings).problem()
    return problem, problem.replicates(m).t[:count], problem.resampler.rows(m)[count - 1]


def play(draws: int, m: int, statistic: str) -> Shown:
    problem, replicates, rows = subsamples(statistic, m, draws)
    label = problem.statistic.label
    picture = Picture(
        "resampling",
        _figure(problem, replicates, rows),
        f"Subsample {draws:,} has the {label} {replicates[-1]:.1f} cm",
        "Above, each dot is one simulated person. Below, each subsample adds one count at its "
        f"{label}.",
    )
    settings = Settings(statistic, m=min(m, N - 1))  # m = n gives no interval
    return Scene(_MODEL, N, 1, settings), [picture]


def _figure(problem: Problem, replicates: Floats, rows: Rows) -> go.Figure:
    """The data with the latest subsample marked, above a histogram of the replicates so far."""
    data, label = problem.sample.columns[0], problem.statistic.label
    figure = lesson_figure("height (cm)", f"subsamples with this {label}")
    stack_panels(figure, "data", lower_share=0.68)
    level = data.argsort().argsort() % _ROWS_OF_DOTS  # neighbours never share one
    picked = np.isin(np.arange(N), rows)
    above: dict[str, Any] = {"yaxis": "y2", "hoverinfo": "x"}
    add_points(figure, data[~picked], level[~picked], GREY, size=10, symbol="circle-open", **above)
    add_points(figure, data[picked], level[picked], ORANGE, "picked", size=13, **above)
    edges = np.arange(np.floor(data.min()) - 1.5, data.max() + 2.5, 1.0)
    counts, _ = np.histogram(replicates, edges)
    add_bars(figure, edges, counts, BLUE, "subsamples")
    figure.data[-1].showlegend = False  # the axis names it, and a phone has little room
    add_rule(figure, "x", replicates[-1], f"their {label}", ORANGE, opacity=1)
    add_rule(figure, "x", problem.estimate, f"{label} of all", GREY, "dash", opacity=1)
    return figure.update_layout(
        xaxis_range=[edges[0], edges[-1]],
        yaxis_range=[0, 1.05 * max(counts.max(), _FEWEST_ON_THE_COUNT_AXIS)],
        yaxis2={"showticklabels": False, "showgrid": False, "range": [-0.7, _ROWS_OF_DOTS - 0.3]},
    )


LESSON = Lesson(
    name="Resampling",
    title="One data set can stand in for many",
    idea="How far off might an estimate be? You have just one data set: here, the heights of n = "
    f"{N} people. Pick m of them at random, a **subsample**, and compute the statistic again: that "
    "is a **replicate**. Unlike the ordinary bootstrap, this draws **without replacement**, so "
    "nobody is picked twice. While m is well below n, the replicates vary about as the statistic "
    "would between new studies of m people.",
    controls=(
        draws(1, 10, 1000, first=1, most=MOST_DRAWS),
        Slider("m", "Subsample size m", range(2, N + 1), 8, M_HELP),
        statistics("mean", "median", "max"),
    ),
    play=play,
    try_this="Press **Draw 1** a few times and watch who is picked. Then **Draw 1,000**, and slide "
    f"m up: the pile narrows, until at m = {N} it is a single bar.",
    formulas=r"""
The estimate from all rows is $T_n = T(X_1, \dots, X_n)$.

A replicate is the same statistic on $m$ rows drawn without replacement:

$$T^*_m = T(X_{i_1}, \dots, X_{i_m})$$

For the mean, with $s$ the standard deviation of the data,

$$\operatorname{sd}(T^*_m) = \frac{s}{\sqrt m}\sqrt{1 - \frac mn}.$$
""",
    question=f"Why is the pile a single bar at m = {N}?",
    answers={
        "The estimate has no error": f"Another {N} people would give another estimate. Set m to "
        f"{N}, press **Draw 1**, and watch who is picked.",
        "Every subsample is the same": f"Without replacement, each holds all {N} people, so "
        "nothing can vary. The estimate still has an error; subsamples that large just cannot "
        "show it.",
        "Too few were drawn": f"Press **Draw 1,000** at m = {N}: the bar only grows.",
    },
    right_answer="Every subsample is the same",
)
