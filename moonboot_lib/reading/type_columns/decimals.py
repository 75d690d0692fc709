"""Which decimal mark each column uses: "2.830" may be 2830, and "1,386" may be 1.386."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib.reading.arrow import Indices, contains
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Cells
from moonboot_lib.reading.wording import quote

_OTHER = {".": ",", ",": "."}
# Halfway, on a log scale, between a value's two readings.
_HALFWAY = 1000**0.5


@dataclass(frozen=True)
class _Evidence:
    """What a column's numbers say of its decimal mark."""

    proven: str | None
    """The mark that most cells with only one reading need."""
    doubtful: Indices
    """The cells with two readings."""
    written: str
    """The mark in the first of those."""
    like_thousands: bool | None
    """Whether they fit the other cells better as thousands; None if there are no others."""


def choose_marks(
    cells: Cells, columns: dict[str, Indices], separator: str | None, decimal: str | None
) -> tuple[dict[str, str], list[Remark]]:
    """The mark for each column of number cells: by its own cells, by the others, or by a guess."""
    if decimal:
        return dict.fromkeys(columns, decimal), []
    evidence = {name: _weigh(cells, positions) for name, positions in columns.items()}
    proven = {found.proven for found in evidence.values() if found.proven}
    usual = next(iter(proven)) if len(proven) == 1 else None
    # One file has one convention, so the columns that are in doubt guess together.
    guesses = {
        mark: _guess(mark, [e for e in evidence.values() if e.written == mark], separator)
        for mark in ".,"
    }
    marks, remarks = {}, []
    for name, found in evidence.items():
        marks[name] = mark = found.proven or usual or guesses.get(found.written, ".")
        if not found.doubtful.size:
            continue
        as_thousands = mark != found.written
        if found.proven or usual:
            caution = as_thousands and found.like_thousands is False
            caution |= not found.proven and not as_thousands and bool(found.like_thousands)
            caution |= not found.proven and as_thousands and mark == ","
        else:
            caution = as_thousands or separator != "," or mark == "," or bool(found.like_thousands)
        if caution or as_thousands:
            remarks.append(_assumed(cells, name, int(found.doubtful[0]), mark, caution=caution))
    if len(proven) > 1:
        remarks.append(Remark("Some columns have decimal points and others decimal commas."))
    return marks, remarks


def _weigh(cells: Cells, positions: Indices) -> _Evidence:
    point, comma = cells.point[positions], cells.comma[positions]
    no_comma, no_point = np.isnan(comma), np.isnan(point)
    only_point, only_comma = np.count_nonzero(no_comma), np.count_nonzero(no_point)
    proven = None if only_point + only_comma == 0 else "." if only_point >= only_comma else ","
    two_ways = (point != comma) & ~no_point & ~no_comma
    if not two_ways.any():
        return _Evidence(proven, positions[:0], "", None)
    first = two_ways.argmax()
    written = "." if abs(point[first]) < abs(comma[first]) else ","
    small = np.fmin(np.abs(point), np.abs(comma))
    others, doubtful = small[~two_ways], positions[two_ways]
    if not others.any():
        return _Evidence(proven, doubtful, written, None)
    # Whoever writes "733" for a whole number would not write "2.830" for 2.83.
    padded = not proven and contains(cells.text.take(doubtful), r"[.,]\d\d0").any()
    near = others.max() > _HALFWAY * small[two_ways].min()
    ungrouped = not proven and contains(cells.text.take(positions[~two_ways]), r"^\d{4,}$").any()
    return _Evidence(proven, doubtful, written, bool((padded or near) and not ungrouped))


def _guess(written: str, columns: list[_Evidence], separator: str | None) -> str:
    """The decimal mark of a file in which every number with a mark has two readings."""
    if separator == ",":
        return "."
    votes = [found.like_thousands for found in columns if found.like_thousands is not None]
    thousands = 2 * sum(votes) > len(votes) if votes else written == "," and separator != ";"
    return _OTHER[written] if thousands else written


def _assumed(cells: Cells, name: str, position: int, mark: str, *, caution: bool) -> Remark:
    taken, other = (f"{cells.values(m)[position]:.15g}" for m in (mark, _OTHER[mark]))
    note = f"In {quote(name)}, {quote(cells.text[position].as_py())} was read as {taken}"
    if caution:
        note += f". If it means {other}, set the decimal mark to “{_OTHER[mark]}”"
    return Remark(f"{note}.", caution, (name,))
