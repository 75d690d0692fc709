"""How much each row of a grid looks like the file's typical row of data."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib.reading.arrow import Indices, Mask, contains, matches, may_hold
from moonboot_lib.reading.table import NoNumbersError
from moonboot_lib.reading.to_grid.cells import Form, Kind
from moonboot_lib.reading.to_grid.grid import Grid

TWO_PARTS = "“3:45” may be hours or minutes. For a duration, write “3:45:00” or “0:03:45”"
_ROWS_UNDER_CHOSEN_HEADER = 20
_VOTERS = 100_000


@dataclass(frozen=True)
class Profile:
    """`width` and `numeric` describe the typical row; the other arrays have an entry a row."""

    width: int
    numeric: Indices
    """The columns that mostly hold numbers."""
    words: Indices
    """How many words or dates the row has in those columns."""
    stands_in: Mask
    """Whether it has missing or spoiled values in them, and no words."""
    comment: Mask
    data: Mask
    heading: Mask


def profile_rows(grid: Grid, header: int | None) -> Profile:
    """Profile the rows, or only those under a header row that the user chose."""
    comment, hashed = np.zeros((2, len(grid.widths)), bool)
    labelled = grid.first_kind == Kind.TEXT
    if may_hold(labels := grid.first_texts(labelled), "#/%"):
        comment[labelled] = contains(labels, r"^(#+|//|%)(\s|$)")
        hashed[labelled] = contains(labels, "^(#|//)")
    eligible = (grid.numbers > 0) & ~comment
    if header is not None:
        eligible[: header + 1] = False
    if not eligible.any():
        raise no_numbers(grid, header)
    width, numeric = _typical_row(grid, eligible, header)
    if numeric[0]:  # Elsewhere "#12" may be a label.
        comment |= hashed
    if not grid.loose:  # A lone "#" over the first of the columns is its name.
        full = np.flatnonzero(comment & (grid.used == width) & (grid.numbers == 0) & (width > 1))
        comment[full] = ~matches(grid.first_texts(full), "#")
    kind = grid.cells.kind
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
    if not numeric.any() or not data.any():
        raise no_numbers(grid, header)
    stands_in = (stand_ins > 0) & (words == 0) & ~comment
    heading = ~data & ~comment & (2 * words > numeric.sum())
    return Profile(width, np.flatnonzero(numeric), words, stands_in, comment, data, heading)


def _typical_row(grid: Grid, eligible: Mask, header: int | None) -> tuple[int, Mask]:
    """Its width, and whether each column mostly holds numbers."""
    near = eligible if header is None else np.flatnonzero(eligible)[:_ROWS_UNDER_CHOSEN_HEADER]
    widths, numbers = grid.widths[near], grid.numbers[near]
    width = int(widths[0])
    if np.ptp(widths):
        # Rows vote with their numbers, up to a point: "key, 1" lines lose to a short table.
        most = np.percentile(numbers[:: 1 + len(numbers) // _VOTERS], 75)
        width = int(np.bincount(widths, np.minimum(numbers, most)).argmax())
    typical = grid.spread(eligible & (grid.widths == width))
    numbers = grid.count_down(typical & (grid.cells.kind == Kind.NUMBER))
    words = grid.count_down(typical & (grid.cells.kind >= Kind.DATE))
    return width, (numbers > 0) & (numbers >= words)


def no_numbers(grid: Grid, header: int | None = None) -> NoNumbersError:
    filled = np.flatnonzero(grid.used > 0)
    if not filled.size:
        return NoNumbersError("There are no data: every cell is empty.")
    if header is not None:
        return NoNumbersError(
            f"No numbers were found under {grid.place(header)}, which was set as the "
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
