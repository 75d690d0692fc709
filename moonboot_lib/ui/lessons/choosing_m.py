"""The lesson on the two ways in which a subsample size can be wrong."""

from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats
from moonboot_lib.diagnostics import choose_size
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.plots.marks import add_line, add_points, add_rule, log_axis
from moonboot_lib.plots.theme import BLUE, GREEN, ORANGE, PURPLE
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import PAPER_CASES
from moonboot_lib.statistics import CATALOGUE
from moonboot_lib.ui.lessons.controls import M_HELP, NEW_DATA, Slider, statistics
from moonboot_lib.ui.lessons.drawing import guess_figure, lesson_figure, stack_panels
from moonboot_lib.ui.lessons.lesson import Lesson, Picture, Scene, Shown, distance, scaled_errors

N = 400
_SIZES = (4, 6, 8, 12, 16, 24, 32, 48, 64, 100, 150, 200, 260, 320, 360, 390)
_RESAMPLES = 1000


def scene_of(statistic: str, m: int | None, data: int) -> Scene:
    """The paper's own route, without the correction that hides most of the collapse."""
    model, _, beta = PAPER_CASES[statistic]
    settings = Settings(
        statistic, m=m, tau=beta, interval="basic", correction=False, n_resamples=_RESAMPLES
    )
    return Scene(model, N, data, settings)


@lru_cache
def true_errors(statistic: str) -> Floats:
    """n^β (T_n − θ) on fresh data sets, as many as there are replicates."""
    model, _, beta = PAPER_CASES[statistic]
    columns = model.draw(_RESAMPLES * N, 0).T.reshape(-1, _RESAMPLES, N)
    estimates = CATALOGUE[statistic].function(*columns)
    return np.asarray(N**beta * (estimates - scene_of(statistic, None, 0).truth))


@lru_cache
def curves(statistic: str, data: int) -> tuple[dict[int, float], SizeChoice, SizeChoice]:
    """The distance to the truth at the slider's sizes and the rules' picks, and the rules' own."""
    problem, beta = scene_of(statistic, None, data).problem(), PAPER_CASES[statistic].beta
    goetze, politis = choose_size(problem, "goetze"), choose_size(problem, "politis")
    sizes, truth = sorted({*_SIZES, goetze.m, politis.m}), true_errors(statistic)
    return {m: distance(scaled_errors(problem, m, beta), truth) for m in sizes}, goetze, politis


def play(m: int, statistic: str, data: int) -> Shown:
    scene, (gaps, goetze, politis) = scene_of(statistic, m, data), curves(statistic, data)
    rules = Picture(
        "size-curves",
        _curves_figure(m, gaps, goetze, politis),
        "The truth, and what two rules see",
        _picks_in_words(gaps, goetze.m, politis.m),
        help="The **Kolmogorov distance** says how much two distributions differ, from 0 to 1. "
        "Götze's rule takes it between the sizes m and m/2. **Volatility**, for Politis's rule, is "
        "how much the interval's ends move between neighbouring sizes, up to n/2. Each ◆ is a "
        "curve's lowest point, each ○ is how far that pick is from the truth, and the upright line "
        "is your m. Only a simulation knows the dashed curve.",
    )
    errors = scaled_errors(scene.problem(), m, PAPER_CASES[statistic].beta), true_errors(statistic)
    edges = np.histogram_bin_edges(np.concatenate(errors), 15)
    bars = Picture(
        "trade-off",
        guess_figure("scaled error", edges, *errors, BLUE, f"subsamples of {m}", headroom=2),
        f"At m = {m}, the distance to the truth is {gaps[m]:.2f}",
        "The better the subsamples' errors (bars) match the true ones (line), the nearer the "
        "distance is to 0.",
    )
    # The bars follow the slider, so they come last: on a phone, that is just above it.
    return scene, [rules, bars]


def _curves_figure(
    m: int, gaps: dict[int, float], goetze: SizeChoice, politis: SizeChoice
) -> go.Figure:
    """The distances above the volatility, each curve with its lowest point marked."""
    figure = lesson_figure("subsample size m", "volatility")
    stack_panels(figure, "distance", lower_share=0.36)
    mark: dict[str, Any] = {"hover": "m = %{x}: %{y:.2f}", "cliponaxis": False}
    for sizes, values, name, colour, dash, axis in (
        (list(gaps), list(gaps.values()), "to the truth", GREEN, "dash", "y2"),
        (goetze.sizes, goetze.values, "Götze", ORANGE, "solid", "y2"),
        (politis.sizes, politis.values, "Politis", PURPLE, "solid", "y"),
    ):
        add_line(figure, sizes, values, colour, name, dash=dash, yaxis=axis, hoverinfo="all")
        at, least = sizes[np.argmin(values)], min(values)
        add_points(figure, [at], [least], colour, size=13, symbol="diamond", yaxis=axis, **mark)
    ring = {"symbol": "circle-open", "marker_line_width": 2.5, "yaxis": "y2", **mark}
    add_points(figure, [goetze.m], [gaps[goetze.m]], ORANGE, size=15, **ring)
    add_points(figure, [politis.m], [gaps[politis.m]], PURPLE, size=20, **ring)
    add_rule(figure, "x", m, "m", BLUE)
    return figure.update_xaxes(log_axis(min(gaps), max(gaps))).update_yaxes(rangemode="tozero")


def _picks_in_words(gaps: dict[int, float], by_goetze: int, by_politis: int) -> str:
    """Every distance that is quoted is the height of a mark on the dashed curve."""
    best = min(gaps, key=gaps.__getitem__)
    least = f"{gaps[best]:.2f}"

    def fate(m: int) -> str:
        if m == best:
            return "that very m"
        gap = f"{gaps[m]:.2f}"
        return f"m = {m}, " + ("just as close" if gap == least else f"{gap} from the truth")

    return (
        f"Closest to the truth is m = {best}, at {least}. A rule takes its own curve's lowest "
        f"point (◆), which lands at ○. Götze's picks {fate(by_goetze)}; Politis's picks "
        f"{fate(by_politis)}."
    )


LESSON = Lesson(
    name="Choosing m",
    title="Choosing m: not too small, not too large",
    idea=f"Drawn **without replacement**, subsamples of nearly all n = {N} rows are almost the "
    "same: too large an m **collapses** the errors to 0. On a few rows, some statistics behave "
    "differently than on many: for them, too small an m is **biased**. Real data do not show the "
    "truth, so rules look for an m at which little changes. They can land far from the best m.",
    controls=(
        Slider("m", "Subsample size m", _SIZES, 24, M_HELP),
        statistics("xi", "max"),
        NEW_DATA,
    ),
    play=play,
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
    answers={
        "Yes, steady means right": "Choose the maximum, and compare the lowest volatility with "
        "the dashed curve above it.",
        "No, they may all be wrong alike": "The rules compare subsamples with each other, never "
        "with the truth. Only a simulation can do that, as in the next lesson.",
        "Only if m is close to n": "Slide m to 390: the errors collapse, so the interval would "
        "be far too short.",
    },
    right_answer="No, they may all be wrong alike",
    page="subsample_size",
)
