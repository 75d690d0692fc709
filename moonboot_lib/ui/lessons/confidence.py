"""The lesson on a confidence level as a promise about many repetitions."""

from moonboot_lib._support.formatting import percent
from moonboot_lib.plots.lessons.diagnostics import STACKED, stacked_intervals_figure
from moonboot_lib.simulation.lessons.repetition import MOST_DATA_SETS, N, repeat_study
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import NAMES, Choice, draws, statistics
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.lessons.tally import by_chance, simulate, tally

_LEVEL_HELP = "The share of intervals that is promised to hold the truth."


def _play(draws: int, statistic: str, level: float) -> Scene | None:
    if (study := simulate(repeat_study, statistic, level, draws)) is None:
        return None
    latest = f"; the latest {STACKED} are shown" * (draws > STACKED)
    show_figure(
        stacked_intervals_figure(study, NAMES[statistic]),
        key="repetition",
        title=f"Holding the truth: ordinary {tally(study.ordinary)}, m-out-of-n "
        f"{tally(study.m_out_of_n)}",
        caption=f"Each line is the interval from one data set{latest}. {by_chance(level, draws)}",
    )
    return study.scene


LESSON = Lesson(
    name="What 95% means",
    title="What 95% means",
    idea="One interval either holds the truth or misses it. A level such as 95% is a promise about "
    "the *method*: repeat the study again and again, and that share of the intervals should hold "
    "it. The share that really does is the **coverage**. A simulation can check it: here each data "
    f"set has n = {N} fresh rows, and gets an interval from the ordinary bootstrap (n rows **with "
    "replacement**) and one from the m-out-of-n bootstrap (m rows **without replacement**).",
    controls=(
        draws(1, STACKED, first=STACKED, most=MOST_DATA_SETS, restarts=True),
        statistics("max", "shorth", "xi", "mean"),
        Choice("level", "Confidence level", (0.8, 0.9, 0.95, 0.99), 0.95, _LEVEL_HELP, percent),
    ),
    play=_play,
    try_this="At 95%, press **Draw 100** a few times: for the maximum, the ordinary bootstrap "
    "stays below 90%. For the correlation ξ it almost never hits. For the mean, both come close "
    "to their promise.",
    formulas=r"""
The coverage of a method is the chance, over fresh data sets, that its interval holds the truth.

A count of $N$ intervals measures a coverage $p$ with the standard error

$$\sqrt{p\,(1 - p)/N},$$

which is 2.2 points for $p = 95\%$ and $N = 100$.

The ordinary interval is the basic one of the lesson on the interval, with $m = n$ and with
replacement. The other is the default of the analysis pages.
""",
    question="Of 100 intervals at the level 95%, 92 hold the truth. Has the method broken its "
    "promise?",
    answers=(
        Answer(
            "Yes, 92 is less than 95",
            "The count is itself a matter of chance. Under the picture stands what a sound method "
            "mostly gets.",
        ),
        Answer(
            "It is too early to say",
            "A sound method mostly gets 90 to 99 of 100. But 920 of 1,000 would be too few.",
            is_right=True,
        ),
        Answer(
            "No, that proves it sound",
            "A method that covers only 90% often gets 92 of 100 too. It takes more draws to tell.",
        ),
    ),
)
