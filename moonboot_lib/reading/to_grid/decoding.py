"""Bytes in any usual encoding become UTF-8 with plain line ends."""

import codecs
import re
from collections import Counter
from itertools import islice

from moonboot_lib.errors import InputError
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remark

# UTF-32 comes first, because its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_EAST_ASIAN = ("cp932", "gb18030", "cp949", "cp950")
_CODE_PAGES = (*(f"cp{n}" for n in range(1250, 1258)), *_EAST_ASIAN)
_SAMPLE_BYTES = 1 << 16
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_LINE = re.compile(rb"[^\n\r\x80-\xff]{0,40}[\x80-\xff][^\n\r]{0,200}")
# What Western text read as cp1252 does not have: runs of accents, or symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[a-zA-Z][¹³¿¾¥£¯\ufffd][a-z]|\ufffd")


def decode(data: bytes, overrides: Overrides) -> tuple[bytes, str, Remark]:
    """The text as UTF-8, the encoding that it was in, and a note on that."""
    used, guessed = overrides.encoding or _marked_encoding(data), False
    if used:
        text = _recode(data, used, strict=overrides.encoding is not None)
    elif _is_utf8(data):
        text, used = data, "utf-8"
    else:
        _refuse_binary(data)
        used, guessed = guess_encoding(data, overrides.separator or "|"), True
        text = _recode(data, used, strict=False)
    text = text.rstrip(b"\0\x1a")  # padding, and the end-of-file mark of DOS
    _refuse_binary(text)
    return plain_lines(text), used, encoding_remark(used, guessed=guessed)


def encoding_remark(encoding: str, *, guessed: bool) -> Remark:
    if guessed:
        return Remark(f"Encoding: assumed to be {encoding}. If names look wrong, set the encoding.")
    return Remark(f"Encoding: {encoding}.")


def plain_lines(text: bytes) -> bytes:
    """UTF-8 text with every kind of line end as a line feed, and no byte-order marks."""
    if not text.isascii():
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every digit and separator.
    head = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 5 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recode(data: bytes, encoding: str, *, strict: bool) -> bytes:
    try:
        return data.decode(encoding, "strict" if strict else "replace").encode()
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding}. Choose another encoding, or let it be detected."
        ) from None


def guess_encoding(data: bytes, separator: str = "|") -> str:
    """For text that is not UTF-8. Of the usual separators, only the pipe can be swallowed."""
    start = re.search(rb"[\x80-\xff]", data)
    begin = max(0, start.start() - 40) if start else 0
    lines = _FOREIGN_LINE.finditer(data, begin, begin + _SAMPLE_BYTES)
    sample = b"\n".join(line[0] for line in islice(lines, 200))
    as_utf8 = sample.decode(errors="replace")
    if sum(c > "\x7f" for c in as_utf8) > 5 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a few damaged bytes
    # Detection is unreliable on a few accented letters, so the commonest page gets first refusal.
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = list(_CODE_PAGES)
    while best := from_bytes(sample, cp_isolation=pages).best():
        if best.encoding not in _EAST_ASIAN or not _swallows(data, best.encoding, separator):
            return best.encoding
        pages.remove(best.encoding)
    return "cp1252"


def _swallows(data: bytes, encoding: str, separator: str) -> bool:
    """Whether the encoding takes a digit or a separator for the second half of a letter.

    Real letters end in a pipe's byte too, but reading them makes the lines more alike, not less.
    """
    text = _recode(data, encoding, strict=False)
    if any(text.count(digit) < data.count(digit) for digit in b"0123456789"):
        return True
    mark = separator.encode()
    if text.count(mark) >= data.count(mark):
        return False

    def alike(content: bytes) -> int:
        return max(Counter(line.count(mark) for line in content.splitlines()).values())

    return alike(text) <= alike(data)


def _refuse_binary(text: bytes) -> None:
    head = text[:_SAMPLE_BYTES]
    if len(_CONTROL.findall(head)) > len(head) / 50:
        raise InputError(
            "The file is not text, or not in the encoding that was set, and it is no workbook "
            "or other format that can be read. Save the data as CSV or xlsx."
        )
