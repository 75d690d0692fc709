"""Column names: one for each of the table's columns, filled and distinct."""

import numpy as np

from moonboot_lib._support.formatting import counted
from moonboot_lib.reading.arrow import Floats
from moonboot_lib.reading.find_table.layout import Layout
from moonboot_lib.reading.remarks import Remarks, some_quoted
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid

ROW_NAMES = "row name"


def column_names(grid: Grid, layout: Layout, remarks: Remarks) -> list[str]:
    """A name, perhaps empty, for each of the table's columns."""
    width, rows = layout.profile.width, layout.rows
    if not layout.header:
        return [""] * width
    names = list(layout.header.names)
    header = f"The header, {grid.name_rows(layout.header.rows[:1])},"
    if grid.loose and len(names) > width:
        remarks.caution(f"{header} has more words than there are columns, so it was not used.")
        return [""] * width
    # Notes beside a few rows do not make the table wider than its header.
    filled = int(np.percentile(grid.used[rows], 25, method="lower"))
    lacking = filled - len(names)
    if lacking <= 0 and names[0]:
        return names + [""] * (width - len(names))
    first = grid.cells.point[grid.starts[rows[grid.first_kind[rows] == Kind.NUMBER]]]
    if lacking <= 0:
        if all(names[1:filled]) and _counts_rows(first, len(rows)):
            names[0] = ROW_NAMES
    elif lacking == 1 and np.array_equal(first, range(1, len(rows) + 1)):
        names.insert(0, ROW_NAMES)  # R leaves the column of row names out of the header.
    else:
        are_labels = lacking <= layout.profile.numeric[0]
        to_last = are_labels or (lacking == 1 and _counts_rows(first, len(rows)))
        remarks.caution(
            f"{header} has {counted(len(names), 'name')} for {filled} columns; they were given to "
            f"the {'last' if to_last else 'first'}. Check the columns: a separator inside a number "
            "or a name splits it in two."
        )
        names = [""] * lacking + names if to_last else names
    return names + [""] * (width - len(names))


def _counts_rows(values: Floats, rows: int) -> bool:
    """Whether the first column's numbers count the rows, as R and pandas do."""
    if len(values) < max(2, rows - 1) or not np.isfinite(values).all():
        return False
    rising = (np.diff(values) > 0).all() and 0 <= values[0] < 1000
    shuffled = values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all()
    return bool((values == np.round(values)).all() and (rising or shuffled))


def distinct_names(names: dict[int, str], remarks: Remarks) -> list[str]:
    """Names for the columns at the given positions: "column 3" if empty, "x (2)" if repeated."""
    tidy = [" ".join(name.split()) or f"column {at + 1}" for at, name in names.items()]
    taken, seen, distinct = set(tidy), dict[str, int](), []
    for name in tidy:
        new = name
        while name in seen and new in taken:
            seen[name] += 1
            new = f"{name} ({seen[name]})"
        seen.setdefault(name, 1)
        taken.add(new)
        distinct.append(new)
    if renamed := [name for name in distinct if name not in seen]:
        remarks.note(f"Repeated column names were numbered: {some_quoted(renamed)}.")
    return distinct
