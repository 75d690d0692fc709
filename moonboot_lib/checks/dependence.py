"""The check that rows which are taken as independent do not depend on their neighbours."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.warning import AnalysisWarning, Fix

_ROWS_FOR_DEPENDENCE = 100_000
_SMALLEST_CORRELATION = 0.1
_STANDARD_ERRORS = 3.3  # one false alarm in a thousand columns


def dependent_rows(seen: Evidence) -> Iterator[AnalysisWarning]:
    sample, statistic = seen.sample, seen.statistic
    if not sample.design.is_independent or seen.settings.independent or seen.settings.counts:
        return
    columns = list(zip(sample.columns, (f"'{name}'" for name in sample.names), strict=True))
    if statistic.residuals is not None:
        columns = [(statistic.residuals(*sample.columns), " and ".join(n for _, n in columns))]
    for column, name in columns:
        rows = column[:_ROWS_FOR_DEPENDENCE]
        correlation = _neighbour_correlation(rows)
        if abs(correlation) <= max(_SMALLEST_CORRELATION, _STANDARD_ERRORS / math.sqrt(len(rows))):
            continue
        shown = two_decimals(correlation)
        harm = "can be far too short" if correlation > 0 else "may be longer than it need be"
        if statistic.suits_series:
            finding = (
                f"are correlated ({shown}). Unless the table was merely sorted, the rows are not "
                f"independent, and the interval {harm}. Say how they were collected: as a series "
                "in time, or in clusters."
                if correlation > 0
                else f"alternate between high and low (correlation {shown}), as they may when "
                "listed in pairs. That makes the interval of a typical value too long rather than "
                "too short. If they are a series in time, or come in clusters, say so."
            )
            message = f"Neighbouring rows of {name} {finding}"
            yield AnalysisWarning(
                "dependent_rows",
                message,
                _likely_designs(sample),
                "question" if correlation > 0 else "note",
            )
        else:
            yield AnalysisWarning(
                "dependent_rows",
                f"Even apart from {statistic.phrase}, neighbours in time are correlated "
                f"({shown}). A trend, a season or a further change does this, and so "
                f"does a series with a memory. The interval {harm}.",
            )
        return


def _likely_designs(sample: Sample) -> tuple[Fix, ...]:
    """Those for which the table has a column, or else a series in the order of the rows."""
    with_a_column = tuple(
        fix for fix in sample.possible_designs if True not in fix.settings.values()
    )
    return with_a_column or (Fix("Treat the rows as a series in time", {"time": True}),)


def _neighbour_correlation(rows: Floats) -> float:
    """Lag-one correlation, with the outer 5% pulled in: outliers neither cause nor hide it."""
    ordered, edge = np.sort(rows), len(rows) // 20
    tamed = np.minimum(np.maximum(rows, ordered[edge]), ordered[-1 - edge]) - ordered[edge]
    tamed -= tamed.sum() / len(tamed)
    squares = float((tamed * tamed).sum())
    return float((tamed[1:] * tamed[:-1]).sum()) / squares if squares else 0.0
