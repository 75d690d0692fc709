"""Rows that belong to the header: a second row of names, and rows that describe the columns."""

import re
from itertools import chain, zip_longest

import numpy as np

from moonboot_lib.reading.arrow import Indices, matches
from moonboot_lib.reading.find_table.header import is_units, numbers_the_columns
from moonboot_lib.reading.find_table.profile import Profile
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid

_ROWS_COMPARED = 1000
_MOST_DESCRIPTIONS = 30
_FEWEST_ROWS = 3
_FEWEST_RIVAL_NAMES = 3  # two cells are more often a setting and its value
# What survey tools write under a question that has only one column.
_PLACEHOLDER = re.compile(r"(?i)(open-ended )?response")
_SETTING = re.compile(r"[:=]\s*\S")


def two_rows(grid: Grid, profile: Profile, header: int, data: Indices) -> tuple[int, int] | None:
    """The header and the row above or below it, if it takes both to name the columns."""
    if grid.loose or profile.comment[header] or header >= data[-1]:
        return None
    if _completes(grid, profile, header, header + 1, data):
        return header, header + 1
    has_units = not grid.numbers[header + 1] and is_units(grid, profile, header + 1)
    if has_units and _completes(grid, profile, header, header + 2, data):
        return header, header + 2
    if header and not profile.comment[header - 1] and _heads(grid, profile, header):
        return header - 1, header
    return None


def joined_names(grid: Grid, profile: Profile, upper: int, lower: int) -> list[str]:
    """A name above holds up to the next one, as in merged cells: "Fruit: Apple", "Fruit: Pear".

    Where the lower row tells all the number columns apart, the upper only fills its blanks.
    """
    pairs = list(zip_longest(grid.texts(upper), grid.texts(lower), fillvalue=""))
    parts = [part for _, part in pairs if part]
    has_questions = any(map(_PLACEHOLDER.fullmatch, parts))
    names_numbers = all(at < len(pairs) and pairs[at][1] for at in profile.numeric)
    if names_numbers and len(set(parts)) == len(parts) and not has_questions:
        return [part or own for own, part in pairs]
    names, over = [], ""
    for own, part in pairs:
        over = own or over
        is_blank = not part or _PLACEHOLDER.fullmatch(part)
        names.append(own if is_blank else f"{over}: {part}" if over else part)
    return names


def descriptions(grid: Grid, profile: Profile, header: int, data: Indices) -> Indices:
    """The rows of numbers under the header that describe the columns, such as "Count, 6, 6"."""
    if numbers_the_columns(grid, data):
        return data[:1]
    labels = grid.starts[data[:_ROWS_COMPARED]]
    kind, texts = grid.cells.kind[labels], grid.cells.text.take(labels)
    is_time = (kind == Kind.DATE) | matches(texts, r"(.*\D)?(19|20)\d\d(\D.*)?")
    count = int(np.argmax(is_time | (kind != Kind.TEXT)))
    if not 0 < count <= min(_MOST_DESCRIPTIONS, len(labels) - _FEWEST_ROWS):
        return data[:0]
    # A word over doses may be "control", but not over dates, nor among rows such as "Unit, EUR".
    among_words = (profile.words[header + 1 : data[count]] > 1 + (profile.numeric[0] == 0)).any()
    is_series = is_time[count:].all() or (
        (among_words or count > 2) and (kind[count:] == Kind.NUMBER).all()
    )
    are_distinct = len(set(texts[:count].to_pylist())) == count
    return data[: count if is_series and are_distinct else 0]


def rival_names(grid: Grid, profile: Profile, header: int) -> int | None:
    """The first of the skipped rows just above the header that could as well name the columns."""
    if grid.loose:
        return None
    needed = max(_FEWEST_RIVAL_NAMES, len(set(grid.texts(header)) - {""}))
    for row in range(max(0, header - _MOST_DESCRIPTIONS), header):
        if profile.comment[row] or grid.numbers[row] or grid.used[row] > profile.width:
            continue
        names = set(grid.texts(row)) - {""}
        are_names = names != set(grid.texts(header)) - {""} and not any(map(_SETTING.search, names))
        if len(names) >= needed and are_names and not is_units(grid, profile, row):
            return row
    return None


def _completes(grid: Grid, profile: Profile, header: int, row: int, data: Indices) -> bool:
    """Whether a row below is more of it: a survey tool's, or one that fills its gaps."""
    below = data[data > row][:_ROWS_COMPARED]
    if len(below) < _FEWEST_ROWS or is_units(grid, profile, row):
        return False
    upper, lower = grid.texts(header), grid.texts(row)
    if not grid.numbers[row] and any(map(_PLACEHOLDER.fullmatch, lower)):
        return not any(map(_PLACEHOLDER.fullmatch, chain(*map(grid.texts, below[:50]))))
    gaps = [at for at in range(profile.width) if at >= len(upper) or not upper[at]]
    fills_gaps = gaps and all(at < len(lower) and lower[at] for at in gaps)
    has_labels = (grid.cells.kind[grid.starts[below]] != Kind.EMPTY).all()
    return bool(fills_gaps and has_labels and not lower[0])


def _heads(grid: Grid, profile: Profile, header: int) -> bool:
    """Whether the row above names what the header leaves blank, or tells its twins apart."""
    upper, lower = grid.texts(header - 1), grid.texts(header)
    named = [text for text in upper if text]
    if len(named) < 2 or len(upper) > profile.width or any(map(_SETTING.search, named)):
        return False
    joined = joined_names(grid, profile, header - 1, header)
    names_more = len(set(joined) - {""}) > len(set(lower) - {""})
    return names_more and not is_units(grid, profile, header)
