"""The lesson on estimators that no bootstrap rescues, and the plot that shows them up."""

from statistics import geometric_mean

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.diagnostics import rate_fit
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.plots.marks import add_line, log_axis
from moonboot_lib.plots.rate_figures import rate_chart
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, faded
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import PAPER_CASES
from moonboot_lib.statistics import CATALOGUE
from moonboot_lib.ui.lessons.controls import NEW_DATA, Slider, statistics
from moonboot_lib.ui.lessons.drawing import enlarged, lesson_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown

_ESTIMATORS = {"first_value": "First value", "sum_minus_squares": "Σx − Σ(x − x̄)²", "mean": "Mean"}
_ROWS = (100, 300, 1000, 3000, 10_000)
_DATA_SETS = 12
_FLAT = 0.25  # halfway between the true rates of these estimators


def play(statistic: str, n: int, data: int) -> Shown:
    settings = Settings(statistic, tau="estimate", rate_method="variance")
    scene = Scene(PAPER_CASES[statistic].model, n, data, settings)
    fit = rate_fit(scene.problem())
    growth = Picture(
        "growth",
        _growth_figure(statistic, scene),
        "Do more rows help?",
        "Each line is one data set's estimate of the mean, as its rows come in.",
    )
    rate = Picture(
        "rate",
        _rate_figure(fit),
        f"The rate plot: β = {two_decimals(fit.beta)}",
        f"From this data set alone. {_verdict(fit.beta)}",
    )
    return scene, [growth, rate]


def _growth_figure(statistic: str, scene: Scene) -> go.Figure:
    """The estimate against the number of rows that it has seen, on the scene's data and others."""
    seeds: list[int | list[int]] = [scene.data_seed]
    seeds += [[scene.data_seed, number] for number in range(1, _DATA_SETS)]
    data = np.array([scene.model.draw(scene.n, np.random.default_rng(seed)) for seed in seeds])
    rows = np.unique(np.geomspace(5, scene.n, 40).round().astype(np.int64))
    own, *others = np.column_stack([CATALOGUE[statistic].function(data[:, :n]) for n in rows])
    figure = lesson_figure("rows used", "estimate")
    for place, estimates in enumerate(others):
        name = "" if place else "others"
        add_line(figure, rows, estimates, faded(GREY, 0.55), name, width=1.5, hoverinfo="x+y")
    add_line(figure, rows, own, BLUE, "this data set", width=3, hoverinfo="all")
    add_line(figure, rows[[0, -1]], [scene.truth] * 2, GREEN, "truth", width=3, dash="dash")
    return figure.update_xaxes(log_axis(rows[0], rows[-1]))


def _rate_figure(fit: RateFit) -> go.Figure:
    """On an axis with room for β = ±0.6, so that a flat line looks flat."""
    middle, room = geometric_mean(fit.spreads), (max(fit.sizes) / min(fit.sizes)) ** 0.3
    low, high = min(middle / room, *fit.spreads) / 1.05, max(middle * room, *fit.spreads) * 1.05
    figure = enlarged(rate_chart([fit]).figure).update_layout(showlegend=False)
    return figure.update_yaxes(log_axis(low, high), range=np.log10([low, high]).tolist())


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
    play=play,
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
    answers={
        "Collect more rows": "Choose the first value and raise n: nothing improves.",
        "Use another estimator": "A flat line says that this one does not gain from more rows. "
        "No setting mends that.",
        "Choose another m": "A flat line means that the spread is the same at every m.",
    },
    right_answer="Use another estimator",
    page="rate",
)
