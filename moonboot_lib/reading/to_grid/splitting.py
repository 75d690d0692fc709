"""Lines of text become a grid, given the separator."""

import csv
from array import array
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Indices, Strings, contains, matches, replaced, strings
from moonboot_lib.reading.limits import check_cells, check_lines
from moonboot_lib.reading.to_grid.grid import Grid, make_grid

# Stands in for the separator where each line is one cell.
NO_SEPARATOR = "\x1f"
_BATCH = 20_000


def split_lines(text: bytes) -> Strings:
    """The lines of UTF-8 text; the last is always empty."""
    check_lines(text.count(b"\n"))
    whole = strings([text if text.endswith(b"\n") else text + b"\n"])
    return pc.split_pattern(whole, "\n").flatten()


def split_cells(lines: Strings, separator: str) -> Grid:
    """Split at the separator, or at white space if it is a space. Quotes work as in CSV."""
    loose = separator == " "
    if loose:
        lines = pc.utf8_trim_whitespace(lines)
        if contains(lines, r"\t|  ").any():
            lines = replaced(lines, r"[ \t]+", " ")
    check_cells(pc.sum(pc.count_substring(lines, separator)).as_py() + len(lines))
    quoted = contains(lines, '"')
    if quoted.any():
        other = rf'[^"\x{{{ord(separator):x}}}]*'
        cell = f'(?:"{other}"|{other})'
        if not matches(lines.filter(quoted), rf"{cell}(?:\x{{{ord(separator):x}}}{cell})*").all():
            return make_grid(*_split_quoted(lines, separator), loose=loose)
        # No quote hides a separator or a line end, so the fast way gives the same cells.
        lines = pc.replace_substring(lines, '"', "")
    rows = pc.split_pattern(lines, separator)
    numbers = np.arange(1, len(lines) + 1, dtype=np.int32)
    return make_grid(rows.flatten(), rows.value_lengths().to_numpy(), numbers, loose=loose)


def _split_quoted(lines: Strings, separator: str) -> tuple[Strings, Indices, Indices]:
    packed, cells = [], list[str]()
    widths, numbers = array("i"), array("i")
    for number, row in _records(lines, separator):
        numbers.append(number)
        widths.append(len(row))
        cells += row
        if len(cells) >= _BATCH:  # Python's strings take several times the room of Arrow's.
            packed.append(strings(cells))
            cells.clear()
    return pa.concat_arrays([*packed, strings(cells)]), np.asarray(widths), np.asarray(numbers)


def _records(lines: Strings, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the number of its first line.

    A quote that is never closed properly would swallow the rows after it, so its line is split
    by itself and reading goes on from the next.
    """
    done = 0
    while done < len(lines):
        start = done
        rest = chain.from_iterable(_batches(lines[start:]))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield done + 1, row or [""]
                done = start + reader.line_num
        except csv.Error:
            yield done + 1, _split_alone(lines[done].as_py(), separator)
            done += 1


def _batches(lines: Strings) -> Iterator[list[str]]:
    """Batches start small, so that starting again after a stray quote costs little."""
    start, size = 0, 2
    while start < len(lines):
        yield [line + "\n" for line in lines[start : start + size].to_pylist()]
        start, size = start + size, min(2 * size, _BATCH)


def _split_alone(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip('"') for cell in line.split(separator)]
