"""The lesson on the ordinary bootstrap's spike, and how a smaller m removes it."""

from moonboot_lib.plots.lessons.distributions import spike_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.spike import N, maximum_errors
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NEW_DATA, Slider
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute

_SIZES = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, N)
_M_HELP = f"How many rows are drawn, with replacement. m = n = {N:,} is the ordinary bootstrap."


def _play(m: int, data: int) -> Scene | None:
    if (errors := compute("spike", (m, data), lambda _: maximum_errors(m, data))) is None:
        return None
    show_figure(
        spike_figure(errors),
        key="spike",
        title=f"With m = {m:,}, {errors.share_at_zero:.0%} of the resamples see no error at all",
        caption="The line is the maximum's real error, which is never exactly 0. The bars are the "
        "bootstrap's guess at it: the closer to the line, the better.",
    )
    return errors.scene


LESSON = Lesson(
    name="Where it breaks",
    title="Where the ordinary bootstrap breaks",
    idea=f"The largest of n = {N:,} random numbers between 0 and 1 always falls a little short of "
    "the true end, 1. The **ordinary bootstrap** imitates that error by drawing n rows **with "
    "replacement**, as this lesson alone does at every m. But about 63% of its resamples contain "
    "the largest value itself, and so see no error at all. Drawing fewer rows makes that rare: the "
    "**m-out-of-n bootstrap**.",
    controls=(Slider("m", "Resample size m", _SIZES, N, _M_HELP), NEW_DATA),
    play=_play,
    try_this=f"At m = {N:,}, press **New data** a few times: the bars jump about, but the spike "
    "stays. Now slide m down to 20: the spike melts to about 2%, and the bars settle near the "
    "truth.",
    formulas=r"""
A resample of $m$ rows contains the largest value with probability

$$1 - \left(1 - \tfrac1n\right)^m.$$

At $m = n$ that tends to $1 - 1/e \approx 0.63$. It tends to 0 only if $m/n \to 0$.

The line is the distribution of $n\,(T_n - 1)$, which for $t \le 0$ lies below $t$ with probability

$$\left(1 + \tfrac tn\right)^n \approx e^t.$$

The bars show $m\,(T^*_m - T_n)$.
""",
    question="With a million rows, how high would the ordinary bootstrap's spike be?",
    answers=(
        Answer(
            "Near 0%",
            "Each draw is less likely to hit the largest value, but there are more draws. See the "
            "**Formulas**.",
        ),
        Answer(
            "Near 100%",
            "There are more draws, but each is less likely to hit the largest value. See the "
            "**Formulas**.",
        ),
        Answer(
            "Still about 63%",
            "There are n draws, and each hits the largest value with the chance 1/n. So more data "
            "do not help: only a smaller m/n does.",
            is_right=True,
        ),
    ),
)
