"""Lesson 1: draw subsamples, and watch their distribution build up."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.plots.lessons.distributions import subsamples_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.subsamples import MOST_DRAWS, N, draw_subsamples
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import M_HELP, draw_buttons, pick_statistic
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        count = draw_buttons("resampling", (1, 10, 1000), first=1, most=MOST_DRAWS)
        m = st.slider(
            "Subsample size m", 2, N, 8, key="resampling-m", persist_state="session", help=M_HELP
        )
        statistic = pick_statistic("resampling", "mean", "median", "max")
    setting = statistic, m, count
    if (drawn := compute("resampling", setting, lambda _: draw_subsamples(*setting))) is None:
        return None
    show_figure(
        subsamples_figure(drawn),
        key="resampling",
        title=f"Subsample {count:,} has the {drawn.label} {drawn.values[-1]:.1f} cm",
        caption="Above, each dot is one simulated person. Below, each subsample adds one count at "
        f"its {drawn.label}.",
    )
    return drawn.scene


LESSON = Lesson(
    name="Resampling",
    title="One data set can stand in for many",
    idea="How far off might an estimate be? You could repeat the study many times and see how the "
    f"estimate varies, but you have just one data set: here, the heights of n = {N} people. So "
    "pick m of them at random, a **subsample**, and compute the statistic again. Do that many "
    "times, and the values show how the statistic varies from sample to sample.",
    try_this="Press **Draw 1** a few times and watch who is picked. Then **Draw 1000**, and slide "
    f"m up: the pile narrows. At m = {N} it is a single bar. Why?",
    formulas=r"""
The estimate from all rows is $T_n = T(X_1, \dots, X_n)$.

A **replicate** is the same statistic on $m$ rows drawn without replacement:

$$T^*_m = T(X_{i_1}, \dots, X_{i_m})$$

For the mean, with $s$ the standard deviation of the data,

$$\operatorname{sd}(T^*_m) = \frac{s}{\sqrt m}\sqrt{1 - \frac mn},$$

which is 0 at $m = n$: every subsample is then the whole data set.
""",
    play=_play,
)
