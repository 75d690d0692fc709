"""A methods paragraph: what was done to reach a table of estimates, with its references."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from moonboot_lib._support.formatting import percent, printed
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import wording
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.result import Result
from moonboot_lib.settings import KINDS, Settings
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
    "Šidák, 1967": "Šidák, Z. (1967). Rectangular confidence regions for the means of multivariate "
    "normal distributions. Journal of the American Statistical Association, 62(318), 626–633.",
    "Romano and Wolf, 1999": "Romano, J. P. and Wolf, M. (1999). Subsampling inference for the "
    "mean in the heavy-tailed case. Metrika, 50(1), 55–69.",
    "Simar and Wilson, 2011": "Simar, L. and Wilson, P. W. (2011). Inference by the m out of n "
    "bootstrap in nonparametric frontier models. Journal of Productivity Analysis, 36(1), 33–53.",
    "Woodruff, 1952": "Woodruff, R. S. (1952). Confidence intervals for medians and other position "
    "measures. Journal of the American Statistical Association, 47(260), 635–646.",
    "Zou and Donner, 2008": "Zou, G. Y. and Donner, A. (2008). Construction of confidence limits "
    "about effect measures: a general approach. Statistics in Medicine, 27(10), 1693–1702.",
    **dict(rule.reference for rule in SIZE_RULES.values()),
}
_MOST_DESCRIBED = 4
_SPREADS = {
    "variance": "standard deviation (Bertail, Politis and Romano, 1999)",
    "quantile": "average quantile range (Politis, Romano and Wolf, 1999)",
    "rms": "root mean square deviation from the estimate",
}


def methods_paragraph(answer: wording.Answer, n_dropped: int = 0) -> str:
    table = wording.table_of(answer)
    steps = (_rows(table, n_dropped), _procedures(table), _comparison(table), _together(table))
    sentences = [_opening(table), *(sentence for step in steps for sentence in step)]
    if (row := table.headline) is not None:
        numbers, kind = printed(row, table.question.null), kind_of_interval(table.settings)
        sentences.append(f"The estimate was {numbers.estimate} ({kind}: {numbers.interval}).")
    sentences.append(
        f"The computations used moonboot {__version__} for Python (seed {table.settings.seed}), "
        "which independently implements and extends the methods of the R package moonboot "
        "(Dalitz and Lögler, 2025)."
    )
    return " ".join(sentences)


def kind_of_interval(settings: Settings) -> str:
    kinds = {"less": "upper confidence bound", "greater": "lower confidence bound"}
    kind = kinds.get(settings.alternative, "confidence interval")
    return f"{percent(settings.confidence_level)} {kind}"


def references_in(paragraph: str) -> list[str]:
    def is_cited(citation: str) -> bool:  # and not as the last authors of a longer one
        return re.search(rf"(?<!, ){re.escape(citation)}", paragraph) is not None

    return sorted(entry for citation, entry in _REFERENCES.items() if is_cited(citation))


def _opening(table: Estimates) -> str:
    kind, is_one = kind_of_interval(table.settings), table.headline is not None
    scheme = (
        "with replacement (Bickel, Götze and van Zwet, 1997)"
        if table.settings.replace
        else "without replacement (Politis and Romano, 1994)"
    )
    ways = set()
    for result in _behind(table).values():
        if result.interval_type.uses_subsamples:
            ways.add(f"by the m-out-of-n bootstrap {scheme}")
        elif result.interval == "exact":
            ways.add("exactly, from the binomial distribution")
        else:
            ways.add("without resampling")
    what = wording.subject_clause(table)
    computed = f"A {kind} for {what} was" if is_one else f"The {kind}s for {what} were"
    assumption = "" if table.by else f", {table.first.units.assumption}"
    return f"{computed} computed {', or '.join(sorted(ways))}{assumption}."


def _behind(table: Estimates) -> dict[Key, Result]:
    """The results whose replicates make the intervals."""
    joint = {key: pair.joint for key, pair in table.contrasts.items() if pair.joint}
    return joint if joint and len(joint) == len(table.contrasts) else table.results


def _rows(table: Estimates, n_dropped: int) -> Iterator[str]:
    settings, statistic = table.settings, table.first.statistic
    if settings.where:
        yield f"Only observations with {settings.where} were used."
    if n_dropped:
        yield f"Incomplete observations ({n_dropped:,}) had been excluded."
    if settings.counts is not None:
        yield "Each row of the table was repeated as often as its count says."
    if statistic.name.startswith("regression("):
        yield "The coefficients were fitted by least squares."
    if statistic.name == "xi" and not statistic.is_python:
        yield "In ξ (Chatterjee, 2021), any ties in the first variable were broken at random."


def _procedures(table: Estimates) -> Iterator[str]:
    """Each step once, with the rows that it applies to. Of many rows, the first is an example."""
    results = _behind(table)
    steps = wording.rows_by_text({k: _procedure(r, bool(table.by)) for k, r in results.items()})
    if all(len(keys) == len(results) for keys in steps.values()):
        yield from steps
        return
    first, kinds = next(iter(results)), {kind.procedure for kind in INTERVAL_TYPES.values()}
    by_rows: dict[str, list[str]] = {}
    for text, keys in sorted(steps.items(), key=lambda step: len(step[1]) == len(results)):
        if len(results) <= _MOST_DESCRIBED or keys[0] == first or text in kinds:
            names = "all" if len(keys) == len(results) else table.names_of(keys, results)
            by_rows.setdefault(names, []).append(text)
    if len(results) > _MOST_DESCRIBED:
        example = table.in_words(first).name
        yield f"The details were settled for each by itself; {example} serves as an example."
    for names, texts in by_rows.items():
        yield f"For {names}: {' '.join(texts)}"


def _procedure(result: Result, with_design: bool) -> Iterator[str]:
    entry, scaling = result.interval_type, result.scaling
    if with_design:
        yield f"The analysis proceeded by {result.units.assumption}."
    if not entry.uses_subsamples:
        yield entry.procedure
        return
    yield _size(result)
    if wording.uses_rate(result):
        yield from _rate(result)
    yield entry.procedure
    if entry.uses_freedom(scaling):
        count = f"{scaling.degrees_of_freedom(result.m):,.1f}".removesuffix(".0")
        yield f"Student's t had {count if scaling.freedom else 'n − 1'} degrees of freedom."
    if divided := " and ".join(
        f"by (1 − m/n)^({Fraction(power).limit_denominator(100)}) in {step}"
        for step, power in wording.corrected_steps(result).items()
    ):
        yield f"To allow for drawing without replacement, the spread was divided {divided}."
    if undefined := np.count_nonzero(np.isnan(result.boot.t)):
        yield f"Subsamples on which the statistic was undefined ({undefined:,}) were left out."
    if any(map(math.isfinite, set(result.confidence_interval) & set(result.statistic.bounds))):
        yield "The interval was restricted to the statistic's possible range."


def _size(result: Result) -> str:
    settings, chosen = result.settings, ""
    if (choice := result.size_choice) is not None:
        sizes, rule = choice.sizes, SIZE_RULES[choice.method].procedure(settings)
        among = f"among {len(sizes):,} sizes from {sizes[0]:,} to {sizes[-1]:,}"
        chosen = f" This m was chosen {among} {rule}."
    by_rule = settings.m is None and result.m == usual_size(result.boot.n)
    kind = "evenly spaced runs" if settings.design.is_ordered else "random subsamples"
    units = result.units.word if result.n_clusters else "observations"
    return (
        f"The statistic was recomputed on {len(result.boot.t):,} {kind} of "
        f"m = {'⌈n^(2/3)⌉ = ' if by_rule else ''}{result.m:,} {units}.{chosen}"
    )


def _rate(result: Result) -> Iterator[str]:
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
        f"replicates' {_SPREADS[fit.method]} on {len(fit.sizes)} subsample sizes from "
        f"{fit.sizes[0]:,.0f} to {fit.sizes[-1]:,.0f}, giving {_beta(fit.beta)}."
    )
    if _beta(fit.beta) != _beta(result.beta):
        yield f"To allow for the noise of such fits, β = {_beta(result.beta)} was used instead."


def _beta(value: float) -> str:
    return {1 / 2: "1/2", 1 / 3: "1/3"}.get(value) or f"{value:.3g}".replace("-", "−")


def _comparison(table: Estimates) -> Iterator[str]:
    kind, scale = table.kind, ", on the log scale," if table.kind == "ratio" else ""
    for is_joint in dict.fromkeys(bool(pair.joint) for pair in table.contrasts.values()):
        if kind not in KINDS:
            yield "Each subsample held rows of both groups, which the function took as its samples."
        elif is_joint:
            yield (
                f"Where groups shared clusters or times, their {kind}{scale} was recomputed on "
                "subsamples that were drawn once for both."
            )
        else:
            yield (
                f"Taking the groups as independent, their intervals were combined{scale} into one "
                f"for the {kind} by the method of variance estimates recovery "
                "(Zou and Donner, 2008)."
            )


def _together(table: Estimates) -> Iterator[str]:
    count, family = len(table.answers), next(iter(table.answers.values())).family
    if table.is_simultaneous:
        why = f", as their correlations made them equivalent to {family:g} independent ones"
        yield (
            f"For the {count:,} intervals to hold together, each was taken at the level "
            f"{table.settings.confidence_level:g}^(1/{family:g}){why if family != count else ''} "
            "(Šidák, 1967)."
        )
    elif count > 1:
        yield f"The {count:,} intervals were not adjusted for their number."
    if table.question.null is not None:
        yield "Each p-value is one minus the lowest level whose interval contains the null value."
    if table.best is not None:
        word = "highest" if table.best.highest else "lowest"
        yield (
            f"A group remained a candidate for the {word} unless another beat it in a one-sided "
            f"comparison at the level 1 − {1 - table.settings.confidence_level:.3g}/"
            f"{table.best.n_groups - 1}."
        )
