"""A methods paragraph: what was done to reach one result, with its references."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from moonboot_lib.export.wording import (
    corrected_steps,
    interval_text,
    percent,
    rounded,
    subject,
    uses_rate,
)
from moonboot_lib.groups import Comparison
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plan import LINEAR, SLOWEST_RATE, SQUARE_ROOT
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings
from moonboot_lib.version import __version__

_REFERENCES = {
    "Bertail, Politis and Romano, 1999": "Bertail, P., Politis, D. N. and Romano, J. P. (1999). On "
    "subsampling estimators with unknown rate of convergence. Journal of the American Statistical "
    "Association, 94(446), 569–579.",
    "Bickel, Götze and van Zwet, 1997": "Bickel, P. J., Götze, F. and van Zwet, W. R. (1997). "
    "Resampling fewer than n observations: gains, losses, and remedies for losses. Statistica "
    "Sinica, 7(1), 1–31.",
    "Chatterjee, 2021": "Chatterjee, S. (2021). A new coefficient of correlation. Journal of the "
    "American Statistical Association, 116(536), 2009–2022.",
    "Dalitz and Lögler, 2025": "Dalitz, C. and Lögler, F. (2025). moonboot: An R package "
    "implementing m-out-of-n bootstrap methods. The R Journal. doi:10.32614/RJ-2025-031",
    "Politis and Romano, 1994": "Politis, D. N. and Romano, J. P. (1994). Large sample confidence "
    "regions based on subsamples under minimal assumptions. The Annals of Statistics, 22(4), "
    "2031–2050. doi:10.1214/aos/1176325770",
    "Zou and Donner, 2008": "Zou, G. Y. and Donner, A. (2008). Construction of confidence limits "
    "about effect measures: a general approach. Statistics in Medicine, 27(10), 1693–1702.",
    **dict(rule.reference for rule in SIZE_RULES.values()),
}
_SPREADS = {
    "variance": "standard deviation (Bertail, Politis and Romano, 1999)",
    "quantile": "average quantile range (Politis, Romano and Wolf, 1999)",
    "rms": "root mean square deviation from the estimate",
}


def methods_paragraph(result: Result, n_dropped: int = 0) -> str:
    sentences = (*procedure(result, n_dropped), outcome(result), software(result))
    return " ".join(sentences)


def procedure(result: Result, n_dropped: int = 0) -> Iterator[str]:
    yield from _opening(result, n_dropped)
    if result.interval != EXACT.name:
        yield _size(result)
        yield from _rate(result)
    yield INTERVAL_TYPES[result.interval].procedure
    if result.interval != EXACT.name:
        yield from _freedom(result)
        yield from _correction(result)
        yield from _adjustments(result)


def software(result: Result) -> str:
    return (
        f"The computations used moonboot {__version__} for Python (seed {result.settings.seed}), "
        "which independently implements and extends the methods of the R package moonboot "
        "(Dalitz and Lögler, 2025)."
    )


def kind_of_interval(settings: Settings) -> str:
    kinds = {"less": "upper confidence bound", "greater": "lower confidence bound"}
    kind = kinds.get(settings.alternative, "confidence interval")
    return f"{percent(settings.confidence_level)} {kind}"


def references_in(paragraph: str) -> list[str]:
    return sorted(entry for citation, entry in _REFERENCES.items() if citation in paragraph)


def _opening(result: Result, n_dropped: int) -> Iterator[str]:
    settings = result.settings
    scheme = (
        "with replacement (Bickel, Götze and van Zwet, 1997)"
        if settings.replace
        else "without replacement (Politis and Romano, 1994)"
    )
    how = f"by the m-out-of-n bootstrap {scheme}"
    if result.interval == EXACT.name:
        how = "exactly, from the binomial distribution"
    yield (
        f"A {kind_of_interval(settings)} for {subject(result)} was computed {how}, "
        f"{result.units.assumption}."
    )
    if settings.where:
        yield f"Only observations with {settings.where} were used."
    if n_dropped:
        yield f"Incomplete observations ({n_dropped:,}) had been excluded."
    if result.statistic.name == "xi" and not result.statistic.is_python:
        yield "In ξ (Chatterjee, 2021), any ties in the first variable were broken at random."


def _size(result: Result) -> str:
    choice = result.size_choice
    by_rule = result.settings.m is None and result.m == usual_size(result.boot.n)
    chosen = f" This m was chosen {_size_rule(result, choice)}." if choice else ""
    if result.settings.m is None and not by_rule and result.statistic.is_own:
        chosen = " At the usual ⌈n^(2/3)⌉ it was erratic or sometimes undefined."
    kind = "evenly spaced runs" if result.settings.design.is_ordered else "random subsamples"
    units = result.units.word if result.n_clusters else "observations"
    return (
        f"The statistic was recomputed on {len(result.boot.t):,} {kind} of "
        f"m = {'⌈n^(2/3)⌉ = ' if by_rule else ''}{result.m:,} {units}.{chosen}"
    )


def _freedom(result: Result) -> Iterator[str]:
    entry, scaling = INTERVAL_TYPES[result.interval], result.scaling
    if entry.uses_freedom(scaling):
        count = f"{scaling.degrees_of_freedom(result.m):,.1f}".removesuffix(".0")
        yield f"Student's t had {count if scaling.freedom else 'n − 1'} degrees of freedom."


def _size_rule(result: Result, choice: SizeChoice) -> str:
    rule = SIZE_RULES[choice.method].procedure(result.settings)
    sizes = choice.sizes
    return f"among {len(sizes):,} sizes from {sizes[0]:,} to {sizes[-1]:,} {rule}"


def _rate(result: Result) -> Iterator[str]:
    if not uses_rate(result):
        return
    fit = result.rate.fit_in_use
    if result.rate.source != "estimated" or fit is None:
        reason = {
            "theory": ", as theory gives for this statistic",
            "assumed": ", since it could not be estimated from the data",
        }.get(result.rate.source, "")
        yield f"The rate of convergence, the exponent in n^β, was β = {_beta(result.beta)}{reason}."
        return
    yield (
        "The rate of convergence, β in n^β, was estimated by a log-log regression of the "
        "replicates' "
        f"{_SPREADS[fit.method]} on {len(fit.sizes)} subsample sizes from {fit.sizes[0]:,.0f} to "
        f"{fit.sizes[-1]:,.0f}, giving {_beta(fit.beta)}."
    )
    used = f"β = {_beta(result.beta)}"
    if result.rate.is_a_usual_one:
        yield _usual_rate(result, fit, used)
    elif result.beta == SLOWEST_RATE:
        yield f"In its place, the lowest value allowed, {used}, was used."
    elif result.beta == LINEAR:
        yield f"In its place, the highest value allowed for an extreme, {used}, was used."
    else:
        yield f"This was lowered by a safety margin of {fit.beta - result.beta:.2g} to {used}."


def _usual_rate(result: Result, fit: RateFit, used: str) -> str:
    if result.beta > SQUARE_ROOT:
        return (
            "As the statistic rests on few observations, this was moved towards 1 by up to "
            f"1/ln n, and lowered by a safety margin of 0.5/√n, to {used}."
        )
    if fit.beta > SQUARE_ROOT:
        return f"As that is no clear sign of a rate faster than √n, {used} was used."
    if fit.beta == result.beta:
        return "This value was used."
    return f"As such fits are noisy, it was raised towards 1/3 by up to 1/ln n, to {used}."


def _beta(value: float) -> str:
    return {1 / 2: "1/2", 1 / 3: "1/3"}.get(value) or f"{value:.3g}".replace("-", "−")


def _correction(result: Result) -> Iterator[str]:
    done = " and ".join(
        f"by (1 − m/n)^({Fraction(power).limit_denominator(100)}) in {step}"
        for step, power in corrected_steps(result).items()
    )
    if done:
        yield f"To allow for drawing without replacement, the spread was divided {done}."


def _adjustments(result: Result) -> Iterator[str]:
    if undefined := np.count_nonzero(np.isnan(result.boot.t)):
        yield f"Subsamples on which the statistic was undefined ({undefined:,}) were left out."
    if any(map(math.isfinite, set(result.confidence_interval) & set(result.statistic.bounds))):
        yield "The interval was restricted to the statistic's possible range."


def outcome(result: Result | Comparison) -> str:
    return (
        f"The estimate was {rounded(result)[0]} ({kind_of_interval(result.settings)}: "
        f"{interval_text(result)})."
    )
