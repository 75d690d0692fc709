"""Column names: from the header row, and always filled and distinct."""

import numpy as np

from moonboot_lib.reading.arrow import Floats
from moonboot_lib.reading.find_table.layout import Layout
from moonboot_lib.reading.find_table.tall_headers import joined_names
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.wording import counted, some_quoted

ROW_NAMES = "row name"


def header_names(grid: Grid, layout: Layout) -> tuple[list[str], list[Remark]]:
    """A name, perhaps empty, for each of the table's columns."""
    width = layout.profile.width
    names = header_cells(grid, layout)
    if not names:
        return [""] * width, []
    # Notes beside a few rows do not make the table wider than its header.
    filled = int(np.percentile(grid.used[layout.rows], 25, method="lower"))
    row = grid.name_rows(np.array([layout.header]))
    if grid.loose and len(names) > width:
        note = f"The header, {row}, has more words than there are columns, so it was not used."
        return [""] * width, [Remark(note, caution=True)]
    if len(names) >= filled:
        if not names[0] and all(names[1:filled]) and _counts_rows(grid, layout):
            names[0] = ROW_NAMES
        return names + [""] * (width - len(names)), []
    lacking = filled - len(names)
    # R leaves the column of row names out of the header.
    if lacking == 1 and np.array_equal(_first_column(grid, layout), range(1, len(layout.rows) + 1)):
        return [ROW_NAMES, *names] + [""] * (width - filled), []
    labels = lacking <= layout.profile.numeric[0] or (lacking == 1 and _counts_rows(grid, layout))
    names = [""] * lacking + names if labels else names
    note = (
        f"The header, {row}, has {counted(filled - lacking, 'name')} for {filled} columns; they "
        f"were given to the {'last' if labels else 'first'}. Check the columns: a separator "
        "inside a number or a name splits it in two."
    )
    return names + [""] * (width - len(names)), [Remark(note, caution=True)]


def header_cells(grid: Grid, layout: Layout) -> list[str]:
    """The header's cells, without the "#" or "Data:" that introduces some headers."""
    if layout.header is None:
        return []
    names = grid.texts(layout.header)
    if layout.subheader is not None:
        return joined_names(grid, layout.profile, layout.header, layout.subheader)
    first = names[0]
    if grid.loose and len(names) > layout.profile.width and first.endswith(("#", "%", "//", ":")):
        return names[1:]
    if layout.profile.comment[layout.header]:
        return [first.lstrip("#/% ") or first, *names[1:]]
    return names


def _first_column(grid: Grid, layout: Layout) -> Floats:
    first = grid.starts[layout.rows]
    return np.extract(grid.cells.kind[first] == Kind.NUMBER, grid.cells.point[first])


def _counts_rows(grid: Grid, layout: Layout) -> bool:
    """Whether the first column numbers the rows, as R and pandas do."""
    values = _first_column(grid, layout)
    if len(values) < max(2, len(layout.rows) - 1) or not np.isfinite(values).all():
        return False
    rising = (np.diff(values) > 0).all() and 0 <= values[0] < 1000
    shuffled = values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all()
    return bool((values == np.round(values)).all() and (rising or shuffled))


def distinct_names(names: dict[int, str]) -> tuple[list[str], list[Remark]]:
    """Names for the columns at the given positions: "column 3" if empty, "x (2)" if repeated."""
    tidy = [" ".join(name.split()) or f"column {at + 1}" for at, name in names.items()]
    taken, seen = set(tidy), dict[str, int]()
    distinct, renamed = [], []
    for name in tidy:
        new = name
        while name in seen and new in taken:
            seen[name] += 1
            new = f"{name} ({seen[name]})"
        if new != name:
            renamed.append(new)
        seen.setdefault(name, 1)
        taken.add(new)
        distinct.append(new)
    note = f"Repeated column names were numbered: {some_quoted(renamed)}."
    return distinct, [Remark(note)] if renamed else []
