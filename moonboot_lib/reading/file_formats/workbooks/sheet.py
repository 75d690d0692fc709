"""What all workbooks share: opening one, and the way from a sheet's cells to a table."""

import datetime
import io
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
from python_calamine import (
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import strings
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.sheets import read_one_of
from moonboot_lib.reading.find_table.layout import find_layout
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.limits import check_sheet, check_text, check_unpacked
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.grid import Grid, make_grid
from moonboot_lib.reading.to_grid.lists import turn_upright
from moonboot_lib.reading.type_columns.assembly import assemble
from moonboot_lib.reading.type_columns.missing_codes import mark_missing_words
from moonboot_lib.reading.type_columns.yes_no import numbers_or_answers, read_answers

UNCALCULATED = "#UNCALCULATED!"
"""Stands in the cell of a formula that has no result."""
RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."

Corrections: TypeAlias = Mapping[tuple[int, int], str]
"""Text that replaces a cell, by row and column from 0."""

_BATCH = 50_000


def open_archive(data: bytes) -> ZipFile:
    archive = ZipFile(io.BytesIO(data))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def open_book(data: bytes) -> CalamineWorkbook:
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise password_protected() from None


def password_protected() -> InputError:
    return InputError("The workbook is protected by a password. Save a copy without one.")


def read_book(book: CalamineWorkbook, request: Request, read: Callable[[str], Table]) -> Table:
    """Read the chosen sheet, or else the first visible one that holds a table."""
    hidden = {
        entry.name: entry.visible != SheetVisibleEnum.Visible
        for entry in book.sheets_metadata
        if entry.typ == SheetTypeEnum.WorkSheet
    }
    return read_one_of(list(hidden), request.sheet, read, rank=hidden.__getitem__)


def read_sheet(
    book: CalamineWorkbook, name: str, overrides: Overrides, corrections: Corrections | None = None
) -> Table:
    with refusing_damage("workbook"):
        sheet = book.get_sheet_by_name(name)
        check_sheet(sheet.height, sheet.width)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=True)
    top, left = sheet.start or (0, 0)
    del sheet
    for (row, column), correction in (corrections or {}).items():
        if 0 <= row - top < len(rows) and 0 <= column - left < len(rows[0]):
            rows[row - top][column - left] = correction
    return read_rows(rows, top, overrides)


def read_rows(rows: list[list[Any]], top: int, overrides: Overrides) -> Table:
    """The table in a sheet's rows from row `top` + 1 on. The list is emptied to free memory."""
    with refusing_damage("workbook"):
        grid, uncalculated = _grid(rows, top)
    mark_missing_words(grid, overrides.missing)
    advice = f"Formulas that were never calculated count as missing. {RECALCULATE}"
    try:
        table = numbers_or_answers(
            lambda: _table(grid, overrides), lambda: read_answers(grid, overrides)
        )
    except NoNumbersError as error:
        if uncalculated:
            raise InputError(f"No column of numbers was found. {advice}") from error
        raise
    return replace(table, remarks=(Remark(advice), *table.remarks)) if uncalculated else table


def _grid(rows: list[list[Any]], top: int) -> tuple[Grid, bool]:
    """The sheet's grid, and whether it has formulas without a result."""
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
    grid = make_grid(pa.concat_arrays(texts), widths, top + 1 + np.arange(len(widths)), noun="row")
    # What the sheet stores as a number has one reading, whatever the decimal mark.
    numbers = np.concatenate(stored)
    grid.cells.comma[numbers] = grid.cells.point[numbers]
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


def _table(grid: Grid, overrides: Overrides) -> Table:
    remarks = []
    if not overrides.header and (turned := turn_upright(grid, pasted=False)):
        grid = turned[0]
        remarks.append(turned[1])
    table = assemble(grid, find_layout(grid, overrides.header), None, overrides)
    return replace(table, remarks=(*remarks, *table.remarks))
