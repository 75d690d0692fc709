"""Rows that sum up the data, and must not be taken for data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices, Mask, matches
from moonboot_lib.reading.find_table.unlabelled_totals import totals_caution
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid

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
_LABELLED_SUMMARIES: tuple[_Summary, ...] = (
    np.sum,
    np.mean,
    np.min,
    np.max,
    np.ptp,
    len,
    partial(np.std, ddof=1),
)
_LONGEST_SUMMARY = 10
_FEWEST_SUMMED = 5


def find_totals(grid: Grid, rows: Indices, values: list[Floats]) -> tuple[Mask, list[Remark]]:
    """Which of the rows are totals, means and the like, given the number columns' values."""
    labelled = _has_label(grid, rows, _SUMMARY)
    with np.errstate(all="ignore"):  # infinite values have no sum to recognise
        dropped = np.arange(len(rows)) >= _summary_start(grid, rows, values, labelled)
        if len(rows) > 2 and labelled[0]:
            dropped[0] = _equals(values, 0, slice(1, int((~dropped).sum())), np.sum)
        if dropped.any():  # Excel labels its subtotals "East Total".
            labelled |= _has_label(grid, rows, ".+ (?:total|ergebnis)")
        doubtful = labelled & ~dropped
        totalled = dropped[-1] and _has_label(grid, rows[-1:], _TOTAL)[0]
        nested = totalled and not doubtful.any() and _counts_twice(values, dropped)
        if len(rows) > 3 and not dropped.any():
            doubtful[-1] |= _is_sum(values, len(rows) - 1, len(rows) - 1)
    remarks = []
    if dropped.any():
        note = f"Left out as a total or summary: {grid.name_rows(rows[dropped])}."
        remarks.append(Remark(note, caution=True))
    if nested:
        note = "The rows add up to a multiple of their total, so some are subtotals. Delete those."
        remarks.append(Remark(note, caution=True))
    if doubtful.any():
        note = (
            f"Kept as data, but may be a total or summary: {grid.name_rows(rows[doubtful])}. "
            "If so, delete it."
        )
        remarks.append(Remark(note, caution=True))
    elif not nested:
        kept = np.flatnonzero(~dropped)
        columns = [column[kept] for column in values] if dropped.any() else values
        remarks += totals_caution(columns, lambda found: grid.name_rows(rows[kept[found]]))
    return dropped, remarks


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
    kind = grid.cells.kind
    return bool(apart or (kind[grid.starts[above]] != kind[grid.starts[rows[row]]]).all())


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
        return any(_equals(values, row, data, summary) for summary in _LABELLED_SUMMARIES)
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
        known = column[data]
        if (absent := np.isnan(known)).any():
            known = known[~absent]
        expected = summary(known) if len(known) > 1 else np.nan
        rounding = 0.5 * 10.0 ** -_decimals(column[row : row + 1])
        if not abs(column[row] - expected) <= rounding + 1e-12 * abs(expected) < np.inf:
            return False
    return bool(filled)


def _decimals(values: Floats) -> int:
    """How many decimal places the values need, up to twelve."""
    values = values[np.isfinite(values)]
    return next((d for d in range(12) if (np.round(values, d) == values).all()), 12)
