"""Numbers that were typed or printed across the page instead of down it."""

import re

import numpy as np
import pyarrow as pa

from moonboot_lib.reading.arrow import Indices, strings
from moonboot_lib.reading.limits import check_lines
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid, make_grid
from moonboot_lib.reading.wording import quote

_ONE_LINE = re.compile(rb"\s*[^\n]*+\s*")
_LABEL = re.compile(rb"\s*([A-Za-z\x80-\xff][^\n,;\t:=]{0,80}?) ?(?:: |(?<!\d):|=) *(?=[-+.]?\d)")
_FEWEST_IN_LABELLED_ROW = 4


def plain_separators(text: bytes) -> bytes:
    """Web pages part numbers with no-break spaces, and East Asian keyboards with wide commas."""
    head = text[:4096].decode(errors="ignore")
    if re.search("[\t;,]", head):
        return text
    if re.search(r"\d\xa0++(?!\d{3}\b)-?\d", head):
        text = text.replace("\xa0".encode(), b" ")
    if re.search(r"\d[，、] ?-?[\d.]+[，、]|\d、", head):
        text = text.replace("，".encode(), b",").replace("、".encode(), b",")
    return text


def label_above(text: bytes) -> bytes:
    """In one line like "Times: 3, 5, 4", the label would hide the first number."""
    labelled = _LABEL.match(text)
    if not labelled or not _ONE_LINE.fullmatch(text) or re.search(rb"[:=]", text[labelled.end() :]):
        return text
    return labelled[1] + b"\n" + text[labelled.end() :]


def mixes_commas(text: bytes) -> bool:
    """Whether this is one line like "1,5, 2,5", where only a comma and a space separate."""
    if not _ONE_LINE.fullmatch(text) or b";" in text or b"\t" in text:
        return False
    return bool(re.search(rb"\d, ", text) and re.search(rb"\d,\d", text)) and not re.search(
        rb",\d++,\d{1,2}\b|\.\d++,\d", text
    )


def turn_upright(grid: Grid, *, pasted: bool) -> tuple[Grid, Remark] | None:
    """The grid with its rows of numbers as columns; None if it is an ordinary table."""
    rows = np.flatnonzero(grid.used > 0)
    if not rows.size or grid.numbers[rows[-1]] == 0:
        return None
    titled = len(rows) == 2 and grid.used[rows[0]] == 1 and grid.numbers[rows[0]] == 0
    if (len(rows) == 1 or titled) and grid.numbers[rows[-1]] > 1:
        return _one_column(grid, rows), _row_remark(grid, rows)
    if len(rows) == 2 and _are_labelled(grid, rows):
        across = np.add.outer(np.arange(grid.used[rows[0]]), grid.starts[rows])
        return _regrid(grid, across), Remark("The two labelled rows were read as two columns.")
    if pasted and _is_wrapped(grid, rows):
        note = "The lines hold unequal counts of numbers, so all were read as one column."
        return _one_column(grid, rows), Remark(note, caution=True)
    return None


def _row_remark(grid: Grid, rows: Indices) -> Remark:
    note = "The row of numbers was read as one column."
    (first,) = grid.cells.texts(grid.starts[rows[:1]])
    if len(rows) > 1 or not re.fullmatch(r"[^\W\d].* [-+]?[\d.,]+", first):
        return Remark(note)
    note += f" If {quote(first)} ends in its first value, put a colon before that."
    return Remark(note, caution=True)


def _are_labelled(grid: Grid, rows: Indices) -> bool:
    labels = grid.cells.kind[grid.starts[rows]] == Kind.TEXT
    return bool(
        labels.all()
        and np.ptp(grid.used[rows]) == 0
        and (grid.count(grid.cells.kind == Kind.TEXT)[rows] == 1).all()
        and grid.numbers[rows].min() >= _FEWEST_IN_LABELLED_ROW
    )


def _is_wrapped(grid: Grid, rows: Indices) -> bool:
    """Whether nothing but numbers runs on from line to line, as in a textbook."""
    used, widths = grid.used[rows], grid.widths[rows]
    worded = grid.count((grid.cells.kind >= Kind.DATE) | (grid.cells.kind == Kind.EMPTY))[rows]
    if (worded > widths - used).any() or np.ptp(used) == 0 or np.ptp(widths) == 0:
        return False
    usual = np.bincount(used).argmax()
    runs_out = np.ptp(used[:-1]) == 0 and used[-1] < used[0]
    return bool(used.max() > 2 and (runs_out or (used == usual).mean() <= 0.5))


def _one_column(grid: Grid, rows: Indices) -> Grid:
    filled = np.zeros(len(grid.widths), np.int32)
    filled[rows] = grid.used[rows]
    return _regrid(grid, np.flatnonzero(grid.column < np.repeat(filled, grid.widths))[:, None])


def _regrid(grid: Grid, positions: Indices) -> Grid:
    """A grid of the cells at a matrix of positions. Its rows are numbered as entries."""
    height, width = positions.shape
    check_lines(height)
    text = pa.concat_arrays([grid.cells.text.take(positions.ravel()), strings([""])])
    widths = np.append(np.full(height, width), 1)
    turned = make_grid(text, widths, np.arange(1, height + 2), noun="item")
    # A sheet's own numbers were never text, so their readings carry over.
    turned.cells.comma[:-1] = grid.cells.comma[positions.ravel()]
    return turned
