"""Warnings that the rows alone give cause for."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.warnings.about_tails import heavy_moment
from moonboot_lib.sampling.designs.design import units_needed
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning, Fix

_FEWEST_STEPS = 5000  # from the lowest value to the highest: a step is then a thousandth of an sd
_ROWS_FOR_DEPENDENCE = 100_000
_SMALLEST_CORRELATION = 0.1
_STANDARD_ERRORS = 3.3  # one false alarm in a thousand columns


def data_warnings(sample: Sample, statistic: Statistic, level: float) -> Iterator[AnalysisWarning]:
    yield from row_warnings(sample, statistic)
    yield from _small_sample(sample.n, statistic, level)
    yield from _tied_ends(sample, statistic)
    yield from heavy_moment(sample, statistic)


def row_warnings(sample: Sample, statistic: Statistic) -> Iterator[AnalysisWarning]:
    """Those that hold for any statistic and any interval."""
    yield from dropped_rows(sample)
    yield from _lost_digits(sample)
    yield from sample.warnings
    if sample.design.is_independent:
        yield from _dependent_rows(sample, statistic)


def _lost_digits(sample: Sample) -> Iterator[AnalysisWarning]:
    for column, name in zip(sample.columns, sample.names, strict=True):
        low, high = float(column.min()), float(column.max())
        if 0 < high - low < _FEWEST_STEPS * (step := math.ulp(max(high, -low))):
            yield AnalysisWarning(
                "lost_digits",
                f"The values of '{name}' lie near {high:.3g} and differ by at most "
                f"{high - low:.3g}. A computer holds numbers of that size only in steps of "
                f"{step:.3g}, so digits were lost. Subtract a round number from all of them first.",
            )


def dropped_rows(sample: Sample) -> Iterator[AnalysisWarning]:
    if sample.n_dropped:
        more = ", …" if sample.n_dropped > len(sample.first_dropped) else ""
        rows = "1 row was" if sample.n_dropped == 1 else f"{sample.n_dropped:,} rows were"
        yield AnalysisWarning(
            "dropped_rows",
            f"{rows} left out as missing or not numeric (row {', '.join(sample.first_dropped)}"
            f"{more}). The interval holds only if values are missing at random.",
        )


def _small_sample(n: int, statistic: Statistic, level: float) -> Iterator[AnalysisWarning]:
    needed = units_needed(level)
    if statistic.tail_share is not None:
        needed = max(needed, math.ceil(round(needed / 2 / statistic.tail_share, 6)))
    if n < needed:
        yield AnalysisWarning(
            "small_sample",
            f"{n:,} rows are too few for a {100 * level:g}% interval of {statistic.phrase} to "
            f"keep its level; that takes about {needed:,}. Treat it as a rough guide, or collect "
            "more data.",
        )


def _tied_ends(sample: Sample, statistic: Statistic) -> Iterator[AnalysisWarning]:
    for end in statistic.ends:
        column = sample.columns[0]
        value, name = (column.max(), "maximum") if end == "highest" else (column.min(), "minimum")
        if (count := np.count_nonzero(column == value)) > 1:
            yield AnalysisWarning(
                "ties",
                f"The {name}, {value:g}, is tied: it occurs {count:,} times. Either the data are "
                f"capped or discrete, and the {end} possible value is simply {value:g}, or they "
                "are rounded, and the interval is too short by up to one rounding step. Use "
                "unrounded values if you have them.",
            )


def tied_shorth(
    sample: Sample, statistic: Statistic, ends: ConfidenceInterval
) -> Iterator[AnalysisWarning]:
    """Of equally short windows the shorth takes the first, which drags rounded data down."""
    if statistic.name != "shorth":
        return
    ordered, half = np.sort(sample.columns[0]), (sample.n + 1) // 2
    widths = ordered[half - 1 :] - ordered[: sample.n - half + 1]
    rounding = 4 * np.spacing(max(-ordered[0], ordered[-1]))  # 5.7 − 4.3 is not 5.6 − 4.2
    starts = np.flatnonzero(widths <= widths.min() + rounding)
    first, last = (ordered[start : start + half].mean() for start in starts[[0, -1]])
    if last - first > (ends.high - ends.low) / 5:
        yield AnalysisWarning(
            "ties",
            f"Rounded or repeated values make several windows equally short, with means from "
            f"{first:.4g} to {last:.4g}. The shorth takes the first, so it and its interval lean "
            "low. Use unrounded values if you have them.",
        )


def _dependent_rows(sample: Sample, statistic: Statistic) -> Iterator[AnalysisWarning]:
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
            yield AnalysisWarning("dependent_rows", message, _likely_designs(sample))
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
