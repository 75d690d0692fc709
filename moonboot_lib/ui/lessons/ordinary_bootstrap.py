"""The lesson on the ordinary bootstrap's spike, and how a smaller m removes it."""

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.plots.theme import BLUE, ORANGE, RED
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS
from moonboot_lib.ui.lessons.controls import NEW_DATA, Slider
from moonboot_lib.ui.lessons.drawing import add_bars, add_outline, lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown, scaled_errors

N = 1000
EDGES = np.linspace(-5, 0, 11)
TRUE_SHARES = np.diff((1 + EDGES / N) ** N)  # n (T_n − 1) ≤ t if all n values are below 1 + t/n
_SIZES = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, N)
_M_HELP = f"How many rows are drawn, with replacement. m = n = {N:,} is the ordinary bootstrap."


def maximum_errors(m: int, data: int) -> tuple[Scene, Floats, float]:
    """The shares of the scaled errors between neighbouring `EDGES`, and the share at exactly 0."""
    settings = Settings("max", m=m, tau=1, interval="basic", replace=True, n_resamples=5000)
    scene = Scene(MODELS["uniform"], N, data, settings)
    errors = scaled_errors(scene.problem(), m, beta=1)
    counts, _ = np.histogram(errors[errors < 0], EDGES)
    return scene, counts / len(errors), float(np.mean(errors == 0))


def play(m: int, data: int) -> Shown:
    scene, shares, at_zero = maximum_errors(m, data)
    figure = lesson_figure("error of the maximum × rows used", "share")
    colour, name = (ORANGE, "ordinary bootstrap") if m == N else (BLUE, "m-out-of-n")
    add_bars(figure, EDGES, shares, colour, name)
    figure.add_bar(
        x=[0.08],
        y=[at_zero],
        width=0.12,
        marker_color=RED,
        name="its spike at exactly 0",
        text=[f"{at_zero:.0%}"],
        textposition="outside",
        constraintext="none",
        hoverinfo="y",
    )
    add_outline(figure, EDGES, TRUE_SHARES, top=max(0.72, 1.05 * shares.max()))
    picture = Picture(
        "spike",
        figure.update_xaxes(range=[-5, 0.45]),
        f"With m = {m:,}, {at_zero:.0%} of the resamples see no error at all",
        "The line is the maximum's real error, which is never exactly 0. The bars are the "
        "bootstrap's guess at it: the closer to the line, the better.",
    )
    return scene, [picture]


LESSON = Lesson(
    name="Where it breaks",
    title="Where the ordinary bootstrap breaks",
    idea=f"The largest of n = {N:,} random numbers between 0 and 1 always falls a little short of "
    "the true end, 1. The **ordinary bootstrap** imitates that error by drawing n rows **with "
    "replacement**, as this lesson alone does at every m. But about 63% of its resamples contain "
    "the largest value itself, and so see no error at all. Drawing fewer rows makes that rare: the "
    "**m-out-of-n bootstrap**.",
    controls=(Slider("m", "Resample size m", _SIZES, N, _M_HELP), NEW_DATA),
    play=play,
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
    answers={
        "Near 0%": "Each draw is less likely to hit the largest value, but there are more draws. "
        "See the **Formulas**.",
        "Near 100%": "There are more draws, but each is less likely to hit the largest value. "
        "See the **Formulas**.",
        "Still about 63%": "There are n draws, and each hits the largest value with the chance "
        "1/n. So more data do not help: only a smaller m/n does.",
    },
    right_answer="Still about 63%",
)
