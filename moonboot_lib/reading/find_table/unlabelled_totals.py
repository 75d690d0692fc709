"""Totals and subtotals that only their arithmetic gives away, such as a country over its states.

Any row may equal a sum by chance. Each match is weighed by that chance, and only a very unlikely
one gets a caution. The rows stay, because no label confirms it.
"""

from collections.abc import Callable, Sequence

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices
from moonboot_lib.reading.table import Remark

_UNLIKELY = 1e-4
_MOST_COLUMNS, _MOST_LEVELS, _FEWEST_ROWS = 30, 4, 6
_SAMPLE_ROWS, _MOST_GROUPS = 1000, 5000


def totals_caution(values: Sequence[Floats], name_rows: Callable[[Indices], str]) -> list[Remark]:
    """`name_rows` describes rows, given their positions in the columns."""
    if not values or len(values[0]) < _FEWEST_ROWS:
        return []
    chances: dict[tuple[int, ...], dict[float, float]] = {}
    for column in values[:_MOST_COLUMNS]:
        if not (np.fmin.reduce(column) >= 0 and 0 < np.fmax.reduce(column) < 1e300):
            continue
        amounts, step = np.where(np.isnan(column), 0, column), resolution(column)
        for rows, chance in (*_grand_total(amounts, step), *_subtotals(amounts, step)):
            # A column that is a multiple of another is no further evidence.
            share = round(float(amounts[1:].max() and amounts[1] / amounts[1:].sum()), 9)
            chances.setdefault(rows, {})[share] = chance
    found = [rows for rows, each in chances.items() if np.prod(list(each.values())) < _UNLIKELY]
    if not found:
        return []
    rows_found = np.unique(np.concatenate(found))
    note = (
        "Kept as data, but equal to the sum of other rows, so probably a total or subtotal: "
        f"{name_rows(rows_found)}. If so, delete such rows."
    )
    return [Remark(note, caution=True)]


def resolution(values: Floats) -> float:
    """The largest step of which the values are multiples; they are known to no more than that."""
    values = values[:: 1 + len(values) // _SAMPLE_ROWS]
    values = values[values > 0]
    for decimals in range(10):
        if values.size and values.max() < 1e15 / 10**decimals:
            whole = np.rint(values * 10**decimals)
            if (whole / 10**decimals == values).all():
                return float(np.gcd.reduce(whole.astype(np.int64)) / 10**decimals)
    return 0.0


def _chance(found: float, total: float, step: float, terms: int, spread: float) -> float:
    """Of a sum that varies by `spread` being so near to the total; infinite if it is not near."""
    miss = abs(found - total)
    exact = 1e-11 * total
    if miss > exact + step * (0.5 + np.sqrt(terms) / 2):  # beyond what rounding explains
        return np.inf
    return min(1.0, (2 * miss + step + exact) / spread)


def _grand_total(amounts: Floats, step: float) -> list[tuple[tuple[int, ...], float]]:
    """The largest row, if the others add up to it once, or several times through subtotals."""
    row, count = int(amounts.argmax()), len(amounts)
    total, rest = amounts[row], amounts.sum() - amounts[row]
    levels = round(rest / total)
    if not 1 <= levels <= min(_MOST_LEVELS, np.count_nonzero(amounts) / 4):
        return []
    chance = _MOST_LEVELS * _chance(rest, levels * total, step, count, total)
    if chance == np.inf:
        return []
    if row in (0, count - 1):  # where totals stand, and unsorted data's largest value seldom does
        inner = np.diff(np.delete(amounts, row))
        towers = total > 2 * np.delete(amounts, row).max()
        chance *= (1 if (inner <= 0).all() or (inner >= 0).all() else 2 / count) / (1 + 49 * towers)
    sums = np.cumsum(amounts[1 : count // 2])
    # Subtotals may stand together under the total.
    parts = np.flatnonzero(np.abs(sums - total) <= step + 1e-11 * total)
    under = parts[0] + 1 if row == 0 and levels > 1 and parts.size else 0
    return [((row, *range(1, under + 1)), min(chance, 1.0))]


def _subtotals(amounts: Floats, step: float) -> list[tuple[tuple[int, ...], float]]:
    """Rows that part the whole table into groups, and sum up the group after or before them."""
    found = []
    for backwards in (False, True):
        ordered = amounts[::-1] if backwards else amounts
        sums = np.cumsum(ordered)
        for first in (0, 1):  # a grand total may come first
            if chain := _chain(ordered, sums, first, step):
                rows = [len(amounts) - 1 - row if backwards else row for row in chain[0]]
                found.append((tuple(sorted(rows)), chain[1]))
    return found


def _chain(amounts: Floats, sums: Floats, row: int, step: float) -> tuple[list[int], float] | None:
    rows, chances, lone = list[int](), dict[float, float](), 0
    while row < len(amounts) - 1 and len(rows) < _MOST_GROUPS:
        total = amounts[row]
        end = int(np.searchsorted(sums, sums[row] + total))
        if end == len(sums) or sums[end] - sums[row] - total > total - sums[end - 1] + sums[row]:
            end -= 1
        end = int(np.searchsorted(sums, sums[end], "right")) - 1  # zeros belong to the group
        if end <= row or total == 0:
            return None
        chance = _chance(sums[end] - sums[row], total, step, end - row, total / (end - row))
        # A group may have one member, but a series that changes slowly looks like all such groups.
        if np.count_nonzero(amounts[row + 1 : end + 1]) < 2:
            lone += 1
        else:  # A pattern that repeats, such as 1, 2, 3, counts once.
            chances[total] = chance
        rows.append(row)
        if chance == np.inf or lone > 2 + len(rows) / 2:
            return None
        row = end + 1
    return (rows, float(np.prod(list(chances.values())))) if len(chances) > max(lone, 1) else None
