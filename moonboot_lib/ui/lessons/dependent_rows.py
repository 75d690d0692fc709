"""The lesson on a series, whose subsamples must keep neighbours together."""

import streamlit as st

from moonboot_lib.plots.lessons.dependence import running_coverage_figure, series_figure
from moonboot_lib.simulation.lessons.dependence import LEVEL, MEMORIES, M, N, repeat_series
from moonboot_lib.simulation.lessons.repetition import MOST_DATA_SETS
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import Choice, draws
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.lessons.tally import simulate, tally

_MEMORY_HELP = "How much each row resembles the one before it. At 0, the rows are independent."
_OUTCOMES = {
    (True, True): "Both intervals hold",
    (True, False): "Only the interval by rows holds",
    (False, True): "Only the interval by runs holds",
    (False, False): "Neither interval holds",
}


def _play(draws: int, correlation: float) -> Scene | None:
    if (study := simulate(repeat_series, correlation, draws)) is None:
        return None
    outcome = _OUTCOMES[bool(study.by_rows.hits[-1]), bool(study.by_runs.hits[-1])]
    left, right = st.columns(2)
    with left:
        show_figure(
            series_figure(study),
            key="series",
            title=f"Series {draws:,}, subsampled in both ways",
            caption=f"Each subsample has {M} rows. {outcome} the true mean.",
        )
    with right:
        show_figure(
            running_coverage_figure(study),
            key="running-coverage",
            title="The coverage so far",
            caption=f"By rows {tally(study.by_rows)}, by runs {tally(study.by_runs)}. A method "
            f"that keeps its {LEVEL:.0%} mostly stays in the band.",
        )
    return study.scene


LESSON = Lesson(
    name="Dependent rows",
    title="When rows are not independent",
    idea="In a series, such as a river's height by month, neighbours are often alike. Then "
    f"n = {N} rows say less than {N} independent ones would. Subsamples of **single rows** tear "
    "the neighbours apart and hide that, so the interval comes out too short. Subsamples that are "
    "**runs** of neighbours keep it. Each simulated series here gets both intervals for its mean.",
    controls=(
        draws(1, 100, first=100, most=MOST_DATA_SETS, restarts=True),
        Choice(
            "correlation", "Correlation of neighbours", MEMORIES, 0.8, _MEMORY_HELP, "{:g}".format
        ),
    ),
    play=_play,
    try_this="At 0.8, press **Draw 100** a few times: by rows, only about half of the intervals "
    "hold the truth; by runs, more than 90% do. At 0 the rows are independent, and both come "
    "close to 95%.",
    formulas=r"""
Each row is $\rho$ times the one before it, plus fresh noise. The variance of the mean is then about

$$\frac{\sigma^2}{n} \cdot \frac{1 + \rho}{1 - \rho}.$$

Single rows see only $\sigma^2/n$. At $\rho = 0.8$ the second factor is 9, so their interval has a
third of the length that it needs.

Pupils in schools are alike in the same way: there, draw whole schools. The analysis pages ask how
the rows were collected.
""",
    question="Neighbours are alike, and you subsample single rows. What mends the interval?",
    answers=(
        Answer(
            "More subsamples",
            "They all tear the neighbours apart, so more of them only repeat the mistake.",
        ),
        Answer(
            "A longer series",
            "The interval and the real error then shrink alike, so it stays too short by the same "
            "factor. See the **Formulas**.",
        ),
        Answer(
            "Subsampling runs",
            "A run is a short series of its own, so its mean varies as that of a series does.",
            is_right=True,
        ),
    ),
)
