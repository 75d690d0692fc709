"""Which row holds the column names."""

import re

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices
from moonboot_lib.reading.find_table.profile import Profile
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid

_TALLEST_HEADER = 6
_ROWS_COMPARED = 1000
_UNIT = re.compile(
    r"[(\[].*[)\]]|in .*|.*[%°/=²³$€£].*|[kMGmµunch]?(?:m|g|s|l|L|V|A|W|Wh|J|N|Pa|Hz|mol|bar)|"
    r"[KCFh]|(?i:units?|min|mins|minutes|sec|seconds|hours|days|years|deg ?[cf]?|degrees|percent|"
    r"ppm|ppb|miles|ft|lbs?|mph|rpm|usd|eur|richter)"
)
_CORNER = re.compile(r"(?i)id|name|label|sample|subject|group|country|region|gene|item|variable")


def find_header(grid: Grid, profile: Profile, data: Indices) -> tuple[int | None, list[Remark]]:
    """The header row, if there is one, and a caution where a row could be names or data."""
    first = int(data[0])
    header = _best_names(grid, profile, first)
    named = header is not None and _distinct(grid, profile, header) == len(profile.numeric)
    if named or len(data) < 2:
        return header, []
    row = grid.name_rows(data[:1])
    values = _values(grid, profile, data[:_ROWS_COMPARED])
    labelled = grid.numbers[first] < grid.used[first]
    known = ~np.isnan(values[0])
    names, below = values[0, known], values[1:, known]
    if _are_years(names, below) and len(names) > 1:
        return first, [] if labelled else [_taken_as_names(row)]
    if numbers_the_columns(grid, data) and (header is None or header < first - 1):
        return first, []
    if header is not None and _distinct(grid, profile, header) > 1:
        return header, []
    counts = _are_positions(names, below)
    worded = profile.words[first] > 0 and (profile.words[data[1:]] > 0).mean() < 0.2
    if header is None and (worded or _has_corner(grid, data)):
        is_clear = profile.words[first] > 1 and not profile.words[data[1:]].any()
        return first, [] if is_clear else [_taken_as_names(row)]
    counts |= numbers_the_columns(grid, data)
    if (counts and len(names) > 1) or (labelled and _are_years(names, below)):
        return first, [_taken_as_names(row)]
    odd = _are_years(names, below) or _are_a_scale(names, below) or _heads(names, below, len(data))
    if header is None and (counts or odd):
        note = f"Read as data, though it may be a column name: {row}. If it is, set the header."
        return None, [Remark(note, caution=True)]
    return header, []


def is_units(grid: Grid, profile: Profile, row: int) -> bool:
    names = [name for name in _names(grid, profile, row) if name not in ("", "-")]
    return 2 * sum(_UNIT.fullmatch(name) is not None for name in names) > len(names)


def numbers_the_columns(grid: Grid, data: Indices) -> bool:
    """Whether the first row counts 1, 2, 3 over labelled rows, as on a plate."""
    if len(data) < 3 or (grid.cells.kind[grid.starts[data[1:_ROWS_COMPARED]]] < Kind.DATE).any():
        return False
    corner, numbers = grid.texts(data[0])[0], grid.span(data[0])[1 : grid.used[data[0]]]
    start = 2 if corner == "1" else 1
    counts = len(numbers) > 2 and np.array_equal(
        grid.cells.point[numbers], start + np.arange(len(numbers))
    )
    return counts and (start == 2 or not re.search(r"\w", corner) or grid.texts(data[1])[0] == "A")


def _taken_as_names(row: str) -> Remark:
    return Remark(f"Taken as the column names: {row}. If it is data, set the header to 0.", True)


def _names(grid: Grid, profile: Profile, row: int) -> list[str]:
    """The row's cells over the number columns. A row too short for them may lack a corner."""
    texts = grid.texts(row)
    if len(texts) == profile.width - 1:
        texts.insert(0, "")
    return [texts[column] for column in profile.numeric if column < len(texts)]


def _distinct(grid: Grid, profile: Profile, row: int) -> int:
    return len(set(_names(grid, profile, row)) - {""})


def _best_names(grid: Grid, profile: Profile, first: int) -> int | None:
    """Of the rows of text just above the data, the one that names the most columns."""
    stack = _stack(grid, profile, first)
    if not stack:
        return None

    def merit(row: int) -> tuple[bool, bool, int, bool]:
        fits = not grid.loose or abs(grid.widths[row] - profile.width) <= 1
        named = sum(map(bool, _names(grid, profile, row)))
        return not profile.comment[row], bool(fits), named, bool(grid.used[row] <= profile.width)

    most = max(map(merit, stack))
    equals = [row for row in stack if merit(row) == most]
    rows = [equals[0], *(row for row in equals[1:] if not is_units(grid, profile, row))]
    # Group names repeat, and names are given for the text columns too.
    variety = [len(set(grid.texts(row)) - {""}) for row in rows]
    rows = [row for row, count in zip(rows, variety, strict=True) if count == max(variety)]
    # In a narrow file a title fills as many cells as the names do; in a wide one it does not.
    wide = max(variety) > 2 or (profile.width == 1 and " " not in grid.texts(rows[0])[0])
    header = rows[0] if wide and not profile.comment[rows[0]] else rows[-1]
    lone_title = grid.used[header] == 1 and profile.width > 2 and grid.numbers[first] > 1
    prose = grid.loose and profile.comment[header] and grid.widths[header] > profile.width + 1
    return None if lone_title or prose else header


def _stack(grid: Grid, profile: Profile, first: int) -> list[int]:
    """The unbroken run of rows with names that ends nearest above the data."""
    worded = profile.words[:first] > 0
    worded |= (
        (grid.widths[:first] == profile.width - 1)
        & (grid.numbers[:first] == 0)
        & (grid.cells.kind[grid.starts[:first]] == Kind.TEXT)
    )
    if profile.width > 1 and not worded.any():  # names such as "1st" and "2020Q1"
        worded |= grid.count(grid.cells.kind == Kind.SPOILED)[:first] >= len(profile.numeric)
    earlier = np.flatnonzero(profile.data[:first])
    worded[: earlier[-1] + 1 if earlier.size else 0] = False
    plain = worded & ~profile.comment[:first]
    rows = np.flatnonzero(plain if plain.any() else worded)[-_TALLEST_HEADER:].tolist()
    stack: list[int] = rows[-1:]
    for row in reversed(rows[:-1]):
        if (grid.used[row : stack[0]] == 0).any():
            break
        stack.insert(0, row)
    return stack


def _values(grid: Grid, profile: Profile, rows: Indices) -> Floats:
    positions = np.column_stack([grid.down(rows, column) for column in profile.numeric[:100]])
    point, comma = grid.cells.point[positions], grid.cells.comma[positions]
    # Clipped, so that differences between them cannot overflow.
    return np.clip(np.where(np.isnan(point), comma, point), -1e300, 1e300)


def _are_years(names: Floats, below: Floats) -> bool:
    """Whether whole years in order stand over columns that hold something else."""
    steps = np.diff(names)
    years = ((names >= 1800) & (names <= 2100) & (names == np.round(names))).all()
    if not (names.size and years and ((steps > 0).all() or (steps < 0).all())):
        return False
    regular = len(steps) > 1 and np.ptp(steps) == 0
    similar = (below > 1500) & (below < 2500)
    return bool(similar.mean() < (0.5 if regular else 0.2 if len(names) > 1 else 0.01))


def _are_positions(names: Floats, below: Floats) -> bool:
    """Whether 0, 1, 2 or 1, 2, 3 stands over columns of fractions, as pandas writes them."""
    start = 1 if len(names) > 2 and names[0] == 1 else 0
    counting = names.size > 0 and np.array_equal(names, start + np.arange(len(names)))
    return bool(counting and len(below) > 2 and (below != np.round(below)).mean() > 0.95)


def _heads(names: Floats, below: Floats, rows: int) -> bool:
    """Whether a lone 0, as pandas names a column, or the row count stands over unlike values."""
    below = below[~np.isnan(below)]
    if len(names) != 1 or len(below) < 4 or names[0] not in (0, rows - 1):
        return False
    far = np.abs(below - names[0]).min() > np.ptp(below) / 2
    return bool(far or (below != np.round(below)).mean() > 0.95)


def _are_a_scale(names: Floats, below: Floats) -> bool:
    """Whether the numbers rise like doses or wavelengths, as those in the other rows do not."""
    if len(names) < 3:
        return False
    rising = (names[1:] > names[:-1]).all() and (len(names) > 5 or np.ptp(np.diff(names)) == 0)
    return bool(rising and (below[:, 1:] > below[:, :-1]).all(axis=1).mean() < 0.2)


def _has_corner(grid: Grid, data: Indices) -> bool:
    """Whether the first row starts as in a cross table: blank, or with a name for the labels."""
    corner, *below = grid.starts[data[:_ROWS_COMPARED]]
    kind = grid.cells.kind
    labels = (kind[below] >= Kind.DATE).all()
    if kind[corner] == Kind.EMPTY:
        return bool(labels or np.array_equal(grid.cells.point[below], np.arange(len(below))))
    first, *others = grid.cells.texts(np.array([corner, *below]))
    known = _CORNER.fullmatch(first) and first not in others
    return bool(
        labels and kind[corner] == Kind.TEXT and (known or (kind[below] == Kind.DATE).all())
    )
