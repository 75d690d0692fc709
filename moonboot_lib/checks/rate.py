"""Checks on the rate, and the verdict that is read off them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.methods.rate_fit import Rate, RateFit
from moonboot_lib.plan import LINEAR, SQUARE_ROOT, Plan, fit_noise, on_the_safe_side, usual_rate
from moonboot_lib.statistics import Statistic
from moonboot_lib.verdict import Alternative, Verdict
from moonboot_lib.warning import AnalysisWarning, Fix, Severity, gravest_first

THEORY, FIT, LATER_FIT = "theory", "the fit to these data", "the fit to larger subsamples"
SLOW_RATE, NO_ENDPOINT_RATE = 0.05, 0.35
_UNSTABLE = 2.0  # times the length
_HARMLESS = 0.9  # an interval of this share of its due length still covers 0.92
_ALSO_ABOUT_THE_RATE = ("no_endpoint", "weak_change")
_DEFAULT_RATE = Fix("Use the default rate", {"tau": None})


def unstable(seen: Evidence) -> Iterator[AnalysisWarning]:
    rate, used = seen.plan.rate, seen.recipe
    if rate.fit is None or (later := rate.later_beta) is None:
        return
    # The second fit's β has a safety margin, so a typed one is given the first fit's.
    safe = on_the_safe_side(rate.fit.beta, seen.problem) if rate.source == "given" else used.beta
    longer, shorter = used.at_rate(later), used.at_rate(min(safe, used.beta))
    if longer and shorter and used.length(longer) > _UNSTABLE * used.length(shorter) > 0:
        beta = round(later, 2)
        yield AnalysisWarning(
            "rate_unstable",
            f"On larger subsamples {seen.statistic.phrase} settles more slowly: a safe rate is "
            f"then β = {two_decimals(beta)}, not {two_decimals(used.beta)}, and the interval is "
            f"{used.text(used.at_rate(beta) or longer)}. A thin outer layer of the data does this, "
            "and the interval may be far too short. Report the longer one, or use a quantile.",
            (Fix(f"Use β = {two_decimals(beta)}", {"tau": beta}),),
        )


def too_slow(seen: Evidence) -> Iterator[AnalysisWarning]:
    rate = seen.plan.rate
    if rate.fit is not None and rate.source == "estimated":
        return _slow_fit(seen, rate.fit)
    return slow_rate(seen.recipe.beta)


def _slow_fit(seen: Evidence, fit: RateFit) -> Iterator[AnalysisWarning]:
    # A cube-root estimator's fit often nears 0, but its subsamples do approach the estimate.
    if fit.uncorrected_beta is None or fit.uncorrected_beta < SLOW_RATE:
        for finding in slow_rate(fit.beta):
            yield _of_a_heavy_tail(finding) if seen.plan.kind == "heavy tail" else finding


def _of_a_heavy_tail(finding: AnalysisWarning) -> AnalysisWarning:
    message = "Larger subsamples vary about as much as small ones or more, as when few rows decide."
    return AnalysisWarning(finding.code, message, severity="note")


def slow_rate(beta: float) -> Iterator[AnalysisWarning]:
    if beta <= 0:
        yield AnalysisWarning(
            "rate_not_increasing",
            f"The error does not shrink with more data (β = {two_decimals(beta)}). The estimator "
            "may be inconsistent, and then no bootstrap gives a valid interval. Use another "
            "estimator.",
        )
    elif beta < SLOW_RATE:
        yield AnalysisWarning(
            "rate_slow",
            f"The error hardly shrinks with more data (β = {beta:.3f}). The estimator may be "
            "inconsistent, and then no bootstrap gives a valid interval. Check the rate against "
            "theory or a model.",
        )


def assumed(seen: Evidence) -> Iterator[AnalysisWarning]:
    if (rate := seen.plan.rate).source != "assumed":
        return
    cause, risk = "too few sizes to compare", "the statistic settles more slowly than a mean"
    if rate.of_an_extreme:
        cause, risk = "too few sizes with any spread", "the data thin out towards their end"
    yield AnalysisWarning(
        "rate_assumed",
        f"The rate could not be estimated ({cause}), so β = {seen.recipe.beta:g} is assumed. If "
        f"{risk}, the interval is too short.",
        severity="note" if _hardly_matters(seen) else _if_the_rate_is_used(seen),
    )


def _hardly_matters(seen: Evidence) -> bool:
    """A survey's subsamples may have to be halves, and those need little scaling."""
    design = seen.sample.design
    if seen.plan.rate.of_an_extreme or design.is_independent:
        return False
    return design.smallest_m > seen.boot.n / 4


def no_endpoint(seen: Evidence) -> Iterator[AnalysisWarning]:
    rate = seen.plan.rate
    # Whoever types such a rate says that there is an end, and `mismatch` judges that.
    is_vouched_for = rate.source == "given" and seen.recipe.beta >= NO_ENDPOINT_RATE
    if rate.of_an_extreme and rate.fit is not None and rate.fit.beta < NO_ENDPOINT_RATE:
        yield AnalysisWarning(
            "no_endpoint",
            f"{seen.statistic.opening_phrase} settles very slowly (the fit gives β = "
            f"{two_decimals(rate.fit.beta)}). The distribution may have no end, and then there is "
            "no true value for the interval to hold. Consider a high or low quantile instead.",
            severity="note" if is_vouched_for else "doubt",
        )


def too_fast(seen: Evidence) -> Iterator[AnalysisWarning]:
    """For a fit that is used as it came."""
    rate = seen.plan.rate
    if rate.fit is None or rate.source != "estimated" or rate.of_an_extreme or rate.is_a_usual_one:
        return
    if rate.fit.beta > SQUARE_ROOT + max(2 / math.sqrt(seen.boot.n), 0.1):
        yield AnalysisWarning(
            "rate_fast",
            f"The fitted rate (β = {rate.fit.beta:.2f}) is faster than the 0.5 of most statistics. "
            "That can be right for one that rests on the data's ends. Otherwise the statistic is "
            "erratic on small subsamples, and the interval may be too short: give β = 0.5.",
            (Fix("Use β = 0.5", {"tau": 0.5}),),
            _if_the_rate_is_used(seen),
        )


def mismatch(seen: Evidence) -> Iterator[AnalysisWarning]:
    """A typed rate against theory and the data, and theory's against the data."""
    rate, beta, theory = seen.plan.rate, seen.recipe.beta, seen.statistic.rate
    if rate.source not in ("given", "theory"):
        return
    fit, is_too_fast = rate.fit, True
    # Small subsamples often miss the few rows on which an estimator of rate n rests.
    if theory is not None and beta == theory and (theory >= LINEAR or not rate.can_check_theory):
        fit = None
    if theory is not None and _shortens(seen, beta, theory):
        claim = f"Theory gives β = {two_decimals(theory)} for this statistic"
    elif fit is None:
        return
    else:
        suggested, slowest, fastest = _range_of_the_fit(seen, fit)
        if not (is_too_fast := beta > fastest) and not (rate.source == "given" and beta < slowest):
            return
        claim = f"The data suggest β = {two_decimals(suggested)}"
    origin = "given" if rate.source == "given" else "from theory"
    claim += f", not the {two_decimals(beta)} {origin}"
    if _if_the_rate_is_used(seen) == "note":
        message = f"{claim}. This type of interval needs no rate."
        yield AnalysisWarning("rate_mismatch", message, severity="note")
    else:
        fix = _DEFAULT_RATE if origin == "given" else Fix("Estimate the rate", {"tau": "estimate"})
        message = f"{claim}, so the interval is probably too {'short' if is_too_fast else 'long'}."
        yield AnalysisWarning("rate_mismatch", message, (fix,))
    if is_too_fast and fit is not None:
        yield from _slow_fit(seen, fit)


def _shortens(seen: Evidence, beta: float, due: float) -> bool:
    """Whether that β, in place of the due one, takes enough off the interval to matter."""
    return bool(beta > due and (seen.boot.m / seen.boot.n) ** (beta - due) < _HARMLESS)


def _range_of_the_fit(seen: Evidence, fit: RateFit) -> tuple[float, float, float]:
    """The rate that a fit suggests, and the slowest and the fastest that it leaves possible."""
    beta, rate = seen.recipe.beta, seen.plan.rate
    # A far quantile learns from the rows beyond it alone.
    n = max(2 * (seen.statistic.tail_share or 0.5) * seen.boot.n, 2)
    # The fit's bias and noise, as simulated; both are larger for the fast rates of extremes.
    tolerance = (0.1 + 2.5 / math.sqrt(n)) * max(1.0, 1.5 * min(beta, 1.0))
    suggested = fit.beta
    if fit.method == "rms" and not (fit.rests_on_few_rows and fit.beta > SQUARE_ROOT):
        suggested = usual_rate(fit, round(n))
    fastest = suggested + tolerance
    # Only a statistic that rests on few rows settles faster than a mean.
    if fit.method == "rms" and not fit.rests_on_few_rows:
        most = min(max(fit.beta + fit_noise(round(n)), suggested), SQUARE_ROOT)
        if seen.statistic.rate is None and _shortens(seen, beta, most):
            fastest = most
    return suggested, min(suggested, rate.later_beta or math.inf) - tolerance, fastest


def unchecked(seen: Evidence) -> Iterator[AnalysisWarning]:
    """A rate that is not theory's, and that the data could not be asked about."""
    rate, beta, theory = seen.plan.rate, seen.recipe.beta, seen.statistic.rate
    if rate.source not in ("given", "estimated") or _if_the_rate_is_used(seen) == "note":
        return
    if theory is None:
        is_unchecked, instead = rate.source == "given" and rate.fit is None, ""
    else:
        differs = _shortens(seen, max(beta, theory), min(beta, theory))
        is_unchecked = differs and (rate.fit is None or not rate.can_check_theory)
        instead = f", and theory gives {two_decimals(theory)}"
    if is_unchecked:
        yield AnalysisWarning(
            "rate_unchecked",
            f"Is β = {two_decimals(beta)} right? It could not be checked on these data{instead}. "
            "The interval is only as good as that rate.",
            (_DEFAULT_RATE,),
            "question",
        )


def sizes_left_out(seen: Evidence) -> Iterator[AnalysisWarning]:
    rate = seen.plan.rate
    if rate.source == "estimated" and rate.fit is not None and rate.fit.left_out:
        yield AnalysisWarning(
            "ties",
            f"At {len(rate.fit.left_out)} subsample sizes the statistic has no spread, or is "
            "mostly undefined, so the rate fit leaves them out. Ties in the data do this, and make "
            "the estimated rate unreliable. Use unrounded values, or give the rate.",
            severity=_if_the_rate_is_used(seen),
        )


def _if_the_rate_is_used(seen: Evidence) -> Severity:
    return "doubt" if INTERVAL_TYPES[seen.recipe.kind].uses_rate else "note"


def rate_verdict(
    plan: Plan, used: Recipe, statistic: Statistic, findings: Sequence[AnalysisWarning]
) -> Verdict:
    """It says nothing that the plan and the findings do not."""
    if not INTERVAL_TYPES[used.kind].uses_rate:
        return Verdict("sound", "The rate plays no part here.", "This type of interval needs none.")
    others = intervals_by_rate(used, plausible_rates(plan.rate, statistic))
    seen = f"{plan.reasons[0]} It gives {used.text(used.ends)}."
    against = gravest_first(
        finding
        for finding in findings
        if finding.code.startswith("rate_") or finding.code in _ALSO_ABOUT_THE_RATE
    )
    if against and (gravest := against[0]).severity != "note":
        state = "is in doubt" if gravest.severity == "doubt" else "was not checked"
        return Verdict("doubtful", f"The rate {state}.", f"{seen} {gravest.message}", others)
    if plan.rate.source == "assumed":
        why = "Subsamples of this size need little scaling, so another rate would change little."
        return Verdict("sound", "The rate hardly matters here.", f"{seen} {why}", others)
    support = _support(plan.rate, statistic.rate)
    return Verdict("sound", "The rate looks sound.", f"{seen} {support}".rstrip(), others)


def _support(rate: Rate, theory: float | None) -> str:
    """What the rate in use was held against."""
    if rate.source == "estimated":
        has_a_second = rate.later_fit is not None and not rate.uses_later_fit
        return "A second fit, to larger subsamples, gives no reason for doubt." * has_a_second
    if rate.fit is None or (theory is not None and not rate.can_check_theory):
        if rate.source == "theory":
            return "These data cannot check it, but theory is the better guide anyway."
        return "These data cannot check it, but it is close to theory's."
    later = rate.later_fit and f", and {two_decimals(rate.later_fit.beta)} on larger subsamples"
    return (
        f"A fit to these data gives {two_decimals(rate.fit.beta)}{later or ''}. Such fits are "
        "noisy, so that is no reason for doubt."
    )


def plausible_rates(rate: Rate, statistic: Statistic) -> dict[str, float]:
    later = None if rate.later_beta is None else round(rate.later_beta, 2)
    found = {THEORY: statistic.rate, FIT: rate.fit.beta if rate.fit else None, LATER_FIT: later}
    return {label: beta for label, beta in found.items() if beta is not None}


def intervals_by_rate(used: Recipe, rates: Mapping[str, float]) -> tuple[Alternative, ...]:
    """A β of 0 or less gives no interval."""
    found = ((label, beta, used.at_rate(beta)) for label, beta in rates.items() if beta > 0)
    return tuple(Alternative(label, beta, *ends) for label, beta, ends in found if ends)
