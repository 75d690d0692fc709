"""Columns of numbers that look sound by themselves, but not beside their neighbours."""

from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from moonboot_lib.reading.arrow import Indices, matches
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.wording import quote

_SAMPLE_ROWS = 1000
_UNSPLIT = r".*[;\t][^A-Za-z]*\d|[-+]?\d[\d.,]*(?: {2,}[-+]?\d[\d.,]*)+"


def neighbour_cautions(
    grid: Grid, rows: Indices, columns: dict[str, Indices], numbers: Collection[str]
) -> list[Remark]:
    """`columns` has the positions of each column's cells, `numbers` names those with numbers."""
    texts = {name: at[:_SAMPLE_ROWS] for name, at in columns.items() if name not in numbers}
    remarks = list(_detached_signs(grid, list(columns), texts))
    if len(numbers) == 1:
        remarks += _unsplit(grid, texts)
    elif next(iter(columns)) in numbers:
        remarks += _labelled_ends(grid, rows, list(numbers))
    return remarks


def _detached_signs(grid: Grid, names: list[str], texts: dict[str, Indices]) -> Iterator[Remark]:
    """Balances print the sign some spaces before the digits."""
    for before, name in pairwise(names):
        if grid.loose and before in texts and name not in texts:
            signs = set(grid.cells.texts(texts[before]))
            if "-" in signs and signs <= {"+", "-", ""}:
                note = (
                    f"The signs in {quote(before)} were not applied to {quote(name)}. If they "
                    "belong to it, remove the spaces after them."
                )
                yield Remark(note, True, (name,))


def _unsplit(grid: Grid, texts: dict[str, Indices]) -> Iterator[Remark]:
    """With a wrong separator, the only number column is a scrap of the real ones."""
    for name, positions in texts.items():
        cells = grid.cells.text.take(positions)
        if (found := matches(cells, _UNSPLIT)).mean() > 0.8:
            note = (
                f"{quote(name)} holds cells such as {quote(cells[found.argmax()].as_py())}. If "
                "those are several cells, set the separator."
            )
            yield Remark(note, caution=True)


def _labelled_ends(grid: Grid, rows: Indices, numbers: list[str]) -> Iterator[Remark]:
    """A line such as "Points,2500" puts a number that is no measurement into the next column."""
    ends = np.unique(rows[[0, -1]])
    ends = ends[(grid.cells.kind[grid.starts[ends]] == Kind.TEXT) & (grid.numbers[ends] > 0)]
    if ends.size:
        note = f"Kept as data, but may be a setting or a note: {grid.name_rows(ends)}."
        yield Remark(f"{note} If so, delete it.", True, tuple(numbers[1:]))
