"""The ways to an interval that a study can compare: the library's own, and its rivals."""

import math
import threading
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import size_at
from moonboot_lib.methods.size_rules import SIZE_RULES, SizeRule
from moonboot_lib.problem import Problem
from moonboot_lib.settings import Settings, changed
from moonboot_lib.simulation.studies.cases import Case, fingerprint
from moonboot_lib.simulation.studies.hulc import estimates_on_parts
from moonboot_lib.statistics import as_unknown

SET_BY_THE_STUDY = ("confidence_level", "n_resamples", "seed")
_VALUES_PER_BATCH = 2**20
_warning_filters = threading.Lock()  # they are global, and `catch_warnings` is not thread-safe


class Answer(NamedTuple):
    low: float
    high: float
    m: float
    beta: float = math.nan
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Method:
    """`analyze` with some options."""

    name: str
    label: str
    explanation: str
    options: tuple[tuple[str, Any], ...] = ()

    def settings(self, case: Case, n: int) -> Settings:
        return Settings(case.statistic, **dict(self.options))

    def answer(self, problem: Problem) -> Answer:
        result = solve(problem)
        codes = tuple(warning.code for warning in result.warnings)
        return Answer(*result.confidence_interval, result.m, result.beta, codes)

    def identity(self) -> dict[str, Any]:
        options = {name: fingerprint(v) if callable(v) else v for name, v in self.options}
        return {"method": self.name, "options": options}


class _UnknownRate(Method):
    def settings(self, case: Case, n: int) -> Settings:
        statistic = case.statistic
        return Settings(statistic if statistic.is_python else as_unknown(statistic))


@dataclass(frozen=True)
class _AsInThePaper(Method):
    """The true rate, the basic interval and no correction."""

    exponent: float | None = None

    def settings(self, case: Case, n: int) -> Settings:
        m = self.name if self.exponent is None else size_at(n, self.exponent)
        return Settings(case.statistic, tau=case.true_rate, m=m, interval="basic", correction=False)


class _Ordinary(Method):
    def answer(self, problem: Problem) -> Answer:
        return Answer(*ordinary_bootstrap(problem).confidence_interval, problem.n)


class _SciPyBCa(Method):
    def answer(self, problem: Problem) -> Answer:
        from scipy.stats import bootstrap  # slow to import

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
            low, high = bootstrap(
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


class _HulC(Method):
    def answer(self, problem: Problem) -> Answer:
        level, seed = problem.settings.confidence_level, problem.settings.seed
        found = estimates_on_parts(problem.sample.columns, problem.statistic, level, seed)
        return Answer(float(found.min()), float(found.max()), problem.sample.n / len(found))


_PAPER = "with the true rate, the basic interval and no correction, as in the paper."


def _with_rule(rule: SizeRule) -> Method:
    if rule.uses_rate:
        return _AsInThePaper(rule.name, f"{rule.author}'s m", f"m by {rule.label}, {_PAPER}")
    explanation = rule.explanation + " Very slow." * rule.is_slow
    return Method(rule.name, f"{rule.author}'s interval", explanation, (("m", rule.name),))


STUDY_METHODS = {
    method.name: method
    for method in (
        Method("default", "moonboot's default", "What you get with no setting but the statistic."),
        _UnknownRate(
            "unknown_rate",
            "default, rate unknown",
            "The statistic treated as your own function would be, with an estimated rate.",
        ),
        *map(_with_rule, SIZE_RULES.values()),
        _AsInThePaper("fixed_1/3", "m = n^(1/3)", f"A fixed m, {_PAPER}", exponent=1 / 3),
        _AsInThePaper("fixed_1/2", "m = n^(1/2)", f"A fixed m, {_PAPER}", exponent=1 / 2),
        _AsInThePaper("fixed_3/4", "m = n^(3/4)", f"A fixed m, {_PAPER}", exponent=3 / 4),
        _Ordinary("ordinary", "ordinary bootstrap", "n rows with replacement; the basic interval."),
        _SciPyBCa("bca", "SciPy's BCa", "scipy.stats.bootstrap with its default method. Slow."),
        _HulC(
            "hulc",
            "HulC",
            "The range of the estimates on a few separate parts of the data: five or six for 95%. "
            "It needs a statistic that errs to both sides equally often.",
        ),
    )
}

MethodLike = str | Settings | Method


def get_method(method: MethodLike) -> Method:
    """Settings become a method named after the options that differ from the defaults."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and method in STUDY_METHODS:
        return STUDY_METHODS[method]
    if not isinstance(method, Settings):
        raise InputError(
            f"Unknown method {method!r:.60}. Choose from: {', '.join(STUDY_METHODS)}; or give "
            "Settings."
        )
    options = tuple((k, v) for k, v in changed(method).items() if k not in SET_BY_THE_STUDY)
    name = ", ".join(f"{option}={_shown(value)}" for option, value in options)
    return Method(name, name, "Your own settings.", options) if name else STUDY_METHODS["default"]


def _shown(value: Any) -> str:
    value = getattr(value, "beta", value)  # a fitted rate
    if callable(value):
        return str(getattr(value, "__name__", "function"))
    return f"{value:g}" if isinstance(value, float) else str(value)
