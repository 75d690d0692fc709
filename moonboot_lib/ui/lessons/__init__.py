"""The lessons, in their order. A lesson's key is its link, /learn?lesson=KEY: never change one."""

from moonboot_lib.ui.lessons import (
    choosing_m,
    confidence,
    inconsistency,
    ordinary_bootstrap,
    resampling,
    scaling,
)
from moonboot_lib.ui.lessons.lesson import Lesson, show_lesson

LESSONS: dict[str, Lesson] = {
    "resampling": resampling.LESSON,
    "ordinary-bootstrap": ordinary_bootstrap.LESSON,
    "rate": scaling.LESSON,
    "choosing-m": choosing_m.LESSON,
    "confidence": confidence.LESSON,
    "inconsistency": inconsistency.LESSON,
}

__all__ = ["LESSONS", "Lesson", "show_lesson"]
