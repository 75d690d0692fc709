"""The lesson in which the right rate makes the distributions at all sizes one."""

from typing import Any

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.plots.marks import add_line
from moonboot_lib.plots.theme import BLUE, ORANGE, PURPLE, faded
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import PAPER_CASES
from moonboot_lib.ui.lessons.controls import Slider, statistics
from moonboot_lib.ui.lessons.drawing import centres, lesson_figure, shares_in
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown, scaled_errors

N = 100_000  # so far above the sizes that drawing without replacement makes no difference
SIZES = (20, 80, 320)
_STYLES = ((BLUE, "solid"), (ORANGE, "dash"), (PURPLE, "dot"))
_BETAS = tuple(round(0.05 * count, 2) for count in range(26))
_ALIKE = 1.1  # as a ratio of widths; one step of the slider changes it by 1.15


def errors_at_the_sizes(statistic: str, beta: float) -> list[Floats]:
    settings = Settings(statistic, n_resamples=10_000)
    problem = Scene(PAPER_CASES[statistic].model, N, 1, settings).problem()
    return [scaled_errors(problem, m, beta) for m in SIZES]


def play(beta: float, statistic: str) -> Shown:
    at_each_size, figure = errors_at_the_sizes(statistic, beta), lesson_figure("", "density")
    for m, errors, (colour, dash) in zip(SIZES, at_each_size, _STYLES, strict=True):
        low, high = np.quantile(errors, [0.002, 0.998])
        edges = np.linspace(low, high, 26)
        density = shares_in(edges, errors) / np.diff(edges)
        area: dict[str, Any] = {
            "fill": "tozeroy",
            "fillcolor": faded(colour, 0.12),
            "hoverinfo": "all",
        }
        add_line(figure, centres(edges), density, colour, f"m = {m}", width=3, dash=dash, **area)
    ratio = at_each_size[-1].std() / at_each_size[0].std()
    picture = Picture(
        "overlay",
        figure.update_xaxes(title_text="m<sup>β</sup> × (replicate − estimate)"),
        f"With β = {beta:.2f}, the curve for m = {SIZES[-1]} is {ratio:.2f} times as wide as that "
        f"for m = {SIZES[0]}",
        f"Each curve is the errors at one subsample size. {_verdict(ratio)}",
    )
    settings = Settings(statistic, tau=beta or None)  # β = 0 is no rate, and gives no interval
    return Scene(PAPER_CASES[statistic].model, N, 1, settings), [picture]


def _verdict(width_ratio: float) -> str:
    if width_ratio < 1 / _ALIKE:
        return "The larger sizes are narrower, so this β is too small."
    if width_ratio > _ALIKE:
        return "The larger sizes are wider, so this β is too large."
    return "They are about equally wide: this β is close to the rate."


LESSON = Lesson(
    name="The rate",
    title="Errors shrink at a rate",
    idea="From here on we draw **without replacement** again, as the analysis pages do; for a "
    "small m it hardly matters. Small subsamples vary more than the whole data set does. But "
    "errors shrink with the size m in a regular way, and the **rate β** says how fast. Multiply "
    "them by the **scaling** $\\tau = m^\\beta$ with the right β, and all sizes give nearly the "
    "same curve, which then holds for all n rows too.",
    controls=(
        Slider("beta", "Rate β", _BETAS, 0.0, "Errors are multiplied by m^β; 0 leaves them alone."),
        statistics("mean", "max", "shorth"),
    ),
    play=play,
    try_this="Slide β until the three curves become one: for the mean, at 0.5. Does that β work "
    "for the maximum? It needs about 1. The shorth, the mean of the densest half of the data, is "
    "slow: about 0.35.",
    formulas=r"""
Let $\theta$ be the truth. If ${\tau_n\,(T_n - \theta)}$ has a limiting distribution, then for
${1 \ll m \ll n}$

$$\tau_m\,(T^*_m - T_n) \;\approx\; \tau_n\,(T_n - \theta)$$

in distribution. With $\tau_n = n^\beta$, an error at size $m$ is carried to size $n$ by the
factor $(m/n)^\beta$.

Theory gives $\beta = 1/2$ for the mean, $1$ for the maximum of uniform data, and $1/3$ for the
shorth.
""",
    question="The mean has the rate β = 0.5. How many times as many rows does it take to halve its "
    "error?",
    answers={
        "Twice": "That holds for β = 1. Choose the mean and β = 0, and compare m = 20 with m = 80.",
        "Four times": "The scaling grows by $4^{0.5} = 2$. For this maximum, with β = 1, twice "
        "the rows do.",
        "Sixteen times": "Choose the mean and β = 0: from m = 20 to m = 320, the width falls to "
        "a quarter.",
    },
    right_answer="Four times",
    page="rate",
)
