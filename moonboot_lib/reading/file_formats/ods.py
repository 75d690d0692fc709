"""OpenDocument spreadsheets.

Opening a file builds all its sheets, and a few bytes can repeat a cell a million times. So the
library is handed a copy that holds one sheet, once that has been measured.
"""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from zipfile import ZIP_DEFLATED, ZipFile

from python_calamine import CalamineWorkbook

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats import workbooks
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.limits import Allowance, check_sheet, check_text
from moonboot_lib.reading.table import Table

_MANIFEST = "META-INF/manifest.xml"
_CLOSING = b"</office:spreadsheet></office:body></office:document-content>"
_TABLE = re.compile(rb"""<(/?)table:table(?=[\s/>])(?:[^<>"']|"[^"]*"|'[^']*')*+>""")
_TAG = re.compile(rb"""<table:(table-row|(?:covered-)?table-cell)(?=[\s/>])([^<]*+)|\Z""")
_REPEAT = re.compile(rb"""\stable:number-(?:rows|columns)-repeated=["'](\d+)["']""")
_SPACES = re.compile(rb"""text:c=["'](\d+)""")
_CALCULATED = re.compile(
    rb"""<table:table-cell(?=[^<]*?\s(?:table:formula=|calcext:value-type="error"))"""
    rb"""((?:[^<>"'/]|"[^"]*"|'[^']*')*+)(?:/>|>(.*?)</table:table-cell>)""",
    re.DOTALL,
)
_ERROR = re.compile(rb"<text:p[^<>]*>(#[^\s<#]+|Err:\d+)<")
_ZERO = re.compile(rb"""office:value=["']0(?:\.0)?["']""")
_TEXT_CELL = (
    b'<table:table-cell office:value-type="string"%s><text:p>%s</text:p></table:table-cell>'
)


def read(request: Request) -> Table:
    with refusing_damage("workbook"):
        archive = workbooks.open_archive(request.data)
        if b"spreadsheet" not in archive.read("mimetype"):
            raise InputError("The file is a document, but no spreadsheet. Save the data as ods.")
        if b"encryption-data" in archive.read(_MANIFEST):
            raise InputError(workbooks.PROTECTED)
        content = memoryview(archive.read("content.xml"))
        tables = list(_tables(content))
        head = content[: tables[0][0].start()]
        empty = [tag[0].removesuffix(b">").rstrip(b"/") + b"></table:table>" for tag, _ in tables]
        listing = _book(archive, [head, *empty])
        sheets = dict(zip(listing.sheet_names, tables, strict=True))

    def load(name: str, allowance: Allowance) -> workbooks.Sheet:
        tag, end = sheets[name]
        sheet = content[tag.start() : end]
        allowance.spend(_measure(sheet))
        book = _book(archive, chain([head], _with_errors_as_text(sheet)))
        return workbooks.load_sheet(book, name)

    return workbooks.read_book(request, workbooks.whether_hidden(listing), load)


def _tables(content: memoryview) -> Iterator[tuple[re.Match[bytes], int]]:
    """Each sheet's opening tag, and where the sheet ends. A cell may hold a table too."""
    opened = []
    for tag in _TABLE.finditer(content):
        if not tag[1]:
            opened.append(tag)
        if tag[1] or tag[0].endswith(b"/>"):
            start = opened.pop()
            if not opened and b"table:name" in start[0]:
                yield start, tag.end()


def _book(archive: ZipFile, content: Iterable[bytes | memoryview]) -> CalamineWorkbook:
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for name in ("mimetype", _MANIFEST):
            copy.writestr(name, archive.read(name))
        with copy.open("content.xml", "w") as target:
            for piece in chain(content, [_CLOSING]):
                target.write(piece)
    return workbooks.open_book(file.getvalue())


def _measure(sheet: memoryview) -> int:
    """The cells from A1 to the farthest filled row and column, if they are within the limits."""
    row = column = rows = columns = text_bytes = 0
    height = 1
    for tag, following in pairwise(_TAG.finditer(sheet)):
        repeated = _REPEAT.search(tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table-row":
            row, column, height = row + count, 0, count
            continue
        column += count
        if b"value" in tag[2] or b"formula" in tag[2]:
            rows, columns = row, max(columns, column)
            check_sheet(rows, columns)
        if b"string" in tag[2]:
            inside = sheet[tag.end() : following.start()]
            size = len(inside) + sum(map(int, _SPACES.findall(inside)))
            size += len(tag[2]) if b"string-value" in tag[2] else 0
            markup = len("<text:p></text:p></table:table-cell>")
            text_bytes += height * count * max(size - markup, 0)
            check_text(text_bytes)
    return rows * columns


def _with_errors_as_text(sheet: memoryview) -> Iterator[bytes | memoryview]:
    """A failed formula is stored with the value 0; only the text that it shows tells it apart."""
    done = 0
    for cell in _CALCULATED.finditer(sheet):
        attributes, inside = cell[1], cell[2] or b""
        if error := _ERROR.search(inside):
            text = error[1]
        elif b'value-type="error"' in attributes:
            text = b"#ERROR"
        elif b"<text:p" not in inside and (b"value" not in attributes or _ZERO.search(attributes)):
            text = workbooks.UNCALCULATED.encode()
        else:
            continue
        repeated = _REPEAT.search(attributes)
        yield sheet[done : cell.start()]
        yield _TEXT_CELL % (repeated[0] if repeated else b"", text)
        done = cell.end()
    yield sheet[done:]
