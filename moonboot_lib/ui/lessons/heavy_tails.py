"""The lesson on why a heavy tail defeats the ordinary bootstrap, and studentizing does not."""

from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.methods.intervals.studentized import studentized_errors
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS
from moonboot_lib.ui.lessons.controls import NEW_DATA, Choice
from moonboot_lib.ui.lessons.drawing import guess_figure
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown, distance

N, M = 10_000, 100
TAIL_INDICES = (1.2, 1.5, 3.0)
_SETTINGS = Settings("mean", m=M, interval="studentized")
_ALPHA_HELP = "Of the Pareto distribution. Below 2, the values have a mean but no finite variance."


def _scene(alpha: float, data: int) -> Scene:
    return Scene(MODELS["pareto"].with_parameters(alpha=alpha), N, data, _SETTINGS)


def guessed_errors(alpha: float, data: int) -> tuple[Floats, Floats]:
    """From one data set: the ordinary bootstrap's errors, and the subsamples' studentized ones."""
    problem = _scene(alpha, data).problem()
    result = solve(problem)
    errors = ordinary_bootstrap(problem).replicates - result.estimate
    return errors, studentized_errors(result.boot, result.scaling)


@lru_cache
def real_errors(alpha: float) -> tuple[Floats, Floats]:
    """T − θ on fresh data sets, and the same over each one's standard error."""
    scene, rng = _scene(alpha, 0), np.random.default_rng(0)
    fresh = (scene.model.draw(N, rng) for _ in range(_SETTINGS.n_resamples))
    means, sds = np.array([(data.mean(), data.std(ddof=1)) for data in fresh]).T
    return means - scene.truth, (means - scene.truth) / (sds / np.sqrt(N))


def play(alpha: float, data: int) -> Shown:
    errors, ratios = zip(guessed_errors(alpha, data), real_errors(alpha), strict=True)
    ordinary = Picture(
        "ordinary-errors",
        _figure("error of the mean", *errors, ORANGE, f"resamples of {N:,}"),
        f"Ordinary: distance {distance(*errors):.2f}",
        "The line is the real error, on fresh data sets. The bars are the guess at it from one. A "
        "distance of 0 between them is a perfect match.",
    )
    studentized = Picture(
        "studentized-errors",
        _figure("error ÷ standard error", *ratios, BLUE, f"subsamples of {M}"),
        f"Studentized: distance {distance(*ratios):.2f}",
        f"The bars are from {M} rows and the line is from {N:,}, yet no rate was used to scale "
        "them.",
    )
    return _scene(alpha, data), [ordinary, studentized]


def _figure(x_title: str, guessed: Floats, real: Floats, colour: str, name: str) -> go.Figure:
    """On an axis that the real errors set, so that new data move only the bars."""
    low, high = np.quantile(real, [0.03, 0.93])
    edges = np.linspace(low - (high - low) / 4, high + (high - low) / 4, 21)
    figure = guess_figure(x_title, edges, guessed, real, colour, name, headroom=1.5)
    return figure.update_xaxes(zeroline=True, zerolinecolor=GREY)


LESSON = Lesson(
    name="Heavy tails",
    title="Heavy tails: studentizing cancels the rate",
    idea="Losses and incomes have rare giants. Most data sets lack them, so their mean is too low, "
    "and the ordinary bootstrap cannot resample giants that it has not seen. A small subsample "
    "lacks the data's giants in the same way, but the rate is unknown. So divide each error by its "
    "own **standard error**, which shrinks at that same rate: this is **studentizing**.",
    controls=(
        Choice("alpha", "Tail index α (smaller is heavier)", TAIL_INDICES, 1.5, _ALPHA_HELP),
        NEW_DATA,
    ),
    play=play,
    try_this="At α = 1.5, press **New data** a few times: the ordinary bars stay near 0, but the "
    "real error is mostly below it. The studentized bars lean as the truth does. At 1.2 the gap "
    "widens; at 3 both do well.",
    formulas=r"""
With a tail index $1 < \alpha < 2$, the mean's error shrinks like $n^{-\beta}$ with
${\beta = 1 - 1/\alpha}$, more slowly than $1/\sqrt n$. So does its standard error
${s_n = \operatorname{sd}(X)/\sqrt n}$, and $\beta$ cancels:

$$\frac{T^*_m - T_n}{s^*_m} \;\approx\; \frac{T_n - \theta}{s_n}$$

in distribution. With $a$ and $b$ the 2.5% and 97.5% points of the left-hand side, the interval runs
from ${T_n - b\,s_n}$ to ${T_n - a\,s_n}$.

The analysis pages do this by themselves where a tail looks heavy.
""",
    question="Why does the studentized interval need no rate?",
    answers={
        "The mean always has β = 0.5": "Only with a finite variance. At α = 1.5 its rate is 1/3: "
        "see the **Formulas**.",
        "It leaves the giants out": "Any row may be drawn. Leaving giants out would make the "
        "mean too low by even more.",
        "Error and standard error shrink alike": "Whatever the rate is, it stands above and "
        "below the fraction bar, and cancels.",
    },
    right_answer="Error and standard error shrink alike",
)
