"""The lesson on the two ways in which a subsample size can be wrong."""

import streamlit as st

from moonboot_lib.plots.lessons.diagnostics import size_curves_figure
from moonboot_lib.plots.lessons.distributions import trade_off_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.trade_off import SIZES, N, TradeOff, try_size
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import M_HELP, NEW_DATA, Slider, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute


def _play(m: int, statistic: str, data: int) -> Scene | None:
    setting = statistic, m, data
    if (trial := compute("trade-off", setting, lambda _: try_size(*setting))) is None:
        return None
    # The bars follow the slider, so they come last: on a phone, that is just above it.
    curves, bars = st.columns(2)
    with bars:
        show_figure(
            trade_off_figure(trial),
            key="trade-off",
            title=f"At m = {m}, the distance to the truth is {trial.gaps[m]:.2f}",
            caption="The better the subsamples' errors (bars) match the true ones (line), the "
            "nearer the distance is to 0.",
        )
    with curves:
        show_figure(
            size_curves_figure(trial),
            key="size-curves",
            title="The truth, and what two rules see",
            caption=picks_in_words(trial),
            help="The **Kolmogorov distance** says how much two distributions differ, from 0 to "
            "1. Götze's rule takes it between the sizes m and m/2. **Volatility**, for Politis's "
            "rule, is how much the interval's ends move between neighbouring sizes, up to n/2. "
            "Each ◆ is a curve's lowest point, each ○ is how far that pick is from the truth, and "
            "the upright line is your m. Only a simulation knows the dashed curve.",
        )
    return trial.scene


def picks_in_words(trial: TradeOff) -> str:
    """Every distance that is quoted is the height of a mark on the dashed curve."""
    best = f"{trial.gaps[trial.best]:.2f}"

    def fate(m: int) -> str:
        if m == trial.best:
            return "that very m"
        gap = f"{trial.gaps[m]:.2f}"
        return f"m = {m}, " + ("just as close" if gap == best else f"{gap} from the truth")

    return (
        f"Closest to the truth is m = {trial.best}, at {best}. A rule takes its own curve's lowest "
        f"point (◆), which lands at ○. Götze's picks {fate(trial.distance.m)}; Politis's picks "
        f"{fate(trial.volatility.m)}."
    )


LESSON = Lesson(
    name="Choosing m",
    title="Choosing m: not too small, not too large",
    idea=f"Drawn **without replacement**, subsamples of nearly all n = {N} rows are almost the "
    "same: too large an m **collapses** the errors to 0. On a few rows, some statistics behave "
    "differently than on many: for them, too small an m is **biased**. Real data do not show the "
    "truth, so rules look for an m at which little changes. They can land far from the best m.",
    controls=(
        Slider("m", "Subsample size m", SIZES, 24, M_HELP),
        statistics("xi", "max"),
        NEW_DATA,
    ),
    play=_play,
    try_this="For ξ, a correlation, slide m to 4: the bars lie left of the truth. At 390 they "
    "collapse. The maximum suffers far less at 4, and far more at 200. Press **New data**: the "
    "picks jump about.",
    formulas=r"""
Let $F_m$ be the distribution function of ${\tau_m\,(T^*_m - T_n)}$. Götze's rule minimises the
Kolmogorov distance

$$d(m) = \max_t \left|F_m(t) - F_{m/2}(t)\right|.$$

Politis's rule takes the interval's smoothed ends $L$ and $U$ at seven neighbouring sizes, and
minimises the volatility

$$v(m) = \operatorname{sd}(L) + \operatorname{sd}(U).$$

For a mean, the collapse is the factor $\sqrt{1 - m/n}$ of the first lesson. The analysis pages
correct for it by default; this lesson does not.
""",
    question="The interval hardly changes between neighbouring sizes. Does that prove that m is "
    "good?",
    answers=(
        Answer(
            "Yes, steady means right",
            "Choose the maximum, and compare the lowest volatility with the dashed curve above it.",
        ),
        Answer(
            "No, they may all be wrong alike",
            "The rules compare subsamples with each other, never with the truth. Only a simulation "
            "can do that, as in the next lesson.",
            is_right=True,
        ),
        Answer(
            "Only if m is close to n",
            "Slide m to 390: the errors collapse, so the interval would be far too short.",
        ),
    ),
    page="subsample_size",
)
