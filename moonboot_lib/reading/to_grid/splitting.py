"""Lines of text become a grid: which character separates the cells, and the cut there."""

import csv
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import (
    Codes,
    Indices,
    Mask,
    Strings,
    contains,
    from_raw,
    matches,
    raw,
    strings,
)
from moonboot_lib.reading.limits import MAX_CELLS, check_cells, check_lines
from moonboot_lib.reading.overrides import SEPARATORS
from moonboot_lib.reading.remarks import quote
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid, make_grid

# Stands in for the separator where each line is one cell.
NO_SEPARATOR = "\x1f"
_BATCH = 20_000
_BLOCK = 1 << 18  # bytes that stay in the processor's cache
_LINE_END, _QUOTE, _SPACE, _TAB = b'\n" \t'
_SAMPLE_LINES = 200
_SAMPLE_LINE_LENGTH = 2000
# A separator is a contender if it finds numbers in this share of the lines that the best does.
_CONTENDER = 0.6
# Several numbers left in one cell: the sign of a wrong separator.
_UNSPLIT = r"[-+\d.,eE]*\d[.,]?[ \t;|]+[-+\d.,eE \t;|]*|[-+\d.]*,[-+\d.]*,[-+\d.,]*|[-+\d.]*,"


def split_lines(text: bytes) -> Strings:
    """The lines of UTF-8 text, each with its line feed; the last is always empty."""
    ending = b"\n" if text.endswith(b"\n") else b"\n\n"
    # NumPy asks the system for large pages, which makes this copy several times faster.
    codes = np.concatenate([np.frombuffer(part, np.uint8) for part in (text, ending)])
    ends = _find(codes, [_LINE_END], check_lines)
    return from_raw(np.append(np.int32(0), ends + 1), codes)


def split_cells(lines: Strings, separator: str, missing: tuple[str, ...] = ()) -> Grid:
    """Split at the separator, or at white space if it is a space. Quotes work as in CSV."""
    loose = separator == " "
    if loose:
        lines = _single_spaced(lines)
    cells = _split_regular(raw(lines)[1], ord(separator)) if separator.isascii() else None
    if cells is None:
        check_cells(pc.sum(pc.count_substring(lines, separator)).as_py() + len(lines))
        cells = _split_quoted(lines, separator)
    return make_grid(*cells, "line", missing, loose=loose)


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


@dataclass(frozen=True)
class _Trial:
    """How a separator does on a sample of the lines."""

    separator: str
    rows: int = 0
    """The rows that it splits into cells with a number among them."""
    header: str = ""
    """The line of text above those rows."""
    header_fits: bool = False
    merit: int = 0


def detect_separator(lines: Strings, decimal: str | None) -> tuple[str, str | None]:
    """The separator, and what was assumed if the text could be read in another way."""
    sample = _sample(lines)
    present = [s for s in SEPARATORS.values() if pc.any(pc.match_substring(sample, s)).as_py()]
    trials = [_try(sample, separator) for separator in present]
    most = max((trial.rows for trial in trials), default=0)
    if most == 0:
        return NO_SEPARATOR, None
    # Of equals the first wins: tabs and semicolons are rarely there by chance, spaces often.
    contenders = [trial for trial in trials if trial.rows >= _CONTENDER * most]
    best = max(contenders, key=lambda trial: trial.merit)
    whole = _whole_numbers(split_cells(sample, NO_SEPARATOR), decimal).sum()
    if best.separator not in ", ":
        return (NO_SEPARATOR if best.rows < _CONTENDER * whole else best.separator), None
    if whole:
        return _one_column_or_several(lines, best, decimal)
    # In lines such as "Anna 1,5", every comma could be a decimal comma.
    spaces_do = any(trial.separator == " " and trial.merit >= 0 for trial in contenders)
    in_doubt = best.separator == "," and spaces_do and not best.header_fits
    if not in_doubt or contains(sample, r"\D,|,[^\d\n]").any():
        return best.separator, None
    if decimal == ",":
        return " ", None
    return ",", "Commas were taken to separate the cells, but spaces might"


def _sample(lines: Strings) -> Strings:
    """The first lines, and others from all over the file up to its empty last line."""
    spread = np.linspace(0, len(lines) - 1, _SAMPLE_LINES).astype(int)
    chosen = np.union1d(np.arange(min(len(lines), _SAMPLE_LINES)), spread)
    cut = pc.utf8_slice_codeunits(lines.take(chosen), 0, _SAMPLE_LINE_LENGTH)
    return pc.binary_join_element_wise(pc.utf8_rtrim(cut, "\n"), "", "\n")


def _try(sample: Strings, separator: str) -> _Trial:
    grid = split_cells(sample, separator)
    kind = grid.cells.kind
    split = (grid.widths > 1) & ~contains(grid.first_texts(slice(None)), r"^#(\s|$)")
    rows = np.flatnonzero(split & (grid.numbers > 0))
    if not rows.size:
        return _Trial(separator)
    width = np.bincount(grid.widths[rows]).argmax()
    regular = rows[grid.widths[rows] == width]
    gaps = split & (grid.numbers == 0) & (grid.count(kind == Kind.MISSING) > 0)
    count = len(regular) if grid.loose else len(rows) + int(gaps.sum())
    unsplit = matches(grid.cells.text, _UNSPLIT) & (kind != Kind.NUMBER)
    if separator == ",":
        unsplit |= matches(grid.cells.text, r"\d+ +[-+]?\d+")
    leaves_unsplit = bool((grid.count(unsplit)[rows] > 0).mean() > 0.3)
    worded = (grid.count(kind == Kind.TEXT) > 0) & (grid.numbers == 0)
    above = np.flatnonzero(worded[: regular[0]])
    header = sample[grid.lines[above[-1]] - 1].as_py() if above.size else ""
    header_fits = width in grid.widths[above[-3:]]
    return _Trial(separator, count, header, header_fits, merit=header_fits - leaves_unsplit)


def _whole_numbers(grid: Grid, decimal: str | None) -> Mask:
    """For each line of an unsplit grid, whether it is one number."""
    numbers: Mask = grid.first_kind == Kind.NUMBER
    return numbers & ~np.isnan(grid.cells.values(decimal)[grid.starts[:-1]]) if decimal else numbers


def _one_column_or_several(
    lines: Strings, trial: _Trial, decimal: str | None
) -> tuple[str, str | None]:
    """Settle from the whole file whether "1,5" or "1 200" is one number or two."""
    separator, header = trial.separator, trial.header
    if separator == "," and trial.header_fits and ", " not in header and decimal != ",":
        return separator, None
    grid = split_cells(lines, NO_SEPARATOR)
    text = pc.utf8_trim_whitespace(lines.take(grid.lines - 1))
    whole = _whole_numbers(grid, decimal)
    cut = contains(text, separator) & ~matches(text, '"[^"]*"')
    doubtful, only_one = text.filter(whole & cut), (whole & ~cut).sum()
    only_several = (~whole & cut & contains(text, r"^[-+.]?\d|^,|[ ,][-+.]?\d\S*$")).sum()
    if not len(doubtful):
        return (separator if only_several > only_one else NO_SEPARATOR), None
    example = quote(doubtful[0].as_py())
    as_several = f"Lines such as {example} were read as several cells, not as one number"
    as_one = f"Lines such as {example} were read as one number, not as two columns"
    # A lone name above the numbers speaks for one column, and outweighs a few odd lines.
    one_name = bool(header) and not trial.header_fits
    if only_several > only_one + one_name * len(doubtful) / 4:
        return separator, as_several if only_several < len(doubtful) / 20 else None
    padded = contains(doubtful, rf"\d{separator}0\d").any()
    if only_one or one_name or (separator == "," and (padded or decimal == ",")):
        # Several words may be a title over two columns, rather than the name of one.
        sure = not trial.header_fits and (only_one or padded or " " not in header.strip())
        return NO_SEPARATOR, None if sure or decimal == "," else as_one
    if separator == " ":
        in_doubt = len(doubtful) > 1 and contains(doubtful, r"\d \d").all()
        return separator, as_several if in_doubt else None
    if trial.header_fits or contains(doubtful, ",.*,").all():
        return separator, as_several if len(doubtful) > 1 else None
    return NO_SEPARATOR, as_one
