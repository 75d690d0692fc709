"""Rows that sum up the data, and must not be taken for data.

Those at either end are left out if a label or their arithmetic makes it sure. Elsewhere any row
may equal a sum by chance, as a country does over its states. Each such match is weighed by that
chance, and only a very unlikely one gets a caution. The row stays, because no label confirms it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices, Mask, matches
from moonboot_lib.reading.remarks import Remark, Remarks
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import ROWS_COMPARED, Grid

_TOTAL = (
    r"(?:grand |sub-?|overall )?totals?|sum|summe|gesamt(?:summe|ergebnis)?|insgesamt|zusammen|"
    r"zwischensumme|totale|totaal|total général|total general|somme|suma|soma|summa|razem|celkem|"
    r"итого|всего|合计|合計|总计|합계|Σ"
)
_SUMMARY = (
    rf"{_TOTAL}|mean|average|avg|median|std|stdev|(?:std|st|standard)\.? ?(?:dev|deviation|error)|"
    r"variance|minimum|maximum|mittelwert|durchschnitt|moyenne|promedio|média|gemiddelde|среднее|"
    r"平均值?|aggregated"
)
# These may as well name a person, a state or a group, so they need other signs.
_PERHAPS = (
    r"min|max|n|count|all|overall|aggregate|combined|range|s\.?[de]|sem|var|media|"
    rf"(?:{_SUMMARY})[ (].*|.* total"
)
_Summary = Callable[[Floats], Any]
_SUMMARIES: list[_Summary] = [np.sum, np.mean, np.min, np.max, np.ptp, len, partial(np.std, ddof=1)]
_LONGEST_SUMMARY = 10
_FEWEST_SUMMED = 5
_UNLIKELY = 1e-4
_MOST_COLUMNS, _MOST_LEVELS, _MOST_GROUPS = 30, 4, 5000


def find_totals(grid: Grid, rows: Indices, values: list[Floats], remarks: Remarks) -> Mask:
    """Which of the rows are totals, means and the like, given the number columns' values."""
    labelled = _has_label(grid, rows, _SUMMARY)
    with np.errstate(all="ignore"):  # infinite values have no sum to recognise
        start = _summary_start(grid, rows, values, labelled)
        dropped = np.arange(len(rows)) >= start
        if len(rows) > 2 and labelled[0]:
            dropped[0] = _equals(values, 0, slice(1, start), np.sum)
        if dropped.any():
            remarks.caution(f"Left out as a total or summary: {grid.name_rows(rows[dropped])}.")
            labelled |= _has_label(grid, rows, ".+ (?:total|ergebnis)")  # Excel's "East Total"
        elif len(rows) > 3:
            labelled[-1] |= _is_sum(values, start - 1, start - 1)
        ends_in_total = dropped[-1] and _has_label(grid, rows[-1:], _TOTAL)[0]
        if (doubtful := rows[labelled & ~dropped]).size:
            remarks.caution(
                f"Kept as data, but may be a total or summary: {grid.name_rows(doubtful)}. "
                "If so, delete it."
            )
        elif ends_in_total and _counts_twice(values, dropped):
            remarks.caution(
                "The rows add up to a multiple of their total, so some are subtotals. Delete those."
            )
        else:
            kept = [column[~dropped] for column in values] if dropped.any() else values
            remarks += totals_caution(kept, lambda found: grid.name_rows(rows[~dropped][found]))
    return dropped


def may_be_summary(grid: Grid, row: int) -> bool:
    return bool(_has_label(grid, np.array([row]), f"{_SUMMARY}|{_PERHAPS}")[0])


def _counts_twice(values: list[Floats], dropped: Mask) -> bool:
    """Whether the last row totals a pivot table, whose group rows look like any other."""
    ratios = np.array([np.nansum(column[~dropped]) / column[-1] for column in values])
    levels = [count for count in (2, 3, 4) if count < (~dropped).sum()]  # else it is their mean
    return bool((np.abs(np.subtract.outer(ratios, levels)) < 1e-9).any())


def _has_label(grid: Grid, rows: Indices, pattern: str) -> Mask:
    """Whether each row's first word is such a label."""
    start, stop = grid.starts[rows[0]], grid.starts[rows[-1] + 1]
    words = start + np.flatnonzero(grid.cells.kind[start:stop] == Kind.TEXT)
    texts = grid.cells.text.take(words).dictionary_encode()
    is_label = matches(texts.dictionary, rf"(?i)(?:{pattern})[ .:=*]*")
    if not is_label.any():
        return np.zeros(len(rows), bool)
    first = np.searchsorted(words, grid.starts[rows])
    found: Mask = np.append(words, stop)[first] < grid.starts[rows + 1]
    found[found] = is_label[texts.indices.to_numpy()[first[found]]]
    return found


def _summary_start(grid: Grid, rows: Indices, values: list[Floats], labelled: Mask) -> int:
    """The start of the longest run of summary rows at the end; the row count if there is none."""
    count = len(rows)
    top = max(2, count - _LONGEST_SUMMARY)
    if top >= count:
        return count
    perhaps = _has_label(grid, rows[top:], _PERHAPS)
    if not (labelled[-1] or perhaps[-1] or _may_be_computed(values, top)):
        return count
    for start in range(top, count):
        # A label that recurs all through the table names a group.
        sure = labelled[top:] & (labelled[1:start].mean() < 0.1)
        backed = sure[start - top :].any() or _stands_out(grid, rows, start)
        if all(
            sure[row - top]
            or (perhaps[row - top] and backed)
            or _is_computed(grid, rows, values, row, start, hinted=bool(perhaps[row - top]))
            for row in range(start, count)
        ):
            return start
    return count


def _may_be_computed(values: list[Floats], top: int) -> bool:
    """Whether the last row is near the sum or mean of the rows before any from `top` on."""
    for column in values:
        if not np.isnan(column[-1]):
            tail = column[top - 1 : -1]
            sums = np.nansum(column[: top - 1]) + np.nancumsum(tail)
            counts = np.count_nonzero(~np.isnan(column[: top - 1])) + np.cumsum(~np.isnan(tail))
            return bool(np.isclose([sums, sums / counts], column[-1], 1e-9, 0.5).any())
    return False


def _stands_out(grid: Grid, rows: Indices, row: int) -> bool:
    """Whether an empty row comes before it, or it starts unlike all the rows just above."""
    above = rows[max(0, row - 20) : row]
    apart = grid.used[rows[row] - 1] == 0 and (np.diff(above) == 1).all()
    return bool(apart or grid.first_kind[rows[row]] not in grid.first_kind[above])


def _is_computed(
    grid: Grid, rows: Indices, values: list[Floats], row: int, start: int, *, hinted: bool
) -> bool:
    """Whether a row sums up the rows before `start`, and hardly by chance."""
    data = slice(0, start)
    # A report's last row may add up its counts, and average or pool the other columns.
    is_marked = start >= _FEWEST_SUMMED and (hinted or _stands_out(grid, rows, start))
    if is_marked and any(_is_sum([column], row, start) for column in values):
        return True
    if hinted:
        return any(_equals(values, row, data, summary) for summary in _SUMMARIES)
    if start > 2 and _stands_out(grid, rows, start):
        return _equals(values, row, data, np.sum) or _equals(values, row, data, np.mean)
    if start < _FEWEST_SUMMED:
        return False
    return _is_sum(values, row, start) or (
        _equals(values, row, data, np.mean)
        and any(_decimals(column[row : row + 1]) > _decimals(column[data]) for column in values)
    )


def _is_sum(values: list[Floats], row: int, start: int) -> bool:
    """Small whole numbers add up by chance, so a sum must tower or have many digits."""

    def striking(column: Floats) -> bool:
        towers = abs(column[row]) > 1.5 * np.fmax.reduce(np.abs(column[:start]))
        digits = abs(column[row]) * 10.0 ** _decimals(column[row : row + 1])
        return bool(towers or digits > 1e5)

    return _equals(values, row, slice(0, start), np.sum) and any(map(striking, values))


def _equals(values: list[Floats], row: int, data: slice, summary: _Summary) -> bool:
    """Whether every number in the row is that summary of its column, to the digits shown."""
    filled = [column for column in values if not np.isnan(column[row])]
    for column in filled:
        known = column[data][~np.isnan(column[data])]
        expected = summary(known) if len(known) > 1 else np.nan
        rounding = 0.5 * 10.0 ** -_decimals(column[row : row + 1])
        if not abs(column[row] - expected) <= rounding + 1e-12 * abs(expected) < np.inf:
            return False
    return bool(filled)


def _decimals(values: Floats) -> int:
    """How many decimal places the values need, up to twelve."""
    values = values[np.isfinite(values)]
    return next((d for d in range(12) if (np.round(values, d) == values).all()), 12)


def totals_caution(values: Sequence[Floats], name_rows: Callable[[Indices], str]) -> list[Remark]:
    """On the rows that only their arithmetic gives away. `name_rows` is given their positions."""
    chances: dict[tuple[int, ...], dict[float, float]] = {}
    for column in values[:_MOST_COLUMNS]:
        are_amounts = np.fmin.reduce(column) >= 0 and 0 < np.fmax.reduce(column) < 1e300
        if len(column) <= _FEWEST_SUMMED or not are_amounts:
            continue
        amounts, step = np.where(np.isnan(column), 0, column), _resolution(column)
        for rows, chance in (*_grand_total(amounts, step), *_subtotals(amounts, step)):
            # A column that is a multiple of another is no further evidence.
            share = round(float(amounts[1:].max() and amounts[1] / amounts[1:].sum()), 9)
            chances.setdefault(rows, {})[share] = chance
    found = [rows for rows, each in chances.items() if np.prod(list(each.values())) < _UNLIKELY]
    if not found:
        return []
    note = (
        "Kept as data, but equal to the sum of other rows, so probably a total or subtotal: "
        f"{name_rows(np.unique(np.concatenate(found)))}. If so, delete such rows."
    )
    return [Remark(note, caution=True)]


def _resolution(values: Floats) -> float:
    """The largest step of which the values are multiples; they are known to no more than that."""
    values = values[:: 1 + len(values) // ROWS_COMPARED]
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


def _subtotals(amounts: Floats, step: float) -> Iterator[tuple[tuple[int, ...], float]]:
    """Rows that part the whole table into groups, and sum up the group after or before them."""
    for backwards in (False, True):
        ordered = amounts[::-1] if backwards else amounts
        sums = np.cumsum(ordered)
        for first in (0, 1):  # a grand total may come first
            if chain := _chain(ordered, sums, first, step):
                rows = [len(amounts) - 1 - row if backwards else row for row in chain[0]]
                yield tuple(sorted(rows)), chain[1]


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
