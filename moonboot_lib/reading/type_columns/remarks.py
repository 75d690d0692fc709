"""What a user should know about a column of numbers: cells left out, signs dropped, odd codes."""

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices, contains, matches
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.wording import SHOWN, counted, quote, some, some_quoted

_MISSING_CODES = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -32768, -99999),
    *(999, 999.9, 9999, 9999.9, 99999),
)
EXACT_INTEGERS = 2**53


def cell_remarks(
    grid: Grid, name: str, rows: Indices, positions: Indices, values: Floats
) -> list[Remark]:
    """Notes on how the cells at `positions` became `values`."""
    cells, read = grid.cells, ~np.isnan(values)
    notes = _unit_notes(grid, positions[read])
    stray = np.flatnonzero(~read & (cells.kind[positions] > Kind.MISSING))
    if stray.size:
        shown = zip(rows[stray[:SHOWN]], cells.texts(positions[stray[:SHOWN]]), strict=True)
        listed = (f"{grid.noun} {grid.lines[row]} ({quote(text)})" for row, text in shown)
        what = "is not a number was" if len(stray) == 1 else "are not numbers were"
        count = counted(len(stray), "cell")
        notes.append((f"{count} that {what} left out: {some(listed, len(stray))}", True))
    negative = positions[values < 0]
    if negative.size and (bracketed := contains(cells.text.take(negative), r"\(")).any():
        example = quote(cells.text[negative[bracketed.argmax()]].as_py())
        notes.append((f"numbers in brackets, such as {example}, were read as negative", True))
    remarks = [Remark(f"In {quote(name)}, {note}.", caution, (name,)) for note, caution in notes]
    huge = positions[np.abs(values) >= EXACT_INTEGERS]
    if huge.size and matches(cells.text.take(huge), r"[+-]?\d+").any():
        remarks.append(rounded_integers(name))
    return remarks + value_remarks(name, values, int((~read).sum()) - len(stray))


def value_remarks(name: str, values: Floats, missing: int) -> list[Remark]:
    """Notes on missing values, and on numbers that may stand for them."""
    remarks = []
    if missing:
        remarks.append(Remark(f"{quote(name)} has {counted(missing, 'missing value')}."))
    for code in {np.fmin.reduce(values), np.fmax.reduce(values)}.intersection(_MISSING_CODES):
        others = values[(values != code) & ~np.isnan(values)]
        if others.size and (others * np.sign(code)).max() < abs(code) / 3:
            note = (
                f"In {quote(name)}, {code:g} was read as a number. If it stands for a missing "
                "value, empty those cells."
            )
            remarks.append(Remark(note, True, (name,)))
    return remarks


def rounded_integers(name: str) -> Remark:
    note = f"In {quote(name)}, whole numbers of more than 15 digits may have been rounded."
    return Remark(note, True, (name,))


def _unit_notes(grid: Grid, positions: Indices) -> list[tuple[str, bool]]:
    codes = grid.cells.unit[positions]
    if not codes.any():
        return []
    names = list(grid.cells.units)
    units = [names[code] for code in np.unique(codes) if code]
    note = f"the numbers were read as written, without {some_quoted(units)}"
    if len(units) > 1 or not codes.all():
        return [(f"{note}. Not every cell has the same sign: check that they share a unit", True)]
    return [(note, False)]
