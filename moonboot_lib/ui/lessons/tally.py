"""What the lessons that count hits share."""

import math
from collections.abc import Callable, Hashable
from typing import TypeVar

from moonboot_lib._support.formatting import percent
from moonboot_lib.simulation.lessons.repetition import Intervals, usual_hits
from moonboot_lib.simulation.studies.tables import as_percent
from moonboot_lib.ui.work.running import compute

T = TypeVar("T")


def simulate(study: Callable[..., T], *setting: Hashable) -> T | None:
    """A link may ask for all data sets at once: that gets a bar, but no start button."""
    name = study.__name__
    return compute(name, setting, lambda run: study(*setting, run.progress), patience=math.inf)


def tally(intervals: Intervals) -> str:
    hits = intervals.hits
    return f"{hits.sum():,} of {len(hits):,} ({as_percent(hits.mean())})"


def by_chance(level: float, count: int) -> str:
    fewest, most = usual_hits(level, count)
    usual = f"{fewest:,} to {most:,}" if fewest < most else f"{most:,}"
    return f"A method that keeps its {percent(level)} mostly gets {usual} of {count:,}."
