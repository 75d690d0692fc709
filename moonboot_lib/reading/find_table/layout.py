"""Where the table lies among titles, comments, footnotes and other tables."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from moonboot_lib._support.formatting import counted
from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Indices, Mask, contains, is_among
from moonboot_lib.reading.find_table.header import Header, find_header, is_units, one_row
from moonboot_lib.reading.find_table.profile import Profile, profile_rows
from moonboot_lib.reading.find_table.totals import may_be_summary
from moonboot_lib.reading.remarks import Remark, Remarks
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid

_LONGEST_PREAMBLE = 100
_LONGEST_FOOTER = 10


@dataclass(frozen=True)
class Layout:
    header: Header | None
    rows: Indices
    """The rows of the grid that hold the data."""
    profile: Profile
    remarks: Remarks


def find_layout(grid: Grid, header_line: int | None) -> Layout:
    """Find the table. `header_line` is the user's choice: a line, 0 for none, None to detect."""
    chosen = _row_at(grid, header_line) if header_line else None
    profile, remarks = profile_rows(grid, chosen), Remarks()
    blocks = _blocks(grid, profile)
    if chosen is not None:
        data, header = blocks[0], one_row(grid, profile, chosen)
    else:
        data, header = max(blocks, key=lambda rows: grid.numbers[rows].sum()), None
    if header_line is None:
        data = _without_settings(grid, profile, _without_preamble(grid, profile, data))
        header = find_header(grid, profile, data, remarks, is_first=data[0] <= blocks[0][-1])
    if header:
        data = data[data > header.rows[-1]]
    inside = np.zeros(len(grid.widths), bool)
    inside[_first_row(grid, profile, header, data[0]) : _last_row(grid, profile, data) + 1] = True
    if empty := int((inside & (grid.used == 0)).sum()):
        remarks.note(f"Skipped {counted(empty, f'empty {grid.noun}')} among the data.")
    inside &= (grid.used > 0) & ~profile.comment
    if header:
        inside[_repeats(grid, header.rows[0], inside)] = False
    _account_for_skipped(grid, profile, header, inside, remarks)
    return Layout(header, np.flatnonzero(inside), profile, remarks)


def _row_at(grid: Grid, line: int) -> int:
    rows = np.flatnonzero((grid.lines == min(line, grid.lines[-1])) & (grid.used > 0))
    if not rows.size:
        raise InputError(
            f"The header was set to {grid.noun} {line}, which is empty or past the end. "
            "Set another header, or let it be detected."
        )
    return int(rows[0])


def _blocks(grid: Grid, profile: Profile) -> list[Indices]:
    """The data rows, parted wherever an empty row and a new heading come between them."""
    data, headings = np.flatnonzero(profile.data), np.flatnonzero(profile.heading)
    empty = np.flatnonzero(grid.used == 0)
    gaps = np.intersect1d(np.searchsorted(data, empty), np.searchsorted(data, headings))
    gaps = gaps[(gaps > 0) & (gaps < len(data))]
    double_spaced = len(data) > 4 and (np.diff(data) > 1).all()
    if double_spaced or not gaps.size:
        return [data]

    def heading_over(row: int) -> list[str]:
        above = int(np.searchsorted(headings, row))
        return grid.texts(headings[above - 1]) if above else []

    titles = [heading_over(data[gap]) for gap in (0, *gaps)]
    return np.split(data, [gap for i, gap in enumerate(gaps) if titles[i] != titles[i + 1]])


def _without_preamble(grid: Grid, profile: Profile, data: Indices) -> Indices:
    """Drop lines such as "Samples: 272" that come before the header."""
    names = profile.heading & (profile.words >= 0.8 * len(profile.numeric))
    later = data[0] + np.flatnonzero(names[data[0] : min(data[-1], data[0] + _LONGEST_PREAMBLE)])
    for row in later[::-1]:
        before, earlier = data[data < row], range(max(0, row - _LONGEST_PREAMBLE), row)
        are_labelled = (grid.first_kind[before] == Kind.TEXT).all()
        if not are_labelled or grid.texts(row) in map(grid.texts, earlier):
            continue
        if profile.numeric[0] == 0 and profile.data[row + 1] and profile.words[row + 1]:
            continue  # the labelled lines go on, so this is one of them
        keyed = contains(grid.first_texts(before), "[:=]$")
        has_header = (names & (grid.used >= grid.used[row]))[: data[0]].any()
        if not has_header or (keyed | (profile.words[before] > 0)).all():
            return data[len(before) :]
    return data


def _without_settings(grid: Grid, profile: Profile, data: Indices) -> Indices:
    """Drop an instrument's lines such as "Points,2500" that run straight into its numbers."""
    count = int(np.argmin(grid.first_kind[data[:_LONGEST_PREAMBLE]] == Kind.TEXT))
    distinct = len(grid.first_texts(data[:count]).unique()) == count
    # Under a header of three names or more, such lines describe its columns.
    is_headed = profile.width > 2 and len(profile.numeric) in profile.words[: data[0]]
    are_settings = profile.numeric[0] == 0 and count > 2 and distinct and not is_headed
    return data[count:] if are_settings else data


def _first_row(grid: Grid, profile: Profile, header: Header | None, first: int) -> int:
    """The first row of numbers, or the rows of missing values that lead up to it."""
    if header:
        top, blank = header.rows[-1] + 1, (profile.words == 0) & ~profile.comment
    else:
        top, blank = 0, profile.stands_in | (grid.used == 0)
    start = top + np.flatnonzero(~blank[top:first]).max(initial=-1) + 1
    return int(start + np.argmax(grid.used[start:] > 0))


def _last_row(grid: Grid, profile: Profile, data: Indices) -> int:
    """The last row of numbers that is not a footnote, or the odd rows that follow it closely."""
    tail = data[-_LONGEST_FOOTER:]
    while len(tail) > 1 and _is_footnote(grid, profile, tail[-1], data[0]):
        tail = tail[:-1]
    last = int(tail[-1])
    after = slice(last + 1, None)
    used, kind = grid.used[after], grid.first_kind[after]
    goes_on = (used == grid.used[last]) & (used > 1) & (kind == grid.first_kind[last])
    if profile.numeric[0] > 0 and used.any():  # A row may have a known label, and no numbers.
        known = np.array(pc.is_in(grid.first_texts(after), grid.first_texts(data).unique()), bool)
        goes_on |= known & (used > 0) & (profile.words[after] == 0)
    goes_on |= profile.stands_in[after]
    last += int(np.argmin(goes_on & (grid.widths[after] >= profile.width) & ~profile.data[after]))
    one_word = re.fullmatch(r"[^\s:#]+", grid.texts(last + 1)[0]) and grid.used[last + 1] == 1
    return last + bool(profile.width == 1 and one_word)


def _is_footnote(grid: Grid, profile: Profile, row: int, first: int) -> bool:
    keyed, data_are_keyed = (re.search(r":(\s|$)", grid.texts(at)[0]) for at in (row, first))
    apart = grid.used[row - 1] == 0 and profile.words[row] > 0
    return bool(apart or (keyed and not data_are_keyed)) and not may_be_summary(grid, row)


def _repeats(grid: Grid, header: int, inside: Mask) -> Indices:
    """The rows that repeat the header, as in files that were joined end to end."""
    alike = inside & (grid.used == grid.used[header]) & (grid.numbers == grid.numbers[header])
    rows = np.flatnonzero(alike & (grid.numbers[header] < grid.used[header]))
    for column, name in enumerate(grid.texts(header)):
        if rows.size:
            rows = rows[is_among(grid.cells.text.take(grid.down(rows, column)), [name])]
    return rows


def _account_for_skipped(
    grid: Grid, profile: Profile, header: Header | None, inside: Mask, remarks: Remarks
) -> None:
    """Tell of every filled row that is neither header nor data."""
    skipped = (grid.used > 0) & ~inside
    skipped[header.rows if header else []] = False
    rows = np.flatnonzero(skipped)
    first, last = np.flatnonzero(inside)[[0, -1]] if inside.any() else (len(inside), len(inside))
    top = header.rows[0] if header else first
    under = (rows > top) & (rows < first)
    lost = profile.data[rows] & ((profile.words[rows] == 0) | (rows == first - 1))
    lost |= (under | (rows == last + 1)) & (grid.numbers[rows] > 0) & ~profile.comment[rows]
    # One word over one column is as likely a stray value as a unit.
    stray = len(profile.numeric) == 1 and not all(
        profile.comment[row] or is_units(grid, profile, row) for row in rows[under & ~lost]
    )
    for place, there, caution in (
        ("above the table", rows < top, False),
        ("under the header", under, stray),
        ("among the data", (rows > first) & (rows < last), False),
        ("below the table", rows > last, False),
    ):
        if (found := rows[there & ~lost]).size:
            remarks.append(Remark(f"Skipped {place}: {grid.name_rows(found)}.", caution))
    if lost.any():
        remarks.caution(
            f"Numbers outside the table were left out: {grid.name_rows(rows[lost])}. "
            "To read another part of the file, set the header."
        )
