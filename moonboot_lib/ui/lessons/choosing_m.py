"""Lesson 4: too small an m is biased, and too large an m collapses."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.plots.lessons.diagnostics import size_curves_figure
from moonboot_lib.plots.lessons.distributions import trade_off_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.trade_off import SIZES, N, try_size
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import M_HELP, new_data_button, pick_statistic
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        m = st.select_slider(
            "Subsample size m", SIZES, 24, key="trade-off-m", persist_state="session", help=M_HELP
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            setting = pick_statistic("trade-off", "xi", "max"), m, new_data_button("trade-off")
    if (trial := compute("trade-off", setting, lambda _: try_size(*setting))) is None:
        return None
    # The bars follow the slider, so they come last: on a phone, that is just above it.
    curves, bars = st.columns(2)
    with bars:
        show_figure(
            trade_off_figure(trial),
            key="trade-off",
            title=f"Distance to the truth: {trial.gaps[m]:.2f}",
            caption="The subsamples' errors (bars) should match the true ones (line).",
        )
    with curves:
        show_figure(
            size_curves_figure(trial),
            key="size-curves",
            title="What two rules see",
            caption="Each rule picks its lowest point (◆). The upright line is your m.",
            help="The **Kolmogorov distance** says how much two distributions differ, from 0 to "
            "1. Götze's rule takes it between the sizes m and m/2. **Volatility**, Politis's "
            "rule, is how much the interval's ends move between neighbouring sizes. Only a "
            "simulation knows the dashed distance to the truth.",
        )
    return trial.scene


LESSON = Lesson(
    name="Choosing m",
    title="Choosing m: not too small, not too large",
    idea=f"On a few rows, a statistic behaves differently than on all n = {N}: too small an m is "
    "**biased**. On nearly all rows, every subsample is almost the same: too large an m "
    "**collapses** the errors to 0. With real data you cannot see the truth, so rules look for an "
    "m at which little changes: in the distribution (**Kolmogorov distance**) or in the interval "
    "(**volatility**).",
    try_this="For ξ, a correlation, slide m to 4: the bars lie left of the truth. At 390 they "
    "collapse. The distance rises at both ends; the volatility does not, and stops at n/2. "
    "Press **New data**: both picks jump about.",
    formulas=r"""
Let $F_m$ be the distribution function of $\tau_m\,(T^*_m - T_n)$. Götze's rule minimises

$$d(m) = \max_t \left|F_m(t) - F_{m/2}(t)\right|.$$

Politis's rule takes the interval's smoothed ends $L$ and $U$ at seven neighbouring sizes, and
minimises

$$v(m) = \operatorname{sd}(L) + \operatorname{sd}(U).$$

The collapse is the factor $\sqrt{1 - m/n}$ of the first lesson. The analysis pages correct for it
by default; this lesson does not.
""",
    play=_play,
    page="subsample_size",
)
