"""The default for a Python function, beside HulC and SciPy: docs/validation/functions.md.

python benchmarks/functions.py [--rows 200] [--datasets 400] [--rivals 200] [--only TEXT]
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from estimators import HARD, HELD_OUT, TUNED_ON, Estimator, Floats
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.simulation.studies.methods import estimates_on_parts
from moonboot_lib.statistics import get_statistic

_DRAWS_FOR_THE_IDEAL = 4000
_SCIPY_RESAMPLES = 1000
_NONE = (np.nan, np.nan)
_HEADER = (
    "| estimator | kind | default | warned | covered or warned | HulC | percentile | BCa |\n"
    "|---|---|---|---|---|---|---|---|"
)


def by_default(estimator: Estimator, data: Floats, seed: int) -> tuple[Any, list[str]]:
    try:
        result = mb.analyze(data, estimator.function, rng=seed, workers=1)
    except mb.InputError:
        return _NONE, ["refused"]
    return result.confidence_interval, [warning.code for warning in result.warnings]


def by_hulc(estimator: Estimator, data: Floats, seed: int) -> tuple[float, float]:
    with suppress(mb.InputError):
        statistic = get_statistic(estimator.function)
        parts = estimates_on_parts(np.atleast_2d(data.T), statistic, 0.95, seed)
        return parts.min(), parts.max()
    return _NONE


def by_scipy(estimator: Estimator, data: Floats, seed: int) -> tuple[Any, Any]:
    """The percentile and the BCa interval, from the same resamples."""
    rows: Any = (np.arange(len(data)),)
    on_rows: Callable[..., Any] = lambda drawn: estimator.function(data[drawn])  # noqa: E731
    with warnings.catch_warnings(action="ignore"):
        first = stats.bootstrap(
            rows, on_rows, n_resamples=_SCIPY_RESAMPLES, method="percentile", rng=seed
        )
        second = stats.bootstrap(rows, on_rows, n_resamples=0, bootstrap_result=first)
    return first.confidence_interval, second.confidence_interval


def row(estimator: Estimator, n: int, datasets: int, rivals: int) -> str:
    rng = np.random.default_rng([n, *estimator.label.encode()])
    estimates = [estimator.function(estimator.draw(rng, n)) for _ in range(_DRAWS_FOR_THE_IDEAL)]
    ideal = np.ptp(np.nanquantile(estimates, [0.025, 0.975]))

    def covers(ends: Any) -> Any:
        low, high = np.array(ends).T
        return (low <= estimator.truth) & (estimator.truth <= high)

    def cell(ends: Any) -> str:
        """No interval counts as a miss."""
        lengths = np.diff(ends).ravel() if len(ends) else np.array([np.nan])
        if np.isnan(lengths).all():
            return "none"
        return f"{covers(ends).mean():.3f} ({np.nanmedian(lengths) / ideal:.2f})"

    samples = list(enumerate(estimator.draw(rng, n) for _ in range(datasets)))
    ours, codes = zip(*(by_default(estimator, data, seed) for seed, data in samples), strict=True)
    hulc = [by_hulc(estimator, data, seed) for seed, data in samples]
    scipy = [by_scipy(estimator, data, seed) for seed, data in samples[:rivals]]
    warned = np.array(list(map(bool, codes)))
    commonest = Counter(code for each in codes for code in each).most_common(1)
    cells = (
        estimator.label,
        estimator.kind,
        cell(ours),
        f"{warned.mean():.0%}" + (f" `{commonest[0][0]}`" if warned.mean() >= 0.05 else ""),
        f"{(covers(ours) | warned).mean():.3f}" if estimator.kind == HARD else "",
        cell(hulc),
        *(cell([both[place] for both in scipy]) for place in (0, 1)),
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=200)
    parser.add_argument("--datasets", type=int, default=400)
    parser.add_argument("--rivals", type=int, default=200, help="data sets for SciPy's intervals")
    parser.add_argument("--only", default="", help="part of a table's title or a row's label")
    options = parser.parse_args()
    for title, estimators in (("Held out", HELD_OUT), ("Tuned on", TUNED_ON)):
        print(f"\n**{title}**\n\n{_HEADER}")
        for estimator in estimators:
            if options.only in f"{title} {estimator.label}":
                print(row(estimator, options.rows, options.datasets, options.rivals), flush=True)


if __name__ == "__main__":
    main()
