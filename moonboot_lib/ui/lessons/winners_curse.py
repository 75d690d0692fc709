"""The lesson on the luck in a group that comes first."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import counted
from moonboot_lib.groups import Best, analyze_each
from moonboot_lib.plots.marks import add_points, add_rule
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation import MODELS
from moonboot_lib.simulation.models.design_families import GROUPS
from moonboot_lib.ui.lessons.controls import Choice, draws
from moonboot_lib.ui.lessons.counting import Pair, repeat
from moonboot_lib.ui.lessons.drawing import lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

_ROWS = 40
_MOST_CONTESTS = 500
_LEADS = (0.0, 0.25, 1.0)
_LEAD_HELP = "In standard deviations of a row. The true mean of all other groups is 0."


def _contest(lead: float, number: int) -> tuple[Scene, dict[str, Result], Best]:
    """One data set, its groups from the highest estimate down, and the answer for the best."""
    model, question = (
        MODELS["groups"].with_parameters(lead=lead),
        Question(by="group", best="highest"),
    )
    scene = Scene(model, GROUPS * _ROWS, number, Settings("mean(x)"), question)
    groups = analyze_each(model.draw_frame(scene.n, number), "mean(x)", by="group")
    ranked = sorted(groups.table.results.items(), key=lambda item: -item[1].estimate)
    return scene, {key.name: result for key, result in ranked}, groups.best()


@lru_cache(maxsize=len(_LEADS) * _MOST_CONTESTS)
def both_intervals(lead: float, number: int) -> Pair:
    """That of the group which came first, and the one that allows for its having been picked."""
    _, ranked, best = _contest(lead, number)
    return next(iter(ranked.values())).confidence_interval, best.confidence_interval


def play(draws: int, lead: float, progress: Progress | None) -> Shown:
    own, allowing = repeat(partial(both_intervals, lead), draws, lead, progress)
    scene, ranked, best = _contest(lead, draws)
    rivals = len(best.candidates) - 1
    others = counted(rivals, "other")
    verdict = f"{others} could be the best as well" if rivals else "no other could be the best"
    picture = Picture(
        "contest",
        _figure(ranked, best, lead),
        f"Holding the best true mean: the winner's own interval {own.tally}, the one for the best "
        f"{allowing.tally}",
        f"The 95% intervals of data set {draws:,}, in the order of their estimates. Group "
        f"{next(iter(ranked))} came first, and {verdict}.",
    )
    return scene, [picture]


def _figure(ranked: dict[str, Result], best: Best, lead: float) -> go.Figure:
    """Each group's interval, after the one for the best."""
    figure, places = lesson_figure("group", "mean"), np.r_[-1, 1 : GROUPS + 1]
    answers: list[Best | Result] = [best, *ranked.values()]
    estimates, lows, highs = np.array([(a.estimate, *a.confidence_interval) for a in answers]).T
    for part, name, colour, symbol, size, thickness in (
        (slice(1), "for the best", BLUE, "diamond", 12, 4),
        (slice(1, 2), "the winner's own", ORANGE, "square", 12, 4),
        (slice(2, None), "others", GREY, "circle", 7, 2),
    ):
        x, y = places[part], estimates[part]
        bars = {"array": highs[part] - y, "arrayminus": y - lows[part], "thickness": thickness}
        style: dict[str, Any] = {"error_y": {"width": 0, **bars}, "hoverinfo": "y"}
        add_points(figure, x, y, colour, name, size=size, symbol=symbol, **style)
    add_rule(figure, "y", lead, "best true mean", GREEN, "dash")
    return figure.update_xaxes(tickvals=places, ticktext=["best", *ranked], showgrid=False)


LESSON = Lesson(
    name="The winner",
    title="The winner's curse",
    idea=f"Each of {GROUPS} groups, say schools, has {_ROWS} rows and a sound 95% interval for its "
    "mean. Now pick the group with the highest estimate. It is likely to have been lucky, so its "
    "own interval lies too high far more often than it promises: the **winner's curse**. An "
    "interval **for the best** true mean must allow for all the groups that might have won.",
    controls=(
        draws(1, 50, first=50, most=_MOST_CONTESTS),
        Choice("lead", "True lead of group 1", _LEADS, 0.0, _LEAD_HELP),
    ),
    play=play,
    repeats_a_study=True,
    try_this="With no lead, press **Draw 1** a few times: the winner keeps changing. **Draw 50**: "
    "its own interval holds about 60% of the time. With a lead of 1, group 1 wins on merit, and "
    "the curse is gone.",
    formulas=r"""
One sound interval lies wholly above the truth with the chance 2.5%. Of $K$ equal groups, none does
with the chance ${0.975^K}$, which is 60% for ${K = 20}$. If any does, it is likely the winner's.

The interval for the best takes each group's lower bound at the level ${0.975^{1/K}}$, so that all
hold together, and starts at the highest of them. It ends at the highest of the usual upper ends.

A group could be the best unless another beats it clearly. In Python, a table of groups has
`best()` for both.
""",
    question="Of twenty equally good schools, one comes first. What do you expect of it next year?",
    answers={
        "First again": "With no lead, press **Draw 1** a few times, and watch which group comes "
        "first.",
        "About average": "Its lead was all luck, and luck does not carry over. This is "
        "regression to the mean.",
        "Below average": "Luck is not paid back: next year's rows are fresh, and centre on the "
        "same true mean.",
    },
    right_answer="About average",
)
