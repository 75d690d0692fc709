"""Which curves go with a result."""

from collections.abc import Iterable

from moonboot_lib.diagnostics import IntervalPath, interval_path
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result

Curve = RateFit | SizeChoice | IntervalPath


def all_curves(problem: Problem, result: Result, shown: Iterable[Curve] = ()) -> list[Curve]:
    """The curves behind the result, its interval at other sizes, and those that are `shown`."""
    result = result.by_subsampling
    candidates = [result.rate.fit, result.size_choice, *shown]
    by_name = {name_of(curve): curve for curve in candidates if curve is not None}
    if "interval" not in by_name:
        by_name["interval"] = interval_path(problem, result.interval, result.scaling.tau)
    return [curve for curve in by_name.values() if len(curve.sizes)]


def name_of(curve: Curve) -> str:
    if isinstance(curve, IntervalPath):
        return "interval"
    return f"rate_{curve.method}" if isinstance(curve, RateFit) else curve.method
