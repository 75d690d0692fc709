"""Delimited and space-aligned text, from a file or the paste box."""

import re
from dataclasses import replace

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Strings
from moonboot_lib.reading.find_table.aligned import cut_aligned
from moonboot_lib.reading.find_table.layout import find_layout
from moonboot_lib.reading.overrides import SEPARATORS, Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.to_grid.lists import (
    label_above,
    mixes_commas,
    plain_separators,
    turn_upright,
)
from moonboot_lib.reading.to_grid.printouts import printout_cautions, unwrap
from moonboot_lib.reading.to_grid.separators import detect_separator
from moonboot_lib.reading.to_grid.splitting import NO_SEPARATOR, split_cells, split_lines
from moonboot_lib.reading.type_columns.assembly import assemble
from moonboot_lib.reading.wording import quote

_DECLARED = re.compile(rb'"?sep=([!#-/:-@\\^_|~\t ])"?[,;\t]*(?=\n)', re.IGNORECASE)
_MARKUP = re.compile(rb'\s*(?:<(?:[?!]|html|table|head|meta)|\[?\s*\{\s*")', re.IGNORECASE)


def read_text(text: bytes, overrides: Overrides, *, pasted: bool = False) -> Table:
    """Read UTF-8 text whose lines end in line feeds."""
    if not text or text.isspace():
        raise InputError("There are no data: the text is blank.")
    if _MARKUP.match(text):
        raise InputError(
            "This is HTML, XML or JSON, which cannot be read. Save the data as CSV or xlsx."
        )
    remarks = printout_cautions(text)
    lines, separator, doubts = _lines_and_separator(text, overrides)
    grid = split_cells(lines, separator)
    remarks += doubts + _swallowed_rows(grid, separator)
    if not overrides.header and (turned := turn_upright(grid, pasted=pasted)):
        grid = turned[0]
        remarks.append(turned[1])
    layout = find_layout(grid, overrides.header)
    if grid.loose and (aligned := cut_aligned(lines, grid, layout)):
        grid, layout = aligned, find_layout(aligned, overrides.header)
        remarks.append(Remark("Some cells are blank or hold spaces, so all were cut by position."))
    del lines  # as large as the file
    used = None if separator == NO_SEPARATOR else separator
    table = assemble(grid, layout, separator=used, decimal=overrides.decimal)
    if pasted and not table.header and len(table.number_columns) == table.frame.shape[1] > 2:
        note = "The numbers were read as a table. If they are one sample, paste them in one line."
        remarks.append(Remark(note, caution=True))
    return replace(
        table, separator=used, remarks=(_separator_remark(used), *remarks, *table.remarks)
    )


def _lines_and_separator(text: bytes, overrides: Overrides) -> tuple[Strings, str, list[Remark]]:
    separator = overrides.separator
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1].decode(), text[declared.end() :]
    if b"```" in text[:200]:
        text = re.sub(rb"(?m)^```\w* *$", b"", text)
    text, remarks = unwrap(plain_separators(text))
    mixed = separator is None and mixes_commas(text)
    text = label_above(text)
    if mixed:
        note = "Only commas before a space were taken to separate. If all do, set the separator."
        remarks.append(Remark(note, caution=True))
        text, separator = text.replace(b", ", b"\t"), "\t"
    lines = split_lines(text)
    if separator is None:
        separator, doubts = _detect(lines, overrides)
        remarks += doubts
    return lines, separator, remarks


def _detect(lines: Strings, overrides: Overrides) -> tuple[str, list[Remark]]:
    """What stands above a chosen header has no say in the separator."""
    skipped = min(max((overrides.header or 0) - 1, 0), len(lines) - 1)
    return detect_separator(lines[skipped:], overrides.decimal)


def _separator_remark(separator: str | None) -> Remark:
    if separator is None:
        return Remark("Separator: none, one cell a line.")
    names = {character: name for name, character in SEPARATORS.items()}
    return Remark(f"Separator: {names.get(separator, quote(separator))}.")


def _swallowed_rows(grid: Grid, separator: str) -> list[Remark]:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    tall = np.flatnonzero(np.diff(grid.lines) > 1)
    rows = [
        row
        for row in tall[:1000]
        if any(
            line.count(separator) == grid.widths[row] - 1 and re.search(r"\d", line)
            for cell in grid.texts(row)
            if "\n" in cell
            for line in cell.split("\n")
        )
    ]
    note = (
        "A quoted cell runs over lines that look like rows of data: "
        f"{grid.name_rows(np.array(rows, int))}. If they are, remove the stray quotes."
    )
    return [Remark(note, caution=True)] if rows else []
