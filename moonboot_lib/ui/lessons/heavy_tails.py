"""The lesson on why a heavy tail defeats the ordinary bootstrap, and studentizing does not."""

import streamlit as st

from moonboot_lib.plots.lessons.distributions import match_figure
from moonboot_lib.plots.theme import BLUE, ORANGE
from moonboot_lib.simulation.lessons.heavy_tail import TAIL_INDICES, M, N, match_errors
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NEW_DATA, Choice
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute

_ALPHA_HELP = "Of the Pareto distribution. Below 2, the values have a mean but no finite variance."


def _play(alpha: float, data: int) -> Scene | None:
    if (
        errors := compute("heavy-tail", (alpha, data), lambda _: match_errors(alpha, data))
    ) is None:
        return None
    left, right = st.columns(2)
    with left:
        show_figure(
            match_figure(errors.ordinary, "error of the mean", f"resamples of {N:,}", ORANGE),
            key="ordinary-errors",
            title=f"Ordinary: distance {errors.ordinary.distance:.2f}",
            caption="The line is the real error, on fresh data sets. The bars are the guess at it "
            "from one. A distance of 0 between them is a perfect match.",
        )
    with right:
        show_figure(
            match_figure(errors.studentized, "error ÷ standard error", f"subsamples of {M}", BLUE),
            key="studentized-errors",
            title=f"Studentized: distance {errors.studentized.distance:.2f}",
            caption=f"The bars are from {M} rows and the line is from {N:,}, yet no rate was used "
            "to scale them.",
        )
    return errors.scene


LESSON = Lesson(
    name="Heavy tails",
    title="Heavy tails: studentizing cancels the rate",
    idea="Losses and incomes have rare giants. Most data sets lack them, so their mean is too low, "
    "and the ordinary bootstrap cannot resample giants that it has not seen. A small subsample "
    "lacks the data's giants in the same way, but the rate is unknown. So divide each error by its "
    "own **standard error**, which shrinks at that same rate: this is **studentizing**.",
    controls=(
        Choice(
            "alpha",
            "Tail index α (smaller is heavier)",
            TAIL_INDICES,
            1.5,
            _ALPHA_HELP,
            "{:g}".format,
        ),
        NEW_DATA,
    ),
    play=_play,
    try_this="At α = 1.5, press **New data** a few times: the ordinary bars stay near 0, but the "
    "real error is mostly below it. The studentized bars lean as the truth does. At 1.2 the gap "
    "widens; at 3 both do well.",
    formulas=r"""
With a tail index $1 < \alpha < 2$, the mean's error shrinks like $n^{-\beta}$ with
${\beta = 1 - 1/\alpha}$, more slowly than $1/\sqrt n$. So does its standard error
${s_n = \operatorname{sd}(X)/\sqrt n}$, and $\beta$ cancels:

$$\frac{T^*_m - T_n}{s^*_m} \;\approx\; \frac{T_n - \theta}{s_n}$$

in distribution. With $a$ and $b$ the 2.5% and 97.5% points on the left, the interval runs from
${T_n - b\,s_n}$ to ${T_n - a\,s_n}$.

The analysis pages do this by themselves where a tail looks heavy.
""",
    question="Why does the studentized interval need no rate?",
    answers=(
        Answer(
            "The mean always has β = 0.5",
            "Only with a finite variance. At α = 1.5 its rate is 1/3: see the **Formulas**.",
        ),
        Answer(
            "It leaves the giants out",
            "Any row may be drawn. Leaving giants out would make the mean too low by even more.",
        ),
        Answer(
            "Error and standard error shrink alike",
            "Whatever the rate is, it stands above and below the fraction bar, and cancels.",
            is_right=True,
        ),
    ),
)
