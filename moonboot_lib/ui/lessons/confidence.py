"""Lesson 5: a confidence level is a promise about many repetitions."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.export.wording import percent
from moonboot_lib.plots.lessons.diagnostics import STACKED, stacked_intervals_figure
from moonboot_lib.simulation.lessons.repetition import MOST_DATA_SETS, Intervals, N, repeat_study
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NAMES, draw_buttons, pick_statistic
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.work.running import compute


def _play(controls: DeltaGenerator) -> Scene | None:
    with controls:
        buttons = st.container()
        statistic = pick_statistic("repetition", "max", "shorth", "xi", "mean")
        level = st.segmented_control(
            "Confidence level",
            (0.8, 0.9, 0.95, 0.99),
            default=0.95,
            required=True,
            format_func=percent,
            key="repetition-level",
            persist_state="session",
            help="The share of intervals that is promised to hold the truth.",
        )
    with buttons:
        count = draw_buttons(
            "repetition",
            (1, STACKED),
            first=STACKED,
            most=MOST_DATA_SETS,
            restart_on=(statistic, level),
        )
    setting = statistic, level, count
    if (study := compute("repetition", setting, lambda _: repeat_study(*setting))) is None:
        return None
    show_figure(
        stacked_intervals_figure(study, NAMES[statistic]),
        key="repetition",
        title=f"Holding the truth: ordinary {_tally(study.ordinary)}, m-out-of-n "
        f"{_tally(study.m_out_of_n)}",
        caption="Each line is the interval from one data set; both sides use the same data sets. "
        f"The latest {STACKED} are shown, and all are counted.",
    )
    return study.scene


def _tally(intervals: Intervals) -> str:
    hits = intervals.hits
    return f"{hits.sum():,} of {len(hits):,} ({hits.mean():.0%})"


LESSON = Lesson(
    name="What 95% means",
    title="What 95% means",
    idea="One interval either holds the truth or misses it. The 95% is a promise about the "
    "*method*: repeat the study again and again, and 95 of 100 intervals should hold it. In a "
    f"simulation we know the truth and can check. Here each data set has n = {N} fresh rows, and "
    "gets one interval from the ordinary bootstrap and one from the m-out-of-n bootstrap.",
    try_this="Press **Draw 100** a few times: for the maximum, the ordinary bootstrap stays below "
    "90%. For ξ it almost never hits. For the mean, both come close to their promise.",
    formulas=r"""
The **coverage** of a method is $P(L \le \theta \le U)$, over fresh data sets.

A count of $N$ intervals measures a coverage $p$ with the standard error

$$\sqrt{p\,(1 - p)/N},$$

which is 2.2 points for $p = 95\%$ and $N = 100$: 92 or 98 hits are no surprise.

The ordinary interval is the basic one, $[2T_n - q_{1-\alpha/2},\; 2T_n - q_{\alpha/2}]$, from the
quantiles $q$ of its replicates. The other is the default of the analysis pages.
""",
    play=_play,
)
