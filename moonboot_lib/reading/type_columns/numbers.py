"""Which columns hold numbers, and with which decimal mark: "2.830" may be 2830."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices
from moonboot_lib.reading.find_table.names import ROW_NAMES
from moonboot_lib.reading.remarks import Remarks, quote
from moonboot_lib.reading.to_grid.cells import OTHER_MARK, Cells, Kind

# Halfway, on a log scale, between a value's two readings.
_HALFWAY = 1000**0.5


@dataclass(frozen=True)
class _Evidence:
    """What a column's numbers say of its decimal mark."""

    proven: str | None
    """The mark that most cells with only one reading need."""
    doubtful: Indices
    """The cells with two readings."""
    written: str = ""
    """The mark in the first of those."""
    like_thousands: bool | None = None
    """Whether they fit the other cells better as thousands; None if there are no others."""


def read_numbers(
    cells: Cells,
    columns: dict[str, Indices],
    separator: str | None,
    decimal: str | None,
    remarks: Remarks,
) -> tuple[dict[str, Floats], str]:
    """The values of each column that has no more text than numbers, and the commonest mark.

    `columns` has the positions of each column's cells.
    """
    numbers = {}
    for name, positions in columns.items():
        kind = cells.kind[positions]
        is_number, other = kind == Kind.NUMBER, positions[kind > Kind.NUMBER]
        if name == ROW_NAMES:
            remarks.note("The first column numbers the rows, so it is kept as text.")
        elif np.count_nonzero(is_number) >= max(1, len(other)):
            numbers[name] = positions if is_number.all() else positions[is_number]
        elif is_number.any():
            remarks.note(
                f"{quote(name)} is kept as text: most cells, such as {cells.example(other)}, "
                "are not numbers."
            )
    if decimal:
        marks = dict.fromkeys(numbers, decimal)
    else:
        marks = _choose_marks(cells, numbers, separator, remarks)
    values = {name: cells.values(mark)[columns[name]] for name, mark in marks.items()}
    for name, column in values.items():
        column[cells.kind[columns[name]] != Kind.NUMBER] = np.nan
    return values, max(".,", key=list(marks.values()).count)


def _choose_marks(
    cells: Cells, numbers: dict[str, Indices], separator: str | None, remarks: Remarks
) -> dict[str, str]:
    """Each column's mark: by its own cells, by the other columns, or by a guess."""
    evidence = {name: _weigh(cells, positions) for name, positions in numbers.items()}
    proven = {found.proven for found in evidence.values() if found.proven}
    usual = next(iter(proven)) if len(proven) == 1 else None
    # One file has one convention, so the columns that are in doubt guess together.
    guesses = {
        mark: _guess(mark, [e for e in evidence.values() if e.written == mark], separator)
        for mark in ".,"
    }
    marks = {}
    for name, found in evidence.items():
        marks[name] = mark = found.proven or usual or guesses.get(found.written, ".")
        if not found.doubtful.size:
            continue
        as_thousands = mark != found.written
        if found.proven:
            caution = as_thousands and found.like_thousands is False
        elif as_thousands:
            caution = not usual or mark == "," or found.like_thousands is False
        else:
            caution = bool(found.like_thousands) or (not usual and separator != ",")
        taken, other = (cells.values(m)[found.doubtful[0]] for m in (mark, OTHER_MARK[mark]))
        note = f"{cells.example(found.doubtful)} was read as {taken:.15g}"
        if caution:
            note += f". If it means {other:.15g}, set the decimal mark to “{OTHER_MARK[mark]}”"
        if caution or as_thousands:
            remarks.about(name, note, caution=caution)
    if len(proven) > 1:
        remarks.note("Some columns have decimal points and others decimal commas.")
    return marks


def _weigh(cells: Cells, positions: Indices) -> _Evidence:
    point, comma = cells.point[positions], cells.comma[positions]
    no_comma, no_point = np.isnan(comma), np.isnan(point)
    only_point, only_comma = np.count_nonzero(no_comma), np.count_nonzero(no_point)
    proven = None if only_point + only_comma == 0 else "." if only_point >= only_comma else ","
    two_ways = (point != comma) & ~no_point & ~no_comma
    doubtful = positions[two_ways]
    if not doubtful.size:
        return _Evidence(proven, doubtful)
    written = "." if abs(cells.point[doubtful[0]]) < abs(cells.comma[doubtful[0]]) else ","
    small = np.fmin(np.abs(point), np.abs(comma))
    if not small[~two_ways].any():
        return _Evidence(proven, doubtful, written)
    # Whoever writes "733" for a whole number would not write "2.830" for 2.83.
    padded = not proven and cells.match(doubtful, r".*[.,]\d\d0.*").any()
    near = small[~two_ways].max() > _HALFWAY * small[two_ways].min()
    ungrouped = not proven and cells.match(positions[~two_ways], r"\d{4,}").any()
    return _Evidence(proven, doubtful, written, bool((padded or near) and not ungrouped))


def _guess(written: str, columns: list[_Evidence], separator: str | None) -> str:
    """The decimal mark of a file in which every number with a mark has two readings."""
    if separator == ",":
        return "."
    votes = [found.like_thousands for found in columns if found.like_thousands is not None]
    thousands = 2 * sum(votes) > len(votes) if votes else written == "," and separator != ";"
    return OTHER_MARK[written] if thousands else written
