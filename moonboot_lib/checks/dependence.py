"""The check that rows which are taken as independent do not depend on their neighbours."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from moonboot_lib._support import Floats
from moonboot_lib._support.compiling import compiled
from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.selection.identifiers import INDEPENDENT
from moonboot_lib.statistics.formula import Formula
from moonboot_lib.warning import AnalysisWarning, Fix

_MOST_ROWS = 100_000
_SMALLEST_CORRELATION = 0.1
_STANDARD_ERRORS = 3.3  # one false alarm in a thousand columns
_LAGS, _ROWS_FOR_LAGS = 10, 100
_SMALLEST_SUM, _STANDARD_ERRORS_OF_A_SUM = 0.25, 4.0  # a sum of correlations is skewed
_FALSE_ALARMS = 0.001
_FAR_QUANTILE = 0.1

_Order = NDArray[np.intp] | slice


class _Pattern(NamedTuple):
    sentence: str
    is_harmful: bool = True


def dependent_rows(seen: Evidence) -> Iterator[AnalysisWarning]:
    """For rows that are taken as independent. Only dates tell dependence from mere sorting."""
    sample, statistic, settings = seen.sample, seen.statistic, seen.settings
    has_a_design = any(each is not None for each in (settings.cluster, settings.strata))
    if settings.independent or settings.counts is not None or has_a_design:
        return
    if sample.design.is_ordered:
        return
    if not statistic.suits_series:
        yield from _beside_a_change(seen)
    elif (in_time := _in_time(seen)) is not None:
        yield in_time
    elif (pattern := _pattern(seen, slice(_MOST_ROWS))) is not None:
        yield _in_the_table(seen, pattern)


def _in_time(seen: Evidence) -> AnalysisWarning | None:
    if seen.sample.times is None:
        return None
    name, times = seen.sample.times
    # Rows of one date are shuffled, as the table may have them sorted.
    dated = np.random.default_rng(0).permutation(np.flatnonzero(~np.isnan(times)))
    order = dated[np.argsort(times[dated], kind="stable")][:_MOST_ROWS]
    if (pattern := _pattern(seen, order)) is None or not pattern.is_harmful:
        return None
    finding = f"In the order of '{name}', {pattern.sentence}."
    fixes = (*seen.sample.possible_designs, INDEPENDENT)
    if np.count_nonzero(np.diff(times[order])) >= len(order) / 2:
        return AnalysisWarning(
            "dependent_rows",
            f"{finding} So the rows are not independent, and the interval can be far too short. "
            "Treat them as a series in time.",
            fixes,
        )
    return AnalysisWarning(
        "dependent_rows",
        f"{finding} Is the table a random sample from that period? Then the interval is right. But "
        "if it is a record over time, the interval can be far too short.",
        fixes,
        "question",
    )


def _in_the_table(seen: Evidence, pattern: _Pattern) -> AnalysisWarning:
    finding = pattern.sentence[:1].upper() + pattern.sentence[1:]
    if not pattern.is_harmful:
        return AnalysisWarning(
            "dependent_rows",
            f"{finding}, as they may when listed in pairs. That makes the interval of a typical "
            "value too long rather than too short.",
            severity="note",
        )
    designs = [fix for fix in seen.sample.possible_designs if not _is_ruled_out(fix, seen)]
    return AnalysisWarning(
        "dependent_rows",
        f"{finding}. Was the table merely sorted? Then the interval is right. But if neighbours "
        "belong together, it can be far too short: say how the rows were collected.",
        (*designs, INDEPENDENT),
        "question",
    )


def _is_ruled_out(fix: Fix, seen: Evidence) -> bool:
    """A series is, if the rows passed the check in order of time, or are in order of value."""
    if "time" not in fix.settings:
        return False
    steps = np.diff(seen.sample.columns[0])
    return seen.sample.times is not None or bool((steps >= 0).all() or (steps <= 0).all())


def _beside_a_change(seen: Evidence) -> Iterator[AnalysisWarning]:
    if (pattern := _pattern(seen, slice(_MOST_ROWS))) is not None:
        harm = "can be far too short" if pattern.is_harmful else "may be longer than it need be"
        yield AnalysisWarning(
            "dependent_rows",
            f"Even apart from {seen.statistic.phrase}, {pattern.sentence}. A trend, a season or a "
            f"further change does this, and so does a series with a memory. The interval {harm}.",
            severity="doubt" if pattern.is_harmful else "note",
        )


def _pattern(seen: Evidence, order: _Order) -> _Pattern | None:
    """The first that does harm, in the columns or in the influence values; or else any."""
    harmless = None
    for values, name, is_a_column in _what_it_depends_on(seen):
        rows = values[order]
        n, ordered = len(rows), np.sort(rows)
        # With the outer 5% pulled in, outliers neither cause a pattern nor hide it.
        low, middle, high = ordered[n // 20], ordered[n // 2], ordered[-1 - n // 20]
        if low == high:
            if _come_in_bursts(np.flatnonzero(rows != middle), n):
                return _Pattern(
                    f"the few rows that count for {seen.statistic.phrase} come in spells"
                )
            continue
        next_row, near_rows, sizes = _correlations(rows, low, middle, high)
        least = max(_SMALLEST_CORRELATION, _STANDARD_ERRORS / math.sqrt(n))
        least_sum = max(_SMALLEST_SUM, _STANDARD_ERRORS_OF_A_SUM * math.sqrt(_LAGS / n))
        least_sum = least_sum if n >= _ROWS_FOR_LAGS else math.inf
        shown = two_decimals(next_row) if abs(next_row) > least else ""
        if next_row > least:
            return _Pattern(f"neighbouring rows of {name} are correlated ({shown})")
        # A faint likeness of near rows is common in tables, but in time it is a long memory.
        if near_rows > least_sum and not isinstance(order, slice):
            return _Pattern(f"rows of {name} that lie close together are alike")
        if sizes > least_sum and is_a_column and _depends_on_sizes(seen, values, middle):
            return _Pattern(f"the values of {name} come in calm and wild spells")
        if next_row < -least:
            alternate = f"alternate between high and low (correlation {shown})"
            harmless = harmless or _Pattern(f"neighbouring rows of {name} {alternate}", False)
    return harmless


def _what_it_depends_on(seen: Evidence) -> Iterator[tuple[Floats, str, bool]]:
    """Values, what to call them, and whether they are a column."""
    sample, statistic, influence = seen.sample, seen.statistic, seen.statistic.influence
    names = [f"'{name}'" for name in sample.names]
    is_one = len(names) == 1
    # A model's rows may be sorted by a predictor, which does no harm.
    is_a_model = statistic.residuals is not None or bool(
        influence and influence.is_rough and statistic.moment is None
    )
    if is_one or not is_a_model:
        yield from (
            (column, name, True) for column, name in zip(sample.columns, names, strict=True)
        )
    is_a_formula = isinstance(statistic.function, Formula)
    sees_all = is_one and not is_a_formula and (statistic.tail_share or 1) >= _FAR_QUANTILE
    if not sees_all and (values := seen.problem.influence_values) is not None:
        yield values, " and ".join(names) if len(names) <= 2 else "the model's errors", False


def _depends_on_sizes(seen: Evidence, column: Floats, middle: float) -> bool:
    """Wild spells sway a spread or a far quantile, but not the mean of symmetric values."""
    if (values := seen.problem.influence_values) is None:
        return not seen.problem.is_extreme  # an end stays where it is, calm or wild
    distances = np.abs(column - middle)
    is_far = np.sign(distances - np.median(distances))
    return bool(abs((values * (is_far - is_far.mean())).sum()) > 0.25 * np.abs(values).sum())


@compiled
def _correlations(
    rows: Floats, low: float, middle: float, high: float
) -> tuple[float, float, float]:
    """That with the next row; the sum over the next ten; and that sum for the values' sizes."""
    tamed = np.empty(len(rows))
    for i, value in enumerate(rows):
        tamed[i] = (min(max(value, low), high) - middle) / (high - low)
    next_row, near_rows = _with_those_before(tamed)
    return next_row, near_rows, _with_those_before(np.abs(tamed))[1]


@compiled
def _with_those_before(values: Floats) -> tuple[float, float]:
    mean, squares, last, near, window = values.mean(), 0.0, 0.0, 0.0, 0.0
    for i in range(len(values)):
        value = values[i] - mean
        squares += value * value
        last += value * (values[i - 1] - mean) if i else 0.0
        near += value * window
        window += value - (values[i - _LAGS] - mean if i >= _LAGS else 0.0)
    # Values that differ only by rounding, as the sizes of ±1 may, show nothing.
    return (last / squares, near / squares) if squares > 1e-12 else (0.0, 0.0)


def _come_in_bursts(places: NDArray[np.intp], n: int) -> bool:
    """Whether far more of the gaps between rare rows are short than chance would have it."""
    if len(gaps := np.diff(places)) < 2:
        return False
    short = max(n // (10 * len(places)), 1)
    chance, count = 1 - (1 - len(places) / n) ** short, np.count_nonzero(gaps <= short)
    return bool(
        count > 2 * chance * len(gaps) and bdtrc(count - 1, len(gaps), chance) < _FALSE_ALARMS
    )
