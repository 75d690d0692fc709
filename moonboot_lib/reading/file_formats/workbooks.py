"""xlsx, xls and ods workbooks."""

import io
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import strings
from moonboot_lib.reading.file_formats.detection import Format, refusing_damage
from moonboot_lib.reading.file_formats.extents import (
    check_archive,
    check_xlsx_sheet,
    password_protected,
)
from moonboot_lib.reading.find_table.layout import find_layout
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.limits import check_sheet
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.grid import Grid, make_grid
from moonboot_lib.reading.to_grid.lists import turn_upright
from moonboot_lib.reading.type_columns.assembly import assemble
from moonboot_lib.reading.wording import quote, some_quoted

_BATCH = 1000
# A cover sheet has a year or a version number; with so few rows, later sheets are tried too.
_FEWEST_ROWS = 3


def read_workbook(
    data: bytes, kind: Format, sheet: str | int | None, overrides: Overrides
) -> Table:
    """Read the chosen sheet, or else the first that holds a table of numbers."""
    with refusing_damage(kind):
        archive = ZipFile(io.BytesIO(data)) if kind is Format.ZIPPED_WORKBOOK else None
        book = _open(data, archive)
    listed = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    sheets = tuple(entry.name for entry in listed)

    def read(name: str) -> Table:
        with refusing_damage(kind):
            if archive:
                check_xlsx_sheet(archive, name)
            grid = _grid(book.get_sheet_by_name(name))
        table = _table(grid, overrides)
        others = [other for other in sheets if other != name]
        note = f"Sheet: {quote(name)}." + (f" Others: {some_quoted(others)}." if others else "")
        return replace(table, sheets=sheets, sheet=name, remarks=(Remark(note), *table.remarks))

    if sheet is not None or len(sheets) == 1:
        return read(_chosen(sheets, 0 if sheet is None else sheet))
    short = None
    for entry in sorted(listed, key=lambda entry: entry.visible != SheetVisibleEnum.Visible):
        try:
            table = read(entry.name)
        except NoNumbersError:
            continue
        if len(table.frame) >= _FEWEST_ROWS:
            return table
        short = short or table
    if short is None:
        raise InputError(f"No sheet has a column of numbers. Tried: {some_quoted(sheets)}.")
    return short


def _open(data: bytes, archive: ZipFile | None) -> CalamineWorkbook:
    if archive:
        check_archive(archive)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise password_protected()
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise password_protected() from None


def _chosen(sheets: Sequence[str], sheet: str | int) -> str:
    if isinstance(sheet, str):
        alike = [name for name in sheets if name.strip().casefold() == sheet.strip().casefold()]
        if alike:
            return sheet if sheet in alike else alike[0]
    elif isinstance(sheet, Integral) and 0 <= sheet < len(sheets):
        return sheets[sheet]
    raise InputError(
        f"The workbook has no sheet {quote(str(sheet))}. "
        f"Its sheets are: {', '.join(map(quote, sheets))}."
    )


def _grid(sheet: CalamineSheet) -> Grid:
    check_sheet(sheet.height, sheet.width)
    rows = iter(sheet.to_python(skip_empty_area=True))
    texts, stored = [], []
    while batch := [cell for row in islice(rows, _BATCH) for cell in row]:
        texts.append(strings([_as_text(cell) for cell in batch]))
        stored.append(np.array([type(cell) in (int, float) for cell in batch]))
    text = pa.concat_arrays([*texts, strings([""])])
    height = (len(text) - 1) // max(sheet.width, 1)
    lines = np.arange(height + 1) + (sheet.start[0] + 1 if sheet.start else 1)
    grid = make_grid(text, np.append(np.full(height, sheet.width), 1), lines, noun="row")
    # What the sheet stores as a number has one reading, whatever the decimal mark.
    numbers = np.concatenate([*stored, [False]])
    grid.cells.comma[numbers] = grid.cells.point[numbers]
    return grid


def _as_text(cell: object) -> str:
    """Floats keep every digit; dates, times and truth values do not look like numbers."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def _table(grid: Grid, overrides: Overrides) -> Table:
    remarks = []
    if not overrides.header and (turned := turn_upright(grid, pasted=False)):
        grid = turned[0]
        remarks.append(turned[1])
    layout = find_layout(grid, overrides.header)
    table = assemble(grid, layout, separator=None, decimal=overrides.decimal)
    return replace(table, remarks=(*remarks, *table.remarks))
