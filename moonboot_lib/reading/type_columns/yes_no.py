"""A table without numbers can still be analysed if it has a column of yes and no."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moonboot_lib.reading.arrow import Mask, matches
from moonboot_lib.reading.find_table.layout import find_layout
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.table import Table
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.to_grid.lists import turn_upright
from moonboot_lib.reading.type_columns.assembly import assemble
from moonboot_lib.reading.type_columns.columns import YES_OR_NO

# A year in a title is a table of one row.
_FEWEST_ROWS = 3


def numbers_or_answers(numbers: Callable[[], Table], answers: Callable[[], Table | None]) -> Table:
    """The table of numbers, unless it is missing or a mere scrap beside a table of answers."""
    try:
        table = numbers()
    except NoNumbersError:
        if (other := answers()) is None:
            raise
        return other
    if len(table.frame) < _FEWEST_ROWS and (other := answers()) is not None:
        return other if len(other.frame) > len(table.frame) else table
    return table


def is_answer(grid: Grid) -> Mask:
    """Beside the words, a single letter is rather a column's name."""
    words = matches(grid.cells.text, YES_OR_NO)
    answers: Mask = words if words.any() else matches(grid.cells.text, "[YNTF]")
    answers &= grid.cells.kind == Kind.TEXT
    return answers


def read_answers(grid: Grid, overrides: Overrides) -> Table | None:
    """The table is found as if each yes and no were a number."""
    if not is_answer(grid).any():
        return None
    remarks = []
    if not overrides.header and (turned := turn_upright(_as_numbers(grid), pasted=False)):
        grid = turned[0]
        remarks.append(turned[1])
    try:
        table = assemble(grid, find_layout(_as_numbers(grid), overrides.header), None, overrides)
    except NoNumbersError:
        return None
    return replace(table, remarks=(*remarks, *table.remarks)) if table.yes_no_columns else None


def _as_numbers(grid: Grid) -> Grid:
    cells, answers = grid.cells, is_answer(grid)
    kind = np.where(answers, np.uint8(Kind.NUMBER), cells.kind)
    point = np.where(answers, 0.5, cells.point)  # no value that could pass for a column's name
    return replace(grid, cells=replace(cells, kind=kind, point=point))
