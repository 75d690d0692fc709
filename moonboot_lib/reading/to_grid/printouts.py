"""What R, Python and MATLAB print around their numbers."""

import re

from moonboot_lib.reading.table import Remark

_MARGIN = 2000  # bytes at either end in which a printout gives itself away

_R_FIRST_LINE = re.compile(rb"(?m)^(?:##|#>)? *\[1\] +(?:[-.\d]|NA|Inf)")
_R_LINE = re.compile(rb"(?m)^(?:##|#>)? *\[(\d+)\] (.*)")
_R_SURROUNDINGS = re.compile(rb"(?m)^(?:[>+#].*|.* = .*|.*: *|.*max\.print.*)$")
_BRACKETED = re.compile(
    rb"\s*(?:[\w.]+ *(?:=|<-) *)?(?:(?:c|tensor|(?:np\.)?array)\(\[?|[\[({])"
    rb"(?=\s*(?:[-+.\d\[(]|NA|nan|None))(.*[^\])}\s])\s*[\])}]+[;,]?\s*",
    re.DOTALL,
)
_NUMPY_DETAILS = re.compile(rb",\s*(?:shape=\([\d, ]*\)|dtype=[\w.]+)")
_TYPED_NUMBER = re.compile(rb"np\.\w+\(([^()]*)\)|(?<=\d)L\b")
_NEXT_PAIR = re.compile(rb"[\])]\s*,?\s*[\[(]")

_SHORTENED = re.compile(
    rb"\d more rows|max\.print|\n *---+ *\n *\d+: |"  # R's tibble, vector and data.table
    rb"\n *\.\.[. ]*\n[\s\S]*(?:\d rows x \d|Length: \d)|"  # pandas
    rb"\A\s*(?:array\(|tensor\()?\[[-+.\d\s,e\[\]]*\s\.\.\.[,\s]"  # NumPy
)
_COMMON_FACTOR = re.compile(rb"(?m)^ +(1\.0e[-+]\d+) \*$")


def printout_cautions(text: bytes) -> list[Remark]:
    """Where a printout shows other numbers than the program holds."""
    ends = text if len(text) <= 2 * _MARGIN else text[:_MARGIN] + text[-_MARGIN:]
    notes = []
    if _SHORTENED.search(ends):
        notes.append("This printout was shortened and shows only part of the data")
    if factor := _COMMON_FACTOR.search(ends):
        notes.append(f"The printout's common factor {factor[1].decode()} was not applied")
    return [Remark(f"{note}. Save the data as CSV instead.", caution=True) for note in notes]


def unwrap(text: bytes) -> tuple[bytes, list[Remark]]:
    """A printed vector or list becomes one line; a list of pairs, a line for each."""
    return _r_vector(text) or _r_named_vector(text) or (_bracketed(text), [])


def _r_vector(text: bytes) -> tuple[bytes, list[Remark]] | None:
    """Lines that start with the position of their first value, as in "[7] 1.5 2.5"."""
    first = _R_FIRST_LINE.search(text, 0, _MARGIN)
    if not first or _R_SURROUNDINGS.sub(b"", _R_LINE.sub(b"", text)).strip():
        return None
    lines = _R_LINE.findall(text)
    vectors = sum(position == b"1" for position, _ in lines)
    # A loop that prints one value at a time starts each line with [1] too.
    several = vectors > 1 and any(len(values.split()) > 1 for _, values in lines)
    note = f"All {vectors} printed results were read as one column. Keep only the data."
    remarks = [Remark(note, caution=True)] if several else []
    return b" ".join(values for _, values in lines), remarks


def _r_named_vector(text: bytes) -> tuple[bytes, list[Remark]] | None:
    """Lines of names and lines of values take turns, and R ends each with a space."""
    if not re.match(rb"(?:>.*\n)?(?:[^\n,;\t]* \n){3}", text[:_MARGIN]):
        return None
    rows = [line.split() for line in text.splitlines() if line.strip() and line[:1] != b">"]
    names = [name for row in rows[::2] for name in row]
    paired = list(map(len, rows[::2])) == list(map(len, rows[1::2]))
    if not paired or len(rows) < 4 or len(rows[0]) < 3 or len(set(names)) < len(names):
        return None
    numbered = all(map(bytes.isdigit, names)) and names == sorted(names, key=lambda n: (len(n), n))
    fractions = all(b"." in value for row in rows[1::2] for value in row if value != b"NA")
    if not ((numbered and fractions) or all(name[:1].isalpha() for name in names)):
        return None
    note = "Every other line was taken to hold names, as R prints a named vector."
    return b" ".join(value for row in rows[1::2] for value in row), [Remark(note, caution=True)]


def _bracketed(text: bytes) -> bytes:
    # Brackets on every line are accountants' minus signs.
    if text[-80:].rstrip(b" \n;,")[-1:] not in b"])}" or re.match(rb"\s*\([^\s()]*\)\s*\S", text):
        return text
    listed = _BRACKETED.fullmatch(_TYPED_NUMBER.sub(rb"\1", _NUMPY_DETAILS.sub(b"", text)))
    if not listed:
        return text
    rows = _NEXT_PAIR.sub(b"\n", listed[1].replace(b"\n", b" ")).lstrip(b" [(")
    if re.search(rb"[][()]", rows):
        return text
    # In a program's list a comma never marks decimals.
    return rows if b";" in rows else rows.replace(b",", b"\t")
