"""Where the table lies among titles, comments, footnotes and other tables."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Indices, Mask
from moonboot_lib.reading.find_table.header import find_header, is_units
from moonboot_lib.reading.find_table.profile import Profile, no_numbers, profile_rows
from moonboot_lib.reading.find_table.tall_headers import descriptions, rival_names, two_rows
from moonboot_lib.reading.find_table.totals import may_be_summary
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.wording import counted

_LONGEST_PREAMBLE = 100
_LONGEST_FOOTER = 10


@dataclass(frozen=True)
class Layout:
    """The table's header row and data rows, as rows of the grid."""

    header: int | None
    rows: Indices
    profile: Profile
    remarks: list[Remark]
    subheader: int | None = None
    """The second row, where the names take two."""


def find_layout(grid: Grid, header_line: int | None) -> Layout:
    """Find the table. `header_line` is the user's choice: a line, 0 for none, None to detect."""
    header = _row_at(grid, header_line) if header_line else None
    profile = profile_rows(grid, header)
    if not profile.data.any():
        raise no_numbers(grid, header)
    blocks = _blocks(grid, profile)
    data = max(blocks, key=lambda rows: grid.numbers[rows].sum()) if header is None else blocks[0]
    remarks: list[Remark] = []
    subheader, described = None, data[:0]
    if header_line is None:
        data = _without_settings(grid, profile, _without_preamble(grid, profile, data))
        header, remarks = find_header(grid, profile, data)
    if header_line is None and header is not None:
        header, subheader = two_rows(grid, profile, header, data) or (header, None)
        under = data[data > (subheader or header)]
        described = descriptions(grid, profile, subheader or header, under)
        data = under[len(described) :] if under.size else data
        # A row above another table is that table's header.
        is_first = data[0] <= blocks[0][-1]
        if is_first and (rival := rival_names(grid, profile, header)) is not None:
            note = (
                f"The column names were taken from {grid.noun} {grid.lines[header]}, but "
                f"{grid.name_rows(np.array([rival]))} could hold them too. If it does, set the "
                f"header to {grid.lines[rival]}."
            )
            remarks.append(Remark(note, caution=True))
    top = int(described[-1]) if described.size else subheader or header
    first = _first_row(grid, profile, top, int(data[0]))
    inside = np.zeros(len(grid.widths), bool)
    inside[first : _last_row(grid, profile, data) + 1] = True
    if empty := int((inside & (grid.used == 0)).sum()):
        remarks.append(Remark(f"Skipped {counted(empty, f'empty {grid.noun}')} among the data."))
    inside &= (grid.used > 0) & ~profile.comment & ~_repeats(grid, header, inside)
    if subheader is not None:
        note = f"The names were joined with those in {grid.noun} {grid.lines[subheader]}."
        remarks.append(Remark(note))
    if header is not None and described.size:
        note = (
            f"Left out as describing the columns: {grid.name_rows(described)}. To keep such rows "
            f"as data, set the header to {grid.lines[header]}."
        )
        remarks.append(Remark(note, caution=True))
    told = [*described, *([] if subheader is None else [subheader])]
    remarks += _skipped(grid, profile, header, inside, told)
    return Layout(header, np.flatnonzero(inside), profile, remarks, subheader)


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
        before = data[data < row]
        labels = grid.starts[before]
        if (grid.cells.kind[labels] != Kind.TEXT).any() or _repeats_earlier(grid, row):
            continue
        if profile.numeric[0] == 0 and profile.data[row + 1] and profile.words[row + 1]:
            continue  # the labelled lines go on, so this is one of them
        keyed = np.array([label.endswith((":", "=")) for label in grid.cells.texts(labels)])
        has_header = (names & (grid.used >= grid.used[row]))[: data[0]].any()
        if not has_header or (keyed | (profile.words[before] > 0)).all():
            return data[len(before) :]
    return data


def _without_settings(grid: Grid, profile: Profile, data: Indices) -> Indices:
    """Drop an instrument's lines such as "Points,2500" that run straight into its numbers."""
    labels = grid.starts[data[:_LONGEST_PREAMBLE]]
    count = int(np.argmin(grid.cells.kind[labels] == Kind.TEXT))
    distinct = len(set(grid.cells.texts(labels[:count]))) == count
    # Under a header of three names or more, such lines describe its columns.
    is_headed = profile.width > 2 and (profile.words[: data[0]] == len(profile.numeric)).any()
    are_settings = profile.numeric[0] == 0 and count > 2 and distinct and not is_headed
    return data[count:] if are_settings else data


def _repeats_earlier(grid: Grid, row: int) -> bool:
    earlier = range(max(0, row - _LONGEST_PREAMBLE), row)
    return grid.texts(row) in map(grid.texts, earlier)


def _has_only_stand_ins(profile: Profile) -> Mask:
    only: Mask = (profile.stand_ins > 0) & (profile.words == 0) & ~profile.comment
    return only


def _first_row(grid: Grid, profile: Profile, header: int | None, first: int) -> int:
    """The first row of numbers, or the rows of missing values that lead up to it."""
    if first == header:
        return first + 1
    top = 0 if header is None else header + 1
    blank = _has_only_stand_ins(profile) | (grid.used == 0)
    if header is not None:
        blank |= (profile.words == 0) & ~profile.comment
    others = top + np.flatnonzero(~blank[top:first])
    start = int(others[-1]) + 1 if others.size else top
    return start + int(np.argmax(grid.used[start:] > 0))


def _last_row(grid: Grid, profile: Profile, data: Indices) -> int:
    """The last row of numbers that is not a footnote, or the odd rows that follow it closely."""
    tail = data[-_LONGEST_FOOTER:]
    while len(tail) > 1 and _is_footnote(grid, profile, tail[-1], data[0]):
        tail = tail[:-1]
    last = int(tail[-1])
    kind = grid.cells.kind[grid.starts[:-1]]
    complete = (grid.used == grid.used[last]) & (grid.used > 1) & (kind == kind[last])
    complete[last + 1 :] |= _continue_labels(grid, profile, data, last)
    goes_on = (_has_only_stand_ins(profile) | complete) & (grid.widths >= profile.width)
    last += int(np.argmin((goes_on & ~profile.data)[last + 1 :]))
    one_word = re.fullmatch(r"[^\s:#]+", grid.texts(last + 1)[0]) and grid.used[last + 1] == 1
    return last + bool(profile.width == 1 and one_word)


def _continue_labels(grid: Grid, profile: Profile, data: Indices, last: int) -> Mask:
    """For each row after the last, whether it lacks numbers but starts with a label of the data."""
    after = slice(last + 1, None)
    if profile.numeric[0] == 0 or not grid.used[after].any():
        return np.zeros(len(grid.used[after]), bool)
    labels = pc.unique(grid.cells.text.take(grid.starts[data]))
    known = np.array(pc.is_in(grid.cells.text.take(grid.starts[:-1][after]), labels), bool)
    continues: Mask = known & (grid.used[after] > 0) & (profile.words[after] == 0)
    return continues


def _is_footnote(grid: Grid, profile: Profile, row: int, first: int) -> bool:
    def keyed(row: int) -> bool:
        return re.search(r":(\s|$)", grid.texts(row)[0]) is not None

    apart = grid.used[row - 1] == 0 and profile.words[row] > 0
    return bool(apart or (keyed(row) and not keyed(first))) and not may_be_summary(grid, row)


def _repeats(grid: Grid, header: int | None, inside: Mask) -> Mask:
    """The rows that repeat the header, as in files that were joined end to end."""
    repeats = np.zeros_like(inside)
    if header is not None and grid.numbers[header] < grid.used[header]:
        alike = (grid.used == grid.used[header]) & (grid.numbers == grid.numbers[header])
        rows = np.flatnonzero(inside & alike)
        for column, name in enumerate(grid.texts(header)):
            if rows.size:
                texts = grid.cells.text.take(grid.down(rows, column))
                rows = rows[np.array(pc.equal(texts, name), bool)]
        repeats[rows] = True
    return repeats


def _skipped(
    grid: Grid, profile: Profile, header: int | None, inside: Mask, told: list[int]
) -> list[Remark]:
    """Account for every filled row that is neither header nor data, and not yet told of."""
    skipped = (grid.used > 0) & ~inside
    skipped[told] = False
    if header is not None:
        skipped[header] = False
    rows = np.flatnonzero(skipped)
    first, last = np.flatnonzero(inside)[[0, -1]] if inside.any() else (len(inside), len(inside))
    top = first if header is None else header
    like_data = profile.data[rows] & (profile.words[rows] == 0)
    adjoins = ((rows > top) & (rows < first)) | (rows == last + 1)
    like_data |= adjoins & (grid.numbers[rows] > 0) & ~profile.comment[rows]
    like_data |= (rows == first - 1) & profile.data[rows]
    rows, lost = rows[~like_data], rows[like_data]
    under = rows[(rows > top) & (rows < first)]
    # One word over one column is as likely a stray value as a unit.
    stray = len(profile.numeric) == 1 and not all(
        profile.comment[row] or is_units(grid, profile, row) for row in under
    )
    places = (
        ("above the table", rows[rows < top], False),
        ("under the header", under, stray),
        ("among the data", rows[(rows > first) & (rows < last)], False),
        ("below the table", rows[rows > last], False),
    )
    remarks = [
        Remark(f"Skipped {place}: {grid.name_rows(found)}.", caution)
        for place, found, caution in places
        if found.size
    ]
    if lost.size:
        note = (
            f"Numbers outside the table were left out: {grid.name_rows(lost)}. "
            "To read another part of the file, set the header."
        )
        remarks.append(Remark(note, caution=True))
    return remarks
