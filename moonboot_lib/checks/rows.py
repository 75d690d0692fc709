"""Checks on the rows themselves: how many there are, and how finely they were measured."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.checks.replicates import EXACT_INSTEAD
from moonboot_lib.plan import FEW_ROWS, is_rounded
from moonboot_lib.sampling.designs.design import units_needed
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.exact import Count
from moonboot_lib.warning import AnalysisWarning

_FEWEST_STEPS = 5000  # from the lowest value to the highest: a step is then a thousandth of an sd
_FEWEST_SUCCESSES = 15
_MANY_MISSING = 0.1  # for each row in use


def rows_left_out(seen: Evidence) -> Iterator[AnalysisWarning]:
    return dropped_rows(seen.sample)


def found_in_the_table(seen: Evidence) -> Iterator[AnalysisWarning]:
    """While the rows were chosen: a label that is misspelt, a column that may mark clusters."""
    return iter(seen.sample.warnings)


def lost_digits(seen: Evidence) -> Iterator[AnalysisWarning]:
    sample = seen.sample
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
        rows = "1 row was" if sample.n_dropped == 1 else f"{sample.n_dropped:,} rows were"
        yield AnalysisWarning(
            "dropped_rows",
            f"{rows} left out as missing or not numeric ({sample.dropped_rows}). The interval "
            "holds only if values are missing at random.",
            severity="question" if sample.n_dropped > _MANY_MISSING * sample.n else "note",
        )


def small_sample(seen: Evidence) -> Iterator[AnalysisWarning]:
    n, statistic, level = seen.sample.n, seen.statistic, seen.settings.confidence_level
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


def tied_ends(seen: Evidence) -> Iterator[AnalysisWarning]:
    for end in seen.statistic.ends:
        column = seen.sample.columns[0]
        value, name = (column.max(), "maximum") if end == "highest" else (column.min(), "minimum")
        if (count := np.count_nonzero(column == value)) > 1:
            yield AnalysisWarning(
                "ties",
                f"The {name}, {value:.12g}, is tied: it occurs {count:,} times. Either the data "
                f"are capped or discrete, and the {end} possible value is simply {value:.12g}, or "
                "they are rounded, and the interval is too short by up to one rounding step. Use "
                "unrounded values if you have them.",
            )


def few_successes(seen: Evidence) -> Iterator[AnalysisWarning]:
    if not isinstance(count := seen.problem.basis, Count):
        return
    if (rarer := min(count.successes, count.n - count.successes)) < _FEWEST_SUCCESSES:
        has_exact = seen.boot.basis is not None
        yield AnalysisWarning(
            "few_successes",
            f"The rarer answer occurs in {rarer} of {count.n:,} rows, too few for subsamples to "
            "show how the share varies. "
            + ("Use the exact interval." if has_exact else "Treat it as a rough guide."),
            (EXACT_INSTEAD,) if has_exact else (),
        )


def open_end(seen: Evidence) -> Iterator[AnalysisWarning]:
    ends = zip(("lower", "upper"), seen.ends, ("less", "greater"), strict=True)
    asked = seen.settings.alternative
    if sides := [side for side, end, opened_by in ends if math.isinf(end) and asked != opened_by]:
        is_far = (seen.statistic.tail_share or 0.5) < 0.5
        yield AnalysisWarning(
            "open_end",
            f"The interval has no {' and no '.join(sides)} end: of these {seen.sample.n:,} rows, "
            f"too few lie beyond {seen.statistic.phrase} to say how far out it may be. Collect "
            f"more data, or choose a {'quantile nearer the middle' if is_far else 'lower level'}.",
        )


def too_few_for_subsamples(seen: Evidence) -> Iterator[AnalysisWarning]:
    """What would be a doubt about subsamples is only a note beside the exact interval."""
    if seen.statistic.prefers_exact or seen.settings.interval is not None:
        return
    instead = "so the exact interval is used, which keeps its level all the same."
    if (n := seen.sample.n) < FEW_ROWS:
        yield AnalysisWarning("small_sample", f"There are only {n} rows, {instead}", (), "note")
    if is_rounded(seen.problem, seen.plan):
        yield AnalysisWarning("ties", f"Many values repeat, {instead}", (), "note")
