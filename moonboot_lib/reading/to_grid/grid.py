"""Cells in rows of any length: what text and sheets both become before a table is found."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moonboot_lib.reading.arrow import Indices, Mask, Strings, matches, strings, trimmed
from moonboot_lib.reading.to_grid.cells import Cells, Form, Kind, read_cells
from moonboot_lib.reading.to_grid.durations import accept_durations
from moonboot_lib.reading.to_grid.spellings import FLAG, FOOTNOTE, SIGN
from moonboot_lib.reading.wording import quote, some

_FEW_COLUMNS = 8


@dataclass(frozen=True)
class Grid:
    """Row i holds the cells from starts[i] up to starts[i + 1], and at least one."""

    cells: Cells
    starts: Indices
    lines: Indices
    """Each row's number as the user sees it."""
    noun: str = "line"
    loose: bool = False
    """Split at white space, so that a cell's position depends on the cells before it."""

    @cached_property
    def widths(self) -> Indices:
        return np.diff(self.starts)

    @cached_property
    def column(self) -> Indices:
        """Each cell's position in its row."""
        steps = np.ones(self.starts[-1], np.int32)
        steps[0], steps[self.starts[1:-1]] = 0, 1 - self.widths[:-1]
        return np.cumsum(steps, out=steps)

    @cached_property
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

    @cached_property
    def numbers(self) -> Indices:
        """How many numbers each row holds."""
        return self.count(self.cells.kind == Kind.NUMBER)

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

    def name_rows(self, rows: Indices) -> str:
        """The first few rows by number and text, for a note."""

        def described() -> Iterable[str]:
            for row in rows:
                text = " ".join(filter(None, self.cells.texts(self.span(row)[:30])))
                yield f"{self.noun} {self.lines[row]} ({quote(text)})"

        return some(described(), len(rows))


def make_grid(
    text: Strings, widths: Indices, lines: Indices, *, noun: str = "line", loose: bool = False
) -> Grid:
    """Read cells that are given row after row. The last row must be one empty cell."""
    starts = np.zeros(len(widths) + 1, np.int32)
    np.cumsum(widths, out=starts[1:])
    grid = Grid(read_cells(trimmed(text)), starts, lines, noun, loose)
    if len(grid.cells.units) > 1:
        _accept_units(grid)
    if len(grid.cells.units) > 1 or grid.cells.form.any():
        _accept_marked(grid)
    if (grid.cells.form == Form.DURATION).any():
        accept_durations(grid.cells, grid.column)
    return grid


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
    limited = (cells.form == Form.BELOW) | (cells.form == Form.ABOVE)
    found = np.flatnonzero((cells.kind != Kind.NUMBER) & (limited | (cells.unit > 0)))
    if not found.size:
        return
    column, unit = grid.column[found], cells.unit[found]

    def count(chosen: Mask) -> Indices:
        return grid.count_down(chosen)[column]

    is_number = cells.kind == Kind.NUMBER
    worded = np.flatnonzero(is_number & ~matches(names, f"{SIGN}|")[cells.unit])
    usual_unit = np.zeros(grid.column.max() + 1, np.int32)
    usual_unit[grid.column[worded]] = cells.unit[worded]
    # Among cells in "min", "30 s" has another unit; and "3a" is rather a name or a slip.
    other_units = ~matches(names, f"{FLAG}|{FOOTNOTE}|") | matches(names, "[ds]")
    flagged = matches(names, FLAG)[unit] & ~other_units[usual_unit[column]]
    flagged[flagged] = matches(cells.text.take(found[flagged]), r".*[\s\pZ]\pL+")
    fits = matches(names, f"{SIGN}|{FOOTNOTE}|")[unit] | (unit == usual_unit[column]) | flagged
    ranges = np.flatnonzero(cells.kind == Kind.SPOILED)
    is_range = np.zeros(len(is_number), bool)
    is_range[ranges] = matches(cells.text.take(ranges), r"[\d.,]+ ?[-–] ?[\d.,]+")
    cells.kind[found[fits & (count(is_number) > count(is_range))]] = Kind.NUMBER
