"""The lesson on the luck in a group that comes first."""

from moonboot_lib.plots.lessons.diagnostics import contest_figure
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.lessons.winner import LEADS, MOST_CONTESTS, ROWS, repeat_contest
from moonboot_lib.simulation.models.design_families import GROUPS
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.lessons.controls import Choice, draws
from moonboot_lib.ui.lessons.lesson import Answer, Lesson
from moonboot_lib.ui.lessons.tally import simulate, tally

_LEAD_HELP = "In standard deviations of a row. The true mean of all other groups is 0."


def _play(draws: int, lead: float) -> Scene | None:
    if (contest := simulate(repeat_contest, lead, draws)) is None:
        return None
    winner, rivals = next(iter(contest.ranked)), len(contest.best.candidates) - 1
    verdict = (
        f"{rivals} other{'s' * (rivals > 1)} could be the best as well"
        if rivals
        else "no other could be the best"
    )
    show_figure(
        contest_figure(contest),
        key="contest",
        title=f"Holding the best true mean: the winner's own interval {tally(contest.own)}, the "
        f"one for the best {tally(contest.allowing)}",
        caption=f"The 95% intervals of data set {draws:,}, in the order of their estimates. Group "
        f"{winner} came first, and {verdict}.",
    )
    return contest.scene


LESSON = Lesson(
    name="The winner",
    title="The winner's curse",
    idea=f"Each of {GROUPS} groups, say schools, has {ROWS} rows and a sound 95% interval for its "
    "mean. Now pick the group with the highest estimate. It is likely to have been lucky, so its "
    "own interval lies too high far more often than it promises: the **winner's curse**. An "
    "interval **for the best** true mean must allow for all the groups that might have won.",
    controls=(
        draws(1, 50, first=50, most=MOST_CONTESTS, restarts=True),
        Choice("lead", "True lead of group 1", LEADS, 0.0, _LEAD_HELP, "{:g}".format),
    ),
    play=_play,
    try_this="With no lead, press **Draw 1** a few times: the winner keeps changing. **Draw 50**: "
    "its own interval holds about 60% of the time. With a lead of 1, group 1 wins on merit, and "
    "the curse is gone.",
    formulas=r"""
One sound interval lies wholly above the truth with the chance 2.5%. Of $K$ equal groups, none does
with the chance ${0.975^K}$, which is 60% for ${K = 20}$. If any does, it is likely the winner's.

The interval for the best takes each group's lower bound at the level ${0.975^{1/K}}$, so that all
hold together, and starts at the highest of them. It ends at the highest of the usual upper ends.

A group could be the best unless another beats it clearly. In Python, a table of groups has
`best()` for both.
""",
    question="Of twenty equally good schools, one comes first. What do you expect of it next year?",
    answers=(
        Answer(
            "First again",
            "With no lead, press **Draw 1** a few times, and watch which group comes first.",
        ),
        Answer(
            "About average",
            "Its lead was all luck, and luck does not carry over. This is regression to the mean.",
            is_right=True,
        ),
        Answer(
            "Below average",
            "Luck is not paid back: next year's rows are fresh, and centre on the same true mean.",
        ),
    ),
)
