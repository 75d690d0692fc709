"""Space-aligned text in which some cells are blank or hold spaces, cut by position."""

import re
from itertools import pairwise

import numpy as np

from moonboot_lib.reading.arrow import Strings, strings
from moonboot_lib.reading.find_table.layout import Layout
from moonboot_lib.reading.find_table.names import header_cells
from moonboot_lib.reading.to_grid.grid import Grid, make_grid

_LONGEST_LINE = 2000
_BATCH = 5000
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_TWO_NUMBERS = re.compile(rf"{_NUMBER.pattern} +{_NUMBER.pattern}")


def cut_aligned(lines: Strings, grid: Grid, layout: Layout) -> Grid | None:
    """The grid cut where all the table's lines are blank; None if needless or impossible."""
    rows = layout.rows if layout.header is None else np.append(layout.header, layout.rows)
    widths = grid.widths[rows]
    if layout.header is not None:
        widths[0] = len(header_cells(grid, layout))
    if np.ptp(widths) == 0:
        return None
    texts = [line.expandtabs().rstrip() for line in lines.to_pylist()]
    inside = grid.lines[rows] - 1
    table = [texts[line] for line in inside]
    if max(map(len, table)) > _LONGEST_LINE or not any("  " in line for line in table):
        return None
    cuts = _cuts(table)
    if len(cuts) < 2:
        return None
    split = [re.split(" {2,}", text.strip()) for text in texts]
    for line in inside:
        split[line] = [texts[line][cut].strip() for cut in cuts]
        if any(map(_TWO_NUMBERS.fullmatch, split[line])):
            return None
    cells = strings([cell for row in split for cell in row])
    return make_grid(cells, np.array([len(row) for row in split]), np.arange(1, len(split) + 1))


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
