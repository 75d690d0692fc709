"""Excel's xlsx and xlsm.

A sheet is built as a full rectangle, with a copy of a shared text for every cell that uses it.
So its XML is scanned first; the size that a sheet declares cannot be trusted either way.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, product
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Indices
from moonboot_lib.reading.file_formats import workbooks
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.limits import MEGABYTE, Allowance, check_sheet, check_text
from moonboot_lib.reading.table import Table

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?(?<=\s)r=["']([A-Za-z]+)(\d+)[^<>]*+(?<!/)>""")
_SHARED = re.compile(rb"""\st=["']s["'][^<>]*+>\s*<(?:\w+:)?v>(\d+)""")
_FORMULA = re.compile(
    _CELL.pattern
    + rb"\s*<(?:\w+:)?f\b([^<>]*+)>(?:(?<=/>)|[^<]*+</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_ARRAY_END = re.compile(rb"""\sref=["']\w+:([A-Z]+)(\d+)""")
_TEXT_START = re.compile(rb"<(?:\w+:)?si[\s/>]")
# Programs that write formulas without calculating them ask Excel to do that on opening.
_ASKS_FOR_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


def read(request: Request) -> Table:
    with refusing_damage("workbook"):
        archive = workbooks.open_archive(request.data)
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "The file is an Office document, but no xlsx workbook. Save the data as xlsx."
            )
        members, text_sizes = _sheet_members(archive), _text_sizes(archive)
        never_calculated = _ASKS_FOR_CALCULATION.search(archive.read("xl/workbook.xml"))
        book = workbooks.open_book(request.data)

    def load(name: str, allowance: Allowance) -> workbooks.Sheet:
        chunks = _measured(_chunks(archive, members[name], b"row>"), text_sizes, allowance)
        suspect = (chunk for chunk in chunks if never_calculated and b"f>" in chunk)
        unknown, doubtful = _uncalculated(suspect)
        sheet = workbooks.load_sheet(book, name)
        for row, column in unknown:
            row, column = row - sheet.top, column - sheet.left
            if 0 <= row < len(sheet.rows) and 0 <= column < len(sheet.rows[0]):
                sheet.rows[row][column] = workbooks.UNCALCULATED
        return replace(sheet, doubtful=doubtful)

    return workbooks.read_book(request, workbooks.whether_hidden(book), load)


def _measured(
    chunks: Iterator[bytes], text_sizes: Indices, allowance: Allowance
) -> Iterator[bytes]:
    """Passes a sheet's XML on for as long as the sheet is within the limits."""
    rows = columns = text_bytes = 0
    for chunk in chunks:
        if cells := _CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            check_sheet(rows, columns)
        used = np.array(list(map(int, _SHARED.findall(chunk))), np.int64)
        text_bytes += int(text_sizes.take(used, mode="clip").sum())
        check_text(text_bytes)
        yield chunk
    allowance.spend(rows * columns)


def _uncalculated(chunks: Iterator[bytes]) -> tuple[list[tuple[int, int]], list[int]]:
    """The formulas without a result, by row and column from 0, and the doubtful rows.

    A 0 counts as no result, unless another formula in its column has one.
    """
    blank, zero, calculated = list[tuple[int, int]](), list[tuple[int, int]](), set()
    for letters, number, attributes, result in chain.from_iterable(map(_FORMULA.findall, chunks)):
        row, column = int(number) - 1, _column_number(letters) - 1
        if result not in (b"", b"0"):
            calculated.add(column)
            continue
        bottom, right = row + 1, column + 1
        if b"array" in attributes and (end := _ARRAY_END.search(attributes)):
            bottom, right = int(end[2]), _column_number(end[1])
            check_sheet(bottom, right)
        (zero if result else blank).extend(product(range(row, bottom), range(column, right)))
    doubtful = sorted({row + 1 for row, column in zero if column in calculated})
    return blank + [cell for cell in zero if cell[1] not in calculated], doubtful


def _text_sizes(archive: ZipFile) -> Indices:
    """The bytes of XML that each shared text takes."""
    starts, done = [], 0
    for member in archive.namelist():
        if member.lower().endswith("sharedstrings.xml"):
            for chunk in _chunks(archive, member, b">"):
                starts += [done + found.start() for found in _TEXT_START.finditer(chunk)]
                done += len(chunk)
    sizes = np.diff([*starts, done, done]) - len("<si><t></t></si>")
    return np.array(np.maximum(sizes, 0), np.int64)


def _sheet_members(archive: ZipFile) -> dict[str, str]:
    """For each sheet's name, its file in the archive."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    spelled = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    members = {}
    for entry in book.iterfind(".//{*}sheet"):
        key = next((value for name, value in entry.items() if name.endswith("}id")), None)
        path = PurePosixPath("xl", targets.get(key, "").removeprefix("xl/"))
        members[entry.attrib["name"]] = spelled.get(str(path).lstrip("/").lower(), "")
    return members


def _column_number(letters: bytes) -> int:
    return sum(26**i * (code - ord("A") + 1) for i, code in enumerate(letters.upper()[::-1]))


def _chunks(archive: ZipFile, member: str, ending: bytes) -> Iterator[bytes]:
    """A member's XML in pieces that are cut only after `ending`."""
    waiting: list[bytes] = []
    with archive.open(member) as file:
        while block := file.read(MEGABYTE):
            before, found, after = block.rpartition(ending)
            if found:
                yield b"".join([*waiting, before, found])
                waiting.clear()
            waiting.append(after)
    yield b"".join(waiting)
