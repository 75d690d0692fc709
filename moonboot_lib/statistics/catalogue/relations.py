"""How one column goes with another: correlations, the slope, and a jump in time."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.statistics.influence import (
    Influence,
    average,
    centred,
    offsets,
    ratio,
    within_classes,
)
from moonboot_lib.statistics.kernels import rank_correlation, running, splits
from moonboot_lib.statistics.kernels.evaluators import from_kernel
from moonboot_lib.statistics.statistic import Role, Statistic, smooth
from moonboot_lib.statistics.weighted import of_sums
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence

RELATION = "How are two columns related?"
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


_correlation = partial(smooth, columns=2, smallest_m=3, bounds=(-1.0, 1.0), question=RELATION)
PEARSON = _correlation(
    "pearson",
    "Pearson's correlation",
    "How closely x and y follow a straight line, from −1 to 1.",
    *from_kernel(running.pearson),
    moment=2,
    resistant="Spearman's correlation, which resists them",
)
SPEARMAN = _correlation(
    "spearman",
    "Spearman's correlation",
    "How steadily y rises or falls with x, from −1 to 1.",
    *from_kernel(rank_correlation.spearman),
)
XI = _correlation(
    "xi",
    "Chatterjee's ξ",
    "How far y is a function of x, of any shape: 0 if they are independent, 1 if x fixes y.",
    *from_kernel(rank_correlation.xi),
    needs_shuffle=True,
    checks=(negative_xi,),
    ordinary_bootstrap_works=False,
)


def _slope_influence(x: Floats, y: Floats, weights: Floats | None = None) -> Floats:
    dx, dy = centred(x, weights), centred(y, weights)
    spread = average(dx * dx, weights)
    return ratio(dx * (dy - ratio(average(dx * dy, weights), spread) * dx), spread)


def _slope_terms(x: Floats, y: Floats) -> list[Floats]:
    dx, dy = offsets(x), offsets(y)
    return [dx, dy, dx * dx, dx * dy]


def _slope_of_sums(first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
    x, y, xx, xy = (ratio(each, weight) for each in sums)
    spread = xx - x * x  # of a constant x, rounding leaves a trace
    return ratio(xy - x * y, np.where(spread > 1e-13 * xx, spread, 0))


SLOPE = smooth(
    "slope",
    "slope",
    "How much y rises for each unit of x, along the best straight line (least squares).",
    *from_kernel(running.slope),
    columns=2,
    smallest_m=3,
    residuals=_slope_influence,
    influence=Influence(_slope_influence, running.slope_influence, is_quadratic=True),
    weighted=of_sums(_slope_terms, _slope_of_sums, _slope_influence),
    question=RELATION,
)


def _around_the_jump(time: Floats, value: Floats) -> Floats:
    """In the order of time. Rows of one time keep theirs."""
    order = np.argsort(time, kind="stable")
    return within_classes(value[order], time[order] > CHANGE_POINT.function(time, value))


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


CHANGE_POINT = Statistic(
    "change_point",
    "change point",
    "The last time before the values jump from one level to another. It finds one such time even "
    "if there is no jump.",
    *from_kernel(splits.change_point),
    columns=2,
    smallest_m=10,  # fewer rows rarely show the jump, and their spread misleads the rate fit
    rate=1.0,
    # Its error is far from normal, and the inverted-test interval covers only 0.92 at n = 200.
    interval="envelope",
    roles=(Role("Time", "time"), Role("Value")),
    question="When did something change?",
    residuals=_around_the_jump,
    suits_series=False,
    checks=(weak_change,),
)
