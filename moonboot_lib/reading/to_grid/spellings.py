"""The ways in which people write a number, and its value under either decimal mark."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import (
    Floats,
    Mask,
    Strings,
    contains,
    from_raw,
    matches,
    may_hold,
    raw,
    replaced,
)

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


def is_bare(text: Strings, decimal: str) -> Mask:
    """Whether each text is a number with that decimal mark, and nothing else."""
    plain = rf"(?:\d+(?:[{decimal}]\d+)?|[{decimal}]\d+|\d+\.)(?:[eE][+-]?\d+)?"
    marks = _thousands(decimal), _GROUPERS
    western = "|".join(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in marks)
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
    grouped = rf"(?:{western}{indian})(?:[{decimal}]\d+)?"
    return matches(text, rf"[+-]?(?:{plain}|(?i:inf|infinity)|{grouped})")


def bare_values(text: Strings, bare: Mask, decimal: str) -> Floats:
    """The values of the texts that `is_bare` has passed; NaN for the others."""
    if not bare.any():
        return np.full(len(text), np.nan)
    digits = text if bare.all() else text.filter(bare)
    for mark in may_hold(digits, _thousands(decimal) + _GROUPERS):
        digits = pc.replace_substring(digits, mark, "")
    if decimal == ",":
        edges, codes = raw(digits)
        digits = from_raw(edges, codes + (codes == ord(",")) * np.uint8(ord(".") - ord(",")))
    numbers: Floats = digits.cast(pa.float64()).to_numpy()
    if len(numbers) == len(text):
        return numbers
    values = np.full(len(text), np.nan)
    values[bare] = numbers
    return values


def undress(text: Strings) -> tuple[Floats, Strings]:
    """Both readings, and the unit, of cells such as "$1,200", "(35)", "<2 %" and "3.6 min"."""
    text = _respell(text)
    parts = pc.extract_regex(text, _DRESSED)

    def joined(*names: str) -> Strings:
        fields = [pc.struct_field(parts, name) for name in names]
        return pc.binary_join_element_wise(*fields, "")

    signs = joined("open", "sign", "inner", "close", "end").fill_null("")
    digits = pc.coalesce(joined("digits"), text)
    values = np.array([bare_values(digits, is_bare(digits, mark), mark) for mark in ".,"])
    values[:, matches(signs, r"-|\(\)")] *= -1
    values[:, ~matches(signs, r"[+-]?|\(\)")] = np.nan
    values[:, matches(text, "-?10[¹²³⁴-⁹]")] = np.nan  # a power, not a footnote
    return values, joined("before", "after").fill_null("")


def _thousands(decimal: str) -> str:
    return "," if decimal == "." else "."


def _respell(text: Strings) -> Strings:
    """Typographic signs, other digits, Fortran's exponent and Excel's guards, in plain ASCII."""
    if contains(text, "|".join(_LOOKALIKES)).any():
        for pattern, plain in _LOOKALIKES.items():
            text = replaced(text, pattern, plain)
    text = replaced(text, r"^(?:=\"(.*)\"|'([^']*)'?)$", r"\1\2")
    text = replaced(text, r"(\d[.,])--?( \D+)?$", r"\100\2")  # "80,-" is a round price
    return replaced(text, r"^([+-]?\d*\.\d*)[dD]([+-]?\d+)$", r"\1e\2")
