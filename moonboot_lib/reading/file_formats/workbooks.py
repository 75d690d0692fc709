"""What all workbooks share. One sheet is built at a time, and only if it is within the limits."""

import datetime
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import strings
from moonboot_lib.reading.file_formats.request import Request, read_one_of, refusing_damage
from moonboot_lib.reading.limits import (
    MAX_SHEET_CELLS,
    Allowance,
    check_sheet,
    check_text,
    check_unpacked,
)
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remark, Remarks, some
from moonboot_lib.reading.table import NoNumbersError, Table
from moonboot_lib.reading.to_grid.grid import Grid, make_grid
from moonboot_lib.reading.type_columns.assembly import numbers_or_answers, read_answers, read_grid

UNCALCULATED = "#UNCALCULATED!"
"""Stands in the cell of a formula that has no result."""
PROTECTED = "The workbook is protected by a password. Save a copy without one."
_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."
_BATCH = 50_000


@dataclass
class Sheet:
    rows: list[list[Any]]
    top: int = 0
    """How many empty rows were left off above them."""
    left: int = 0
    doubtful: list[int] = field(default_factory=list)
    """The rows, from 1, with a formula whose 0 may be no result."""


def read_book(
    request: Request, hidden: Mapping[str, int], load: Callable[[str, Allowance], Sheet]
) -> Table:
    """Read the chosen sheet, or else the first visible one that holds a table."""
    allowance = Allowance(MAX_SHEET_CELLS, "cells")

    def read_named(name: str) -> Table:
        with refusing_damage("workbook"):
            sheet = load(name, allowance)
        return _read_sheet(sheet, request.overrides)

    return read_one_of("sheet", hidden, request.sheet, read_named)


def open_archive(data: bytes) -> ZipFile:
    archive = ZipFile(io.BytesIO(data))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def open_book(data: bytes) -> CalamineWorkbook:
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise InputError(PROTECTED) from None


def whether_hidden(book: CalamineWorkbook) -> dict[str, bool]:
    sheets = (entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet)
    return {entry.name: entry.visible != SheetVisibleEnum.Visible for entry in sheets}


def load_sheet(book: CalamineWorkbook, name: str) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    check_sheet(sheet.height, sheet.width)
    top, left = sheet.start or (0, 0)
    return Sheet(sheet.to_python(skip_empty_area=True), top, left)


def _read_sheet(sheet: Sheet, overrides: Overrides) -> Table:
    with refusing_damage("workbook"):
        grid, uncalculated = _grid(sheet.rows, sheet.top, overrides.missing)
    advice = f"Formulas that were never calculated count as missing. {_RECALCULATE}"
    try:
        table = numbers_or_answers(
            lambda: read_grid(grid, overrides), lambda: read_answers(grid, overrides)
        )
    except NoNumbersError as error:
        if uncalculated:
            raise InputError(f"No column of numbers was found. {advice}") from error
        raise
    remarks = Remarks([Remark(advice), *table.remarks] if uncalculated else table.remarks)
    if rows := sheet.doubtful:
        there = table.frame[table.frame.index.isin(rows)]
        if zeros := [name for name in table.number_columns if (there[name] == 0).any()]:
            listed = some((f"row {row}" for row in rows), len(rows))
            note = f"Formulas that give 0 may never have been calculated: {listed}. {_RECALCULATE}"
            remarks.caution(note, *zeros)
    return replace(table, remarks=tuple(remarks))


def _grid(rows: list[list[Any]], top: int, missing: tuple[str, ...]) -> tuple[Grid, bool]:
    """The grid, and whether it has formulas without a result. `rows` is emptied to free memory."""
    rows[:] = [row if row.count("") < len(row) else [""] for row in rows] + [[""]]
    widths = np.array([len(row) for row in rows])
    texts, stored, size, uncalculated = [], [], 0, False
    step = max(1, _BATCH // int(widths.max()))
    for start in range(0, len(rows), step):
        batch = [cell for row in rows[start : start + step] for cell in row]
        uncalculated |= UNCALCULATED in batch
        words = [_as_text(cell) for cell in batch]
        size += sum(map(len, words))
        check_text(size)
        texts.append(strings(words))
        stored.append(np.array([type(cell) in (int, float) for cell in batch]))
    rows.clear()
    lines = top + 1 + np.arange(len(widths))
    grid = make_grid(pa.concat_arrays(texts), widths, lines, "row", missing)
    # What the sheet stores as a number has one reading, whatever the decimal mark.
    np.copyto(grid.cells.comma, grid.cells.point, where=np.concatenate(stored))
    return grid, uncalculated


def _as_text(cell: object) -> str:
    """Floats keep every digit; dates, times and truth values do not look like numbers."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(abs(cell), datetime.timedelta(minutes=1))
        text = f"{minutes // 60}:{minutes % 60:02}:{seconds.total_seconds():09.6f}"
        return "-" * (cell.days < 0) + text.rstrip("0").removesuffix(".")
    return str(cell).upper() if isinstance(cell, bool) else str(cell)
