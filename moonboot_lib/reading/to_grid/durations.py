"""Durations such as "1:02:03", as seconds. A time of day looks the same, and stays text."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Floats, Indices, Strings, matches
from moonboot_lib.reading.to_grid.cells import Cells, Form, Kind

_PARTS = r"^(?P<sign>-?)(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>[0-5]\d(?:[.,]\d+)?)$"
_HOUR = 3600
_CELLS_LOOKED_AT = 1000


def accept_durations(cells: Cells, column: Indices) -> None:
    """Count durations as numbers where they outnumber the other numbers of their column.

    "3:45" may be hours or minutes, so it counts only beside "1:02:03" or "3:45.2".
    """
    found = np.flatnonzero(cells.form >= Form.DURATION)
    found = found[np.argsort(column[found], kind="stable")]
    numbers = np.bincount(column[cells.kind == Kind.NUMBER], minlength=column.max() + 1)
    for positions in np.split(found, np.flatnonzero(np.diff(column[found])) + 1):
        usual = len(positions) > numbers[column[positions[0]]]
        if not usual or not (cells.form[positions] == Form.DURATION).any():
            continue
        if _are_times_of_day(cells, positions, column):
            continue
        seconds = _seconds(cells.text.take(positions))
        cells.point[positions] = cells.comma[positions] = seconds
        cells.kind[positions[~np.isnan(seconds)]] = Kind.NUMBER


def _seconds(text: Strings) -> Floats:
    parts = pc.extract_regex(text, _PARTS)

    def number(name: str) -> Floats:
        digits = pc.replace_substring(pc.struct_field(parts, name), ",", ".")
        padded = pc.binary_join_element_wise("0", digits, "")
        return np.array(padded.cast(pa.float64()).to_numpy(zero_copy_only=False))

    # Rounded, so that 1:02.3 is the 62.3 that one would type.
    seconds = np.round(_HOUR * number("hours") + 60 * number("minutes") + number("seconds"), 9)
    return np.where(matches(text, "-.*"), -seconds, seconds)


def _are_times_of_day(cells: Cells, positions: Indices, column: Indices) -> bool:
    """They tick evenly, or stand after a date and go beyond the few hours that a race takes."""
    positions = positions[cells.form[positions] == Form.DURATION]
    first, spread = positions[:_CELLS_LOOKED_AT], positions[:: 1 + len(positions) // 1000]
    if not matches(cells.text.take(spread), r"(?:[01]?\d|2[0-3]):\d\d:.*").all():
        return False
    steps = np.diff(_seconds(cells.text.take(first))).round(6) % (24 * _HOUR)
    if len(steps) > 2 and np.ptp(steps) == 0 and steps[0] > 0:
        return True
    before = spread[column[spread] > 0] - 1
    is_date = (cells.kind[before] == Kind.DATE) & (cells.form[before] == Form.PLAIN)
    late = (_seconds(cells.text.take(spread)) >= 6 * _HOUR).mean() > 0.25
    return bool(late and 2 * is_date.sum() > len(spread))
