"""The lesson in which subsamples are drawn, and their distribution builds up."""

from moonboot_lib.plots.lessons.distributions import subsamples_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.subsamples import MOST_DRAWS, N, draw_subsamples
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import M_HELP, Slider, draws, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute


def _play(draws: int, m: int, statistic: str) -> Scene | None:
    setting = statistic, m, draws
    if (drawn := compute("resampling", setting, lambda _: draw_subsamples(*setting))) is None:
        return None
    show_figure(
        subsamples_figure(drawn),
        key="resampling",
        title=f"Subsample {draws:,} has the {drawn.label} {drawn.values[-1]:.1f} cm",
        caption="Above, each dot is one simulated person. Below, each subsample adds one count at "
        f"its {drawn.label}.",
    )
    return drawn.scene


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
    play=_play,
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
    answers=(
        Answer(
            "The estimate has no error",
            f"Another {N} people would give another estimate. Set m to {N}, press **Draw 1**, and "
            "watch who is picked.",
        ),
        Answer(
            "Every subsample is the same",
            f"Without replacement, each holds all {N} people, so nothing can vary. The estimate "
            "still has an error; subsamples that large just cannot show it.",
            is_right=True,
        ),
        Answer("Too few were drawn", f"Press **Draw 1,000** at m = {N}: the bar only grows."),
    ),
)
