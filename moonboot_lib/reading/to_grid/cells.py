"""What each cell holds, and its value under either decimal mark.

Nothing is decided here: "2.830" is read both as 2.83 and as 2830, and its column settles it.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from moonboot_lib.reading.arrow import (
    Floats,
    Indices,
    Strings,
    contains,
    matches,
    may_hold,
    replaced,
)


class Kind(IntEnum):
    EMPTY = 0
    RULE = 1  # a drawn line, such as "-----"
    MISSING = 2
    NUMBER = 3
    SPOILED = 4  # stands where a number should be: "n.d.", "3a", "<0.5", "#DIV/0!"
    DATE = 5
    TEXT = 6


_CHUNK = 1 << 18
_SPACES = " \u00a0\u202f\u2009"
_GROUPERS = f"'’{_SPACES}"
# In Japanese and Korean code pages the currency sign decodes as a backslash.
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|\\|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|zł|Kč|Fr\.|Rs\.?)"
_SIGN = rf"{_CURRENCY}|[%‰]"
# Ranges, because the full class of letters is slow to compile.
_LETTER = r"A-Za-z°µ\x{c0}-\x{58f}\x{4e00}-\x{9fff}"
_UNIT = rf"{_SIGN}|[{_LETTER}][{_LETTER}/²³]*\.?"
_GAP = f"[{_SPACES}]{{0,3}}"
_DRESSED = (
    rf"^(?P<open>\(?)(?P<sign>[+-]?){_GAP}(?P<before>(?:{_SIGN})?){_GAP}(?P<inner>[(+-]?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,{_GROUPERS}]*\d)?(?:[eE][+-]?\d+)?)(?P<close>[)-]?)"
    rf"{_GAP}(?P<after>(?:{_UNIT})?)(?P<end>\)?)$"
)
_LOOKALIKES = {
    "[−–‒‐‑－]": "-",
    "[．٫]": ".",
    "，": ",",
    "＋": "+",
    "％": "%",
    "∞": "inf",
    "[\u200b\u200e\u200f]": "",
    **{f"[{chr(0xFF10 + d)}{chr(0x660 + d)}{chr(0x6F0 + d)}]": str(d) for d in range(10)},
}
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# The first pattern that matches decides. "Na" is sodium, and "2020 sales" a name.
_PATTERNS = (
    (Kind.TEXT, r"Na|\d+[A-Za-z]*[_ ][A-Za-z_]{5,}"),
    (Kind.RULE, r"[-=_*+:~| ]{3,}"),
    (
        Kind.MISSING,
        r"(?i)n/?a|n\.a\.?|#n/a|#nv|<na>|[+-]?nan|nat|null|none|nil|missing|\(blank\)|\\N|k\.a\.|"
        r"[-–—−.?:…_]{1,3}",
    ),
    (
        Kind.DATE,
        rf"(?i)(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{4}}-\d\d|\d\d?[-. ]+{_MONTH}|"
        r"\d+:\d\d)(?:[-T :.,].*|[ap]m)?",
    ),
    (
        Kind.SPOILED,
        r"(?i)n[./]? ?d\.?|b\.?d\.?l\.?|<? ?lo[dq]|#\S+[!?]|#+ERROR|Err:\d+|"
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

    def values(self, decimal: str) -> Floats:
        return self.point if decimal == "." else self.comma

    def texts(self, positions: Indices) -> list[str]:
        return list(self.text.take(positions).to_pylist())


def read_cells(text: Strings) -> Cells:
    """Read trimmed cells. A number with a word beside it gets its values but is no NUMBER yet."""
    size = len(text)
    kind = np.full(size, Kind.NUMBER, np.uint8)
    cells = Cells(text, kind, np.empty(size), np.empty(size), np.zeros(size, np.int32), {"": 0})
    for start in range(0, size, _CHUNK):
        part = slice(start, start + _CHUNK)
        cells.point[part], cells.comma[part] = _both_readings(text[part])
        others = start + np.flatnonzero(np.isnan(cells.point[part]) & np.isnan(cells.comma[part]))
        if others.size:
            _read_others(cells, others)
    return cells


def _both_readings(text: Strings) -> tuple[Floats, Floats]:
    return _reading(text, ".", ","), _reading(text, ",", ".")


def _reading(text: Strings, decimal: str, thousands: str) -> Floats:
    plain = rf"(?:\d+(?:[{decimal}]\d+)?|[{decimal}]\d+|\d+\.)(?:[eE][+-]?\d+)?"
    western = "|".join(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in (thousands, _GROUPERS))
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
    grouped = rf"(?:{western}{indian})(?:[{decimal}]\d+)?"
    valid = matches(text, rf"[+-]?(?:{plain}|(?i:inf|infinity)|{grouped})")
    digits = text.filter(valid)
    for mark in thousands + _GROUPERS:
        if may_hold(digits, mark):
            digits = pc.replace_substring(digits, mark, "")
    if decimal == ",":
        digits = pc.replace_substring(digits, ",", ".")
    values = np.full(len(text), np.nan)
    values[valid] = digits.cast(pa.float64()).to_numpy()
    return values


def _read_others(cells: Cells, positions: Indices) -> None:
    """Fill in the cells that are not bare numbers, looking at each distinct text once."""
    encoded = cells.text.take(positions).dictionary_encode()
    text, which = encoded.dictionary, encoded.indices.to_numpy()
    kind = np.full(len(text), Kind.TEXT, np.uint8)
    for candidate, pattern in (*reversed(_PATTERNS), (Kind.EMPTY, "")):
        kind[matches(text, pattern)] = candidate
    tried = np.flatnonzero(contains(text, r"[\d０-９٠-٩۰-۹∞]|(?i:inf)") & (kind != Kind.DATE))
    values, unit = np.full((2, len(text)), np.nan), np.zeros(len(text), np.int32)
    if tried.size:
        values[:, tried], units = _undress(_respell(text.take(tried)))
        valid = ~np.isnan(values[:, tried]).all(axis=0)
        kind[tried[valid & matches(units, f"{_SIGN}|")]] = Kind.NUMBER
        distinct = units.filter(valid).dictionary_encode()
        names = distinct.dictionary.to_pylist()
        codes = np.array([cells.units.setdefault(name, len(cells.units)) for name in names])
        unit[tried[valid]] = codes[distinct.indices.to_numpy()]
    cells.kind[positions], cells.unit[positions] = kind[which], unit[which]
    cells.point[positions], cells.comma[positions] = values[:, which]


def _respell(text: Strings) -> Strings:
    """Typographic signs, other digits, Fortran's exponent and Excel's guards, in plain ASCII."""
    if contains(text, "|".join(_LOOKALIKES)).any():
        for pattern, plain in _LOOKALIKES.items():
            text = replaced(text, pattern, plain)
    text = replaced(text, r"^(?:=\"(.*)\"|'([^']*)'?)$", r"\1\2")
    text = replaced(text, r"(\d[.,])--?( \D+)?$", r"\100\2")  # "80,-" is a round price
    return replaced(text, r"^([+-]?\d*\.\d*)[dD]([+-]?\d+)$", r"\1e\2")


def _undress(text: Strings) -> tuple[Floats, Strings]:
    """Both readings, and the unit, of cells such as "$1,200", "(35)", "12 %" and "3.6 min"."""
    parts = pc.extract_regex(text, _DRESSED)

    def joined(*names: str) -> Strings:
        fields = [pc.struct_field(parts, name) for name in names]
        return pc.binary_join_element_wise(*fields, "")

    signs = joined("open", "sign", "inner", "close", "end").fill_null("")
    values = np.array(_both_readings(pc.coalesce(joined("digits"), text)))
    values[:, matches(signs, r"-|\(\)")] *= -1
    values[:, ~matches(signs, r"[+-]?|\(\)")] = np.nan
    return values, joined("before", "after").fill_null("")
