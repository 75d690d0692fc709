"""How well a score tells two classes apart: the AUC, and Youden's (1950) cutpoint."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.statistics.influence import within_classes
from moonboot_lib.statistics.kernels import splits
from moonboot_lib.statistics.kernels.evaluators import from_kernel, on_samples
from moonboot_lib.statistics.statistic import Role, Statistic, needs_rows, usual_size
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence
    from moonboot_lib.sampling.sample import Sample

_FEWEST_OF_A_CLASS = 20
_BY_CHANCE = 1.358  # the 95% point of Kolmogorov's distribution
_IN_A_SUBSAMPLE = 7  # rows of the smaller class

_of_score_and_class = partial(
    Statistic,
    columns=2,
    smallest_m=10,  # fewer rows often hold one class only, and their spread misleads the rate fit
    roles=(Role("Score"), Role("Class", "yes_no")),
    residuals=within_classes,
    question="Does a score tell two classes apart?",
)
AUC = _of_score_and_class(
    "auc",
    "area under the ROC curve (AUC)",
    "The chance that a row of the class “yes” has a higher score than one of the class “no”: 0.5 "
    "for a useless score, 1 for a perfect one.",
    *from_kernel(splits.auc),
    bounds=(0.0, 1.0),
    rate=0.5,
    interval="skew",
    ordinary_bootstrap_works=True,
)
CUTPOINT = _of_score_and_class(
    "cutpoint",
    "Youden's cutpoint",
    "The score that best divides two classes, if the share of each class that lands on the wrong "
    "side counts equally.",
    *from_kernel(splits.cutpoint),
    rate=1 / 3,
    interval="norm",
    shrinkage_power=1 / 3,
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
        function=partial(on_samples, splits.at_cutpoint),
        kernel=splits.at_cutpoint,
        for_sample=None,
        size=partial(_size, min(yes, sample.n - yes) / sample.n, draws_rows),
        checks=(_about_the_classes, _tells_little),
        checks_m=False,  # it would doubt three sound tables in ten
    )
    share = {"bounds": (0.0, 1.0), "interval": "flattered", "checks_rate": False}
    moves = "It moves with the cutpoint, whose rate is β = 0.33 in theory."
    outputs = (
        whole.output(0, "cutpoint", label=CUTPOINT.label, checks=(*whole.checks, _direction)),
        whole.output(1, "sensitivity", label="sensitivity", rate_reason=moves, **share),
        whole.output(2, "specificity", label="specificity", rate_reason=moves, **share),
        whole.output(
            3,
            "youden",
            label="Youden's J",
            output_words="Youden's J",
            rate=1 / 2,
            shrinkage_power=1 / 2,
            freedom=yes * (sample.n - yes) / sample.n,
            checks=(_about_the_classes,),
            **{**share, "interval": "flattered_youden"},
        ),
    )
    return replace(whole, outputs=outputs)


def _size(smaller_share: float, draws_rows: bool, n: int) -> tuple[int, str]:
    usual, reason = usual_size(n)
    if not draws_rows:  # a cluster holds many rows, and long runs are few
        return usual, reason
    return (
        min(max(2 * usual, math.ceil(_IN_A_SUBSAMPLE / smaller_share)), n // 2),
        "That is more than the usual n^(2/3), as a subsample needs enough rows of each class.",
    )


def _about_the_classes(seen: "Evidence") -> Iterator[AnalysisWarning]:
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


def _tells_little(seen: "Evidence") -> Iterator[AnalysisWarning]:
    score, is_yes = seen.sample.columns
    rows = is_yes.sum() * (1 - is_yes.mean())
    if on_samples(splits.at_cutpoint, score, is_yes)[3] * math.sqrt(rows) < _BY_CHANCE:
        yield AnalysisWarning(
            "weak_score",
            f"'{seen.sample.names[0]}' divides the classes no better than chance often does. If it "
            "is useless, there is no best cutpoint for the interval to hold. Report Youden's J, "
            "whose interval allows for that.",
        )


def _direction(seen: "Evidence") -> Iterator[AnalysisWarning]:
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
    CUTPOINT,
    name="at_cutpoint",
    label="best cutpoint and its accuracy",
    explanation="Youden's cutpoint, with the share of each class that it gets right (sensitivity "
    "and specificity), and their sum less 1 (Youden's J).",
    function=needs_rows,
    kernel=None,
    for_sample=_for_sample,
)
