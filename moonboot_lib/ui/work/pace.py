"""Telling from its first progress reports how long a step will take."""

import math

_SECONDS_TO_JUDGE = 0.3


class Pace:
    """Projects the time left in the current step.

    The clock starts at a step's first finished part, which may have waited for the compiler.
    """

    def __init__(self) -> None:
        self._step: str | None = None
        self._time = self._share = 0.0

    def seconds_left(self, step: str, share: float, now: float) -> float | None:
        """None until enough of the step has been seen."""
        if step != self._step or self._share == 0 or share < self._share:
            self._step, self._time, self._share = step, now, share
        if now - self._time < _SECONDS_TO_JUDGE or share == self._share:
            return None
        return (1 - share) * (now - self._time) / (share - self._share)


def duration(seconds: float) -> str:
    """A projection, no more exact than it deserves.

    >>> duration(3.2), duration(43), duration(200), duration(9000)
    ('4 s', '45 s', '3 min', '2.5 h')
    """
    if seconds < 90:
        step = 1 if seconds < 15 else 5
        return f"{step * math.ceil(seconds / step)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def projection(seconds: float, *, is_whole: bool) -> str:
    """In Markdown. Where only a part of the job was timed, it is a lower bound."""
    return f"about **{duration(seconds)}**" if is_whole else f"**{duration(seconds)} or more**"
