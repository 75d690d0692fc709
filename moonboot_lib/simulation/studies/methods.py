"""The ways to an interval that a study can compare: the library's own, and its rivals."""

import math
import threading
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from moonboot_lib._support import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import size_at
from moonboot_lib.methods.size_rules import SIZE_RULES, SizeRule
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.settings import OPTIONS, ROWS, TABLE, Settings, changed
from moonboot_lib.simulation.studies.cases import Case
from moonboot_lib.simulation.studies.fingerprint import fingerprint
from moonboot_lib.statistics import Statistic, as_unknown
from moonboot_lib.warning import AnalysisWarning

SET_BY_THE_STUDY = ("confidence_level", "n_resamples", "seed")
OF_A_METHOD = tuple(
    name
    for name, option in OPTIONS.items()
    if option.topic not in (ROWS, TABLE) and name not in ("columns", *SET_BY_THE_STUDY)
)
"""The options that say how an interval is made. Those about the rows are the model's to set."""
_VALUES_PER_BATCH = 2**20
_warning_filters = threading.Lock()  # they are global, and `catch_warnings` is not thread-safe


class Answer(NamedTuple):
    """An interval, or why there is none."""

    low: float = math.nan
    high: float = math.nan
    m: float = math.nan
    beta: float = math.nan
    warnings: tuple[str, ...] = ()
    """The codes of the doubts and questions. A note is no warning that an interval may fail."""
    refusal: str = ""

    @classmethod
    def of(cls, result: Result, of_its_table: Iterable[AnalysisWarning] = ()) -> "Answer":
        found = (*result.warnings, *of_its_table)
        codes = tuple(warning.code for warning in found if warning.severity != "note")
        return cls(*result.confidence_interval, result.m, result.beta, codes)


def _as_analyze(problem: Problem) -> Answer:
    return Answer.of(solve(problem))


@dataclass(frozen=True)
class Method:
    """`analyze` with some options, unless it has an `answer` of its own."""

    name: str
    label: str
    explanation: str
    options: tuple[tuple[str, Any], ...] = ()
    follows_design: bool = True
    """Whether it is told of a model's clusters, strata, weights or order in time."""
    is_a_setting: bool = True
    """Whether `analyze` gives its interval from the statistic's name and these settings."""
    answer: Callable[[Problem], Answer] = _as_analyze

    def settings(self, case: Case, n: int) -> Settings:
        return Settings(case.statistic, **dict(self.options))

    def design(self, case: Case, n: int) -> dict[str, Any]:
        return case.model.design_of(n) if self.follows_design else {}

    @property
    def suits_tables(self) -> bool:
        """The others bring a type of interval of their own, or take one number at a time."""
        return self.name == "default" or self.name not in STUDY_METHODS

    def identity(self) -> dict[str, Any]:
        options = {name: fingerprint(v) if callable(v) else v for name, v in self.options}
        return {"method": self.name, "options": options}


class _UnknownRate(Method):
    def settings(self, case: Case, n: int) -> Settings:
        statistic = case.statistic
        if not statistic.is_python:  # only a Python function is tried for being a share
            statistic = replace(as_unknown(statistic), is_python=True)
        return Settings(statistic)


@dataclass(frozen=True)
class _AsInThePaper(Method):
    """The true rate, the basic interval and no correction."""

    exponent: float | None = None

    def settings(self, case: Case, n: int) -> Settings:
        clusters = self.design(case, n).get("cluster")
        units = n if clusters is None else len(np.unique(clusters))
        m = self.name if self.exponent is None else size_at(units, self.exponent)
        return Settings(case.statistic, tau=case.true_rate, m=m, interval="basic", correction=False)


def _ordinary(problem: Problem) -> Answer:
    return Answer(*ordinary_bootstrap(problem).confidence_interval, problem.n)


def _scipys_bca(problem: Problem) -> Answer:
    statistic, columns, settings = problem.statistic, problem.sample.columns, problem.settings
    kernel = statistic.kernel(*columns) if statistic.kernel else None

    def of_rows(drawn: Floats, axis: int) -> Floats:
        # SciPy resamples row numbers, so that the compiled kernels speed up its jackknife.
        rows = np.ascontiguousarray(drawn.reshape(-1, drawn.shape[axis]), dtype=np.int32)
        if kernel is None:
            return statistic.function(*columns.take(rows, axis=1)).reshape(drawn.shape[:-1])
        return kernel(rows, np.array(rows.shape[1:])).reshape(drawn.shape[:-1])

    with _warning_filters, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # counted below, as a refusal
        low, high = scipy.stats.bootstrap(
            (np.arange(problem.n),),
            of_rows,
            n_resamples=settings.n_resamples,
            batch=max(_VALUES_PER_BATCH // problem.n, 1),
            confidence_level=settings.confidence_level,
            method="BCa",
            rng=settings.seed,
        ).confidence_interval
    if not (math.isfinite(low) and math.isfinite(high)):
        raise InputError("SciPy's BCa interval is undefined on these data.")
    return Answer(float(low), float(high), problem.n)


def _hulc(problem: Problem) -> Answer:
    """Algorithm 1 of Kuchibhotla, Balakrishnan and Wasserman (2024), JRSS B 86."""
    level, seed = problem.settings.confidence_level, problem.settings.seed
    found = estimates_on_parts(problem.sample.columns, problem.statistic, level, seed)
    return Answer(float(found.min()), float(found.max()), problem.sample.n / len(found))


def number_of_parts(level: float, rng: np.random.Generator) -> int:
    """B parts all fall on one side with chance 2^(1 − B); a random B meets the level exactly."""
    alpha = 1 - level
    enough = math.ceil(1 - math.log2(alpha))
    miss = 2.0 ** (1 - enough)
    return enough - int(rng.random() < (alpha - miss) / miss)


def estimates_on_parts(columns: Floats, statistic: Statistic, level: float, seed: int) -> Floats:
    """HulC's interval runs from the smallest of these to the largest."""
    rng = np.random.default_rng(seed)
    n, count = columns.shape[1], number_of_parts(level, rng)
    if n // count < statistic.smallest_m:
        raise InputError(f"{n:,} rows are too few for HulC's {count} parts.")
    parts = np.array_split(rng.permutation(n), count)
    with np.errstate(all="ignore"):
        estimates = np.concatenate([statistic.function(*columns[:, [rows]]) for rows in parts])
    if not np.isfinite(estimates).all():
        raise InputError(f"{statistic.opening_phrase} is undefined on one of HulC's parts.")
    return estimates


_PAPER = "with the true rate, the basic interval and no correction, as in the paper."


def _with_rule(rule: SizeRule) -> Method:
    if rule.uses_rate:
        return _AsInThePaper(rule.name, f"{rule.author}'s m", f"m by {rule.label}, {_PAPER}")
    explanation = rule.explanation + " Very slow." * rule.is_slow
    return Method(rule.name, f"{rule.author}'s interval", explanation, (("m", rule.name),))


def _rival(name: str, label: str, answer: Callable[[Problem], Answer], explanation: str) -> Method:
    explanation += " It takes rows as independent, and of equal weight."
    return Method(name, label, explanation, follows_design=False, is_a_setting=False, answer=answer)


STUDY_METHODS = {
    method.name: method
    for method in (
        Method(
            "default",
            "moonboot's default",
            "What you get with no setting but the statistic, and how the rows were collected.",
        ),
        Method(
            "independent_rows",
            "default, as independent rows",
            "The default, but ignoring the model's clusters, strata, weights or order in time.",
            follows_design=False,
        ),
        _UnknownRate(
            "unknown_rate",
            "default, rate unknown",
            "The statistic treated as your own function would be: its rate is found from the data.",
            is_a_setting=False,
        ),
        Method(
            "studentized",
            "studentized",
            "Each subsample's error is divided by its own standard error. The default does that "
            "only where the tail looks heavy.",
            (("interval", "studentized"),),
        ),
        *map(_with_rule, SIZE_RULES.values()),
        _AsInThePaper("fixed_1/3", "m = n^(1/3)", f"A fixed m, {_PAPER}", exponent=1 / 3),
        _AsInThePaper("fixed_1/2", "m = n^(1/2)", f"A fixed m, {_PAPER}", exponent=1 / 2),
        _AsInThePaper("fixed_3/4", "m = n^(3/4)", f"A fixed m, {_PAPER}", exponent=3 / 4),
        _rival(
            "ordinary",
            "ordinary bootstrap",
            _ordinary,
            "n rows with replacement; the basic interval.",
        ),
        _rival(
            "bca",
            "SciPy's BCa",
            _scipys_bca,
            "scipy.stats.bootstrap with its default method. Slow.",
        ),
        _rival(
            "hulc",
            "HulC",
            _hulc,
            "The range of the estimates on a few separate parts of the data: five or six for 95%. "
            "It needs a statistic that errs to both sides equally often.",
        ),
    )
}

MethodLike = str | Settings | Method


def get_method(method: MethodLike) -> Method:
    """Settings become a method named after the options that differ from the defaults.

    Options that speak of one table, such as its clusters or a filter, give way to the model.
    """
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and method in STUDY_METHODS:
        return STUDY_METHODS[method]
    if not isinstance(method, Settings):
        raise InputError(
            f"Unknown method {method!r:.60}. Choose from: {', '.join(STUDY_METHODS)}; or give "
            "Settings."
        )
    options = tuple((k, v) for k, v in changed(method).items() if k in OF_A_METHOD)
    name = ", ".join(f"{option}={_shown(value)}" for option, value in options)
    return Method(name, name, "Your own settings.", options) if name else STUDY_METHODS["default"]


def _shown(value: Any) -> str:
    value = getattr(value, "beta", value)  # a fitted rate
    if callable(value):
        return str(getattr(value, "__name__", "function"))
    return f"{value:g}" if isinstance(value, float) else str(value)
