"""The lessons, in their order. A lesson's key is its link, /learn?lesson=KEY: never change one."""

from moonboot_lib.ui.lessons import (
    choosing_m,
    confidence,
    dependent_rows,
    inconsistency,
    interval,
    ordinary_bootstrap,
    resampling,
    scaling,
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
    "inconsistency": inconsistency.LESSON,
}
