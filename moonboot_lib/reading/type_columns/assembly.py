"""A grid and its layout become a table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from moonboot_lib.reading.arrow import Indices
from moonboot_lib.reading.find_table.layout import Layout
from moonboot_lib.reading.find_table.names import ROW_NAMES, distinct_names, header_names
from moonboot_lib.reading.find_table.profile import TWO_PARTS, no_numbers
from moonboot_lib.reading.find_table.totals import find_totals
from moonboot_lib.reading.limits import check_shape
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.cells import Form, Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.type_columns.columns import (
    Column,
    cell_values,
    make_table,
    number_column,
    text_column,
)
from moonboot_lib.reading.type_columns.decimals import choose_marks
from moonboot_lib.reading.type_columns.missing_codes import without_codes
from moonboot_lib.reading.type_columns.neighbours import neighbour_cautions
from moonboot_lib.reading.wording import quote


def assemble(grid: Grid, layout: Layout, separator: str | None, overrides: Overrides) -> Table:
    """Name and convert the columns, leaving out the rows that are no data."""
    if not layout.rows.size:
        raise no_numbers(grid)
    header, remarks = header_names(grid, layout)
    check_shape(len(layout.rows), len(header))
    rows, ragged = _regular_rows(grid, layout, len(header))
    if not rows.size:
        raise no_numbers(grid)
    columns, renamed = _columns(grid, rows, header)
    numbers, mixed = _number_cells(
        grid, {n: at for n, at in columns.items() if n not in overrides.text}
    )
    marks, assumed = choose_marks(grid.cells, numbers, separator, overrides.decimal)
    del numbers
    codes = overrides.missing
    values = {name: cell_values(grid, columns[name], mark) for name, mark in marks.items()}
    known = [without_codes(name, column, codes)[0] for name, column in values.items()]
    totals, dropped = find_totals(grid, rows, known)
    if totals.any():
        rows = rows[~totals]
        columns = {name: positions[~totals] for name, positions in columns.items()}
        values = {name: column[~totals] for name, column in values.items()}
    finished = {
        name: number_column(grid, name, rows, positions, values[name], codes)
        if name in marks
        else _labels(grid, name, positions, codes)
        for name, positions in columns.items()
    }
    if not any(
        c.holds_numbers or c.holds_yes_or_no or n in overrides.text for n, c in finished.items()
    ):
        raise no_numbers(grid)
    used = max(".,", key=list(marks.values()).count)
    remarks = [_header_remark(grid, layout), *layout.remarks, *remarks, *ragged, *renamed]
    remarks += [*dropped, *assumed, *mixed, *neighbour_cautions(grid, rows, columns, marks)]
    if marks:
        remarks.insert(0, Remark(f"Decimal mark: {'point' if used == '.' else 'comma'}."))
    table = make_table(
        finished, pd.Index(grid.lines[rows].astype(np.int64)), grid.noun, remarks, codes
    )
    header_line = 0 if layout.header is None else int(grid.lines[layout.header])
    return replace(table, decimal=used, header=header_line)


def _header_remark(grid: Grid, layout: Layout) -> Remark:
    if layout.header is None:
        return Remark("No header: the columns are named by their position.")
    return Remark(f"Column names: {grid.noun} {grid.lines[layout.header]}.")


def _regular_rows(grid: Grid, layout: Layout, width: int) -> tuple[Indices, list[Remark]]:
    """Leave out the rows whose cells cannot be matched to columns, and point out short ones."""
    rows = layout.rows
    short = grid.widths[rows] < min(layout.profile.width, layout.profile.numeric[-1] + 1)
    unmatched = (grid.used[rows] > width) | (grid.loose & (grid.widths[rows] < width))
    short &= ~unmatched & (grid.numbers[rows] > 0)
    remarks = []
    if unmatched.any():
        note = f"Left out for not having {width} cells" if width > 1 else "Left out as not one cell"
        remarks.append(Remark(f"{note}: {grid.name_rows(rows[unmatched])}.", caution=True))
    if short.any():
        note = f"Too few cells, so the last were taken as missing: {grid.name_rows(rows[short])}."
        remarks.append(Remark(note, caution=True))
    return rows[~unmatched], remarks


def _columns(
    grid: Grid, rows: Indices, header: list[str]
) -> tuple[dict[str, Indices], list[Remark]]:
    """The positions of each column's cells, without columns that have neither name nor content."""
    positions = [grid.down(rows, column) for column in range(len(header))]
    kept = {
        column: name
        for column, name in enumerate(header)
        if name or (grid.cells.kind[positions[column]] != Kind.EMPTY).any()
    }
    names, remarks = distinct_names(kept)
    return {name: positions[column] for name, column in zip(names, kept, strict=True)}, remarks


def _number_cells(
    grid: Grid, columns: dict[str, Indices]
) -> tuple[dict[str, Indices], list[Remark]]:
    """The number cells of each column in which they are not outnumbered by text."""
    numbers, remarks = {}, []
    for name, positions in columns.items():
        kind = grid.cells.kind[positions]
        is_number, other = kind == Kind.NUMBER, positions[kind > Kind.NUMBER]
        found = positions if is_number.all() else positions[is_number]
        if name == ROW_NAMES:
            remarks.append(Remark("The first column numbers the rows, so it is kept as text."))
        elif len(found) >= max(1, len(other)):
            numbers[name] = found
        elif found.size:
            example = quote(grid.cells.text[other[0]].as_py())
            note = f"{quote(name)} is kept as text: most cells, such as {example}, are not numbers."
            remarks.append(Remark(note))
    return numbers, remarks


def _labels(grid: Grid, name: str, positions: Indices, codes: tuple[str, ...]) -> Column:
    column = text_column(name, grid.cells.text.take(positions), codes)
    forms = grid.cells.form[positions]
    if (forms >= Form.DURATION).mean() > 0.5:
        why = "it seems to hold times of day" if Form.DURATION in forms else TWO_PARTS
        column.remarks.append(Remark(f"{quote(name)} is kept as text: {why}."))
    return column
