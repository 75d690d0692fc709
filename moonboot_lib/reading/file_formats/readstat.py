"""Stata's dta, SPSS's sav and zsav, and SAS's sas7bdat and xpt, which ReadStat reads."""

import io
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Floats
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.typed import DAY, Stored, times, typed_table
from moonboot_lib.reading.limits import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_TEXT_BYTES,
    TOO_MUCH_TEXT,
    check_shape,
)
from moonboot_lib.reading.remarks import Remark, quote
from moonboot_lib.reading.table import Table, prefaced
from moonboot_lib.reading.to_grid.decoding import encoding_remark, guess_encoding

_Load = Callable[..., tuple[pd.DataFrame, Any]]

# Latin-1 has a letter for every byte, so text that was read in it can be decoded afterwards.
_ANY_BYTES = "ISO-8859-1"
# A long text of Stata's is stored once, after a header that ends in its type and its length.
_LONG_TEXT = re.compile(rb"GSO(?:.{8}|.{12})[\x81\x82](.{4})", re.DOTALL)
_SPSS_HEADER_BYTES = 176
_SPSS_VARIABLE = 2  # the kind of record that describes one, or eight more bytes of a text
_SAS_SECONDS = r"DATETIME|DATEAMPM|MDYAMPM|NLDATM|DT[A-Z]|(?:[BE]|IS)8601D[TNZ]"
_SAS_DAYS = r"DATE|DDMMYY|MMDDYY|MMYY|YYMM|YYMON|YYQ|MONYY|WEEKDAT|WORDDAT|NLDATE|(?:[BE]|IS)8601DA"
_TIME_FORMATS: dict[str, dict[str, tuple[float, str | None]]] = {
    "Stata": {r"%-?t?d": (DAY, "1960-01-01"), r"%-?t[cC]": (0.001, "1960-01-01")},
    "SPSS": {r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR": (1, "1582-10-14"), r"[DM]?TIME": (1, None)},
    "SAS": {
        f"(?i){_SAS_SECONDS}": (1, "1960-01-01"),
        f"(?i){_SAS_DAYS}": (DAY, "1960-01-01"),
        r"(?i)TIME|HHMM|MMSS|HOUR|TOD|(?:[BE]|IS)8601TM": (1, None),
    },
}
"""Only a display format marks a time. For each: the seconds in a step, and the date of step 0."""


def read_stata(request: Request) -> Table:
    data = request.data
    sizes = _LONG_TEXT.findall(data, max(data.find(b"<strls>"), 0))
    is_big_endian = b"<byteorder>MSF" in data[:100]
    lengths = (int.from_bytes(size, "big" if is_big_endian else "little") for size in sizes)
    longest = max((length for length in lengths if length < len(data)), default=0)
    return _read(request, "Stata", pyreadstat.read_dta, longest_text=longest)


def read_spss(request: Request) -> Table:
    return _read(request, "SPSS", pyreadstat.read_sav, weight=_spss_weight(request.data))


def read_sas(request: Request) -> Table:
    if request.data.startswith(b"HEADER"):
        return _read(request, "SAS", pyreadstat.read_xport)
    return _read(request, "SAS", partial(_sas_with_labels, request.catalog))


def _read(
    request: Request, program: str, load: _Load, *, longest_text: int = 0, weight: int | None = None
) -> Table:
    """`longest_text` is for cells of no stated size.

    `weight` is the place, among the variables that are no text, of the one that weights the rows.
    """
    encoding = request.overrides.encoding
    with refusing_damage(program):
        try:
            frame, meta = _load(request.data, load, longest_text, encoding and _ANY_BYTES)
        except (pyreadstat.ReadstatError, UnicodeError):
            frame, meta = _load(request.data, load, longest_text, _ANY_BYTES)
            encoding = guess_encoding(_foreign_words(frame, meta))
    is_text = {name: meta.readstat_variable_types[name] == "string" for name in meta.column_names}

    def spelled(value: Any) -> Any:
        if encoding and isinstance(value, str):
            return value.encode(_ANY_BYTES, "replace").decode(encoding, "replace")
        return value

    def column(name: str) -> Stored:
        if name not in frame:
            return Stored(spelled(name), why_not=TOO_MUCH_TEXT)
        if is_text[name]:
            cells = frame[name].map(spelled) if encoding else frame[name]
            values = pa.array(cells.tolist(), pa.string(), from_pandas=True)
        else:
            values = _numbers(program, name, pd.to_numeric(frame[name]).to_numpy(float), meta)
        given = meta.variable_value_labels.get(name, {})
        labels = {spelled(code): spelled(text) for code, text in given.items()}
        return Stored(spelled(name), values, labels=labels)

    table = typed_table(program, list(map(column, is_text)), len(frame), request.overrides)
    numeric = table.frame.columns[[not text for text in is_text.values()]]
    if weight is not None and weight < len(numeric):
        note = (
            f"The file says that its rows are weighted by {quote(numeric[weight])}, but no weight "
            "is applied unless you ask for it. Give that column as the weights, or as the counts "
            "if each row stands for that many identical ones."
        )
        weighted = Remark(note, caution=True, weights=numeric[weight])
        table = replace(table, remarks=(*table.remarks, weighted))
    if encoding is None:
        return table
    remark = encoding_remark(encoding, guessed=request.overrides.encoding is None)
    return prefaced(table, [remark], encoding=encoding)


def _load(
    data: bytes, load: _Load, longest_text: int, encoding: str | None
) -> tuple[pd.DataFrame, Any]:
    """The file's data and their description, without the columns that hold too much text."""
    _, meta = load(io.BytesIO(data), metadataonly=True, encoding=encoding)
    height = meta.number_rows or 0
    check_shape(height, meta.number_columns)
    room, wanted = MAX_TEXT_BYTES, []
    for name in meta.column_names:
        is_text = meta.readstat_variable_types[name] == "string"
        size = height * (meta.variable_storage_width[name] or longest_text) if is_text else 0
        if size <= room:
            room -= size
            wanted.append(name)
    # Not every file states its row count; one row too many is enough to refuse it.
    most = min(MAX_ROWS, MAX_CELLS // max(meta.number_columns, 1)) + 1
    frame, labelled = load(
        io.BytesIO(data),
        row_limit=0 if height else most,
        usecols=wanted if len(wanted) < meta.number_columns else None,
        encoding=encoding,
        disable_datetime_conversion=True,  # it fails on one date that Python cannot hold
    )
    check_shape(*frame.shape)
    meta.variable_value_labels = labelled.variable_value_labels
    return frame, meta


def _foreign_words(frame: pd.DataFrame, meta: Any) -> bytes:
    texts = (frame[name] for name in frame if meta.readstat_variable_types[name] == "string")
    words = [*meta.column_names, *(word for cells in texts for word in cells.dropna().unique())]
    words += [label for labels in meta.variable_value_labels.values() for label in labels.values()]
    return "\n".join(word for word in words if not word.isascii()).encode(_ANY_BYTES, "replace")


def _numbers(program: str, name: str, values: Floats, meta: Any) -> Any:
    """A variable that is stored as numbers, as an Arrow array of what they stand for."""
    for display, (step, since) in _TIME_FORMATS[program].items():
        if re.match(display, meta.original_variable_types.get(name) or ""):
            return times(values, step, since)
    if program == "SAS" and 2 < (size := meta.variable_storage_width[name]) < 8:
        # SAS saves room by cutting off a double's last bytes; 12 bits are sign and exponent.
        values = as_typed(values, 8 * size - 12)
    is_single = program == "Stata" and meta.readstat_variable_types[name] == "float"
    return pa.array(values).cast(pa.float32() if is_single else pa.float64())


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


def _sas_with_labels(catalog: bytes | None, file: Any, **options: Any) -> tuple[Any, Any]:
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


def _spss_weight(data: bytes) -> int | None:
    """How many numeric variables stand before the weight. pyreadstat does not report it."""
    order = "<" if data[64:68] in (b"\2\0\0\0", b"\3\0\0\0") else ">"
    with suppress(struct.error):
        (wanted,), start, numeric = struct.unpack_from(f"{order}i", data, 76), _SPSS_HEADER_BYTES, 0
        for record in range(1, wanted + 1):
            kind, width, has_label, missing = struct.unpack_from(f"{order}4i", data, start)
            if kind != _SPSS_VARIABLE:
                break
            if record == wanted and not width:
                return numeric
            numeric, start = numeric + (not width), start + 32
            if has_label:  # its length, and its text padded to four bytes
                start += 4 + (struct.unpack_from(f"{order}I", data, start)[0] + 3) // 4 * 4
            start += 8 * abs(missing)  # the count is negative for a range
    return None
