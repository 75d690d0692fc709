"""Excel's xlsx and xlsm.

A sheet is built as a full rectangle, with a copy of a shared text for every cell that uses it.
So its XML is scanned first; the size that a sheet declares cannot be trusted either way.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Indices
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.workbooks.sheet import (
    RECALCULATE,
    UNCALCULATED,
    open_archive,
    open_book,
    read_book,
    read_sheet,
)
from moonboot_lib.reading.limits import (
    MAX_SHEET_CELLS,
    MEGABYTE,
    Allowance,
    check_sheet,
    check_text,
)
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.wording import some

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


@dataclass
class _Scan:
    rows: int = 0
    columns: int = 0
    text_bytes: int = 0
    blank: list[tuple[int, int]] = field(default_factory=list)
    """Formulas with no result stored, by row and column from 0."""
    zero: list[tuple[int, int]] = field(default_factory=list)
    calculated: set[int] = field(default_factory=set)
    """The columns in which some formula has a result other than 0."""


def read(request: Request) -> Table:
    with refusing_damage("workbook"):
        archive = open_archive(request.data)
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "The file is an Office document, but no xlsx workbook. Save the data as xlsx."
            )
        members, text_sizes = _sheet_members(archive), _text_sizes(archive)
        never_calculated = _ASKS_FOR_CALCULATION.search(archive.read("xl/workbook.xml"))
        book = open_book(request.data)
    allowance = Allowance(MAX_SHEET_CELLS, "cells")

    def read_named(name: str) -> Table:
        with refusing_damage("workbook"):
            scan = _scan(archive, members[name], text_sizes, bool(never_calculated))
        allowance.spend(scan.rows * scan.columns)
        unknown = scan.blank + [cell for cell in scan.zero if cell[1] not in scan.calculated]
        table = read_sheet(book, name, request.overrides, dict.fromkeys(unknown, UNCALCULATED))
        doubtful = sorted({row + 1 for row, column in scan.zero if column in scan.calculated})
        return replace(table, remarks=(*table.remarks, *_doubtful_zeros(table, doubtful)))

    return read_book(book, request, read_named)


def _doubtful_zeros(table: Table, rows: list[int]) -> list[Remark]:
    """The writer gave results for some formulas of a column, so its zeros may be real."""
    zeros = (table.frame.loc[table.frame.index.isin(rows), list(table.number_columns)] == 0).any()
    listed = some((f"row {row}" for row in rows), len(rows))
    note = f"Formulas that give 0 may never have been calculated: {listed}. {RECALCULATE}"
    return [Remark(note, True, tuple(zeros.index[zeros]))] if zeros.any() else []


def _scan(archive: ZipFile, member: str, text_sizes: Indices, never_calculated: bool) -> _Scan:
    scan = _Scan()
    for chunk in _chunks(archive, member, b"row>"):
        if cells := _CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            scan.rows = max(scan.rows, *map(int, numbers))
            scan.columns = max(scan.columns, *map(_column_number, letters))
            check_sheet(scan.rows, scan.columns)
        used = np.array(list(map(int, _SHARED.findall(chunk))), np.int64)
        scan.text_bytes += int(text_sizes.take(used, mode="clip").sum())
        check_text(scan.text_bytes)
        if never_calculated and b"f>" in chunk:
            _sort_formulas(chunk, scan)
    return scan


def _sort_formulas(chunk: bytes, scan: _Scan) -> None:
    for letters, number, attributes, result in _FORMULA.findall(chunk):
        row, column = int(number) - 1, _column_number(letters) - 1
        if result not in (b"", b"0"):
            scan.calculated.add(column)
            continue
        bottom, right = row + 1, column + 1
        if b"array" in attributes and (end := _ARRAY_END.search(attributes)):
            bottom, right = int(end[2]), _column_number(end[1])
            check_sheet(bottom, right)
        cells = product(range(row, bottom), range(column, right))
        (scan.zero if result else scan.blank).extend(cells)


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
