"""The lesson in which the right rate makes the distributions at all sizes one."""

from moonboot_lib.plots.lessons.distributions import overlay_figure
from moonboot_lib.simulation.lessons.overlay import SIZES, scale_sizes
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import Slider, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.work.running import compute

_BETAS = tuple(round(0.05 * count, 2) for count in range(26))
_ALIKE = 1.1  # as a ratio of widths; one step of the slider changes it by 1.15


def _play(beta: float, statistic: str) -> Scene | None:
    setting = statistic, beta
    if (overlay := compute("overlay", setting, lambda _: scale_sizes(*setting))) is None:
        return None
    show_figure(
        overlay_figure(overlay),
        key="overlay",
        title=f"With β = {beta:.2f}, the curve for m = {SIZES[-1]} is {overlay.width_ratio:.2f} "
        f"times as wide as that for m = {SIZES[0]}",
        caption=f"Each curve is the errors at one subsample size. {_verdict(overlay.width_ratio)}",
    )
    return overlay.scene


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
    play=_play,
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
    answers=(
        Answer(
            "Twice",
            "That holds for β = 1. Choose the mean and β = 0, and compare m = 20 with m = 80.",
        ),
        Answer(
            "Four times",
            "The scaling grows by $4^{0.5} = 2$. For this maximum, with β = 1, twice the rows do.",
            is_right=True,
        ),
        Answer(
            "Sixteen times",
            "Choose the mean and β = 0: from m = 20 to m = 320, the width falls to a quarter.",
        ),
    ),
    page="rate",
)
