"""Lines of text become a grid, given the separator."""

import csv
from array import array
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Codes, Indices, Strings, from_raw, raw, strings
from moonboot_lib.reading.limits import MAX_CELLS, check_cells, check_lines
from moonboot_lib.reading.to_grid.grid import Grid, make_grid

# Stands in for the separator where each line is one cell.
NO_SEPARATOR = "\x1f"
_BATCH = 20_000
_BLOCK = 1 << 18  # bytes that stay in the processor's cache
_LINE_END, _QUOTE, _SPACE, _TAB = b'\n" \t'


def split_lines(text: bytes) -> Strings:
    """The lines of UTF-8 text, each with its line feed; the last is always empty."""
    ending = b"\n" if text.endswith(b"\n") else b"\n\n"
    # NumPy asks the system for large pages, which makes this copy several times faster.
    codes = np.concatenate([np.frombuffer(part, np.uint8) for part in (text, ending)])
    ends = _find(codes, [_LINE_END], check_lines)
    return from_raw(np.append(np.int32(0), ends + 1), codes)


def split_cells(lines: Strings, separator: str) -> Grid:
    """Split at the separator, or at white space if it is a space. Quotes work as in CSV."""
    loose = separator == " "
    if loose:
        lines = _single_spaced(lines)
    cells = _split_regular(raw(lines)[1], ord(separator)) if separator.isascii() else None
    if cells is None:
        check_cells(pc.sum(pc.count_substring(lines, separator)).as_py() + len(lines))
        cells = _split_quoted(lines, separator)
    return make_grid(*cells, loose=loose)


def _find(codes: Codes, wanted: list[int], check: Callable[[int], None] | None = None) -> Indices:
    """The positions of the wanted bytes. `check` sees their count before they take up memory."""
    found, count = [np.zeros(0, np.int32)], 0
    for start in range(0, len(codes), _BLOCK):
        block = codes[start : start + _BLOCK]
        is_wanted = reduce(np.logical_or, (block == code for code in wanted))
        if not is_wanted.any():
            continue
        here = np.flatnonzero(is_wanted)
        count += len(here)
        if count <= MAX_CELLS or not check:
            found.append(here.astype(np.int32) + np.int32(start))
    if check:
        check(count)
    return np.concatenate(found)


def _without(codes: Codes, positions: Indices) -> Codes:
    """The bytes without those at the sorted positions."""
    kept = np.empty(len(codes) - len(positions), np.uint8)
    starts = np.arange(0, len(codes) + _BLOCK, _BLOCK, dtype=np.int32)
    for start, (first, last) in zip(starts, pairwise(positions.searchsorted(starts)), strict=False):
        block = codes[start : start + _BLOCK]
        keep = np.ones(len(block), bool)
        keep[np.subtract(positions[first:last], start, dtype=np.intp)] = False
        kept[start - first : start + len(block) - last] = block[keep]
    return kept


def _single_spaced(lines: Strings) -> Strings:
    """With one space between words, and none at either end of a line."""
    codes = raw(pc.binary_join_element_wise(pc.utf8_trim_whitespace(lines), "", "\n"))[1]
    blank = (codes == _SPACE) | (codes == _TAB)
    blank[1:] &= blank[:-1].copy()
    return split_lines(codes[~blank].tobytes().replace(b"\t", b" "))[:-1]


def _split_regular(codes: Codes, separator: int) -> tuple[Strings, Indices, Indices] | None:
    """The cells, each row's width and its line; None if a quote is out of place."""
    ends = _find(codes, [separator, _LINE_END], check_cells)
    row_ends = codes.take(ends) == _LINE_END
    numbers = np.arange(1, np.count_nonzero(row_ends) + 1, dtype=np.int32)
    dropped, edges = ends, np.zeros(len(ends) + 1, np.int32)
    quotes = _find(codes, [_QUOTE])
    if quotes.size:
        opening, closing = quotes[::2], quotes[1::2]
        beside = codes[np.append(opening - 1, closing + 1)]  # the text ends in a line feed
        if len(quotes) % 2 or not np.isin(beside, (separator, _LINE_END, _QUOTE)).all():
            return None
        passed = quotes.searchsorted(ends)
        outside = passed % 2 == 0
        numbers = np.append(np.int32(1), numbers[outside[row_ends]][:-1] + 1)
        ends, row_ends = ends[outside], row_ends[outside]
        # Of a doubled quote, one stays.
        marks = np.delete(quotes, 2 * np.flatnonzero(codes[opening - 1] == _QUOTE))
        dropped = np.sort(np.append(ends, marks), kind="stable")
        edges = np.append(np.int32(0), -marks.searchsorted(ends).astype(np.int32))
    edges[1:] += ends
    edges[1:] -= np.arange(len(ends), dtype=np.int32)
    widths = np.diff(np.flatnonzero(row_ends), prepend=-1)
    return from_raw(edges, _without(codes, dropped)), widths, numbers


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
            yield done + 1, _split_alone(lines[done].as_py()[:-1], separator)
            done += 1


def _batches(lines: Strings) -> Iterator[list[str]]:
    """Batches start small, so that starting again after a stray quote costs little."""
    start, size = 0, 2
    while start < len(lines):
        yield lines[start : start + size].to_pylist()
        start, size = start + size, min(2 * size, _BATCH)


def _split_alone(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip('"') for cell in line.split(separator)]
