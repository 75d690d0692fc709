"""Writing to a terminal that obeys control characters, and showing progress on it."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from moonboot_lib.sampling.execution import Progress

# Control characters, line separators, and the marks that reverse the direction of writing.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_SECONDS_BEFORE_PROGRESS = 1.0


def printable(text: str) -> str:
    r"""One line, with each control character shown as its escape.

    >>> print(printable("a\x1b[2J\nb"))
    a\x1b[2J\nb
    """
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """A callback that shows long work on one line of a terminal, and wipes it afterwards."""
    if not sys.stderr.isatty():
        yield None
        return
    start, width = time.monotonic(), 0

    def show(step: str, done: float) -> None:
        nonlocal width
        if time.monotonic() - start > _SECONDS_BEFORE_PROGRESS:
            line = f"{step}: {done:.0%}".ljust(width)
            width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
