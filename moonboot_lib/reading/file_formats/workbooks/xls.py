"""Excel's old binary format. Opening a file builds all its sheets."""

from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.workbooks.sheet import (
    open_book,
    password_protected,
    read_book,
    read_sheet,
)
from moonboot_lib.reading.table import Table


def read(request: Request) -> Table:
    # Excel wraps an encrypted xlsx in the container of xls, in a stream of this name.
    if "EncryptedPackage".encode("utf-16-le") in request.data:
        raise password_protected()
    with refusing_damage("Excel"):
        book = open_book(request.data)
    return read_book(book, request, lambda name: read_sheet(book, name, request.overrides))
