"""The lessons, in their order. A lesson's key is its link, /learn?lesson=KEY: never change one."""

from moonboot_lib.ui.lessons import (
    choosing_m,
    confidence,
    dependent_rows,
    heavy_tails,
    inconsistency,
    interval,
    ordinary_bootstrap,
    resampling,
    scaling,
    winners_curse,
)
from moonboot_lib.ui.lessons.lesson import Lesson

LESSONS: dict[str, Lesson] = {
    "resampling": resampling.LESSON,
    "ordinary-bootstrap": ordinary_bootstrap.LESSON,
    "rate": scaling.LESSON,
    "interval": interval.LESSON,
    "choosing-m": choosing_m.LESSON,
    "confidence": confidence.LESSON,
    "dependent-rows": dependent_rows.LESSON,
    "heavy-tails": heavy_tails.LESSON,
    "winners-curse": winners_curse.LESSON,
    "inconsistency": inconsistency.LESSON,
}
