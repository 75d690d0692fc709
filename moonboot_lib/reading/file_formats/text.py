"""Delimited and space-aligned text, from a file or the paste box."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Strings
from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.file_formats.sheets import read_one_of
from moonboot_lib.reading.find_table.aligned import cut_aligned
from moonboot_lib.reading.find_table.layout import find_layout
from moonboot_lib.reading.find_table.names import distinct_names
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.limits import MAX_SHEETS_TRIED
from moonboot_lib.reading.overrides import SEPARATORS, Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.decoding import decode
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
from moonboot_lib.reading.type_columns.missing_codes import mark_missing_words
from moonboot_lib.reading.type_columns.yes_no import is_answer, numbers_or_answers, read_answers
from moonboot_lib.reading.wording import quote

_DECLARED = re.compile(rb'"?sep=([!#-/:-@\\^_|~\t ])"?[,;\t]*(?=\n)', re.IGNORECASE)
_SECTION = re.compile(rb'\n"?\[([A-Za-z][^\]\n]{0,60})\]"?[,;\t ]*(?=\n)')
_MARKUP = re.compile(rb'\s*(?:<(?:[?!]|html|table|head|meta)|\[?\s*\{\s*")', re.IGNORECASE)


def read(request: Request) -> Table:
    text, used, remark = decode(request.data, request.overrides)
    if sections := _sections(text):
        table = _read_section(text, sections, request)
    elif request.sheet not in (None, 0):
        raise InputError("A sheet was chosen, but this is a text file, which has none.")
    else:
        table = read_text(text, request.overrides)
    return replace(table, encoding=used, remarks=(remark, *table.remarks))


def _sections(text: bytes) -> dict[str, slice]:
    """The parts under lines such as "[Results]", if there are several."""
    titles = list(islice(_SECTION.finditer(b"\n" + text), MAX_SHEETS_TRIED)) if b"[" in text else []
    titles = [title for title in titles if text.count(b'"', 0, title.start()) % 2 == 0]
    if len(titles) < 2:
        return {}
    names, _ = distinct_names({at: title[1].decode() for at, title in enumerate(titles)})
    ends = [*(title.start() for title in titles[1:]), len(text)]
    parts = [slice(title.end() - 1, end) for title, end in zip(titles, ends, strict=True)]
    has_top = len(re.findall(rb"(?m)^[^\n:=]*\d[^\n:=]*$", text[: titles[0].start()][:5000])) > 2
    top = {"(top)": slice(0, titles[0].start())} if has_top else {}
    return top | dict(zip(names, parts, strict=True))


def _read_section(text: bytes, sections: dict[str, slice], request: Request) -> Table:
    """Sections are chosen like sheets, or by the line of the header. The largest is tried first."""
    above = {name: text.count(b"\n", 0, part.start) for name, part in sections.items()}
    wish = request.sheet
    if wish is None and (line := request.overrides.header):
        wish = next((name for name in reversed(above) if above[name] < line), None)

    def read_part(name: str) -> Table:
        if not text[sections[name]].strip():
            raise NoNumbersError(f"The section {quote(name)} is empty.")
        # Empty lines stand in for what is above, so that the lines keep their numbers.
        return read_text(b"\n" * above[name] + text[sections[name]], request.overrides)

    def rank(name: str) -> int:
        return sections[name].start - sections[name].stop  # type: ignore[no-any-return]

    return read_one_of(list(sections), wish, read_part, noun="section", rank=rank)


def read_text(text: bytes, overrides: Overrides, *, pasted: bool = False) -> Table:
    """Read UTF-8 text whose lines end in line feeds."""
    if not text or text.isspace():
        raise InputError("There are no data: the text is blank.")
    if _MARKUP.match(text):
        raise InputError(
            "This is HTML, XML or JSON, which cannot be read. Save the data as CSV or xlsx."
        )
    return numbers_or_answers(
        lambda: _read_numbers(text, overrides, pasted=pasted),
        lambda: _read_answers(text, overrides),
    )


def _read_answers(text: bytes, overrides: Overrides) -> Table | None:
    """Of the separators, the first that sets about as many answers apart as any."""
    if not re.search(rb"\b(?:(?i:yes|no|true|false)|[YNTF])\b", text):
        return None
    separator, text = _declared_separator(text, overrides)
    lines = split_lines(text)
    if separator is None:
        trials = (NO_SEPARATOR, *SEPARATORS.values())
        counts = [is_answer(split_cells(lines[:1000], each)).sum() for each in trials]
        separator = trials[int(np.argmax(np.array(counts) >= 0.6 * max(counts)))]
    grid = split_cells(lines, separator)
    mark_missing_words(grid, overrides.missing)
    if (table := read_answers(grid, overrides)) is None:
        return None
    used = None if separator == NO_SEPARATOR else separator
    remarks = (_separator_remark(used), *_swallowed_rows(grid, separator), *table.remarks)
    return replace(table, separator=used, remarks=remarks)


def _read_numbers(text: bytes, overrides: Overrides, *, pasted: bool) -> Table:
    remarks = printout_cautions(text)
    lines, separator, doubts = _lines_and_separator(text, overrides)
    grid = split_cells(lines, separator)
    remarks += doubts + _swallowed_rows(grid, separator)
    if not overrides.header and (turned := turn_upright(grid, pasted=pasted)):
        grid = turned[0]
        remarks.append(turned[1])
    mark_missing_words(grid, overrides.missing)
    layout = find_layout(grid, overrides.header)
    if grid.loose and (aligned := cut_aligned(lines, grid, layout)):
        mark_missing_words(aligned, overrides.missing)
        grid, layout = aligned, find_layout(aligned, overrides.header)
        remarks.append(Remark("Some cells are blank or hold spaces, so all were cut by position."))
    del lines  # as large as the file
    used = None if separator == NO_SEPARATOR else separator
    table = assemble(grid, layout, used, overrides)
    if pasted and not table.header and len(table.number_columns) == table.frame.shape[1] > 2:
        note = "The numbers were read as a table. If they are one sample, paste them in one line."
        remarks.append(Remark(note, caution=True))
    return replace(
        table, separator=used, remarks=(_separator_remark(used), *remarks, *table.remarks)
    )


def _declared_separator(text: bytes, overrides: Overrides) -> tuple[str | None, bytes]:
    if declared := _DECLARED.match(text):
        return overrides.separator or declared[1].decode(), text[declared.end() :]
    return overrides.separator, text


def _lines_and_separator(text: bytes, overrides: Overrides) -> tuple[Strings, str, list[Remark]]:
    separator, text = _declared_separator(text, overrides)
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
