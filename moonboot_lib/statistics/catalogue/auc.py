"""The area under the ROC curve: Mann and Whitney's U, as a share of all pairs."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    SCORE_AND_CLASS,
    SEPARATION,
    smooth,
)
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    place_of,
    rank_of,
    sorted_draw,
    thinned,
)
from moonboot_lib.statistics.statistic import Evaluator


def definition(score: Floats, is_yes: Floats) -> Floats:
    is_yes = definitions.yes_no(is_yes)
    yes, no = is_yes.sum(axis=-1), (1 - is_yes).sum(axis=-1)
    # Pairs within the class cancel from the count of rows below less rows above.
    lead = definitions.count_up_to(score) - definitions.count_up_to(-score)
    return np.asarray(0.5 + definitions.ratio((is_yes * lead).sum(axis=-1), 2 * yes * no))


def kernel(score: Floats, is_yes: Floats) -> Evaluator:
    values, ranks = distinct_ranks(score)
    return looping(_areas, ranks, len(values), definitions.yes_no(is_yes))


@compiled
def _areas(ranks: Rows, distinct: int, is_yes: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        entries, classes = sorted_draw(ranks, distinct, drawn[: own[-1]]), is_yes[drawn[: own[-1]]]
        for column in range(len(own) - 1, -1, -1):
            entries = thinned(entries, own[column])
            out[replicate, column] = _area(entries, classes)
    return out


@compiled
def _area(entries: Entries, classes: Floats) -> float:
    m, start = len(entries), 0
    yes = tied_yes = lead = 0.0
    for i in range(m):
        tied_yes += classes[place_of(entries[i])]
        if i == m - 1 or rank_of(entries[i]) != rank_of(entries[i + 1]):
            lead += tied_yes * (start - (m - 1 - i))
            yes, tied_yes, start = yes + tied_yes, 0.0, i + 1
    return 0.5 + lead / (2 * yes * (m - yes)) if 0 < yes < m else np.nan


ENTRY = smooth(
    "auc",
    "area under the ROC curve (AUC)",
    "The chance that a row of the class “yes” has a higher score than one of the class “no”: 0.5 "
    "for a useless score, 1 for a perfect one.",
    definition,
    kernel,
    columns=2,
    smallest_m=10,  # fewer rows often hold one class only, and their spread misleads the rate fit
    bounds=(0.0, 1.0),
    roles=SCORE_AND_CLASS,
    residuals=definitions.within_classes,
    question=SEPARATION,
)
