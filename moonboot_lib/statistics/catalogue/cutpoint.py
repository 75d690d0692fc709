"""Youden's (1950) cutpoint: where sensitivity plus specificity is largest, and how large."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError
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
from moonboot_lib.statistics.statistic import Evaluator, OneOutput, Statistic
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.sampling.sample import Sample

_FEWEST_OF_A_CLASS = 20
_BY_CHANCE = 1.358  # the 95% point of Kolmogorov's distribution
_IN_A_SUBSAMPLE = 7  # rows of the smaller class


def definition(score: Floats, is_yes: Floats) -> Floats:
    """The cutpoint, sensitivity, specificity and Youden's J, along a last axis.

    The cutpoint is halfway between two neighbouring scores. Either class may have the higher ones.
    """
    m = score.shape[-1]
    score, is_yes = definitions.sorted_by(score, definitions.yes_no(is_yes))
    yes_below, following = is_yes.cumsum(axis=-1), np.roll(score, -1, axis=-1)
    yes, below = yes_below[..., -1:], np.arange(1, m + 1)
    # Youden's index times both classes' sizes: whole numbers, so that ties are exact.
    gain = (below * yes - m * yes_below) * (score < following)
    best = definitions.middle_of_largest(np.abs(gain))
    missed, passed = (
        definitions.ratio(yes_below, yes),
        definitions.ratio(below - yes_below, m - yes),
    )
    candidates = (
        (score + following) / 2,
        np.where(gain > 0, 1 - missed, missed),
        np.where(gain > 0, passed, 1 - passed),
        definitions.ratio(np.abs(gain), yes * (m - yes)),
    )
    values = np.concatenate([np.take_along_axis(each, best, axis=-1) for each in candidates], -1)
    return np.where(np.abs(gain).max(axis=-1, keepdims=True) > 0, values, np.nan)


def kernel(score: Floats, is_yes: Floats) -> Evaluator:
    return looping(_cutpoints, *distinct_ranks(score), definitions.yes_no(is_yes))


def _kernel_of_the_cutpoint(score: Floats, is_yes: Floats) -> Evaluator:
    evaluate = kernel(score, is_yes)
    return lambda rows, sizes: evaluate(rows, sizes)[..., 0]


@compiled
def _cutpoints(scores: Floats, ranks: Rows, is_yes: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out, gains = np.full((len(rows), sizes.shape[1], 4), np.nan), np.empty(rows.shape[1])
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        entries = sorted_draw(ranks, len(scores), drawn[: own[-1]])
        classes = is_yes[drawn[: own[-1]]]
        for column in range(len(own) - 1, -1, -1):
            entries = thinned(entries, own[column])
            _cutpoint(scores, entries, classes, gains, out[replicate, column])
    return out


@compiled
def _cutpoint(
    scores: Floats, entries: Entries, classes: Floats, gains: Floats, out: Floats
) -> None:
    m = len(entries)
    yes, yes_below = classes[:m].sum(), 0.0
    if not 0 < yes < m:
        return
    for i in range(m - 1):
        yes_below += classes[place_of(entries[i])]
        is_gap = rank_of(entries[i]) != rank_of(entries[i + 1])
        gains[i] = abs(m * yes_below - (i + 1) * yes) * is_gap
    best, yes_below = middle_of_largest(gains[: m - 1]), 0.0
    if gains[best] == 0:
        return
    for entry in entries[: best + 1]:
        yes_below += classes[place_of(entry)]
    missed, passed = yes_below / yes, (best + 1 - yes_below) / (m - yes)
    out[0] = (scores[rank_of(entries[best])] + scores[rank_of(entries[best + 1])]) / 2
    out[1], out[2] = (1 - missed, passed) if passed > missed else (missed, 1 - passed)
    out[3] = gains[best] / (yes * (m - yes))


ENTRY = Statistic(
    "cutpoint",
    "Youden's cutpoint",
    "The score that best divides two classes, if the share of each class that lands on the wrong "
    "side counts equally.",
    OneOutput(definition, 0),
    _kernel_of_the_cutpoint,
    columns=2,
    smallest_m=10,  # fewer rows often hold one class only, and their spread misleads the rate fit
    rate=1 / 3,
    interval="norm",
    shrinkage_power=1 / 3,
    roles=SCORE_AND_CLASS,
    residuals=definitions.within_classes,
    question=SEPARATION,
)


def _for_sample(sample: "Sample") -> Statistic:
    yes = int(sample.columns[1].sum())
    if not 0 < yes < sample.n:
        raise InputError(
            f"All {sample.n:,} rows are of the same class in '{sample.names[1]}'. A cutpoint needs "
            "rows of both."
        )
    if np.ptp(sample.columns[0]) == 0:
        raise InputError(f"All values of '{sample.names[0]}' are equal, so it has no cutpoint.")
    draws_rows = sample.design.n == sample.n and not sample.design.is_ordered
    whole = replace(
        AT_CUTPOINT,
        for_sample=None,
        size=partial(_size, min(yes, sample.n - yes) / sample.n, draws_rows),
        checks=(_about_the_classes, _tells_little),
        checks_m=False,  # it would doubt three sound tables in ten
    )
    share = {"bounds": (0.0, 1.0), "interval": "flattered", "checks_rate": False}
    moves = "It moves with the cutpoint, whose rate is β = 0.33 in theory."
    outputs = (
        whole.output(0, "cutpoint", label=ENTRY.label, checks=(*whole.checks, _direction)),
        whole.output(1, "sensitivity", label="sensitivity", rate_reason=moves, **share),
        whole.output(2, "specificity", label="specificity", rate_reason=moves, **share),
        whole.output(
            3,
            "youden",
            label="Youden's J",
            rate=1 / 2,
            shrinkage_power=1 / 2,
            freedom=yes * (sample.n - yes) / sample.n,
            checks=(_about_the_classes,),
            **{**share, "interval": "flattered_youden"},
        ),
    )
    return replace(whole, outputs=outputs)


def _size(smaller_share: float, draws_rows: bool, n: int) -> tuple[int, str]:
    usual = math.ceil(round(n ** (2 / 3), 9))
    if not draws_rows:  # a cluster holds many rows, and long runs are few
        return usual, "That is the usual m, n^(2/3) rounded up."
    return (
        min(max(2 * usual, math.ceil(_IN_A_SUBSAMPLE / smaller_share)), n // 2),
        "That is more than the usual n^(2/3), as a subsample needs enough rows of each class.",
    )


def _about_the_classes(seen: Any) -> Iterator[AnalysisWarning]:
    score, is_yes = seen.sample.columns
    name, yes, no = seen.sample.names[1], score[is_yes == 1], score[is_yes == 0]
    if (fewest := min(len(yes), len(no))) < _FEWEST_OF_A_CLASS:
        yield AnalysisWarning(
            "few_of_a_class",
            f"Only {fewest} of the rows say {'yes' if len(yes) == fewest else 'no'} in '{name}'. A "
            f"cutpoint takes about {_FEWEST_OF_A_CLASS} of each class; with fewer, the interval "
            "may be too short. Treat it as a rough guide.",
        )
    if yes.min() > no.max() or no.min() > yes.max():
        yield AnalysisWarning(
            "classes_apart",
            f"The scores of the two classes in '{name}' do not overlap, so no subsample makes a "
            "mistake, although new rows may. The interval is too short: with no mistake among "
            f"{fewest:,} rows, the true share of mistakes can still be "
            f"{100 * (1 - 0.05 ** (1 / fewest)):.2g}%.",
        )


def _tells_little(seen: Any) -> Iterator[AnalysisWarning]:
    score, is_yes = seen.sample.columns
    rows = is_yes.sum() * (1 - is_yes.mean())
    if definition(score, is_yes)[3] * math.sqrt(rows) < _BY_CHANCE:
        yield AnalysisWarning(
            "weak_score",
            f"'{seen.sample.names[0]}' divides the classes no better than chance often does. If it "
            "is useless, there is no best cutpoint for the interval to hold. Report Youden's J, "
            "whose interval allows for that.",
        )


def _direction(seen: Any) -> Iterator[AnalysisWarning]:
    score, is_yes = seen.sample.columns
    is_below = score < seen.boot.t0
    if is_below[is_yes == 1].mean() > is_below[is_yes == 0].mean():
        yield AnalysisWarning(
            "low_scores_say_yes",
            f"Here a value of '{seen.sample.names[0]}' below the cutpoint counts as yes, since the "
            "rows that say yes have the lower scores.",
            severity="note",
        )


AT_CUTPOINT = replace(
    ENTRY,
    name="at_cutpoint",
    label="best cutpoint and its accuracy",
    explanation="Youden's cutpoint, with the share of each class that it gets right (sensitivity "
    "and specificity), and their sum less 1 (Youden's J).",
    function=definition,
    kernel=kernel,
    for_sample=_for_sample,
)
