"""A grid and its layout become a table of numbers, or else of yes and no."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from moonboot_lib.reading.arrow import Indices, Mask, matches
from moonboot_lib.reading.find_table.layout import Layout, find_layout
from moonboot_lib.reading.find_table.names import column_names, distinct_names
from moonboot_lib.reading.find_table.profile import TWO_PARTS, no_numbers
from moonboot_lib.reading.find_table.totals import find_totals
from moonboot_lib.reading.limits import check_shape
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remark, Remarks, quote
from moonboot_lib.reading.table import NoNumbersError, Table, prefaced
from moonboot_lib.reading.to_grid.cells import Form, Kind
from moonboot_lib.reading.to_grid.grid import ROWS_COMPARED, Grid, without_codes
from moonboot_lib.reading.to_grid.lists import turn_upright
from moonboot_lib.reading.type_columns.columns import YES_OR_NO, Draft, read_labels
from moonboot_lib.reading.type_columns.numbers import read_numbers

FEWEST_ROWS = 3
"""A table of fewer may be a mere scrap, such as a year in a title or a version on a cover sheet."""
_UNSPLIT = r".*[;\t][^A-Za-z]*\d|[-+]?\d[\d.,]*(?: {2,}[-+]?\d[\d.,]*)+"


def assemble(
    grid: Grid, layout: Layout, overrides: Overrides, separator: str | None = None
) -> Table:
    """Name and convert the columns, leaving out the rows that are no data."""
    if not layout.rows.size:
        raise no_numbers(grid)
    remarks, doubts = Remarks(layout.remarks), Remarks()  # on the rows, and on the columns
    names = column_names(grid, layout, remarks)
    check_shape(len(layout.rows), len(names))
    rows = _regular_rows(grid, layout, len(names), remarks)
    columns = _columns(grid, rows, names, remarks)
    candidates = {name: cells for name, cells in columns.items() if name not in overrides.text}
    values, mark = read_numbers(grid.cells, candidates, separator, overrides.decimal, doubts)
    known = [without_codes(column, overrides.missing) for column in values.values()]
    if (totals := find_totals(grid, rows, known, remarks)).any():
        rows = rows[~totals]
        columns = {name: positions[~totals] for name, positions in columns.items()}
        values = {name: column[~totals] for name, column in values.items()}
    _compare_neighbours(grid, rows, columns, values, doubts)

    draft = Draft(pd.Index(grid.lines[rows].astype(np.int64)), grid.noun, overrides.missing)
    for name, positions in columns.items():
        if name in values:
            draft.add_cells(name, grid.cells, positions, values[name])
            continue
        draft.add_text(name, read_labels(grid.cells.text.take(positions), overrides.missing))
        if ((forms := grid.cells.form[positions]) >= Form.DURATION).mean() > 0.5:
            why = "it seems to hold times of day" if Form.DURATION in forms else TWO_PARTS
            draft.remarks.note(f"{quote(name)} is kept as text: {why}.")
    if not (draft.numbers or draft.answers or columns.keys() & overrides.text):
        raise no_numbers(grid)

    if layout.header:
        line = int(grid.lines[layout.header.rows[0]])
        remarks.insert(0, Remark(f"Column names: {grid.noun} {line}."))
    else:
        line = 0
        remarks.insert(0, Remark("No header: the columns are named by their position."))
    if values:
        remarks.insert(0, Remark(f"Decimal mark: {'point' if mark == '.' else 'comma'}."))
    return draft.finish(remarks + doubts, decimal=mark, header=line)


def _regular_rows(grid: Grid, layout: Layout, width: int, remarks: Remarks) -> Indices:
    """Leave out the rows whose cells cannot be matched to columns, and point out short ones."""
    rows = layout.rows
    unmatched = (grid.used[rows] > width) | (grid.loose & (grid.widths[rows] < width))
    if unmatched.all():
        raise no_numbers(grid)
    if unmatched.any():
        why = f"for not having {width} cells" if width > 1 else "as not one cell"
        remarks.caution(f"Left out {why}: {grid.name_rows(rows[unmatched])}.")
        rows = rows[~unmatched]
    short = rows[grid.widths[rows] < min(layout.profile.width, layout.profile.numeric[-1] + 1)]
    if named := grid.name_rows(short[grid.numbers[short] > 0]):
        remarks.caution(f"Too few cells, so the last were taken as missing: {named}.")
    return rows


def _columns(grid: Grid, rows: Indices, names: list[str], remarks: Remarks) -> dict[str, Indices]:
    """The positions of each column's cells, without columns that have neither name nor content."""
    kept, positions = {}, []
    for at, name in enumerate(names):
        cells = grid.down(rows, at)
        if name or (grid.cells.kind[cells] != Kind.EMPTY).any():
            kept[at] = name
            positions.append(cells)
    return dict(zip(distinct_names(kept, remarks), positions, strict=True))


def _compare_neighbours(
    grid: Grid,
    rows: Indices,
    columns: dict[str, Indices],
    numbers: Collection[str],
    remarks: Remarks,
) -> None:
    """Point out columns of numbers that look sound by themselves, but not beside the others."""
    texts = {name: at[:ROWS_COMPARED] for name, at in columns.items() if name not in numbers}
    for before, name in pairwise(columns):
        # Balances print the sign some spaces before the digits.
        if grid.loose and before in texts and name in numbers:
            signs = set(grid.cells.texts(texts[before]))
            if "-" in signs and signs <= {"+", "-", ""}:
                remarks.caution(
                    f"The signs in {quote(before)} were not applied to {quote(name)}. If they "
                    "belong to it, remove the spaces after them.",
                    name,
                )
    if len(numbers) == 1:
        # With a wrong separator, the only number column is a scrap of the real ones.
        for name, positions in texts.items():
            if (unsplit := grid.cells.match(positions, _UNSPLIT)).mean() > 0.8:
                remarks.caution(
                    f"{quote(name)} holds cells such as {grid.cells.example(positions[unsplit])}. "
                    "If those are several cells, set the separator."
                )
    elif next(iter(columns)) in numbers:
        # A line such as "Points,2500" puts a number that is no measurement into the next column.
        ends = np.unique(rows[[0, -1]])
        if (ends := ends[(grid.first_kind[ends] == Kind.TEXT) & (grid.numbers[ends] > 0)]).size:
            note = f"Kept as data, but may be a setting or a note: {grid.name_rows(ends)}."
            remarks.caution(f"{note} If so, delete it.", *list(numbers)[1:])


def numbers_or_answers(numbers: Callable[[], Table], answers: Callable[[], Table | None]) -> Table:
    """The table of numbers, unless it is missing or a mere scrap beside a table of answers."""
    try:
        table = numbers()
    except NoNumbersError:
        if (other := answers()) is None:
            raise
        return other
    if len(table.frame) < FEWEST_ROWS and (other := answers()) is not None:
        return other if len(other.frame) > len(table.frame) else table
    return table


def is_answer(grid: Grid) -> Mask:
    """Beside the words, a single letter is rather a column's name."""
    words = matches(grid.cells.text, YES_OR_NO)
    answers: Mask = words if words.any() else matches(grid.cells.text, "[YNTF]")
    answers &= grid.cells.kind == Kind.TEXT
    return answers


def read_grid(
    grid: Grid, overrides: Overrides, view: Callable[[Grid], Grid] = lambda grid: grid
) -> Table:
    """The table is sought in the `view` of the grid, and read from the grid itself."""
    remarks = Remarks()
    grid = turn_upright(view(grid), overrides, remarks) or grid
    return prefaced(assemble(grid, find_layout(view(grid), overrides.header), overrides), remarks)


def read_answers(grid: Grid, overrides: Overrides) -> Table | None:
    if is_answer(grid).any():
        with suppress(NoNumbersError):
            table = read_grid(grid, overrides, _answers_as_numbers)
            return table if table.yes_no_columns else None
    return None


def _answers_as_numbers(grid: Grid) -> Grid:
    cells, answers = grid.cells, is_answer(grid)
    kind = np.where(answers, np.uint8(Kind.NUMBER), cells.kind)
    point = np.where(answers, 0.5, cells.point)  # no value that could pass for a column's name
    return replace(grid, cells=replace(cells, kind=kind, point=point))
