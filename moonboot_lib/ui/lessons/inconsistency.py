"""The lesson on estimators that no bootstrap rescues, and the plot that shows them up."""

import streamlit as st

from moonboot_lib.plots.lessons.diagnostics import growth_figure, growth_rate_figure
from moonboot_lib.simulation.lessons.inconsistency import add_rows
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NEW_DATA, Slider, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute

_ESTIMATORS = {"first_value": "First value", "sum_minus_squares": "Σx − Σ(x − x̄)²", "mean": "Mean"}
_ROWS = (100, 300, 1000, 3000, 10_000)
_FLAT = 0.25  # halfway between the true rates of these estimators


def _play(statistic: str, n: int, data: int) -> Scene | None:
    setting = statistic, n, data
    if (growth := compute("growth", setting, lambda _: add_rows(*setting))) is None:
        return None
    left, right = st.columns(2)
    with left:
        show_figure(
            growth_figure(growth),
            key="growth",
            title="Do more rows help?",
            caption="Each line is one data set's estimate of the mean, as its rows come in.",
        )
    with right:
        show_figure(
            growth_rate_figure(growth),
            key="rate",
            title=f"The rate plot: β = {growth.fit.beta:z.2f}".replace("-", "−"),
            caption=f"From this data set alone. {_verdict(growth.fit.beta)}",
        )
    return growth.scene


def _verdict(beta: float) -> str:
    if beta > _FLAT:
        return "The line falls: more rows help."
    if beta < -_FLAT:
        return "The line rises: more rows do harm."
    return "The line is nearly flat: more rows do not help."


LESSON = Lesson(
    name="No remedy",
    title="When nothing helps",
    idea="An estimator is **consistent** if more data bring it ever closer to the truth. Taking "
    "the first value as an estimate of the mean is right on average, but it never improves, and "
    "the m-out-of-n bootstrap cannot build a valid interval on it. The **rate plot** tells without "
    "knowing the truth: for a consistent estimator, the replicates' spread falls as m grows.",
    controls=(
        statistics(*_ESTIMATORS, labels=_ESTIMATORS),
        Slider("n", "Rows n", _ROWS, 300, "The size of each data set."),
        NEW_DATA,
    ),
    play=_play,
    try_this="Raise n to 10,000: the first value stays where it was, and its rate plot is flat. "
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
| the second, on Poisson counts | grows like $n$ | −1/2 |
""",
    question="The rate plot of your own statistic is flat, at every size. What should you do?",
    answers=(
        Answer("Collect more rows", "Choose the first value and raise n: nothing improves."),
        Answer(
            "Use another estimator",
            "A flat line says that this one does not gain from more rows. No setting mends that.",
            is_right=True,
        ),
        Answer("Choose another m", "A flat line means that the spread is the same at every m."),
    ),
    page="rate",
)
