"""The lesson that makes an interval of the replicates, one step at a time."""

from moonboot_lib._support.formatting import format_like
from moonboot_lib.plots.lessons.making import step_figure
from moonboot_lib.simulation.lessons.making import STEPS, M, Making, N, make_interval
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NEW_DATA, Steps, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute


def _play(step: str, statistic: str, data: int) -> Scene | None:
    setting = statistic, data
    if (made := compute("making", setting, lambda _: make_interval(*setting))) is None:
        return None
    title, caption = _told(made)[step]
    title = f"Step {STEPS.index(step) + 1}: {title}"
    show_figure(step_figure(made, step), key="making", title=title, caption=caption)
    return made.scene


def _told(made: Making) -> dict[str, tuple[str, str]]:
    """Each step's title and caption."""
    numbers = made.estimate, *made.quantiles, *made.interval
    estimate, lower, upper, low, high = (format_like(each, *made.interval) for each in numbers)
    sides = (
        "They lie on both sides of it."
        if (made.errors > 0).any()
        else "None lies above it, since a subsample has no value that the data lack."
    )
    return {
        "replicates": (
            f"compute the {made.label} on {len(made.replicates):,} subsamples of {M} rows",
            f"The bars count these replicates. All {N} rows give the estimate, {estimate}. {sides}",
        ),
        "errors": (
            "subtract the estimate, to get each replicate's error",
            "The bars stay, and the axis moves. A subsample misses the estimate as the estimate "
            "misses the truth, only by more.",
        ),
        "scaling": (
            f"scale the errors from {M} rows to {N}",
            f"With the rate β = {made.beta:g}, the scaling τ is {1 / made.factor:.3g} times as "
            f"large on {N} rows as on {M}. So divide each error by {1 / made.factor:.3g}.",
        ),
        "quantiles": (
            f"the middle 95% of the scaled errors run from {lower} to {upper}",
            "Zoomed in. The dotted lines are the 2.5% and the 97.5% quantile. We trust that the "
            "estimate's own error lies between them.",
        ),
        "flip": (
            f"flip that range around the estimate, to get the interval {low} to {high}",
            "Truth = estimate − error, so an error to the left puts the truth to the right. This "
            f"interval {'holds' if made.holds_the_truth else 'misses'} the true value, "
            f"{made.scene.truth:g}.",
        ),
    }


LESSON = Lesson(
    name="The interval",
    title="From replicates to an interval",
    idea=f"Here are n = {N} random numbers between 0 and 100, so the true maximum is 100 and the "
    "true mean 50. If we knew how far the estimate tends to miss, and to which side, we could say "
    "where the truth lies. The subsamples, drawn **without replacement**, tell us: they are to the "
    "data what the data are to the population. Five steps turn that into a 95% **confidence "
    "interval**.",
    controls=(Steps("step", "Step", STEPS, STEPS[0]), statistics("max", "mean"), NEW_DATA),
    play=_play,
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
    answers=(
        Answer(
            "7 to 11",
            "That is the range before the flip. If the estimate is 3 too low, where is the truth?",
        ),
        Answer("8 to 12", "The length is right, but the errors are not the same to both sides."),
        Answer(
            "9 to 13",
            "The estimate may be 1 too high or 3 too low, so the truth lies from 10 − 1 to 10 + 3.",
            is_right=True,
        ),
    ),
)
