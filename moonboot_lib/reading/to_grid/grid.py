"""Cells in rows of any length: what text and sheets both become before a table is found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib._support import lazy
from moonboot_lib.reading.arrow import (
    Codes,
    Floats,
    Indices,
    Mask,
    Strings,
    is_among,
    matches,
    strings,
    trimmed,
)
from moonboot_lib.reading.remarks import quote, some
from moonboot_lib.reading.to_grid.cells import (
    FLAG,
    FOOTNOTE,
    SIGN,
    Cells,
    Form,
    Kind,
    read_cells,
)

ROWS_COMPARED = 1000
"""How many rows are looked at, where a sample will do."""
_FEW_COLUMNS = 8
_TIME = r"^(?P<sign>-?)(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>[0-5]\d(?:[.,]\d+)?)$"
_HOUR = 3600


@dataclass(frozen=True)
class Grid:
    """Row i holds the cells from starts[i] up to starts[i + 1], and at least one."""

    cells: Cells
    starts: Indices
    lines: Indices
    """Each row's number as the user sees it."""
    noun: str
    """What `lines` counts: "line", "row" or "item"."""
    loose: bool
    """Split at white space, so that a cell's position depends on the cells before it."""

    @lazy
    def widths(self) -> Indices:
        return np.diff(self.starts)

    @lazy
    def column(self) -> Indices:
        """Each cell's position in its row."""
        steps = np.ones(self.starts[-1], np.int32)
        steps[0], steps[self.starts[1:-1]] = 0, 1 - self.widths[:-1]
        return np.cumsum(steps, out=steps)

    @lazy
    def used(self) -> Indices:
        """Each row's width up to its last filled cell; 0 for an empty row or a drawn line."""
        filled = self.cells.kind > Kind.RULE
        short = np.flatnonzero(~filled[self.starts[1:] - 1])
        if 4 * len(short) > len(self.widths):
            return np.maximum.reduceat(np.where(filled, self.column + 1, 0), self.starts[:-1])
        used, widths = self.widths.copy(), self.widths[short]
        firsts = np.cumsum(widths) - widths
        columns = np.arange(widths.sum()) - np.repeat(firsts, widths)
        ends = (columns + 1) * filled[np.repeat(self.starts[short], widths) + columns]
        used[short] = np.maximum.reduceat(ends, firsts)
        return used

    @lazy
    def numbers(self) -> Indices:
        """How many numbers each row holds."""
        return self.count(self.cells.kind == Kind.NUMBER)

    @lazy
    def first_kind(self) -> Codes:
        """The kind of each row's first cell."""
        return self.cells.kind.take(self.starts[:-1])

    def first_texts(self, rows: Indices | Mask | slice) -> Strings:
        return self.cells.text.take(self.starts[:-1][rows])

    def count(self, chosen: Mask) -> Indices:
        """How many of the chosen cells each row holds."""
        many, few = np.count_nonzero(chosen), len(self.widths) // 8
        if few < many < len(chosen) - few:
            return np.add.reduceat(chosen, self.starts[:-1], dtype=np.int32)
        # In a clean file nearly all cells are chosen or nearly none, and only the rest need work.
        counts = np.zeros_like(self.widths) if many <= few else self.widths.copy()
        exceptions = np.flatnonzero(chosen if many <= few else ~chosen).astype(np.int32)
        rows = np.searchsorted(self.starts, exceptions, "right") - 1
        np.add.at(counts, rows, np.int32(1 if many <= few else -1))
        return counts

    def count_down(self, chosen: Mask) -> Indices:
        """How many of the chosen cells each column holds."""
        width = int(self.widths.max())
        if width > _FEW_COLUMNS or not chosen.any():
            return np.bincount(self.column[chosen], minlength=width)
        return np.array([np.count_nonzero(chosen & (self.column == at)) for at in range(width)])

    def spread(self, chosen: Mask) -> Mask:
        """The cells of the chosen rows. Those come in long runs, which are filled at once."""
        firsts = np.append(0, 1 + np.flatnonzero(chosen[1:] != chosen[:-1]))
        return np.repeat(chosen[firsts], np.diff(self.starts[firsts], append=self.starts[-1]))

    def span(self, row: int) -> Indices:
        """The positions of a row's cells."""
        return np.arange(self.starts[row], self.starts[row + 1])

    def texts(self, row: int) -> list[str]:
        return self.cells.texts(self.span(row))

    def down(self, rows: Indices, column: int) -> Indices:
        """The positions of a column's cells. A row that is too short gets an empty cell."""
        positions = self.starts[rows].astype(np.intp)
        positions += column
        positions[self.widths[rows] <= column] = self.starts[-1] - 1
        return positions

    def place(self, row: int) -> str:
        return f"{self.noun} {self.lines[row]}"

    def name_rows(self, rows: Indices | Sequence[int]) -> str:
        """The first few rows by number and text, for a note."""

        def name(row: int) -> str:
            text = " ".join(filter(None, self.cells.texts(self.span(row)[:30])))
            return f"{self.place(row)} ({quote(text)})"

        return some(map(name, rows), len(rows))


def make_grid(
    text: Strings,
    widths: Indices,
    lines: Indices,
    noun: str,
    missing: tuple[str, ...] = (),
    *,
    loose: bool = False,
) -> Grid:
    """Read cells that are given row after row. The last row must be one empty cell."""
    starts = np.zeros(len(widths) + 1, np.int32)
    np.cumsum(widths, out=starts[1:])
    cells = read_cells(trimmed(text))
    grid = Grid(cells, starts, lines, noun, loose)
    if len(cells.units) > 1:
        _accept_units(grid)
    if len(cells.units) > 1 or cells.form.any():
        _accept_marked(grid)
    if (cells.form == Form.DURATION).any():
        _accept_durations(cells, grid.column)
    if missing:  # Codes that are words are marked now, so that they do not make a column text.
        words = np.array(missing)[np.isnan(_code_values(missing))].tolist()
        cells.kind[is_among(cells.text, words)] = Kind.MISSING
    return grid


def rectangle(text: Strings, width: int, noun: str, missing: tuple[str, ...]) -> Grid:
    """A grid of rows of one width, numbered from 1."""
    height = len(text) // width
    text, widths = pa.concat_arrays([text, strings([""])]), np.append(np.full(height, width), 1)
    return make_grid(text, widths, np.arange(1, height + 2), noun, missing)


def without_codes(values: Floats, codes: tuple[str, ...]) -> Floats:
    """NaN for each missing code, however it is spelled."""
    return np.where(np.isin(values, _code_values(codes)), np.nan, values) if codes else values


@lru_cache(64)
def _code_values(codes: tuple[str, ...]) -> Floats:
    """Each code as a number; NaN if it is a word."""
    cells = read_cells(strings(codes))
    is_plain = (cells.kind == Kind.NUMBER) & (cells.unit == 0)
    return np.where(is_plain, cells.either_value(np.arange(len(codes))), np.nan)


def _accept_units(grid: Grid) -> None:
    """Count "3.6 min" as a number where most of its column says "min"; a lone "3a" stays out."""
    cells = grid.cells
    worded = np.flatnonzero((cells.kind != Kind.NUMBER) & (cells.unit > 0))
    pairs = grid.column[worded].astype(np.int64) * len(cells.units) + cells.unit[worded]
    _, which, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    numberlike = (cells.kind == Kind.NUMBER) | (cells.kind == Kind.SPOILED) | (cells.unit > 0)
    numeric = grid.count_down(numberlike)
    usual = (counts[which] > 1) & (counts[which] > numeric[grid.column[worded]] / 2)
    cells.kind[worded[usual & (cells.form[worded] == Form.PLAIN)]] = Kind.NUMBER


def _accept_marked(grid: Grid) -> None:
    """Count "<0.5", "13.1*" and "78115 b" as numbers in a column of numbers.

    Classes such as "<18", "18-65" and ">65" stay labels.
    """
    cells, names = grid.cells, strings(list(grid.cells.units))
    is_number = cells.kind == Kind.NUMBER
    limited = (cells.form == Form.BELOW) | (cells.form == Form.ABOVE)
    found = np.flatnonzero(~is_number & (limited | (cells.unit > 0)))
    if not found.size:
        return
    column, unit = grid.column[found], cells.unit[found]
    worded = np.flatnonzero(is_number & ~matches(names, f"{SIGN}|")[cells.unit])
    usual_unit = np.zeros(grid.column.max() + 1, np.int32)
    usual_unit[grid.column[worded]] = cells.unit[worded]
    # Among cells in "min", "30 s" has another unit; and "3a" is rather a name or a slip.
    other_units = ~matches(names, f"{FLAG}|{FOOTNOTE}|") | matches(names, "[ds]")
    flagged = matches(names, FLAG)[unit] & ~other_units[usual_unit[column]]
    flagged[flagged] = cells.match(found[flagged], r".*[\s\pZ]\pL+")
    fits = matches(names, f"{SIGN}|{FOOTNOTE}|")[unit] | (unit == usual_unit[column]) | flagged
    is_range = cells.kind == Kind.SPOILED
    is_range[is_range] = cells.match(np.flatnonzero(is_range), r"[\d.,]+ ?[-–] ?[\d.,]+")
    of_numbers = grid.count_down(is_number) > grid.count_down(is_range)
    cells.kind[found[fits & of_numbers[column]]] = Kind.NUMBER


def _accept_durations(cells: Cells, column: Indices) -> None:
    """Count durations as seconds where they outnumber the other numbers of their column.

    "3:45" may be hours or minutes, so it counts only beside "1:02:03" or "3:45.2".
    """
    found = np.flatnonzero(cells.form >= Form.DURATION)
    found = found[np.argsort(column[found], kind="stable")]
    numbers = np.bincount(column[cells.kind == Kind.NUMBER], minlength=column.max() + 1)
    for positions in np.split(found, np.flatnonzero(np.diff(column[found])) + 1):
        usual = len(positions) > numbers[column[positions[0]]]
        clear = positions[cells.form[positions] == Form.DURATION]
        if usual and clear.size and not _are_times_of_day(cells, clear, column):
            cells.point[positions] = cells.comma[positions] = seconds = _seconds(cells, positions)
            cells.kind[positions[~np.isnan(seconds)]] = Kind.NUMBER


def _are_times_of_day(cells: Cells, positions: Indices, column: Indices) -> bool:
    """They tick evenly, or stand after a date and go beyond the few hours that a race takes."""
    spread = positions[:: 1 + len(positions) // ROWS_COMPARED]
    if not cells.match(spread, r"(?:[01]?\d|2[0-3]):\d\d:.*").all():
        return False
    steps = np.diff(_seconds(cells, positions[:ROWS_COMPARED])).round(6) % (24 * _HOUR)
    if len(steps) > 2 and np.ptp(steps) == 0 and steps[0] > 0:
        return True
    before = spread[column[spread] > 0] - 1
    is_date = (cells.kind[before] == Kind.DATE) & (cells.form[before] == Form.PLAIN)
    late = (_seconds(cells, spread) >= 6 * _HOUR).mean() > 0.25
    return bool(late and 2 * is_date.sum() > len(spread))


def _seconds(cells: Cells, positions: Indices) -> Floats:
    parts = pc.extract_regex(cells.text.take(positions), _TIME)

    def number(name: str) -> Floats:
        digits = pc.replace_substring(pc.struct_field(parts, name), ",", ".")
        padded = pc.binary_join_element_wise("0", digits, "")
        return np.array(padded.cast(pa.float64()).to_numpy(zero_copy_only=False))

    # Rounded, so that 1:02.3 is the 62.3 that one would type.
    seconds = np.round(_HOUR * number("hours") + 60 * number("minutes") + number("seconds"), 9)
    return np.where(cells.match(positions, "-.*"), -seconds, seconds)
