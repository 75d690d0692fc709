"""How much each row of a grid looks like the file's typical row of data."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Indices, Mask, contains, matches, may_hold
from moonboot_lib.reading.to_grid.cells import Form, Kind
from moonboot_lib.reading.to_grid.grid import Grid

TWO_PARTS = "“3:45” may be hours or minutes. For a duration, write “3:45:00” or “0:03:45”"
_ROWS_UNDER_CHOSEN_HEADER = 20
_VOTERS = 100_000


class NoNumbersError(InputError):
    """There is no column of numbers; in a workbook, the next sheet may have one."""


@dataclass(frozen=True)
class Profile:
    """`width` and `numeric` describe the typical row; the other arrays have an entry a row."""

    width: int
    numeric: Indices
    """The columns that mostly hold numbers."""
    numbers: Indices
    """How many numbers the row has in those columns."""
    words: Indices
    """How many words or dates it has in them."""
    stand_ins: Indices
    """How many missing or spoiled values it has in them."""
    comment: Mask
    data: Mask
    heading: Mask


def profile_rows(grid: Grid, header: int | None) -> Profile:
    """Profile the rows, or only those under a header row that the user chose."""
    kind, first_cells = grid.cells.kind, grid.starts[:-1]
    hashed = kind.take(first_cells) == Kind.TEXT
    comment = hashed.copy()
    texts = grid.cells.text.take(first_cells[hashed])
    if may_hold(texts, "#/%"):
        comment[hashed] = contains(texts, r"^(#+|//|%)(\s|$)")
        hashed[hashed] = contains(texts, "^(#|//)")
    else:
        comment[:] = hashed[:] = False
    eligible = (grid.numbers > 0) & ~comment
    if header is not None:
        eligible[: header + 1] = False
    width, numeric = _typical_row(grid, eligible, header)
    if not numeric.any():
        raise no_numbers(grid, header)
    if numeric[0]:  # Elsewhere "#12" may be a label.
        comment |= hashed
    if not grid.loose:  # A lone "#" over the first of the columns is its name.
        full = np.flatnonzero(comment & (grid.used == width) & (grid.numbers == 0) & (width > 1))
        comment[full] = ~matches(grid.cells.text.take(first_cells[full]), "#")
    inside = np.ones(len(kind), bool) if numeric.all() else numeric[grid.column]
    numbers = grid.count(inside & (kind == Kind.NUMBER))
    words = grid.count(inside & (kind >= Kind.DATE))
    stand_ins = grid.count(inside & ((kind == Kind.MISSING) | (kind == Kind.SPOILED)))
    data = (numbers > 0) & (numbers >= words)
    if grid.loose:
        # A blank cell or a name of several words moves the numbers out of their columns.
        moved = (grid.numbers >= numeric.sum() - 1) & (grid.widths <= width + 2)
        data = np.where(grid.widths == width, data, moved | (grid.numbers == grid.widths))
    data &= eligible & ~comment
    heading = ~data & ~comment & (2 * words > numeric.sum())
    return Profile(
        width, np.flatnonzero(numeric), numbers, words, stand_ins, comment, data, heading
    )


def _typical_row(grid: Grid, eligible: Mask, header: int | None) -> tuple[int, Mask]:
    if not eligible.any():
        raise no_numbers(grid, header)
    near = eligible if header is None else np.flatnonzero(eligible)[:_ROWS_UNDER_CHOSEN_HEADER]
    # Rows vote with their numbers, up to a point, so that "key, 1" lines lose to a short table.
    widths, numbers = grid.widths[near], grid.numbers[near]
    sample = numbers[:: 1 + len(numbers) // _VOTERS]
    width = int(widths[0])
    if np.ptp(widths):
        width = int(np.bincount(widths, np.minimum(numbers, np.percentile(sample, 75))).argmax())
    typical = grid.spread(eligible & (grid.widths == width))
    kind = grid.cells.kind
    numbers, words = (
        grid.count_down(typical & c) for c in (kind == Kind.NUMBER, kind >= Kind.DATE)
    )
    return width, (numbers > 0) & (numbers >= words)


def no_numbers(grid: Grid, header: int | None = None) -> NoNumbersError:
    filled = np.flatnonzero(grid.used > 0)
    if not filled.size:
        return NoNumbersError("There are no data: every cell is empty.")
    if header is not None:
        return NoNumbersError(
            f"No numbers were found under {grid.noun} {grid.lines[header]}, which was set as the "
            "header. Set another header, or let it be detected."
        )
    if len(filled) == 1:
        return NoNumbersError(
            f"There are no rows of numbers, only {grid.name_rows(filled)}. Add the data under it."
        )
    if 2 * (grid.cells.form == Form.TWO_PARTS).sum() > len(filled):
        return NoNumbersError(f"No column of numbers was found. A time such as {TWO_PARTS}.")
    return NoNumbersError(
        f"No column of numbers was found. The data begin with {grid.name_rows(filled[:2])}. "
        "If they do hold numbers, check the separator and the decimal mark."
    )
