"""SPSS's sav and zsav."""

import re
from typing import Any

import pyarrow as pa
import pyreadstat

from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.file_formats.typed.dates import durations, moments
from moonboot_lib.reading.file_formats.typed.readstat import Variable, read_stat
from moonboot_lib.reading.table import Table


def read(request: Request) -> Table:
    return read_stat(request, "SPSS", pyreadstat.read_sav, _convert)


def _convert(variable: Variable) -> Any:
    if re.match(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR", variable.display):
        return moments(variable.values, 1, "1582-10-14")
    if re.match(r"[DM]?TIME", variable.display):
        return durations(variable.values)
    return pa.array(variable.values)
