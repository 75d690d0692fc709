"""Checks that only one of the listed statistics needs. Its entry brings them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence

# Small subsamples miss even a clear jump, so a change point's fit may lie far below 1 unharmed.
_RATE_OF_A_WEAK_CHANGE = 0.2


def negative_xi(seen: "Evidence") -> Iterator[AnalysisWarning]:
    if seen.boot.t0 < 0:
        yield AnalysisWarning(
            "negative_xi",
            "The estimate of ξ is negative. Its true value never is, and the sign does not mean "
            "that y falls with x. Near 0 this is chance; well below 0, neighbouring values of y "
            "zigzag more than independent rows would. Read it as no sign of dependence.",
            severity="note",
        )


def weak_change(seen: "Evidence") -> Iterator[AnalysisWarning]:
    rate = seen.plan.rate
    if rate.source != "theory" or rate.fit is None or not rate.can_check_theory:
        return
    if rate.fit.beta < _RATE_OF_A_WEAK_CHANGE:
        yield AnalysisWarning(
            "weak_change",
            "The jump is too small for this many rows, or there is none: subsamples put it almost "
            "anywhere. The interval can be far too short. Look at the data, or collect more.",
        )


def tied_windows(seen: "Evidence") -> Iterator[AnalysisWarning]:
    """Of equally short windows the shorth takes the first, which drags rounded data down."""
    ordered, half = np.sort(seen.sample.columns[0]), (seen.sample.n + 1) // 2
    widths = ordered[half - 1 :] - ordered[: seen.sample.n - half + 1]
    rounding = 4 * np.spacing(max(-ordered[0], ordered[-1]))  # 5.7 − 4.3 is not 5.6 − 4.2
    starts = np.flatnonzero(widths <= widths.min() + rounding)
    first, last = (ordered[start : start + half].mean() for start in starts[[0, -1]])
    if last - first > (seen.ends.high - seen.ends.low) / 5:
        yield AnalysisWarning(
            "ties",
            f"Rounded or repeated values make several windows equally short, with means from "
            f"{first:.4g} to {last:.4g}. The shorth takes the first, so it and its interval lean "
            "low. Use unrounded values if you have them.",
        )
