"""Is the rate sound, and what would another plausible one give?"""

from collections.abc import Iterator, Mapping, Sequence

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.diagnostics.candidate import Candidate
from moonboot_lib.methods.intervals import INTERVAL_TYPES, ConfidenceInterval
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.statistics import Statistic
from moonboot_lib.verdict import Alternative, Verdict
from moonboot_lib.warning import AnalysisWarning, Fix

THEORY, FIT, LATER_FIT = "theory", "the fit to these data", "the fit to larger subsamples"
NOT_NEEDED = Verdict("sound", "The rate plays no part here.", "This type of interval needs none.")

_UNSTABLE = 2.0  # times the length
_ORIGINS = {
    "theory": "from theory",
    "given": "as given",
    "estimated": "estimated from the data",
    "assumed": "assumed",
}
_NO_INTERVAL = "No rate mends that: use another statistic."
_ADVICE = {
    "rate_not_increasing": _NO_INTERVAL,
    "rate_slow": _NO_INTERVAL,
    "rate_unstable": "Report the longer interval, or use a quantile instead.",
    "no_endpoint": "The distribution may have no end: use a quantile instead.",
    "rate_mismatch": "Unless you are sure of that β, go by the data.",
    "rate_fast": "Unless the statistic rests on the data's ends, use β = 0.5.",
    "rate_assumed": "Give β if you know it, and otherwise treat the interval as a rough guide.",
    "weak_change": "Subsamples hardly find the change: treat the interval as a rough guide.",
}
"""For each warning that puts the rate in doubt, from the gravest down."""


def unstable_rate(used: Candidate, rate: Rate, statistic: Statistic) -> Iterator[AnalysisWarning]:
    if rate.later_beta is None or (longer := used.at_rate(rate.later_beta)) is None:
        return
    if used.length(longer) > _UNSTABLE * used.length(used.ends) > 0:
        beta = round(rate.later_beta, 2)
        yield AnalysisWarning(
            "rate_unstable",
            f"On larger subsamples {statistic.phrase} settles more slowly: a safe rate is then "
            f"β = {two_decimals(beta)}, not {two_decimals(_beta(used))}, and the interval is "
            f"{used.text(used.at_rate(beta) or longer)}. A thin outer layer of the data does this, "
            "and the interval may be far too short. Report the longer one, or use a quantile.",
            (Fix(f"Use β = {two_decimals(beta)}", {"tau": beta}),),
        )


def plausible_rates(rate: Rate, statistic: Statistic) -> dict[str, float]:
    later = None if rate.later_beta is None else round(rate.later_beta, 2)
    found = {THEORY: statistic.rate, FIT: rate.fit.beta if rate.fit else None, LATER_FIT: later}
    return {label: beta for label, beta in found.items() if beta is not None}


def intervals_by_rate(used: Candidate, rates: Mapping[str, float]) -> tuple[Alternative, ...]:
    """A β of 0 or less gives no interval."""
    found = ((label, beta, used.at_rate(beta)) for label, beta in rates.items() if beta > 0)
    return tuple(Alternative(label, beta, *ends) for label, beta, ends in found if ends)


def rate_verdict(
    used: Candidate, rate: Rate, statistic: Statistic, warnings: Sequence[AnalysisWarning]
) -> Verdict:
    if not INTERVAL_TYPES[used.kind].uses_rate:
        return NOT_NEEDED
    rates = plausible_rates(rate, statistic)
    found = intervals_by_rate(used, rates)
    seen = (
        f"β = {two_decimals(_beta(used))} is {_ORIGINS[rate.source]}, and gives "
        f"{used.text(used.ends)}.{_rival(used, rate, rates)}"
    )
    codes = {warning.code for warning in warnings}
    if advice := next((text for code, text in _ADVICE.items() if code in codes), None):
        return Verdict("doubtful", "The rate is in doubt.", f"{seen} {advice}", found)
    if rate.source == "given" and rate.fit is None:
        advice = "It was not compared with the data, so the interval is only as good as your β."
        return Verdict("doubtful", "The rate was not checked.", f"{seen} {advice}", found)
    return Verdict("sound", "The rate looks sound.", f"{seen} {_reason(rate)}", found)


def _rival(used: Candidate, rate: Rate, rates: Mapping[str, float]) -> str:
    """The check on the β in use: the fit that it did not come from."""
    if rate.source == "theory" and not rate.can_check_theory:
        return ""
    has_a_second = LATER_FIT in rates and rate.source == "estimated" and not rate.uses_later_fit
    label = LATER_FIT if has_a_second else FIT
    if label not in rates or two_decimals(beta := rates[label]) == two_decimals(_beta(used)):
        return ""
    ends: ConfidenceInterval | None = used.at_rate(beta) if beta > 0 else None
    gives = f", which would give {used.text(ends)}" if ends else ""
    margin = ", less a safety margin," * (label == LATER_FIT)
    return f" {label.capitalize()}{margin} suggests {two_decimals(beta)}{gives}."


def _reason(rate: Rate) -> str:
    if rate.source == "theory":
        if rate.fit is None or not rate.can_check_theory:
            return "These data cannot check it, but theory is the better guide anyway."
        return "Such a fit is noisy, and this one gives no reason to doubt the theory."
    if rate.is_a_usual_one:
        return "Such a fit is noisy, so it is moved towards the usual rates ⅓, ½ and 1."
    if rate.uses_later_fit:
        return "The β in use is from larger subsamples, which suit your own statistic better."
    if rate.source == "estimated" and rate.later_fit is None:
        return "The β in use keeps a margin for the fit's noise."
    return "Such a fit is noisy, and this one gives no reason for doubt."


def _beta(used: Candidate) -> float:
    return used.scaling.exponent(used.boot.m)
