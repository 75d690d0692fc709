"""Stata's dta."""

import re
from typing import Any

import pyarrow as pa
import pyreadstat

from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.file_formats.typed.dates import DAY, moments
from moonboot_lib.reading.file_formats.typed.readstat import Variable, read_stat
from moonboot_lib.reading.table import Table

_EPOCH = "1960-01-01"
# A long text (strL) is stored once, after a header that ends in its type and its length.
_LONG_TEXT = re.compile(rb"GSO(?:.{8}|.{12})[\x81\x82](.{4})", re.DOTALL)


def read(request: Request) -> Table:
    data = request.data
    sizes = _LONG_TEXT.findall(data, max(data.find(b"<strls>"), 0))
    is_big_endian = b"<byteorder>MSF" in data[:100]
    lengths = (int.from_bytes(size, "big" if is_big_endian else "little") for size in sizes)
    longest = max((length for length in lengths if length < len(data)), default=0)
    return read_stat(request, "Stata", pyreadstat.read_dta, _convert, longest_text=longest)


def _convert(variable: Variable) -> Any:
    if re.match(r"%-?t?d", variable.display):
        return moments(variable.values, DAY, _EPOCH)
    if re.match(r"%-?t[cC]", variable.display):
        return moments(variable.values, 0.001, _EPOCH)
    numbers = pa.array(variable.values)
    return numbers.cast(pa.float32()) if variable.storage == "float" else numbers
