"""SPSS's sav and zsav."""

import re
import struct
from contextlib import suppress
from typing import Any

import pyarrow as pa
import pyreadstat

from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.file_formats.typed.dates import durations, moments
from moonboot_lib.reading.file_formats.typed.readstat import Variable, read_stat
from moonboot_lib.reading.table import Table

_HEADER_BYTES = 176
_VARIABLE = 2  # the kind of record that describes one, or eight more bytes of a text


def read(request: Request) -> Table:
    return read_stat(request, "SPSS", pyreadstat.read_sav, _convert, weight=_weight(request.data))


def _weight(data: bytes) -> int | None:
    """How many numeric variables stand before the weight. pyreadstat does not report it."""
    order = "<" if data[64:68] in (b"\2\0\0\0", b"\3\0\0\0") else ">"
    with suppress(struct.error):
        (wanted,), start, numeric = struct.unpack_from(f"{order}i", data, 76), _HEADER_BYTES, 0
        for record in range(1, wanted + 1):
            kind, width, has_label, missing = struct.unpack_from(f"{order}4i", data, start)
            if kind != _VARIABLE:
                break
            if record == wanted and not width:
                return numeric
            numeric, start = numeric + (not width), start + 32
            if has_label:  # its length, and its text padded to four bytes
                start += 4 + (struct.unpack_from(f"{order}I", data, start)[0] + 3) // 4 * 4
            start += 8 * abs(missing)  # the count is negative for a range
    return None


def _convert(variable: Variable) -> Any:
    if re.match(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR", variable.display):
        return moments(variable.values, 1, "1582-10-14")
    if re.match(r"[DM]?TIME", variable.display):
        return durations(variable.values)
    return pa.array(variable.values)
