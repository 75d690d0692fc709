"""Lesson 3: the right rate makes the distributions at all sizes one."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.plots.lessons.distributions import overlay_figure
from moonboot_lib.simulation.lessons.overlay import SIZES, scale_sizes
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import pick_statistic
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        beta = st.slider(
            "Exponent β",
            0.0,
            1.25,
            0.0,
            0.05,
            key="overlay-beta",
            persist_state="session",
            help="Each error is multiplied by τ = m^β. With β = 0 nothing is scaled.",
        )
        setting = pick_statistic("overlay", "mean", "max", "shorth"), round(beta, 2)
    if (overlay := compute("overlay", setting, lambda _: scale_sizes(*setting))) is None:
        return None
    show_figure(
        overlay_figure(overlay),
        key="overlay",
        title=f"With β = {beta:.2f}, the curve for m = {SIZES[-1]} is {overlay.width_ratio:.2f} "
        f"times as wide as that for m = {SIZES[0]}",
        caption="Each curve is the distribution of the errors at one subsample size. The right β "
        "makes them equally wide.",
    )
    return overlay.scene


LESSON = Lesson(
    name="Why τ",
    title="Why τ: errors shrink at a rate",
    idea="Small subsamples vary more than the whole data set does, so their errors are too large "
    "to use as they are. But errors shrink with the size in a regular way: multiply them by the "
    "**rate** $\\tau = m^\\beta$ with the right β, and all sizes give the same curve. That curve "
    "then also holds for all n rows, the one size that you cannot subsample.",
    try_this="Slide β until the three curves become one: for the mean, at 0.5. Does that β work "
    "for the maximum? It needs about 1, and the slow shorth about 0.35.",
    formulas=r"""
If $\tau_n\,(T_n - \theta)$ has a limiting distribution, then for $1 \ll m \ll n$

$$\tau_m\,(T^*_m - T_n) \;\approx\; \tau_n\,(T_n - \theta)$$

in distribution. With $\tau_n = n^\beta$, an error at size $m$ is carried to size $n$ by the
factor $(m/n)^\beta$.

Theory gives $\beta = 1/2$ for the mean, $1$ for the maximum of uniform data, and $1/3$ for the
shorth.
""",
    play=_play,
    page="rate",
)
