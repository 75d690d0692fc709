"""How far a zipped workbook's cells reach, found without building its sheets.

A sheet is loaded as a full rectangle, so one cell in a far corner would take all memory.
The size that a sheet declares cannot be trusted either way, so its cells are scanned.
"""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from moonboot_lib.errors import InputError
from moonboot_lib.reading.limits import MEGABYTE, check_sheet, check_unpacked

_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?(?<=\s)r=["']([A-Za-z]+)(\d+)[^<>]*+(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)((?:\s[^<>]*+)?)/?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def check_archive(archive: ZipFile) -> None:
    """Refuse an archive that is no workbook, or too large once unpacked."""
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    names = set(archive.namelist())
    if "content.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise password_protected()
        _check_ods(archive)
    elif "encrypted-package" in names:
        raise password_protected()
    elif "xl/workbook.xml" not in names:
        raise InputError(
            "The file is a zip archive, but no xlsx or ods workbook. Unpack it, or save the data "
            "as CSV or xlsx."
        )


def password_protected() -> InputError:
    return InputError("The workbook is protected by a password. Save a copy without one.")


def check_xlsx_sheet(archive: ZipFile, sheet: str) -> None:
    """Refuse a sheet whose filled cells span too large a rectangle. Other formats pass."""
    if "xl/workbook.xml" not in archive.namelist():
        return
    rows = columns = 0
    for chunk in _chunks(archive, _sheet_member(archive, sheet)):
        if cells := _XLSX_CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            check_sheet(rows, columns)


def _sheet_member(archive: ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    path = str(PurePosixPath("xl", target.removeprefix("xl/"))).lstrip("/").lower()
    return next(name for name in archive.namelist() if name.replace("\\", "/").lower() == path)


def _column_number(letters: bytes) -> int:
    return sum(26**i * (code - ord("A") + 1) for i, code in enumerate(letters.upper()[::-1]))


def _check_ods(archive: ZipFile) -> None:
    """All sheets of an ods file are loaded at once, so all are checked."""
    rows = column = columns = 0
    for chunk in _chunks(archive, "content.xml"):
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeated = _ODS_REPEAT.search(attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                rows = columns = 0
            elif tag == b"table-row":
                rows, column = rows + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    columns = max(columns, column)
                    check_sheet(rows, columns)


def _chunks(archive: ZipFile, member: str) -> Iterator[bytes]:
    """A member's XML in pieces that do not cut a tag."""
    rest = b""
    with archive.open(member) as file:
        while block := file.read(MEGABYTE):
            whole, bracket, after = (rest + block).rpartition(b"<")
            yield whole
            rest = (bracket + after)[:MEGABYTE]
