"""The host's cap on the work of one request."""

import math
import os
import time

from moonboot_lib.errors import InputError
from moonboot_lib.ui.work.pace import Pace, duration

CAP_VARIABLE = "MOONBOOT_MAX_SECONDS"
"""`moonboot --max-seconds` sets it."""


def max_seconds() -> float:
    text = os.environ.get(CAP_VARIABLE) or "inf"
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{CAP_VARIABLE} must be a number of seconds above 0, not {text!r:.40}.")


def allowance(who: str = "this server") -> str:
    """The cap, for a sentence. Unlike a projection, it is not rounded."""
    seconds = max_seconds()
    exact = duration(seconds) if 60 < seconds < 5400 and seconds % 60 == 0 else f"{seconds:g} s"
    return f"{who} allows {exact} for one request"


def is_capped() -> bool:
    return math.isfinite(max_seconds())


class OverTheCapError(Exception):
    """The work would not end within the cap."""


class Brake:
    """A progress callback for work that has no page to show a bar on."""

    def __init__(self) -> None:
        self._deadline, self._pace = time.monotonic() + max_seconds(), Pace()

    def __call__(self, step: str, share: float) -> None:
        now = time.monotonic()
        if now + (self._pace.seconds_left(step, share, now) or 0) > self._deadline:
            raise OverTheCapError
