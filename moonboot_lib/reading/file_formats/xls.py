"""Excel's old binary format.

Calamine would build all sheets at once, each as a full rectangle, and they cannot be measured
beforehand. xlrd loads one sheet, and only as much of each row as is filled.
"""

import datetime
import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.workbooks import PROTECTED, Sheet, read_book
from moonboot_lib.reading.limits import Allowance
from moonboot_lib.reading.table import Table


def read(request: Request) -> Table:
    with refusing_damage("Excel"):
        book = _open(request.data)

    def load(name: str, allowance: Allowance) -> Sheet:
        sheet = book.sheet_by_name(name)
        allowance.spend(sheet.nrows * sheet.ncols)
        rows = [[_value(book, cell) for cell in sheet.row(at)] for at in range(sheet.nrows)]
        book.unload_sheet(name)
        return Sheet(_cropped(rows))

    # xlrd tells in public whether a sheet is hidden only once that is loaded.
    hidden = dict(zip(book.sheet_names(), getattr(book, "_sheet_visibility", ()), strict=False))
    return read_book(request, dict.fromkeys(book.sheet_names(), 0) | hidden, load)


def _open(data: bytes) -> Any:
    # Excel wraps an encrypted xlsx in the container of xls, in a stream of this name.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(PROTECTED)
    try:
        return xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            formatting_info=True,
            ignore_workbook_corruption=True,  # a flaw in the container, as some programs write it
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(PROTECTED) from None
        raise


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value
    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str.lower()
    try:
        if "[h" in shown or "[mm" in shown or "[s" in shown:
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
    except (OverflowError, ValueError):
        return "#DATE!"
    return moment.time() if 0 <= cell.value < 1 else moment if cell.value % 1 else moment.date()


def _cropped(rows: list[list[Any]]) -> list[list[Any]]:
    """Rows of one length, without the empty columns on either side. Empty rows stay empty."""
    filled = [[at for at, cell in enumerate(row) if cell != ""] for row in rows]
    left = min((columns[0] for columns in filled if columns), default=0)
    right = max((columns[-1] + 1 for columns in filled if columns), default=0)
    return [
        row[left:right] + [""] * (right - len(row)) if columns else []
        for row, columns in zip(rows, filled, strict=True)
    ]
