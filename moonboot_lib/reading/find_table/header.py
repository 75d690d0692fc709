"""Which rows hold the column names or describe the columns, and the names that they give."""

import re
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices, matches
from moonboot_lib.reading.find_table.profile import Profile
from moonboot_lib.reading.remarks import Remarks
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import ROWS_COMPARED, Grid

_TALLEST_HEADER = 6
_MOST_DESCRIPTIONS = 30
_FEWEST_ROWS = 3
_FEWEST_RIVAL_NAMES = 3  # two cells are more often a setting and its value
_UNIT = re.compile(
    r"[(\[].*[)\]]|in .*|.*[%°/=²³$€£].*|[kMGmµunch]?(?:m|g|s|l|L|V|A|W|Wh|J|N|Pa|Hz|mol|bar)|"
    r"[KCFh]|(?i:units?|min|mins|minutes|sec|seconds|hours|days|years|deg ?[cf]?|degrees|percent|"
    r"ppm|ppb|miles|ft|lbs?|mph|rpm|usd|eur|richter)"
)
_CORNER = re.compile(r"(?i)id|name|label|sample|subject|group|country|region|gene|item|variable")
# What survey tools write under a question that has only one column.
_PLACEHOLDER = re.compile(r"(?i)(open-ended )?response")
_DATE_NAME = re.compile(r"(?i)date|datum|day|time")
_SERIAL_DATES = 20_000, 70_000  # how spreadsheets count the days from 1954 to 2091
_SETTING = re.compile(r"[:=]\s*\S")


@dataclass(frozen=True)
class Header:
    rows: list[int]
    """The row of names, and those under it that complete them or describe the columns."""
    names: list[str]


def one_row(grid: Grid, profile: Profile, row: int) -> Header:
    """The header in this row, without the "#" or "Data:" that introduces some."""
    first, *others = grid.texts(row)
    if grid.loose and len(others) >= profile.width and first.endswith(("#", "%", "//", ":")):
        return Header([row], others)
    if profile.comment[row]:
        first = first.lstrip("#/% ") or first
    return Header([row], [first, *others])


def find_header(
    grid: Grid, profile: Profile, data: Indices, remarks: Remarks, *, is_first: bool
) -> Header | None:
    """The header over these rows of numbers. It may take in the first few of them.

    `is_first` is false under another table, where a row further up is that table's header.
    """
    row = _row_of_names(grid, profile, data, remarks)
    if row is None:
        return None
    header = _two_rows(grid, profile, row, data) or one_row(grid, profile, row)
    row, last = header.rows[0], header.rows[-1]
    data = data[data > last]
    if last > row:
        remarks.note(f"The names were joined with those in {grid.place(last)}.")
        if _leaves_unnamed(grid, header, data) or _groups_start_late(grid, row, last):
            remarks.caution(
                f"The names in {grid.name_rows([row])} do not seem to stand over the first of "
                f"their columns in {grid.place(last)}, so some columns may be misnamed. Move "
                f"them there, or set the header to {grid.lines[last]}."
            )
    if is_first and not grid.loose and (rival := _rival(grid, profile, header, data)) is not None:
        remarks.caution(
            f"The column names were taken from {grid.place(row)}, but {grid.name_rows([rival])} "
            f"could hold them too. If it does, set the header to {grid.lines[rival]}."
        )
    if described := _descriptions(grid, profile, last, data).tolist():
        remarks.caution(
            f"Left out as describing the columns: {grid.name_rows(described)}. To keep such rows "
            f"as data, set the header to {grid.lines[row]}."
        )
    return Header(header.rows + described, header.names)


def is_units(grid: Grid, profile: Profile, row: int) -> bool:
    names = [name for name in _over_numbers(grid, profile, row) if name not in ("", "-")]
    return 2 * sum(_UNIT.fullmatch(name) is not None for name in names) > len(names)


def _over_numbers(grid: Grid, profile: Profile, row: int) -> list[str]:
    """The row's cells over the number columns. A row too short for them may lack a corner."""
    texts = grid.texts(row)
    if len(texts) == profile.width - 1:
        texts.insert(0, "")
    return [texts[column] for column in profile.numeric if column < len(texts)]


def _distinct(texts: list[str]) -> set[str]:
    return set(texts) - {""}


def _row_of_names(grid: Grid, profile: Profile, data: Indices, remarks: Remarks) -> int | None:
    """A row of text above the numbers, or else the first row of numbers if it is unlike data."""
    first = int(data[0])
    above = _best_row_of_text(grid, profile, first)
    named = 0 if above is None else len(_distinct(_over_numbers(grid, profile, above)))
    if named == len(profile.numeric) or len(data) < 2:
        return above
    positions = [grid.down(data[:ROWS_COMPARED], column) for column in profile.numeric[:100]]
    # Clipped, so that differences between them cannot overflow.
    values = np.clip(grid.cells.either_value(np.column_stack(positions)), -1e300, 1e300)
    values = values[:, ~np.isnan(values[0])]
    names, below = values[0], values[1:]
    labelled = grid.numbers[first] < grid.used[first]
    years, plate = _are_years(names, below), _numbers_the_columns(grid, data)
    counts = plate or _are_positions(names, below)
    words, worded_below = profile.words[first], profile.words[data[1:]] > 0
    # From the strongest sign to the weakest. A branch that goes on takes the first row for names.
    if years and len(names) > 1:
        sure = labelled
    elif plate and (above is None or above < first - 1):
        sure = True
    elif named > 1:
        return above
    elif above is None and ((words and worded_below.mean() < 0.2) or _has_corner(grid, data)):
        sure = words > 1 and not worded_below.any()
    elif (counts and len(names) > 1) or (labelled and years):
        sure = False
    else:
        odd = _are_a_scale(names, below) or _is_lone_name(names, below, len(data))
        if above is None and (counts or years or odd):
            remarks.caution(
                f"Read as data, though it may be a column name: {grid.name_rows([first])}. "
                "If it is, set the header."
            )
        return above
    if not sure:
        row = grid.name_rows([first])
        remarks.caution(f"Taken as the column names: {row}. If it is data, set the header to 0.")
    return first


def _best_row_of_text(grid: Grid, profile: Profile, first: int) -> int | None:
    """Of the rows of text just above the data, the one that names the most columns."""
    stack = _stack(grid, profile, first)
    if not stack:
        return None

    def merit(row: int) -> tuple[bool, bool, int, bool]:
        fits = not grid.loose or abs(grid.widths[row] - profile.width) <= 1
        named = sum(map(bool, _over_numbers(grid, profile, row)))
        return not profile.comment[row], bool(fits), named, bool(grid.used[row] <= profile.width)

    most = max(map(merit, stack))
    equals = [row for row in stack if merit(row) == most]
    rows = [equals[0], *(row for row in equals[1:] if not is_units(grid, profile, row))]
    # Group names repeat, and names are given for the text columns too.
    variety = [len(_distinct(grid.texts(row))) for row in rows]
    rows = [row for row, count in zip(rows, variety, strict=True) if count == max(variety)]
    # In a narrow file a title fills as many cells as the names do; in a wide one it does not.
    wide = max(variety) > 2 or (profile.width == 1 and " " not in grid.texts(rows[0])[0])
    header = rows[0] if wide and not profile.comment[rows[0]] else rows[-1]
    lone_title = grid.used[header] == 1 and profile.width > 2 and grid.numbers[first] > 1
    prose = grid.loose and profile.comment[header] and grid.widths[header] > profile.width + 1
    return None if lone_title or prose else header


def _stack(grid: Grid, profile: Profile, first: int) -> list[int]:
    """The unbroken run of rows with names that ends nearest above the data."""
    lacks_corner = (grid.widths[:first] == profile.width - 1) & (grid.numbers[:first] == 0)
    worded = (profile.words[:first] > 0) | (lacks_corner & (grid.first_kind[:first] == Kind.TEXT))
    if profile.width > 1 and not worded.any():  # names such as "1st" and "2020Q1"
        worded |= grid.count(grid.cells.kind == Kind.SPOILED)[:first] >= len(profile.numeric)
    worded[: np.flatnonzero(profile.data[:first]).max(initial=-1) + 1] = False
    plain = worded & ~profile.comment[:first]
    rows = np.flatnonzero(plain if plain.any() else worded)[-_TALLEST_HEADER:]
    gap = np.flatnonzero(grid.used[: rows.max(initial=0)] == 0).max(initial=-1)
    return [int(row) for row in rows if row > gap]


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


def _are_a_scale(names: Floats, below: Floats) -> bool:
    """Whether the numbers rise like doses or wavelengths, as those in the other rows do not."""
    if len(names) < 3:
        return False
    rising = (names[1:] > names[:-1]).all() and (len(names) > 5 or np.ptp(np.diff(names)) == 0)
    return bool(rising and (below[:, 1:] > below[:, :-1]).all(axis=1).mean() < 0.2)


def _is_lone_name(names: Floats, below: Floats, rows: int) -> bool:
    """Whether a lone 0, as pandas names a column, or the row count stands over unlike values."""
    below = below[~np.isnan(below)]
    if len(names) != 1 or len(below) < 4 or names[0] not in (0, rows - 1):
        return False
    far = np.abs(below - names[0]).min() > np.ptp(below) / 2
    return bool(far or (below != np.round(below)).mean() > 0.95)


def _numbers_the_columns(grid: Grid, data: Indices) -> bool:
    """Whether the first row counts 1, 2, 3 over labelled rows, as on a plate."""
    if len(data) < 3 or (grid.first_kind[data[1:ROWS_COMPARED]] < Kind.DATE).any():
        return False
    corner, label = grid.first_texts(data[:2]).to_pylist()
    numbers = grid.cells.point[grid.span(data[0])[1 : grid.used[data[0]]]]
    start = 2 if corner == "1" else 1
    counts = len(numbers) > 2 and np.array_equal(numbers, start + np.arange(len(numbers)))
    return counts and (start == 2 or not re.search(r"\w", corner) or label == "A")


def _has_corner(grid: Grid, data: Indices) -> bool:
    """Whether the first row starts as in a cross table: blank, or with a name for the labels."""
    below = data[1:ROWS_COMPARED]
    corner, kinds = grid.first_kind[data[0]], grid.first_kind[below]
    labelled = (kinds >= Kind.DATE).all()
    if corner == Kind.EMPTY:
        numbered = np.array_equal(grid.cells.point[grid.starts[below]], np.arange(len(below)))
        return bool(labelled or numbered)
    first, *others = grid.first_texts(data[:ROWS_COMPARED]).to_pylist()
    known = _CORNER.fullmatch(first) and first not in others
    return bool(labelled and corner == Kind.TEXT and (known or (kinds == Kind.DATE).all()))


def _two_rows(grid: Grid, profile: Profile, row: int, data: Indices) -> Header | None:
    """The row of names joined with one below or above it, if it takes both to name the columns."""
    if grid.loose or profile.comment[row]:
        return None
    has_units = not grid.numbers[row + 1] and is_units(grid, profile, row + 1)
    lower = row + 2 if has_units else row + 1
    if _completes(grid, profile, row, lower, data):
        return _joined(grid, profile, row, lower)
    if row == 0 or profile.comment[row - 1] or is_units(grid, profile, row):
        return None
    # The row above may name what this one leaves blank, or tell its twins apart.
    named = list(filter(None, grid.texts(row - 1)))
    if len(named) < 2 or grid.widths[row - 1] > profile.width or any(map(_SETTING.search, named)):
        return None
    header = _joined(grid, profile, row - 1, row)
    return header if len(_distinct(header.names)) > len(_distinct(grid.texts(row))) else None


def _completes(grid: Grid, profile: Profile, header: int, row: int, data: Indices) -> bool:
    """Whether a row below is more of the header: a survey tool's, or one that fills its gaps."""
    below = data[data > row][:ROWS_COMPARED]
    if len(below) < _FEWEST_ROWS or is_units(grid, profile, row):
        return False
    upper, lower = grid.texts(header), grid.texts(row)
    if not grid.numbers[row] and any(map(_PLACEHOLDER.fullmatch, lower)):
        return not any(map(_PLACEHOLDER.fullmatch, chain(*map(grid.texts, below[:50]))))
    gaps = [at for at in range(profile.width) if at >= len(upper) or not upper[at]]
    fills_gaps = gaps and all(at < len(lower) and lower[at] for at in gaps)
    return bool(fills_gaps and not lower[0] and Kind.EMPTY not in grid.first_kind[below])


def _joined(grid: Grid, profile: Profile, upper: int, lower: int) -> Header:
    """A name above holds up to the next one, as in merged cells: "Fruit: Apple", "Fruit: Pear".

    Where the lower row tells all the number columns apart, the upper only fills its blanks.
    """
    pairs = list(zip_longest(grid.texts(upper), grid.texts(lower), fillvalue=""))
    parts = [part for _, part in pairs if part]
    has_questions = any(map(_PLACEHOLDER.fullmatch, parts))
    names_numbers = all(at < len(pairs) and pairs[at][1] for at in profile.numeric)
    if names_numbers and len(set(parts)) == len(parts) and not has_questions:
        return Header([upper, lower], [part or own for own, part in pairs])
    names, over = [], ""
    for own, part in pairs:
        over = own or over
        if not part or _PLACEHOLDER.fullmatch(part):
            names.append(own)
        else:
            names.append(f"{over}: {part}" if over else part)
    return Header([upper, lower], names)


def _leaves_unnamed(grid: Grid, header: Header, data: Indices) -> bool:
    """Whether a filled column has no name. The first often needs none."""
    pairs = zip(header.names[1:], grid.texts(data[0])[1:], strict=False)
    return any(cell and not name for name, cell in pairs)


def _groups_start_late(grid: Grid, upper: int, lower: int) -> bool:
    """Whether a name below recurs from before the first group, as if groups were centred."""
    start = [bool(text) for text in grid.texts(upper)].index(True)
    parts = grid.texts(lower)
    return bool(_distinct(parts[:start]) & _distinct(parts[start:]))


def _rival(grid: Grid, profile: Profile, header: Header, data: Indices) -> int | None:
    """The first of the skipped rows just above the header that could as well name the columns."""
    top = header.rows[0]
    chosen = _distinct(grid.texts(top))
    needed = max(_FEWEST_RIVAL_NAMES, 0 if _leaves_unnamed(grid, header, data) else len(chosen))
    # Dates stored as numbers make a last row such as "Code, K1" look like the names.
    first = grid.cells.point[grid.starts[data[:ROWS_COMPARED]]]
    are_days = ((first > _SERIAL_DATES[0]) & (first < _SERIAL_DATES[1])).all()
    over_dates = are_days and not _DATE_NAME.fullmatch(header.names[0])
    for row in range(max(0, top - _MOST_DESCRIPTIONS), top):
        if profile.comment[row] or grid.numbers[row] or grid.used[row] > profile.width:
            continue
        texts = grid.texts(row)
        names = _distinct(texts)
        names_series = over_dates and 0 < len(_distinct(texts[1:])) == profile.width - 1
        are_names = not any(map(_SETTING.search, names)) and not is_units(grid, profile, row)
        if (len(names) >= needed or names_series) and are_names and names != chosen:
            return row
    return None


def _descriptions(grid: Grid, profile: Profile, header: int, data: Indices) -> Indices:
    """The rows of numbers under the header that describe the columns, such as "Count, 6, 6"."""
    if _numbers_the_columns(grid, data):
        return data[:1]
    kind, texts = grid.first_kind[data[:ROWS_COMPARED]], grid.first_texts(data[:ROWS_COMPARED])
    is_time = (kind == Kind.DATE) | matches(texts, r"(.*\D)?(19|20)\d\d(\D.*)?")
    count = int(np.argmax(is_time | (kind != Kind.TEXT)))
    if not 0 < count <= min(_MOST_DESCRIPTIONS, len(kind) - _FEWEST_ROWS):
        return data[:0]
    # A word over doses may be "control", but not over dates, nor among rows such as "Unit, EUR".
    among_words = (profile.words[header + 1 : data[count]] > 1 + (profile.numeric[0] == 0)).any()
    over_numbers = (among_words or count > 2) and (kind[count:] == Kind.NUMBER).all()
    are_distinct = len(texts[:count].unique()) == count
    return data[: count if are_distinct and (is_time[count:].all() or over_numbers) else 0]
