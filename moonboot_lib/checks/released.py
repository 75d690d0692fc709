"""`methods.warnings` of releases 1.0 and 1.1: some of the checks, on loose arguments."""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

# Importing one of the old modules, such as `methods.warnings.rate`, binds its name in this one.
from moonboot_lib.checks import Evidence, dependence, rows, tails
from moonboot_lib.checks import choices as _choices
from moonboot_lib.checks import rate as _rate
from moonboot_lib.checks import replicates as _replicates
from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.scaling import PowerRate, Scaling
from moonboot_lib.plan import plan_for_subsamples
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection import Selection
from moonboot_lib.settings import DEFAULTS, Settings
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.catalogue import relations, summaries
from moonboot_lib.warning import AnalysisWarning

__all__ = [
    "AnalysisWarning",
    "choice_warnings",
    "data_warnings",
    "rate_warnings",
    "replicate_warnings",
    "tied_shorth",
]
__path__: list[str] = []  # it was a package, whose modules can still be imported

Found = Iterator[AnalysisWarning]


def data_warnings(sample: Sample, statistic: Statistic, level: float) -> Found:
    problem = prepare(Selection(sample, statistic), Settings(statistic, confidence_level=level))
    plan = plan_for_subsamples(problem)
    recipe = problem.recipe(plan.interval, problem.replicates(plan.m), plan.rate.tau)
    of_rows = rows.rows_left_out, rows.lost_digits, rows.found_in_the_table
    others = dependence.dependent_rows, rows.small_sample, rows.tied_ends, tails.heavy_tail
    return _run(Evidence(problem, plan, recipe), *of_rows, *others)


def tied_shorth(sample: Sample, statistic: Statistic, ends: ConfidenceInterval) -> Found:
    return _own(SimpleNamespace(sample=sample, ends=ends), statistic, summaries.tied_windows)


def replicate_warnings(
    boot: Replicates, statistic: Statistic, scaling: Scaling, kind: str, error: str = ""
) -> Found:
    problem = SimpleNamespace(resampler=SimpleNamespace(error_at=lambda *_: error))
    recipe = Recipe(kind, boot, scaling, DEFAULTS["confidence_level"])
    seen = SimpleNamespace(boot=boot, statistic=statistic, recipe=recipe, problem=problem)
    yield from _run(seen, _replicates.undefined, _replicates.coarse, _replicates.strong_bias)
    yield from _own(seen, statistic, relations.negative_xi)


def rate_warnings(boot: Replicates, statistic: Statistic, beta: float, rate: Rate) -> Found:
    scaling = Scaling(PowerRate(beta), boot.n, corrected=True)
    recipe = Recipe("basic", boot, scaling, DEFAULTS["confidence_level"])
    plan = SimpleNamespace(rate=rate)
    seen = SimpleNamespace(boot=boot, statistic=statistic, recipe=recipe, plan=plan, sample=_rows())
    yield from _run(seen, *_OF_THE_RATE)
    yield from _own(seen, statistic, relations.weak_change)


def choice_warnings(
    boot: Replicates,
    statistic: Statistic,
    *,
    level: float,
    replace: bool,
    correction: bool,
    size_method: str | None,
    word: str = "rows",
    n_resamples: int | None = None,
) -> Found:
    settings = SimpleNamespace(
        confidence_level=level,
        replace=replace,
        correction=correction,
        m=size_method or boot.m,
        n_resamples=n_resamples or len(boot.t),
    )
    seen = SimpleNamespace(boot=boot, statistic=statistic, settings=settings, sample=_rows(word))
    checks = _choices.caveat_of_the_rule, _choices.repeated_rows, _choices.few_resamples
    return _run(seen, _choices.large_m, *checks)


_OF_THE_RATE = (
    *(_rate.too_slow, _rate.assumed, _rate.no_endpoint),
    *(_rate.too_fast, _rate.mismatch, _rate.sizes_left_out),
)


def _rows(word: str = "rows") -> SimpleNamespace:
    return SimpleNamespace(design=SimpleNamespace(word=word, smallest_m=2, is_independent=True))


def _run(seen: Any, *checks: Callable[[Any], Found]) -> Found:
    for check in checks:
        yield from check(seen)


def _own(seen: Any, statistic: Statistic, check: Callable[[Any], Found]) -> Found:
    return _run(seen, *[check] * (check in statistic.checks))
