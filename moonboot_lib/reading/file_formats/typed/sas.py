"""SAS data sets (sas7bdat) and transport files (xpt)."""

import io
import re
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyreadstat

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Floats
from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.file_formats.typed.dates import DAY, durations, moments
from moonboot_lib.reading.file_formats.typed.readstat import Variable, read_stat
from moonboot_lib.reading.table import Table

_EPOCH = "1960-01-01"
_IN_SECONDS = r"DATETIME|DATEAMPM|MDYAMPM|NLDATM|DT[A-Z]|(?:[BE]|IS)8601D[TNZ]"
_IN_DAYS = r"DATE|DDMMYY|MMDDYY|MMYY|YYMM|YYMON|YYQ|MONYY|WEEKDAT|WORDDAT|NLDATE|(?:[BE]|IS)8601DA"
_DURATION = r"TIME|HHMM|MMSS|HOUR|TOD|(?:[BE]|IS)8601TM"


def read(request: Request) -> Table:
    if request.data.startswith(b"HEADER"):
        return read_stat(request, "SAS", pyreadstat.read_xport, _convert)
    return read_stat(request, "SAS", partial(_with_labels, request.overrides.catalog), _convert)


def _with_labels(catalog: bytes | None, file: Any, **options: Any) -> tuple[Any, Any]:
    """pyreadstat's own way would put the labels in place of the codes."""
    frame, meta = pyreadstat.read_sas7bdat(file, **options)
    if catalog is None:
        return frame, meta
    try:
        _, found = pyreadstat.read_sas7bcat(io.BytesIO(catalog), encoding=options["encoding"])
    except pyreadstat.ReadstatError as error:
        if options["encoding"] is None:  # the caller tries another encoding
            raise
        raise InputError(
            "The catalog of SAS formats beside the data cannot be read. Move it elsewhere to read "
            "the data without value labels."
        ) from error
    formats = {name: found.value_labels.get(key) for name, key in meta.variable_to_label.items()}
    meta.variable_value_labels = {name: labels for name, labels in formats.items() if labels}
    return frame, meta


def _convert(variable: Variable) -> Any:
    values, display = variable.values, variable.display.upper()
    if re.match(_IN_SECONDS, display):
        return moments(values, 1, _EPOCH)
    if re.match(_IN_DAYS, display):
        return moments(values, DAY, _EPOCH)
    if re.match(_DURATION, display):
        return durations(values)
    if 2 < variable.size < 8:
        # SAS saves room by cutting off a double's last bytes; 12 bits are sign and exponent.
        values = as_typed(values, 8 * variable.size - 12)
    return pa.array(values)


def as_typed(values: Floats, bits: int) -> Floats:
    """The shortest decimals that give `values` when cut off to so many bits after the first.

    >>> as_typed(np.array([0.09999996423721313, 7.0]), 20).tolist()
    [0.1, 7.0]
    """
    typed, found = values.copy(), ~np.isfinite(values)
    step = np.ldexp(1.0, np.frexp(values)[1] - 1 - bits)
    for decimals in range(16):
        with np.errstate(over="ignore", invalid="ignore"):
            rounded = np.round(values, decimals)
            excess = np.abs(rounded) - np.abs(values)
        fits = ~found & (excess >= 0) & (excess < step)
        typed[fits], found = rounded[fits], found | fits
    return typed
