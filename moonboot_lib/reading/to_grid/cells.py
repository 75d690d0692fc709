"""What each cell holds, and its value under either decimal mark.

Nothing is decided here: "2.830" is read both as 2.83 and as 2830, and its column settles it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from moonboot_lib.reading.arrow import Floats, Indices, Strings, contains, from_raw, matches, raw
from moonboot_lib.reading.to_grid.spellings import (
    ABOVE,
    BELOW,
    SIGN,
    bare_values,
    is_bare,
    undress,
)


class Kind:
    """Plain integers: NumPy would widen a whole array of bytes to compare it with an enum."""

    EMPTY = 0
    RULE = 1  # a drawn line, such as "-----"
    MISSING = 2
    NUMBER = 3
    SPOILED = 4  # stands where a number should be: "n.d.", "3a", "<0.5", "#DIV/0!"
    DATE = 5
    TEXT = 6


class Form:
    """Spellings that only their column can make numbers."""

    PLAIN = 0
    BELOW = 1  # "<0.5"
    ABOVE = 2
    DURATION = 3  # "1:02:03", "3:45.2"
    TWO_PARTS = 4  # "3:45"


MISSING = (
    r"(?i)n/?a|n\.a\.?|#n/a|#nv|<na>|[+-]?nan|nat|null|none|nil|missing|\(blank\)|\\N|k\.a\.|"
    r"[-–—−.?:…_]{1,3}|: [a-z]{1,3}"
)
ERROR = r"#\S+[!?]|#+ERROR|Err:\d+"

_CHUNK = 1 << 16
_FORMS = {
    Form.BELOW: rf"(?:{BELOW}|＜).*",
    Form.ABOVE: rf"(?:{ABOVE}|＞).*",
    Form.DURATION: r"-?\d+:\d\d(?::\d\d(?:[.,]\d+)?|\.\d+)",
    Form.TWO_PARTS: r"-?\d+:\d\d",
}
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# The first pattern that matches decides. "Na" is sodium, and "2020 sales" a name.
_PATTERNS = (
    (Kind.TEXT, r"Na|\d+[A-Za-z]*[_ ][A-Za-z_]{5,}"),
    (Kind.RULE, r"[-=_*+:~| ]{3,}"),
    (Kind.MISSING, MISSING),
    (
        Kind.DATE,
        rf"(?i)(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{4}}-\d\d|\d\d?[-. ]+{_MONTH}|"
        r"\d+:\d\d)(?:[-T :.,].*|[ap]m)?",
    ),
    (
        Kind.SPOILED,
        rf"(?i)n[./]? ?d\.?|b\.?d\.?l\.?|<? ?lo[dq]|{ERROR}|"
        r"(?:[<>≤≥~≈]=?|about|approx\.?|ca?\.|circa)? ?[+-]?[.,]?\d\S*(?: \S+)?",
    ),
)


@dataclass(frozen=True)
class Cells:
    """Parallel arrays, one entry a cell."""

    text: Strings
    kind: NDArray[np.uint8]
    point: Floats
    """The value if the decimal mark is a point; NaN if the cell is then no number."""
    comma: Floats
    unit: NDArray[np.int32]
    """The sign or word beside the number, as a position in `units`."""
    units: dict[str, int]
    form: NDArray[np.uint8]

    def values(self, decimal: str) -> Floats:
        return self.point if decimal == "." else self.comma

    def texts(self, positions: Indices) -> list[str]:
        return list(self.text.take(positions).to_pylist())


def read_cells(text: Strings) -> Cells:
    """Read trimmed cells. A number with a word beside it gets its values but is no NUMBER yet."""
    size = len(text)
    kind, form = np.full(size, Kind.NUMBER, np.uint8), np.zeros(size, np.uint8)
    unit = np.zeros(size, np.int32)
    cells = Cells(text, kind, np.empty(size), np.empty(size), unit, {"": 0}, form)
    for start in range(0, size, _CHUNK):
        part = slice(start, start + _CHUNK)
        shapes, which = _shapes(text[part])
        with_point, with_comma = is_bare(shapes, "."), is_bare(shapes, ",")
        cells.point[part], cells.comma[part] = (
            bare_values(text[part], with_point[which], "."),
            np.nan,
        )
        if with_comma.any():
            unmarked = with_point & ~contains(shapes, "[.,]")
            comma = bare_values(text[part], (with_comma & ~unmarked)[which], ",")
            cells.comma[part] = np.where(unmarked[which], cells.point[part], comma)
        if (odd := ~(with_point | with_comma)).any():
            others = np.flatnonzero(odd[which])
            _read_others(cells, start + others, shapes.filter(odd), odd.cumsum()[which[others]] - 1)
    return cells


def _shapes(text: Strings) -> tuple[Strings, Indices]:
    """The distinct texts once digits are made ones, and which of them each cell has.

    A million numbers have a few dozen shapes, and only those are matched against patterns.
    """
    edges, codes = raw(text)
    digits = codes - ord("0")  # other bytes wrap around to more than 9
    ones = codes - (digits - 1) * (digits < 10)
    if codes.size:  # A leading zero stays, also after a sign: "0,125" has no thousands mark.
        first = edges[:-1].astype(np.intp)
        first += codes.take(first, mode="clip") < ord(".")
        ones.put(first[codes.take(first, mode="clip") == ord("0")], ord("0"), mode="clip")
    encoded = from_raw(edges, ones).dictionary_encode()
    return encoded.dictionary, encoded.indices.to_numpy().astype(np.intp)


def _read_others(cells: Cells, positions: Indices, shapes: Strings, which: Indices) -> None:
    """Fill in the cells that are not bare numbers."""
    kind, form = np.full(len(shapes), Kind.TEXT, np.uint8), np.zeros(len(shapes), np.uint8)
    for candidate, pattern in (*reversed(_PATTERNS), (Kind.EMPTY, "")):
        kind[matches(shapes, pattern)] = candidate
    dressed = contains(shapes, r"[\d０-９٠-٩۰-۹∞]|(?i:inf)")
    if contains(shapes, "[<>≤≥＜＞:]").any():
        for written, pattern in _FORMS.items():
            form[matches(shapes, pattern)] = written
    dressed &= kind != Kind.DATE
    if dressed.any():
        dressed[dressed] = ~np.isnan(undress(shapes.filter(dressed))[0]).all(axis=0)
    form[~dressed & (form < Form.DURATION)] = Form.PLAIN
    cells.kind[positions], cells.form[positions] = kind[which], form[which]
    if dressed.any():
        _read_dressed(cells, positions[dressed[which]])


def _read_dressed(cells: Cells, positions: Indices) -> None:
    encoded = cells.text.take(positions).dictionary_encode()
    values, units = undress(encoded.dictionary)
    valid = ~np.isnan(np.fmin(*values))
    distinct = units.dictionary_encode()
    names = distinct.dictionary.to_pylist()
    codes = np.array([cells.units.setdefault(name, len(cells.units)) for name in names])
    which = encoded.indices.to_numpy()
    cells.point[positions], cells.comma[positions] = values[:, which]
    cells.unit[positions] = (valid * codes[distinct.indices.to_numpy()])[which]
    cells.form[positions[~valid[which]]] = Form.PLAIN
    is_number = (valid & matches(units, f"{SIGN}|"))[which] & (cells.form[positions] == Form.PLAIN)
    cells.kind[positions[is_number]] = Kind.NUMBER
