"""Lesson 6: no bootstrap rescues an inconsistent estimator, but the rate plot shows it up."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.plots.lessons.diagnostics import growth_figure, growth_rate_figure
from moonboot_lib.simulation.lessons.inconsistency import add_rows
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import new_data_button, pick_statistic
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute

_ESTIMATORS = {"first_value": "First value", "sum_minus_squares": "Σx − Σ(x − x̄)²", "mean": "Mean"}
_ROWS = (100, 300, 1000, 3000, 10_000)


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        statistic = pick_statistic("growth", *_ESTIMATORS, labels=_ESTIMATORS)
        n = st.select_slider(
            "Rows n",
            _ROWS,
            300,
            key="growth-n",
            persist_state="session",
            help="The size of each data set.",
        )
        setting = statistic, n, new_data_button("growth")
    if (growth := compute("growth", setting, lambda _: add_rows(*setting))) is None:
        return None
    left, right = st.columns(2)
    with left:
        show_figure(
            growth_figure(growth),
            key="growth",
            title="Do more rows help?",
            caption="Each line is one data set, as its rows come in.",
        )
    with right:
        show_figure(
            growth_rate_figure(growth),
            key="rate",
            title=f"The rate plot: β = {growth.fit.beta:.2f}".replace("-", "−"),
            caption="From this data set alone. The line must fall.",
        )
    return growth.scene


LESSON = Lesson(
    name="When nothing helps",
    title="When nothing helps",
    idea="An estimator is **consistent** if more data bring it ever closer to the truth. Taking "
    "the first value as an estimate of the mean is right on average, but it never improves, and "
    "no bootstrap can build a valid interval on it. The **rate plot** gives it away without "
    "knowing the truth: the subsamples' spread should fall as they grow, and here it does not.",
    try_this="Raise n to 10000: the first value stays where it was, and its rate plot is flat. "
    "The second estimator even gets worse (β near −0.5). Compare the mean: a funnel, and β near "
    "0.5.",
    formulas=r"""
If errors shrink like $m^{-\beta}$, then

$$\log \operatorname{spread}(T^*_m) \approx c - \beta \log m,$$

a line with the slope $-\beta$ on logarithmic axes. The m-out-of-n bootstrap needs $\beta > 0$.

| estimator | variance | β |
|---|---|---|
| mean | $\sigma^2/n$ | 1/2 |
| first value | $\sigma^2$ | 0 |
| $\sum x - \sum (x - \bar x)^2$, for a Poisson mean | grows like $n$ | −1/2 |
""",
    play=_play,
    page="rate",
)
