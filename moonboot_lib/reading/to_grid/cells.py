"""What each cell holds, and its value under either decimal mark.

Nothing is decided here: "2.830" is read both as 2.83 and as 2830, and its column settles it.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import (
    Codes,
    Floats,
    Indices,
    Mask,
    Strings,
    contains,
    from_raw,
    matches,
    may_hold,
    raw,
)
from moonboot_lib.reading.remarks import quote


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


_SPACES = " \u00a0\u202f\u2009"
_GROUPERS = f"'’{_SPACES}"
# In Japanese and Korean code pages the currency sign decodes as a backslash.
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|\\|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|zł|Kč|Fr\.|Rs\.?)"
SIGN = rf"{_CURRENCY}|[%‰]"
FOOTNOTE = r"[*†‡§]{1,3}|\([a-zA-Z1-9]\)|\[[a-zA-Z0-9]{1,2}\]|⁽?[¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠᵖʳ][⁾)]?"
# As statistical offices use them. None is a multiple, such as k, m or bn.
FLAG = r"[a-finprsuzAEPR]|[bdepru]{2,3}"
BELOW, ABOVE = r"<=?|≤", r">=?|≥"
# Ranges, because the full class of letters is slow to compile.
_LETTER = r"A-Za-z°µ\x{c0}-\x{58f}\x{4e00}-\x{9fff}"
_UNIT = rf"{SIGN}|[{_LETTER}][{_LETTER}/²³]*\.?|{FOOTNOTE}"
_GAP = f"[{_SPACES}]{{0,3}}"
_DRESSED = (
    rf"^(?:(?:{BELOW}|{ABOVE}){_GAP})?"
    rf"(?P<open>\(?)(?P<sign>[+-]?){_GAP}(?P<before>(?:{SIGN})?){_GAP}(?P<inner>[(+-]?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,{_GROUPERS}]*\d)?(?:[eE][+-]?\d+)?)(?P<close>[)-]?)"
    rf"{_GAP}(?P<after>(?:{_UNIT})?)(?P<end>\)?)$"
)
_LOOKALIKES = {
    "[−–‒‐‑－]": "-",
    "[．٫]": ".",
    "，": ",",
    "＋": "+",
    "％": "%",
    "＜": "<",
    "＞": ">",
    "∞": "inf",
    "[\u200b\u200e\u200f]": "",
    **{f"[{chr(0xFF10 + d)}{chr(0x660 + d)}{chr(0x6F0 + d)}]": str(d) for d in range(10)},
}
_RESPELLINGS = {
    r"^(?:=\"(.*)\"|'([^']*)'?)$": r"\1\2",  # how Excel is kept from converting a cell
    r"(\d[.,])--?( \D+)?$": r"\100\2",  # "80,-" is a round price
    r"^([+-]?\d*\.\d*)[dD]([+-]?\d+)$": r"\1e\2",  # Fortran's exponent
}
OTHER_MARK = {".": ",", ",": "."}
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
    kind: Codes
    form: Codes
    point: Floats
    """The value if the decimal mark is a point; NaN if the cell is then no number."""
    comma: Floats
    unit: Indices
    """The sign or word beside the number, as a position in `units`."""
    units: dict[str, int]

    def values(self, decimal: str) -> Floats:
        return self.point if decimal == "." else self.comma

    def either_value(self, positions: Indices) -> Floats:
        point = self.point[positions]
        return np.where(np.isnan(point), self.comma[positions], point)

    def texts(self, positions: Indices) -> list[str]:
        return list(self.text.take(positions).to_pylist())

    def match(self, positions: Indices, pattern: str) -> Mask:
        return matches(self.text.take(positions), pattern)

    def in_brackets(self, positions: Indices) -> Indices:
        """Those of these negative numbers that have brackets for their sign."""
        if not may_hold(text := self.text.take(positions), "("):
            return positions[:0]
        return positions[contains(text, r"\(.*\d.*\)") & ~contains(text, "-")]

    def example(self, positions: Indices) -> str:
        """The first of these cells, quoted."""
        return quote(self.text[positions[0]].as_py())


def read_cells(text: Strings) -> Cells:
    """Read trimmed cells. A number with a word beside it gets its values but is no NUMBER yet."""
    size = len(text)
    kind, form = np.full(size, Kind.NUMBER, np.uint8), np.zeros(size, np.uint8)
    point, comma = np.empty(size), np.empty(size)
    cells = Cells(text, kind, form, point, comma, np.zeros(size, np.int32), {"": 0})
    for start in range(0, size, _CHUNK):
        part = slice(start, start + _CHUNK)
        shapes, which = _shapes(text[part])
        with_point, with_comma = _is_bare(shapes, "."), _is_bare(shapes, ",")
        point[part], comma[part] = _bare_values(text[part], with_point[which], "."), np.nan
        if with_comma.any():
            unmarked = with_point & ~contains(shapes, "[.,]")
            marked = _bare_values(text[part], (with_comma & ~unmarked)[which], ",")
            comma[part] = np.where(unmarked[which], point[part], marked)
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


def _is_bare(text: Strings, decimal: str) -> Mask:
    """Whether each text is a number with that decimal mark, and nothing else."""
    plain = rf"(?:\d+(?:[{decimal}]\d+)?|[{decimal}]\d+|\d+\.)(?:[eE][+-]?\d+)?"
    marks = OTHER_MARK[decimal], _GROUPERS
    western = "|".join(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in marks)
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
    grouped = rf"(?:{western}{indian})(?:[{decimal}]\d+)?"
    return matches(text, rf"[+-]?(?:{plain}|(?i:inf|infinity)|{grouped})")


def _bare_values(text: Strings, bare: Mask, decimal: str) -> Floats:
    """The values of the texts that `_is_bare` has passed; NaN for the others."""
    values = np.full(len(text), np.nan)
    if bare.any():
        digits = text if bare.all() else text.filter(bare)
        for mark in may_hold(digits, OTHER_MARK[decimal] + _GROUPERS):
            digits = pc.replace_substring(digits, mark, "")
        if decimal == ",":
            edges, codes = raw(digits)
            digits = from_raw(edges, codes + (codes == ord(",")) * np.uint8(ord(".") - ord(",")))
        values[bare] = digits.cast(pa.float64()).to_numpy()
    return values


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
        dressed[dressed] = ~np.isnan(_undress(shapes.filter(dressed))[0]).all(axis=0)
    form[~dressed & (form < Form.DURATION)] = Form.PLAIN
    cells.kind[positions], cells.form[positions] = kind[which], form[which]
    if dressed.any():
        _read_dressed(cells, positions[dressed[which]])


def _read_dressed(cells: Cells, positions: Indices) -> None:
    encoded = cells.text.take(positions).dictionary_encode()
    values, units = _undress(encoded.dictionary)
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


def _undress(text: Strings) -> tuple[Floats, Strings]:
    """Both readings, and the unit, of cells such as "$1,200", "(35)", "<2 %" and "3.6 min"."""
    if contains(text, "|".join(_LOOKALIKES)).any():
        for pattern, plain in _LOOKALIKES.items():
            text = pc.replace_substring_regex(text, pattern, plain)
    for pattern, plain in _RESPELLINGS.items():
        text = pc.replace_substring_regex(text, pattern, plain)
    parts = pc.extract_regex(text, _DRESSED)

    def joined(*names: str) -> Strings:
        fields = [pc.struct_field(parts, name) for name in names]
        return pc.binary_join_element_wise(*fields, "")

    signs = joined("open", "sign", "inner", "close", "end").fill_null("")
    digits = pc.coalesce(joined("digits"), text)
    values = np.array([_bare_values(digits, _is_bare(digits, mark), mark) for mark in ".,"])
    values[:, matches(signs, r"-|\(\)")] *= -1
    values[:, ~matches(signs, r"[+-]?|\(\)")] = np.nan
    values[:, matches(text, "-?10[¹²³⁴-⁹]")] = np.nan  # a power, not a footnote
    return values, joined("before", "after").fill_null("")
