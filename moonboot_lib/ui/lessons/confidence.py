"""The lesson on a confidence level as a promise about many repetitions."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import percent
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.plots.marks import add_line, add_points, segments
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, RED, faded
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import PAPER_CASES
from moonboot_lib.ui.lessons.controls import NAMES, Choice, draws, statistics
from moonboot_lib.ui.lessons.counting import MOST_DATA_SETS, Intervals, Pair, repeat, usual_hits
from moonboot_lib.ui.lessons.drawing import lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

N = 100
_STACKED = 100
_LEVEL_HELP = "The share of intervals that is promised to hold the truth."


def _scene(statistic: str, level: float, number: int) -> Scene:
    settings = Settings(statistic, confidence_level=level)
    return Scene(PAPER_CASES[statistic].model, N, number, settings)


@lru_cache(maxsize=16 * MOST_DATA_SETS)
def both_intervals(statistic: str, level: float, number: int) -> Pair:
    problem = _scene(statistic, level, number).problem()
    return ordinary_bootstrap(problem).confidence_interval, solve(problem).confidence_interval


def play(draws: int, statistic: str, level: float, progress: Progress | None) -> Shown:
    scene = _scene(statistic, level, draws)
    ordinary, ours = repeat(partial(both_intervals, statistic, level), draws, scene.truth, progress)
    fewest, most = usual_hits(level, draws)
    usual = f"{fewest:,} to {most:,}" if fewest < most else f"{most:,}"
    latest = f"; the latest {_STACKED} are shown" * (draws > _STACKED)
    picture = Picture(
        "repetition",
        _figure(ordinary, ours, NAMES[statistic]),
        f"Holding the truth: ordinary {ordinary.tally}, m-out-of-n {ours.tally}",
        f"Each line is the interval from one data set{latest}. A method that keeps its "
        f"{percent(level)} mostly gets {usual} of {draws:,}.",
    )
    return scene, [picture]


def _figure(ordinary: Intervals, ours: Intervals, label: str) -> go.Figure:
    """The latest intervals of both methods side by side, on one scale."""
    figure, truth = lesson_figure(f"{label}: ordinary", "data set"), ours.truth
    numbers = np.arange(1, len(ours.ends) + 1)[-_STACKED:]
    # Grey, as the ordinary bootstrap's orange is too like the red of a miss.
    for intervals, colour, axis in ((ordinary, GREY, "x"), (ours, BLUE, "x2")):
        ends, hits = intervals.ends[-_STACKED:], intervals.hits[-_STACKED:]
        panel: dict[str, Any] = {"xaxis": axis, "hoverinfo": "x+y"}
        add_line(figure, *segments(ends[hits], numbers[hits]), faded(colour, 0.7), **panel)
        add_line(figure, *segments(ends[~hits], numbers[~hits]), RED, **panel)
        named = {"showlegend": axis == "x", **panel}
        middles = ends[~hits].mean(axis=1)
        add_points(figure, middles, numbers[~hits], RED, "misses the truth", symbol="x", **named)
        add_line(figure, [truth] * 2, numbers[0] + [-2, _STACKED + 1], GREEN, "truth", **named)
    shown = np.append([ordinary.ends[-_STACKED:], ours.ends[-_STACKED:]], truth)
    margin = np.ptp(shown) / 20
    figure.update_xaxes(range=[shown.min() - margin, shown.max() + margin])
    figure.update_layout(xaxis2=figure.layout.xaxis)
    return figure.update_layout(
        xaxis_domain=[0, 0.47],
        xaxis2={"domain": [0.53, 1], "title_text": f"{label}: m-out-of-n"},
        yaxis={"range": [numbers[0] + _STACKED + 0.5, numbers[0] - 1.5], "showgrid": False},
    )


LESSON = Lesson(
    name="What 95% means",
    title="What 95% means",
    idea="One interval either holds the truth or misses it. A level such as 95% is a promise about "
    "the *method*: repeat the study again and again, and that share of the intervals should hold "
    "it. The share that really does is the **coverage**. A simulation can check it: here each data "
    f"set has n = {N} fresh rows, and gets an interval from the ordinary bootstrap (n rows **with "
    "replacement**) and one from the m-out-of-n bootstrap (m rows **without replacement**).",
    controls=(
        draws(1, _STACKED, first=_STACKED, most=MOST_DATA_SETS),
        statistics("max", "shorth", "xi", "mean"),
        Choice("level", "Confidence level", (0.8, 0.9, 0.95, 0.99), 0.95, _LEVEL_HELP, percent),
    ),
    play=play,
    repeats_a_study=True,
    try_this="At 95%, press **Draw 100** a few times: for the maximum, the ordinary bootstrap "
    "stays below 90%. For the correlation ξ it almost never hits. For the mean, both come close "
    "to their promise.",
    formulas=r"""
The coverage of a method is the chance, over fresh data sets, that its interval holds the truth.

A count of $N$ intervals measures a coverage $p$ with the standard error

$$\sqrt{p\,(1 - p)/N},$$

which is 2.2 points for $p = 95\%$ and $N = 100$.

The ordinary interval is the basic one of the lesson on the interval, with $m = n$ and with
replacement. The other is the default of the analysis pages.
""",
    question="Of 100 intervals at the level 95%, 92 hold the truth. Has the method broken its "
    "promise?",
    answers={
        "Yes, 92 is less than 95": "The count is itself a matter of chance. Under the picture "
        "stands what a sound method mostly gets.",
        "It is too early to say": "A sound method mostly gets 90 to 99 of 100. But 920 of 1,000 "
        "would be too few.",
        "No, that proves it sound": "A method that covers only 90% often gets 92 of 100 too. It "
        "takes more draws to tell.",
    },
    right_answer="It is too early to say",
)
