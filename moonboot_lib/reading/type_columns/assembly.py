"""A grid and its layout become a table."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Floats, Indices
from moonboot_lib.reading.find_table.layout import Layout
from moonboot_lib.reading.find_table.names import ROW_NAMES, distinct_names, header_names
from moonboot_lib.reading.find_table.profile import no_numbers
from moonboot_lib.reading.find_table.totals import find_totals
from moonboot_lib.reading.limits import check_shape
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.type_columns.decimals import choose_marks
from moonboot_lib.reading.type_columns.neighbours import neighbour_cautions
from moonboot_lib.reading.type_columns.remarks import cell_remarks
from moonboot_lib.reading.wording import quote


def assemble(grid: Grid, layout: Layout, *, separator: str | None, decimal: str | None) -> Table:
    """Name and convert the columns, leaving out the rows that are no data."""
    if not layout.rows.size:
        raise no_numbers(grid)
    header, remarks = header_names(grid, layout)
    check_shape(len(layout.rows), len(header))
    rows, ragged = _regular_rows(grid, layout, len(header))
    columns, renamed = _columns(grid, rows, header)
    numbers, mixed = _number_cells(grid, columns)
    marks, assumed = choose_marks(grid.cells, numbers, separator, decimal)
    values = {name: _values(grid, columns[name], mark) for name, mark in marks.items()}
    if all(np.isnan(column).all() for column in values.values()):
        raise no_numbers(grid)
    totals, dropped = find_totals(grid, rows, list(values.values()))
    if totals.any():
        rows = rows[~totals]
        columns = {name: positions[~totals] for name, positions in columns.items()}
        values = {name: column[~totals] for name, column in values.items()}
    remarks = [_header_remark(grid, layout), *layout.remarks, *remarks, *ragged, *renamed]
    remarks += [*dropped, *assumed, *mixed, *neighbour_cautions(grid, rows, columns, values)]
    for name, column in values.items():
        remarks += cell_remarks(grid, name, rows, columns[name], column)
    data = {
        name: values[name] if name in values else _text(grid, at) for name, at in columns.items()
    }
    used = max(".,", key=list(marks.values()).count)
    return Table(
        frame=pd.DataFrame(data, grid.lines[rows].astype(np.int64), copy=False),
        number_columns=tuple(name for name in values if not np.isnan(values[name]).all()),
        remarks=(Remark(f"Decimal mark: {'point' if used == '.' else 'comma'}."), *remarks),
        decimal=used,
        header=0 if layout.header is None else int(grid.lines[layout.header]),
    )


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
        found, other = positions[kind == Kind.NUMBER], positions[kind > Kind.NUMBER]
        if name == ROW_NAMES:
            remarks.append(Remark("The first column numbers the rows, so it is kept as text."))
        elif len(found) >= max(1, len(other)):
            numbers[name] = found
        elif found.size:
            example = quote(grid.cells.text[other[0]].as_py())
            note = f"{quote(name)} is kept as text: most cells, such as {example}, are not numbers."
            remarks.append(Remark(note))
    return numbers, remarks


def _values(grid: Grid, positions: Indices, decimal: str) -> Floats:
    is_number = grid.cells.kind[positions] == Kind.NUMBER
    return np.where(is_number, grid.cells.values(decimal)[positions], np.nan)


def _text(grid: Grid, positions: Indices) -> pd.api.extensions.ExtensionArray:
    text = grid.cells.text.take(positions)
    return pd.array(pc.if_else(pc.equal(text, ""), None, text), dtype="str")
