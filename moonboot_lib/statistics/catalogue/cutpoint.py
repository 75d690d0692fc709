"""Youden's (1950) cutpoint: where sensitivity plus specificity is largest."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    SCORE_AND_CLASS,
    SEPARATION,
)
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    middle_of_largest,
    place_of,
    rank_of,
    sorted_draw,
    thinned,
)
from moonboot_lib.statistics.statistic import Evaluator, Statistic


def definition(score: Floats, is_yes: Floats) -> Floats:
    """Halfway between two neighbouring scores. Either class may be the one with higher scores."""
    m = score.shape[-1]
    score, is_yes = definitions.sorted_by(score, definitions.yes_no(is_yes))
    yes_below, following = is_yes.cumsum(axis=-1), np.roll(score, -1, axis=-1)
    # Youden's index times both classes' sizes: whole numbers, so that ties are exact.
    gain = np.abs(m * yes_below - np.arange(1, m + 1) * yes_below[..., -1:]) * (score < following)
    best = definitions.middle_of_largest(gain)
    cut = np.take_along_axis((score + following) / 2, best, axis=-1)[..., 0]
    return np.where(gain.max(axis=-1) > 0, cut, np.nan)


def kernel(score: Floats, is_yes: Floats) -> Evaluator:
    return looping(_cutpoints, *distinct_ranks(score), definitions.yes_no(is_yes))


@compiled
def _cutpoints(scores: Floats, ranks: Rows, is_yes: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out, gains = np.empty((len(rows), sizes.shape[1])), np.empty(rows.shape[1])
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        entries = sorted_draw(ranks, len(scores), drawn[: own[-1]])
        classes = is_yes[drawn[: own[-1]]]
        for column in range(len(own) - 1, -1, -1):
            entries = thinned(entries, own[column])
            out[replicate, column] = _cutpoint(scores, entries, classes, gains)
    return out


@compiled
def _cutpoint(scores: Floats, entries: Entries, classes: Floats, gains: Floats) -> float:
    m = len(entries)
    yes, yes_below = classes[:m].sum(), 0.0
    if not 0 < yes < m:
        return np.nan
    for i in range(m - 1):
        yes_below += classes[place_of(entries[i])]
        is_gap = rank_of(entries[i]) != rank_of(entries[i + 1])
        gains[i] = abs(m * yes_below - (i + 1) * yes) * is_gap
    best = middle_of_largest(gains[: m - 1])
    cut = (scores[rank_of(entries[best])] + scores[rank_of(entries[best + 1])]) / 2
    return float(cut) if gains[best] > 0 else np.nan


ENTRY = Statistic(
    "cutpoint",
    "Youden's cutpoint",
    "The score that best divides two classes, if the share of each class that lands on the wrong "
    "side counts equally.",
    definition,
    kernel,
    columns=2,
    smallest_m=10,  # fewer rows often hold one class only, and their spread misleads the rate fit
    rate=1 / 3,
    interval="norm",
    shrinkage_power=1 / 3,
    roles=SCORE_AND_CLASS,
    residuals=definitions.within_classes,
    question=SEPARATION,
)
