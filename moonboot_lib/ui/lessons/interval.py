"""The lesson that makes an interval of the replicates, one step at a time."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import format_like
from moonboot_lib.analysis import solve
from moonboot_lib.methods.intervals.replicates import error_quantiles
from moonboot_lib.plots.construction import Stage
from moonboot_lib.plots.marks import add_line, add_rule, add_truth
from moonboot_lib.plots.replicates import INTERVAL, READ_OFF, SCALED, add_cut, add_stages
from moonboot_lib.plots.theme import BLUE, GREY, SKY, faded
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import get_model
from moonboot_lib.ui.lessons.controls import NEW_DATA, Steps, statistics
from moonboot_lib.ui.lessons.drawing import add_bars, lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

N, M = 180, 20  # a ninth of the rows, so that the factors are 1/9 and 1/3
_STEPS = ("replicates", "errors", "scaling", "quantiles", "flip")
_MODEL = get_model("uniform(0, 100)")
_MIDDLE = "middle 95%"


def play(step: str, statistic: str, data: int) -> Shown:
    """With no correction, so that the scaling is the only factor."""
    beta = _MODEL.true_rate(statistic)
    settings = Settings(statistic, m=M, tau=beta, interval="basic", correction=False)
    scene, figure = Scene(_MODEL, N, data, settings), lesson_figure("", "subsamples")
    result = solve(scene.problem())
    if step in ("quantiles", "flip"):
        title, caption = _draw_the_range(figure, step, result, scene.truth)
    else:
        title, caption = _draw_the_errors(figure, step, result)
    title = f"Step {_STEPS.index(step) + 1}: {title}"
    return scene, [Picture("making", figure.update_layout(showlegend=True), title, caption)]


def _draw_the_errors(figure: go.Figure, step: str, result: Result) -> tuple[str, str]:
    """The first three steps show the same bars, moved or squeezed. Gives a title and a caption."""
    estimate, label = result.estimate, result.statistic.label
    counts, edges = np.histogram(result.boot.t - estimate, 24)
    view = edges[[0, -1]] + np.ptp(edges) * np.array([-0.05, 0.05])
    if step == "replicates":
        add_bars(figure, estimate + edges, counts, SKY, "replicates")
        add_rule(figure, "x", estimate, "estimate", BLUE)
        figure.update_xaxes(title_text=f"{label} of {M} rows", range=estimate + view)
        sides = (
            "They lie on both sides of it."
            if edges[-1] > 0
            else "None lies above it, since a subsample has no value that the data lack."
        )
        return (
            f"compute the {label} on {len(result.boot.t):,} subsamples of {M} rows",
            f"The bars count these replicates. All {N} rows give the estimate, "
            f"{format_like(estimate, *result.confidence_interval)}. {sides}",
        )
    add_bars(figure, edges, counts, SKY, f"errors on {M} rows")
    add_rule(figure, "x", 0, "no error", BLUE)
    if step == "errors":
        figure.update_xaxes(title_text="replicate − estimate", range=view)
        return (
            "subtract the estimate, to get each replicate's error",
            "The bars stay, and the axis moves. A subsample misses the estimate as the estimate "
            "misses the truth, only by more.",
        )
    factor = result.scaling.factor(M)
    figure.data[0].marker.color = faded(SKY, 0.25)
    add_bars(figure, factor * edges, counts, SCALED, f"scaled to {N} rows")
    figure.update_xaxes(title_text="error", range=view)
    return (
        f"scale the errors from {M} rows to {N}",
        f"With the rate β = {result.beta:g}, the scaling τ is {1 / factor:.3g} times as large on "
        f"{N} rows as on {M}. So divide each error by {1 / factor:.3g}.",
    )


def _draw_the_range(figure: go.Figure, step: str, result: Result, truth: float) -> tuple[str, str]:
    """The last two show the scaled errors, and their middle below. Gives a title and a caption."""
    estimate, interval = result.estimate, result.confidence_interval
    counts, edges = np.histogram(result.boot.t - estimate, 24)
    factor = result.scaling.factor(M)
    lower, upper = (factor * end for end in error_quantiles(result.boot, 0.95))
    edges *= factor

    def from_to(low: float, high: float) -> str:
        return f"{format_like(low, *interval)} to {format_like(high, *interval)}"

    if step == "quantiles":
        add_bars(figure, edges, counts, SCALED, f"errors scaled to {N} rows")
        add_stages(figure, [(Stage(_MIDDLE, (lower, upper)), READ_OFF)], edges[0], edges[-1])
        add_cut(figure, lower, READ_OFF)
        add_cut(figure, upper, READ_OFF)
        figure.update_xaxes(title_text="scaled error")
        return (
            f"the middle 95% of the scaled errors run from {from_to(lower, upper)}",
            "Zoomed in. The dotted lines are the 2.5% and the 97.5% quantile. We trust that the "
            "estimate's own error lies between them.",
        )
    low, high = estimate + lower, estimate + upper
    add_bars(figure, estimate + edges, counts, SCALED, "estimate + scaled error")
    for before_and_after in ((low, interval.high), (high, interval.low)):
        add_line(figure, before_and_after, [0, 1], GREY, width=1.5, dash="dot", yaxis="y2")
    stages = [(Stage(_MIDDLE, (low, high)), READ_OFF), (Stage("interval", interval), INTERVAL)]
    places, margin = [low, high, *interval, truth], (high - low) / 4
    add_stages(figure, stages, min(places) - margin, max(places) + margin)
    add_rule(figure, "x", estimate, "estimate", BLUE)
    add_truth(figure, "x", truth)
    figure.update_xaxes(title_text=result.statistic.label)
    holds = "holds" if interval.low <= truth <= interval.high else "misses"
    return (
        f"flip that range around the estimate, to get the interval {from_to(*interval)}",
        "Truth = estimate − error, so an error to the left puts the truth to the right. This "
        f"interval {holds} the true value, {truth:g}.",
    )


LESSON = Lesson(
    name="The interval",
    title="From replicates to an interval",
    idea=f"Here are n = {N} random numbers between 0 and 100, so the true maximum is 100 and the "
    "true mean 50. If we knew how far the estimate tends to miss, and to which side, we could say "
    "where the truth lies. The subsamples, drawn **without replacement**, tell us: they are to the "
    "data what the data are to the population. Five steps turn that into a 95% **confidence "
    "interval**.",
    controls=(Steps("step", "Step", _STEPS, _STEPS[0]), statistics("max", "mean"), NEW_DATA),
    play=play,
    try_this="Press **Next step** up to the flip. For the maximum, no replicate lies above the "
    "estimate, and yet the interval does. For the mean, the errors are nearly symmetric, and the "
    "flip changes little.",
    formulas=r"""
1. Replicates: $T^*_m$
2. Errors: $T^*_m - T_n$
3. Scaled: times $\tau_m / \tau_n = (m/n)^\beta$
4. Their quantiles $a$ and $b$. With $\theta$ the truth,
   ${P(a \le T_n - \theta \le b) \approx 95\%}$
5. Solved for $\theta$: ${T_n - b \le \theta \le T_n - a}$

This is the **basic** interval. The defaults of the analysis pages refine it: for one, they allow
for the rows that subsamples share with the data.
""",
    question="An estimate is 10, and the middle 95% of its scaled errors run from −3 to 1. What is "
    "the interval?",
    answers={
        "7 to 11": "That is the range before the flip. If the estimate is 3 too low, where is "
        "the truth?",
        "8 to 12": "The length is right, but the errors are not the same to both sides.",
        "9 to 13": "The estimate may be 1 too high or 3 too low, so the truth lies from 10 − 1 "
        "to 10 + 3.",
    },
    right_answer="9 to 13",
)
