"""How an interval is chosen: the kind of problem, and from it the rate, m and the type of interval.

Every such decision is made here, and comes with the sentence that says why. Whatever the user set
takes the place of the default. docs/methods.md follows this file step by step.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import INTERVAL_TYPES, interval_types_for
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.methods.intervals.recipe import coarseness
from moonboot_lib.methods.intervals.spells import SPELLS
from moonboot_lib.methods.intervals.studentized import STUDENTIZED
from moonboot_lib.methods.rate_fit import NoRateError, Rate, RateFit, method_label
from moonboot_lib.methods.scaling import PowerRate, Tau
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.tails import ROWS_WITH_SPREAD, rows_with_spread, tail_shape
from moonboot_lib.problem import Problem
from moonboot_lib.rate_fitting import first_fit, second_fit
from moonboot_lib.statistics.exact import OrderStatistic

Kind = Literal[
    "exact", "spells", "heavy tail", "known rate", "extreme", "unknown rate", "estimated rate"
]

SLOWEST_RATE, CUBE_ROOT, SQUARE_ROOT, LINEAR = 0.1, 1 / 3, 1 / 2, 1.0
FEW_ROWS = 30
_MARGIN_OF_A_SLOW_END = 0.15
_NO_VARIANCE = 0.5  # the shape of a tail
_ERRATIC = 1.1

Value = TypeVar("Value")


class _Step(NamedTuple, Generic[Value]):
    value: Value
    reason: str


@dataclass(frozen=True, eq=False)
class Plan:
    """What was decided for one interval, and why.

    Attributes
    ----------
    kind : str
        The kind of problem, such as ``"exact"``, ``"known rate"`` or ``"extreme"``.
    reasons : tuple of str
        Short sentences on why this rate, this m and this type of interval were taken.
    rate, m, interval, size_choice
        The decisions themselves, as the result has them.
    """

    kind: Kind
    reasons: tuple[str, ...]
    rate: Rate
    m: int
    interval: str
    size_choice: SizeChoice | None = None


def plan_for_subsamples(problem: Problem) -> Plan:
    """The m-out-of-n plan. It is made even where `exact_plan` replaces it, as it can be shown."""
    kind = kind_of(problem)
    rate, default_size, default_interval = _KINDS[kind](problem)
    interval = _chosen_interval(problem) or default_interval
    entry, statistic = INTERVAL_TYPES[interval.value], problem.statistic
    if entry.name not in interval_types_for(statistic.interval):
        raise InputError(
            f"The {entry.label} interval has no meaning for {statistic.phrase}. Use the default "
            "type of interval, and a rule for m that leaves it alone."
        )
    size, choice = _chosen_size(problem, rate.value) or (default_size, None)
    needs_rate = entry.uses_rate or (choice is not None and SIZE_RULES[choice.method].uses_rate)
    reasons: tuple[str, ...] = (
        rate.reason if needs_rate else "No rate is needed for this type of interval.",
        f"Subsamples are {problem.sample.design.subsample(size.value)}. {size.reason}",
        f"The interval is the {entry.label} one (“{entry.name}”). {interval.reason}",
    )
    if not entry.uses_subsamples:
        reasons = (reasons[-1], "It needs neither subsamples nor a rate.")
    return Plan(kind, reasons, rate.value, size.value, interval.value, choice)


def exact_plan(problem: Problem, subsampled: Plan) -> Plan | None:
    """For a share or a quantile of independent rows, unless the user asked for subsamples."""
    settings, statistic = problem.settings, problem.statistic
    is_default = (settings.interval, settings.m, settings.tau) == (None, None, None)
    if settings.interval == EXACT.name:
        reason = "It was asked for."
    elif not (is_default and problem.exact_basis):
        return None
    elif statistic.prefers_exact:
        reason = "Subsamples would fall short for rare answers and far quantiles."
    elif problem.n < FEW_ROWS:
        reason = f"Subsamples of fewer than {FEW_ROWS} rows would not keep the confidence level."
    elif is_rounded(problem, subsampled):
        reason = "So many values repeat that subsamples would not keep the confidence level."
    else:
        return None
    reasons = (
        f"The interval is the exact one (“{EXACT.name}”), from the binomial distribution. {reason}",
        "It needs neither subsamples nor a rate.",
    )
    return replace(subsampled, kind="exact", reasons=reasons, interval=EXACT.name)


def is_rounded(problem: Problem, plan: Plan) -> bool:
    """The replicates are coarse, or the estimate's own value fills two standard errors of ranks."""
    values = problem.basis.values if isinstance(problem.basis, OrderStatistic) else np.empty(0)
    if np.count_nonzero(values == problem.estimate) ** 2 >= max(problem.n, 4):
        return True
    boot, scaling = problem.replicates(plan.m), problem.scaling(plan.rate.tau)
    return bool(coarseness(boot, problem.statistic, scaling))


def kind_of(problem: Problem) -> Kind:
    settings = problem.settings
    if settings.is_as_in_1_0:
        return "estimated rate"
    # Whoever names a rate, a rule for m or another interval means the interval that goes with it.
    is_free = (settings.interval, settings.tau) == (None, None) and not isinstance(settings.m, str)
    if settings.interval == SPELLS.name or (
        is_free and settings.m is None and problem.spells_for_an_interval
    ):
        return "spells"
    few = problem.few_rows if is_free else None
    if settings.interval == STUDENTIZED.name or (
        few and few.can_be_studentized and not few.is_normal
    ):
        return "heavy tail"
    if problem.statistic.rate is not None:
        return "known rate"
    return "extreme" if problem.is_extreme else "unknown rate"


_Defaults = tuple[_Step[Rate], _Step[int], _Step[str]]


def _known_rate(problem: Problem) -> _Defaults:
    """Theory gives β, and a fit to the data only checks it."""
    statistic, beta = problem.statistic, problem.statistic.rate
    assert beta is not None
    rate = _given_rate(problem) or _Step(
        _measured(problem, PowerRate(beta), "theory"),
        statistic.rate_reason or f"Theory gives the rate {_beta(beta)} for {statistic.phrase}.",
    )
    return rate, _usual_size(problem), _statistics_interval(problem)


def _spells(problem: Problem) -> _Defaults:
    """A quantile or a tail mean of a series. Subsamples are drawn only to be shown."""
    why = "A run of the series would hold too little of the tail, whose values come in spells."
    return _rate_at_hand(problem), _usual_size(problem), _Step(SPELLS.name, why)


def _heavy_tail(problem: Problem) -> _Defaults:
    """A smooth statistic on which a few rows weigh so much that its rate is unknown."""
    why = "A few rows carry the uncertainty, so each replicate is divided by its standard error."
    return _rate_at_hand(problem), _size_with_spread(problem), _Step(STUDENTIZED.name, why)


def _extreme(problem: Problem) -> _Defaults:
    """β depends on how the data thin out towards their end, and the truth lies on one side."""
    interval = _statistics_interval(problem)
    if not problem.statistic.ends:
        seen = "All replicates lie on one side of the estimate, as those of a maximum do."
        interval = _Step("inverted", seen)
    return _given_rate(problem) or _rate_of_an_extreme(problem), _usual_size(problem), interval


def _unknown_rate(problem: Problem) -> _Defaults:
    """A formula or a function. Nearly every statistic has β = ⅓, ½ or 1."""
    size, interval = _usual_size(problem), _statistics_interval(problem)
    if given := _given_rate(problem):
        return given, size, interval
    rate = _measured(problem, PowerRate(SQUARE_ROOT), "assumed", must_fit=True)
    if (fit := rate.fit) is None:
        return _assumed(rate), size, interval
    if not (problem.is_explored and fit.method == "rms"):
        return _with_a_margin(problem, rate, fit), size, interval
    # A second set of replicates fits into a function's calls only where all else is as usual.
    if size.value == usual_size(problem.n) and not problem.settings.gamma:
        size = _size_past_erratic_ones(fit, size, problem.n)
    return _nearest_usual_rate(rate, fit, problem.n), size, interval


def _estimated_rate(problem: Problem) -> _Defaults:
    """`tau="estimate"`, which keeps the numbers of release 1.0: cautious, and often long."""
    rate = _measured(problem, PowerRate(SQUARE_ROOT), "estimated", must_fit=True)
    assert rate.fit is not None
    interval = _statistics_interval(problem)
    if not INTERVAL_TYPES[interval.value].is_one_sided:
        interval = _Step("inverted", "Where the rate is in question, a normal limit is too.")
    return _with_a_margin(problem, rate, rate.fit), _usual_size(problem), interval


_KINDS: dict[Kind, Callable[[Problem], _Defaults]] = {
    "spells": _spells,
    "heavy tail": _heavy_tail,
    "known rate": _known_rate,
    "extreme": _extreme,
    "unknown rate": _unknown_rate,
    "estimated rate": _estimated_rate,
}


# The rate


def rate_to_use(problem: Problem) -> Rate:
    return _KINDS[kind_of(problem)](problem)[0].value


def _rate_at_hand(problem: Problem) -> _Step[Rate]:
    """For the other types of interval, beside one that needs none."""
    return (_unknown_rate if problem.statistic.rate is None else _known_rate)(problem)[0]


def _measured(problem: Problem, tau: Tau, source: str, *, must_fit: bool = False) -> Rate:
    """That τ, with what the data say about it. A failed fit is an error only if it is needed."""
    try:
        fit = first_fit(problem, is_a_check=not must_fit)
    except NoRateError:
        if must_fit:
            raise
        fit = None
    later = second_fit(problem, fit) if fit is not None and problem.is_extreme else None
    return Rate(
        tau,
        source,
        fit,
        problem.is_extreme,
        later_fit=later,
        later_beta=on_the_safe_side(later.beta, problem) if later else None,
        can_check_theory=problem.sample.design.shows_the_rate,
    )


def _given_rate(problem: Problem) -> _Step[Rate] | None:
    if (given := problem.settings.tau) is None:
        return None
    tau = given if callable(given) else PowerRate(float(given))
    what = f"The rate {_beta(tau.beta)}" if isinstance(tau, PowerRate) else "The scaling τ"
    return _Step(_measured(problem, tau, "given"), f"{what} was given.")


def _rate_of_an_extreme(problem: Problem) -> _Step[Rate]:
    settings, is_listed = problem.settings, bool(problem.statistic.ends)
    rate = _measured(problem, PowerRate(LINEAR), "assumed", must_fit=not is_listed)
    if (fit := rate.fit) is None:
        return _assumed(rate)
    # One's own extreme may rest on several rows, and then tiny subsamples misjudge its rate. With
    # several columns, as for a frontier, it is slower than n by an unknown amount.
    later = rate.later_fit
    may_use_it = problem.is_explored and not (settings.gamma or settings.rate_method)
    if later and may_use_it and (len(problem.sample.columns) == 1 or later.beta < fit.beta):
        return _with_a_margin(problem, replace(rate, uses_later_fit=True), later)
    return _with_a_margin(problem, rate, fit)


def _assumed(rate: Rate) -> _Step[Rate]:
    beta = LINEAR if rate.of_an_extreme else SQUARE_ROOT
    return _Step(rate, f"The rate could not be fitted, so the usual {_beta(beta)} is assumed.")


def _with_a_margin(problem: Problem, rate: Rate, fit: RateFit) -> _Step[Rate]:
    beta = on_the_safe_side(fit.beta, problem)
    why = {
        SLOWEST_RATE: f"The slowest rate allowed, {_beta(beta)}, is used.",
        LINEAR: f"The fastest rate of an extreme, {_beta(beta)}, is used.",
    }.get(beta, f"Too fast a rate would cost coverage, so the safer {_beta(beta)} is used.")
    return _Step(replace(rate, tau=PowerRate(beta), source="estimated"), f"{_fitted(fit)} {why}")


def on_the_safe_side(fitted: float, problem: Problem) -> float:
    beta = fitted - _margin(problem.n)
    if problem.is_extreme:  # the slower an end is approached, the more an error in β matters
        beta = min(beta - _MARGIN_OF_A_SLOW_END * max(LINEAR - fitted, 0), LINEAR)
    return max(beta, SLOWEST_RATE)


def _nearest_usual_rate(rate: Rate, fit: RateFit, n: int) -> _Step[Rate]:
    beta = usual_rate(fit, n)
    if two_decimals(beta) == two_decimals(fit.beta):
        why = "That is used."
    elif beta > SQUARE_ROOT:
        why = f"A statistic that rests on few rows mostly has a rate near 1: {_beta(beta)} is used."
    elif beta < fit.beta:
        why = f"That is no clear sign of a rate faster than a mean's, so {_beta(beta)} is used."
    else:
        why = f"Such fits are noisy and few statistics are slower than ⅓, so {_beta(beta)} is used."
    used = replace(rate, tau=PowerRate(beta), source="estimated", is_a_usual_one=True)
    return _Step(used, f"{_fitted(fit)} {why}")


def usual_rate(fit: RateFit, n: int) -> float:
    """A fit by the RMS method, moved towards ⅓, ½ or 1 as far as its noise allows."""
    # A model with many parameters improves fast too, but only until it has enough rows.
    if fit.rests_on_few_rows and fit.beta >= SQUARE_ROOT + max(0.25, 3 / math.sqrt(n)):
        return min(fit.beta + fit_noise(n), LINEAR) - _margin(n)
    slowest = min(max(fit.beta + fit_noise(n), SLOWEST_RATE), CUBE_ROOT)
    return min(max(fit.beta, slowest), SQUARE_ROOT)


def fit_noise(n: int) -> float:
    return 1 / math.log(n)


def _margin(n: int) -> float:
    """Too fast a rate costs coverage, too slow a rate only length."""
    return 0.5 / math.sqrt(n)


def _fitted(fit: RateFit) -> str:
    return (
        f"The rate was fitted by the {method_label(fit.method)} on subsamples of "
        f"{fit.sizes[0]:,.0f} to {fit.sizes[-1]:,.0f}, which gave {two_decimals(fit.beta)}."
    )


def _beta(value: float) -> str:
    return f"β = {two_decimals(value)}"


# The size of a subsample


def _usual_size(problem: Problem) -> _Step[int]:
    statistic, design, usual = problem.statistic, problem.sample.design, usual_size(problem.n)
    if statistic.size is not None:
        return _Step(*statistic.size(problem.n))
    defined = design.default_size(problem.starting_size, 0)
    m = design.default_size(problem.starting_size, round(3 / (statistic.tail_share or 1)))
    if m > defined:
        return _Step(m, f"At the usual m = {usual:,}, too few rows would lie beyond the quantile.")
    if problem.starting_size > design.default_size(usual, 0):
        return _Step(m, f"At the usual m = {usual:,}, the statistic is sometimes undefined.")
    if m != usual:
        return _Step(m, f"The usual m = {usual:,} would not suit the design.")
    return _Step(m, "That is the usual m, n^(2/3) rounded up.")


def _size_with_spread(problem: Problem) -> _Step[int]:
    """Up to n/2: a subsample's standard error needs some rows besides the commonest value."""
    size, values = _usual_size(problem), problem.influence_values
    if values is None:
        return size
    sample = problem.sample
    if sample.weights is not None and max(map(tail_shape, sample.columns)) > _NO_VARIANCE:
        small = max(usual_size(problem.n), sample.design.smallest_m)
        if small < size.value:  # a survey's usual third would too often hold the largest values
            size = _Step(small, "A tail as heavy as this needs small subsamples.")
    share = ROWS_WITH_SPREAD / max(rows_with_spread(values, problem.statistic), 1)
    if (m := min(math.ceil(share * problem.n), problem.n // 2)) <= size.value:
        return size
    why = "too few of the rows that count would be in a subsample to give it a standard error."
    return _Step(m, f"At the usual m = {usual_size(problem.n):,}, {why}")


def _size_past_erratic_ones(fit: RateFit, size: _Step[int], n: int) -> _Step[int]:
    """The fit's largest size, if a smooth statistic has not settled at the usual one."""
    nearest = min(range(len(fit.sizes)), key=lambda i: abs(math.log(fit.sizes[i] / size.value)))
    here, last = (fit.spreads[i] * math.sqrt(fit.sizes[i]) for i in (nearest, -1))
    larger = min(round(fit.sizes[-1]), n // 2)
    if fit.rests_on_few_rows or here <= _ERRATIC * last or larger <= size.value:
        return size
    return _Step(larger, f"At the usual m = {size.value:,}, the statistic is still erratic.")


def _chosen_size(problem: Problem, rate: Rate) -> tuple[_Step[int], SizeChoice | None] | None:
    wanted, statistic = problem.settings.m, problem.statistic
    if isinstance(wanted, str):
        choice = choose_size(problem, wanted, rate.tau)
        return _Step(choice.m, f"{SIZE_RULES[wanted].label} chose that m."), choice
    if wanted is None:
        return None
    if wanted < statistic.smallest_m:
        raise InputError(
            f"{statistic.opening_phrase} says nothing on {wanted} rows: m must be at least "
            f"{statistic.smallest_m}."
        )
    if wanted < (least := problem.sample.design.smallest_m):
        raise InputError(f"A subsample must show every stratum, so m must be at least {least:,}.")
    return _Step(wanted, "That m was given."), None


def choose_size(problem: Problem, method: str, tau: Tau | None = None) -> SizeChoice:
    """Run one of `SIZE_RULES`, by default with the rate that the analysis would use."""
    rule = SIZE_RULES[method]
    if rule.needs_independent_rows and not problem.sample.design.is_independent:
        raise InputError(f"{rule.label} needs independent rows. Choose m in another way.")
    if tau is None:
        tau = rate_to_use(problem).tau if rule.uses_rate else PowerRate(0.0)
    return rule.choose(problem.search(tau))


# The type of interval


def _statistics_interval(problem: Problem) -> _Step[str]:
    entry = INTERVAL_TYPES[problem.statistic.interval]
    return _Step(entry.name, entry.suits or entry.explanation)


def _chosen_interval(problem: Problem) -> _Step[str] | None:
    settings = problem.settings
    if settings.interval not in (None, EXACT.name):
        return _Step(str(settings.interval), "It was asked for.")
    if isinstance(settings.m, str) and (rule := SIZE_RULES[settings.m]).interval:
        return _Step(rule.interval, f"{rule.label} chooses m for it.")
    return None
