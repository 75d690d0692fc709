"""Warnings about an exact interval, and about doing without one."""

import math
from collections.abc import Iterator

from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.warnings.about_data import row_warnings
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.exact import Count, OrderStatistic
from moonboot_lib.warning import AnalysisWarning, Fix

_FEWEST_SUCCESSES = 15


def exact_warnings(
    sample: Sample, statistic: Statistic, ends: ConfidenceInterval, alternative: str
) -> Iterator[AnalysisWarning]:
    """It needs no large sample and no rate, and ties only make it safer."""
    yield from row_warnings(sample, statistic)
    sides = [
        side
        for side, end, opened_by in zip(("lower", "upper"), ends, ("less", "greater"), strict=True)
        if math.isinf(end) and alternative != opened_by
    ]
    if sides:
        yield AnalysisWarning(
            "open_end",
            f"The interval has no {' and no '.join(sides)} end: of these {sample.n:,} rows, too "
            f"few lie beyond {statistic.phrase} to say how far out it may be. Collect more data, "
            "or choose a quantile nearer the middle.",
        )


def few_successes(
    basis: Count | OrderStatistic | None, *, is_exact_possible: bool
) -> Iterator[AnalysisWarning]:
    if not isinstance(basis, Count):
        return
    if (rarer := min(basis.successes, basis.n - basis.successes)) < _FEWEST_SUCCESSES:
        exact = Fix("Use the exact interval", {"interval": "exact", "m": None, "tau": None})
        yield AnalysisWarning(
            "few_successes",
            f"The rarer answer occurs in {rarer} of {basis.n:,} rows, too few for subsamples to "
            "show how the share varies. "
            + ("Use the exact interval." if is_exact_possible else "Treat it as a rough guide."),
            (exact,) if is_exact_possible else (),
        )
