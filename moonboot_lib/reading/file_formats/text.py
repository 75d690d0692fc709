"""Delimited and space-aligned text, from a file or the paste box."""

import re
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Strings, strings
from moonboot_lib.reading.file_formats.request import Request, read_one_of
from moonboot_lib.reading.find_table.layout import Layout, find_layout
from moonboot_lib.reading.find_table.names import distinct_names
from moonboot_lib.reading.limits import MAX_SHEETS_TRIED
from moonboot_lib.reading.overrides import SEPARATORS, Overrides
from moonboot_lib.reading.remarks import Remark, Remarks, quote
from moonboot_lib.reading.table import NoNumbersError, Table, prefaced
from moonboot_lib.reading.to_grid.decoding import decode
from moonboot_lib.reading.to_grid.grid import ROWS_COMPARED, Grid, make_grid
from moonboot_lib.reading.to_grid.lists import turn_upright, untangle, unwrap
from moonboot_lib.reading.to_grid.splitting import (
    NO_SEPARATOR,
    detect_separator,
    split_cells,
    split_lines,
)
from moonboot_lib.reading.type_columns.assembly import (
    assemble,
    is_answer,
    numbers_or_answers,
    read_answers,
)

_DECLARED = re.compile(rb'"?sep=([!#-/:-@\\^_|~\t ])"?[,;\t]*(?=\n)', re.IGNORECASE)
_SECTION = re.compile(rb'\n"?\[([A-Za-z][^\]\n]{0,60})\]"?[,;\t ]*(?=\n)')
_MARKUP = re.compile(rb'\s*(?:<(?:[?!]|html|table|head|meta)|\[?\s*\{\s*")', re.IGNORECASE)
_LONGEST_LINE = 2000
_BATCH = 5000
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_TWO_NUMBERS = re.compile(rf"{_NUMBER.pattern} +{_NUMBER.pattern}")


def read(request: Request) -> Table:
    text, encoding, remark = decode(request.data, request.overrides)
    if sections := _sections(text):
        table = _read_section(text, sections, request)
    elif request.sheet not in (None, 0):
        raise InputError("A sheet was chosen, but this is a text file, which has none.")
    else:
        table = read_text(text, request.overrides)
    return prefaced(table, [remark], encoding=encoding)


def _sections(text: bytes) -> dict[str, slice]:
    """The parts under lines such as "[Results]", if there are several."""
    titles = list(islice(_SECTION.finditer(b"\n" + text), MAX_SHEETS_TRIED)) if b"[" in text else []
    titles = [title for title in titles if text.count(b'"', 0, title.start()) % 2 == 0]
    if len(titles) < 2:
        return {}
    names = distinct_names({at: title[1].decode() for at, title in enumerate(titles)}, Remarks())
    ends = [*(title.start() for title in titles[1:]), len(text)]
    parts = [slice(title.end() - 1, end) for title, end in zip(titles, ends, strict=True)]
    has_top = len(re.findall(rb"(?m)^[^\n:=]*\d[^\n:=]*$", text[: titles[0].start()][:5000])) > 2
    top = {"(top)": slice(0, titles[0].start())} if has_top else {}
    return top | dict(zip(names, parts, strict=True))


def _read_section(text: bytes, sections: dict[str, slice], request: Request) -> Table:
    """Sections are chosen like sheets, or by the line of the header."""
    above = {name: text.count(b"\n", 0, part.start) for name, part in sections.items()}
    wish = request.sheet
    if wish is None and (line := request.overrides.header):
        wish = next((name for name in reversed(above) if above[name] < line), None)

    def read_part(name: str) -> Table:
        if not text[sections[name]].strip():
            raise NoNumbersError(f"The section {quote(name)} is empty.")
        # Empty lines stand in for what is above, so that the lines keep their numbers.
        return read_text(b"\n" * above[name] + text[sections[name]], request.overrides)

    largest_first = {name: part.start - part.stop for name, part in sections.items()}
    return read_one_of("section", largest_first, wish, read_part)


def read_text(text: bytes, overrides: Overrides, *, pasted: bool = False) -> Table:
    """Read UTF-8 text whose lines end in line feeds."""
    if not text or text.isspace():
        raise InputError("There are no data: the text is blank.")
    if _MARKUP.match(text):
        raise InputError(
            "This is HTML, XML or JSON, which cannot be read. Save the data as CSV or xlsx."
        )
    if declared := _DECLARED.match(text):
        overrides = replace(overrides, separator=overrides.separator or declared[1].decode())
        text = text[declared.end() :]
    return numbers_or_answers(
        lambda: _read_numbers(text, overrides, pasted=pasted),
        lambda: _read_answers(text, overrides),
    )


def _read_numbers(text: bytes, overrides: Overrides, *, pasted: bool) -> Table:
    remarks = Remarks()
    text, separator = untangle(unwrap(text, remarks), overrides.separator, remarks)
    lines = split_lines(text)
    if separator is None:  # What stands above a chosen header has no say in it.
        top = min(overrides.header or 1, len(lines)) - 1
        separator, assumed = detect_separator(lines[top:], overrides.decimal)
        if assumed:
            remarks.caution(f"{assumed}. If that is wrong, set the separator or the decimal mark.")
    grid = split_cells(lines, separator, overrides.missing)
    _check_quotes(grid, separator, remarks)
    grid = turn_upright(grid, overrides, remarks, pasted=pasted) or grid
    layout = find_layout(grid, overrides.header)
    if grid.loose and (aligned := _cut_aligned(lines, grid, layout, overrides.missing)):
        grid, layout = aligned, find_layout(aligned, overrides.header)
        remarks.note("Some cells are blank or hold spaces, so all were cut by position.")
    del lines, text  # as large as the file
    table = assemble(grid, layout, overrides, separator)
    if pasted and not table.header and len(table.number_columns) == table.frame.shape[1] > 2:
        remarks.caution(
            "The numbers were read as a table. If they are one sample, paste them in one line."
        )
    return _separated_by(separator, table, remarks)


def _read_answers(text: bytes, overrides: Overrides) -> Table | None:
    """Of the separators, the first that sets about as many answers apart as any."""
    if not re.search(rb"\b(?:(?i:yes|no|true|false)|[YNTF])\b", text):
        return None
    lines, separator, remarks = split_lines(text), overrides.separator, Remarks()
    if separator is None:
        trials = (NO_SEPARATOR, *SEPARATORS.values())
        counts = [is_answer(split_cells(lines[:ROWS_COMPARED], each)).sum() for each in trials]
        separator = trials[int(np.argmax(np.array(counts) >= 0.6 * max(counts)))]
    grid = split_cells(lines, separator, overrides.missing)
    _check_quotes(grid, separator, remarks)
    table = read_answers(grid, overrides)
    return table and _separated_by(separator, table, remarks)


def _separated_by(separator: str, table: Table, remarks: Remarks) -> Table:
    if separator == NO_SEPARATOR:
        return prefaced(table, [Remark("Separator: none, one cell a line."), *remarks])
    name = next((name for name in SEPARATORS if SEPARATORS[name] == separator), quote(separator))
    return prefaced(table, [Remark(f"Separator: {name}."), *remarks], separator=separator)


def _check_quotes(grid: Grid, separator: str, remarks: Remarks) -> None:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""

    def holds_a_row(row: int) -> bool:
        lines = (line for cell in grid.texts(row) if "\n" in cell for line in cell.split("\n"))
        as_wide = (line for line in lines if line.count(separator) == grid.widths[row] - 1)
        return any(re.search(r"\d", line) for line in as_wide)

    tall = np.flatnonzero(np.diff(grid.lines) > 1)[:ROWS_COMPARED]
    if rows := list(filter(holds_a_row, tall)):
        remarks.caution(
            f"A quoted cell runs over lines that look like rows of data: {grid.name_rows(rows)}. "
            "If they are, remove the stray quotes."
        )


def _cut_aligned(
    lines: Strings, grid: Grid, layout: Layout, missing: tuple[str, ...]
) -> Grid | None:
    """Where cells are blank or hold spaces: the grid, cut where all the table's lines are blank."""
    rows, widths = layout.rows, grid.widths[layout.rows]
    if header := layout.header:
        rows, widths = np.append(header.rows[0], rows), np.append(len(header.names), widths)
    if np.ptp(widths) == 0:
        return None
    texts = [line.expandtabs().rstrip() for line in lines.to_pylist()]
    inside = grid.lines[rows] - 1
    table = [texts[line] for line in inside]
    if max(map(len, table)) > _LONGEST_LINE or not any("  " in line for line in table):
        return None
    if len(cuts := _cuts(table)) < 2:
        return None
    split = [re.split(" {2,}", text.strip()) for text in texts]
    for line in inside:
        split[line] = [texts[line][cut].strip() for cut in cuts]
        if any(map(_TWO_NUMBERS.fullmatch, split[line])):
            return None
    cells = strings([cell for row in split for cell in row])
    widths = np.array([len(row) for row in split])
    return make_grid(cells, widths, np.arange(1, len(split) + 1), "line", missing)


def _cuts(table: list[str]) -> list[slice]:
    width = max(map(len, table))
    inked = np.zeros(width, bool)
    for start in range(0, len(table), _BATCH):
        letters = np.array(table[start : start + _BATCH], f"U{width}").view(np.uint32)
        inked |= (letters.reshape(-1, width) > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False))
    spans = [slice(start, stop) for start, stop in edges.reshape(-1, 2)]
    data = table[1:_BATCH]
    starts = [b.start for a, b in pairwise(spans) if b.start - a.stop > 1 or _apart(data, a, b)]
    return [slice(start, stop) for start, stop in pairwise([0, *starts, width])]


def _apart(data: list[str], left: slice, right: slice) -> bool:
    """Whether one space parts two columns, rather than the words of a name."""
    sides = [[line[span].strip() for line in data] for span in (left, right)]
    return all(map(any, sides)) and any(map(_NUMBER.fullmatch, sides[0] + sides[1]))
