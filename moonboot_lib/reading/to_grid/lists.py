"""Numbers that were typed across the page, or printed there by R, Python or MATLAB."""

import re

import numpy as np

from moonboot_lib.reading.arrow import Indices
from moonboot_lib.reading.limits import check_lines
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remarks, quote
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid, rectangle

_ONE_LINE = re.compile(rb"\s*[^\n]*+\s*")
_LABEL = re.compile(rb"\s*([A-Za-z\x80-\xff][^\n,;\t:=]{0,80}?) ?(?:: |(?<!\d):|=) *(?=[-+.]?\d)")
_FEWEST_IN_LABELLED_ROW = 4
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


def unwrap(text: bytes, remarks: Remarks) -> bytes:
    """The text without what a chat, a web page or a program puts around its numbers.

    A printed vector or list becomes one line; a list of pairs, a line for each.
    """
    ends = text if len(text) <= 2 * _MARGIN else text[:_MARGIN] + text[-_MARGIN:]
    advice = "Save the data as CSV instead."
    if _SHORTENED.search(ends):
        remarks.caution(f"This printout was shortened and shows only part of the data. {advice}")
    if factor := _COMMON_FACTOR.search(ends):
        remarks.caution(
            f"The printout's common factor {factor[1].decode()} was not applied. {advice}"
        )
    if b"```" in text[:200]:
        text = re.sub(rb"(?m)^```\w* *$", b"", text)
    # Web pages part numbers with no-break spaces, and East Asian keyboards with wide commas.
    if not re.search("[\t;,]", head := text[:4096].decode(errors="ignore")):
        if re.search(r"\d\xa0++(?!\d{3}\b)-?\d", head):
            text = text.replace("\xa0".encode(), b" ")
        if re.search(r"\d[，、] ?-?[\d.]+[，、]|\d、", head):
            text = text.replace("，".encode(), b",").replace("、".encode(), b",")
    return _r_vector(text, remarks) or _r_named_vector(text, remarks) or _bracketed(text)


def _r_vector(text: bytes, remarks: Remarks) -> bytes | None:
    """Lines that start with the position of their first value, as in "[7] 1.5 2.5"."""
    first = _R_FIRST_LINE.search(text, 0, _MARGIN)
    if not first or _R_SURROUNDINGS.sub(b"", _R_LINE.sub(b"", text)).strip():
        return None
    lines = _R_LINE.findall(text)
    vectors = sum(position == b"1" for position, _ in lines)
    # A loop that prints one value at a time starts each line with [1] too.
    if vectors > 1 and any(len(values.split()) > 1 for _, values in lines):
        remarks.caution(
            f"All {vectors} printed results were read as one column. Keep only the data."
        )
    return b" ".join(values for _, values in lines)


def _r_named_vector(text: bytes, remarks: Remarks) -> bytes | None:
    """Lines of names and lines of values take turns, and R ends each with a space."""
    if not re.match(rb"(?:>.*\n)?(?:[^\n,;\t]* \n){3}", text[:_MARGIN]):
        return None
    rows = [line.split() for line in text.splitlines() if line.strip() and line[:1] != b">"]
    names = [name for row in rows[::2] for name in row]
    values = [value for row in rows[1::2] for value in row]
    paired = list(map(len, rows[::2])) == list(map(len, rows[1::2]))
    if not paired or len(rows) < 4 or len(rows[0]) < 3 or len(set(names)) < len(names):
        return None
    numbered = all(map(bytes.isdigit, names)) and names == sorted(names, key=lambda n: (len(n), n))
    fractions = all(b"." in value or value == b"NA" for value in values)
    if not ((numbered and fractions) or all(name[:1].isalpha() for name in names)):
        return None
    remarks.caution("Every other line was taken to hold names, as R prints a named vector.")
    return b" ".join(values)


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


def untangle(text: bytes, separator: str | None, remarks: Remarks) -> tuple[bytes, str | None]:
    """For a single line: the text with its label above it, and the separator if that is known."""
    if not _ONE_LINE.fullmatch(text):
        return text, separator
    # In "1,5, 2,5", only a comma and a space separate.
    has_both = re.search(rb"\d, ", text) and re.search(rb"\d,\d", text)
    mixed = has_both and not re.search(rb"[;\t]|,\d++,\d{1,2}\b|\.\d++,\d", text)
    # In "Times: 3, 5, 4", the label would hide the first number.
    if (labelled := _LABEL.match(text)) and not re.search(rb"[:=]", text[labelled.end() :]):
        text = labelled[1] + b"\n" + text[labelled.end() :]
    if separator or not mixed:
        return text, separator
    remarks.caution(
        "Only commas before a space were taken to separate. If all do, set the separator."
    )
    return text.replace(b", ", b"\t"), "\t"


def turn_upright(
    grid: Grid, overrides: Overrides, remarks: Remarks, *, pasted: bool = False
) -> Grid | None:
    """The grid with its rows of numbers as columns; None if it is an ordinary table."""
    rows = np.flatnonzero(grid.used > 0)
    if overrides.header or not rows.size or grid.numbers[rows[-1]] == 0:
        return None
    width = 1
    titled = len(rows) == 2 and grid.used[rows[0]] == 1 and grid.numbers[rows[0]] == 0
    if (len(rows) == 1 or titled) and grid.numbers[rows[-1]] > 1:
        note, first = (
            "The row of numbers was read as one column.",
            grid.first_texts(rows)[0].as_py(),
        )
        if not titled and re.fullmatch(r"[^\W\d].* [-+]?[\d.,]+", first):
            remarks.caution(
                f"{note} If {quote(first)} ends in its first value, put a colon before that."
            )
        else:
            remarks.note(note)
    elif len(rows) == 2 and _are_labelled(grid, rows):
        remarks.note("The two labelled rows were read as two columns.")
        width = 2
    elif pasted and _is_wrapped(grid, rows):
        remarks.caution("The lines hold unequal counts of numbers, so all were read as one column.")
    else:
        return None
    filled = np.flatnonzero(grid.column < np.repeat(grid.used, grid.widths))
    check_lines(len(filled) // width)
    positions = filled.reshape(width, -1).T.ravel()
    turned = rectangle(grid.cells.text.take(positions), width, "item", overrides.missing)
    # A sheet's own numbers were never text, so their readings carry over.
    turned.cells.comma[:-1] = grid.cells.comma[positions]
    return turned


def _are_labelled(grid: Grid, rows: Indices) -> bool:
    return bool(
        (grid.first_kind[rows] == Kind.TEXT).all()
        and np.ptp(grid.used[rows]) == 0
        and (grid.count(grid.cells.kind == Kind.TEXT)[rows] == 1).all()
        and grid.numbers[rows].min() >= _FEWEST_IN_LABELLED_ROW
    )


def _is_wrapped(grid: Grid, rows: Indices) -> bool:
    """Whether nothing but numbers runs on from line to line, as in a textbook."""
    used, widths = grid.used[rows], grid.widths[rows]
    worded = grid.count((grid.cells.kind >= Kind.DATE) | (grid.cells.kind == Kind.EMPTY))[rows]
    if (worded > widths - used).any() or np.ptp(used) == 0 or np.ptp(widths) == 0:
        return False
    usual = np.bincount(used).argmax()
    runs_out = np.ptp(used[:-1]) == 0 and used[-1] < used[0]
    return bool(used.max() > 2 and (runs_out or (used == usual).mean() <= 0.5))
