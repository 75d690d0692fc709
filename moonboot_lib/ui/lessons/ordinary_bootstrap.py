"""Lesson 2: the ordinary bootstrap's spike, and how a smaller m removes it."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.plots.lessons.distributions import spike_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.spike import N, maximum_errors
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import new_data_button
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute

_SIZES = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, N)


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        m = st.select_slider(
            "Resample size m",
            _SIZES,
            N,
            key="spike-m",
            persist_state="session",
            help=f"How many rows are drawn, with replacement. m = n = {N} is the ordinary "
            "bootstrap.",
        )
        setting = m, new_data_button("spike")
    if (errors := compute("spike", setting, lambda _: maximum_errors(*setting))) is None:
        return None
    show_figure(
        spike_figure(errors),
        key="spike",
        title=f"With m = {m:,}, {errors.share_at_zero:.0%} of the resamples see no error at all",
        caption="The line is how far the maximum really falls short of 1. The bars are the "
        "bootstrap's guess at that, and should match it.",
    )
    return errors.scene


LESSON = Lesson(
    name="Where it breaks",
    title="Where the ordinary bootstrap breaks",
    idea=f"The largest of n = {N:,} random numbers between 0 and 1 always falls a little short of "
    "the true end, 1. The **ordinary bootstrap** imitates that error by drawing n rows *with* "
    "replacement. But about 63% of its resamples contain the largest value itself, and so see no "
    "error at all. More data do not help. Drawing fewer rows does: the **m-out-of-n bootstrap**.",
    try_this="Press **New data** a few times: the bars jump about, but the spike stays. Now slide "
    "m down to 20: the spike melts to 2%, and the bars settle near the truth.",
    formulas=r"""
A resample of $m$ rows contains the largest value with probability

$$1 - \left(1 - \tfrac1n\right)^m.$$

At $m = n$ that tends to $1 - 1/e \approx 0.63$. It tends to 0 only if $m/n \to 0$.

The true scaled error is $n\,(T_n - 1)$, with

$$P\big(n\,(T_n - 1) \le t\big) = \left(1 + \tfrac tn\right)^n \approx e^t, \quad t \le 0.$$

The bars show $m\,(T^*_m - T_n)$.
""",
    play=_play,
)
