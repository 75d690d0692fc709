"""What Stata, SPSS and SAS files share: all are read by ReadStat."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import pyarrow as pa
from pyreadstat import ReadstatError

from moonboot_lib.reading.arrow import Floats
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.typed.columns import Stored, typed_table
from moonboot_lib.reading.limits import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_TEXT_BYTES,
    TOO_MUCH_TEXT,
    check_shape,
)
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.decoding import encoding_remark, guess_encoding
from moonboot_lib.reading.wording import quote

# Latin-1 has a letter for every byte, so text that was read in it can be decoded afterwards.
_ANY_BYTES = "ISO-8859-1"


@dataclass(frozen=True)
class Variable:
    """How a column of numbers is stored and shown."""

    values: Floats
    storage: str
    """ReadStat's name for the type, such as "float" or "double"."""
    size: int
    """In bytes."""
    display: str
    """The program's own format, which alone marks a date."""


def read_stat(
    request: Request,
    format_name: str,
    load: Callable[..., tuple[pd.DataFrame, Any]],
    convert: Callable[[Variable], Any],
    *,
    longest_text: int = 0,
    weight: int | None = None,
) -> Table:
    """`convert` gives a variable's Arrow array. `longest_text` is for cells of no stated size.

    `weight` is the place, among the variables that are no text, of the one that weights the rows.
    """
    encoding = request.overrides.encoding
    with refusing_damage(format_name):
        try:
            frame, meta = _load(request.data, load, longest_text, encoding and _ANY_BYTES)
        except (ReadstatError, UnicodeError):
            frame, meta = _load(request.data, load, longest_text, _ANY_BYTES)
            encoding = guess_encoding(_foreign_words(frame, meta))

    def spelled(text: str) -> str:
        return text.encode(_ANY_BYTES, "replace").decode(encoding, "replace") if encoding else text

    def column(name: str) -> Stored:
        if name not in frame:
            return Stored(spelled(name), why_not=TOO_MUCH_TEXT)
        storage, cells = meta.readstat_variable_types[name], frame[name]
        labels = {
            spelled(code) if isinstance(code, str) else code: spelled(text)
            for code, text in meta.variable_value_labels.get(name, {}).items()
        }
        if storage == "string":
            cells = cells.map(spelled, na_action="ignore") if encoding else cells
            text = pa.array(cells.tolist(), pa.string(), from_pandas=True)
            return Stored(spelled(name), text, labels=labels)
        display = meta.original_variable_types.get(name) or ""
        size = meta.variable_storage_width[name]
        values = convert(Variable(pd.to_numeric(cells).to_numpy(float), storage, size, display))
        return Stored(spelled(name), values, labels=labels)

    table = typed_table(format_name, map(column, meta.column_names), len(frame), request.overrides)
    if weight is not None:
        stored_as = (meta.readstat_variable_types[name] for name in meta.column_names)
        numbers = [
            n for n, kind in zip(table.frame.columns, stored_as, strict=True) if kind != "string"
        ]
        table = replace(table, remarks=(*table.remarks, *map(_weighted_by, numbers[weight:][:1])))
    if encoding is None:
        return table
    remark = encoding_remark(encoding, guessed=request.overrides.encoding is None)
    return replace(table, encoding=encoding, remarks=(remark, *table.remarks))


def _weighted_by(name: str) -> Remark:
    note = (
        f"The file says that its rows are weighted by {quote(name)}, but no weight is applied "
        "unless you ask for it. Give that column as the weights, or as the counts if each row "
        "stands for that many identical ones."
    )
    return Remark(note, caution=True, weights=name)


def _load(
    data: bytes,
    load: Callable[..., tuple[pd.DataFrame, Any]],
    longest_text: int,
    encoding: str | None,
) -> tuple[pd.DataFrame, Any]:
    _, meta = load(io.BytesIO(data), metadataonly=True, encoding=encoding)
    check_shape(meta.number_rows or 0, meta.number_columns)
    room, wanted = MAX_TEXT_BYTES, []
    for name in meta.column_names:
        is_text = meta.readstat_variable_types[name] == "string"
        size = (
            is_text * (meta.number_rows or 0) * (meta.variable_storage_width[name] or longest_text)
        )
        if size <= room:
            room -= size
            wanted.append(name)
    # Not every file states its row count; one row too many is enough to refuse it.
    most = min(MAX_ROWS, MAX_CELLS // max(meta.number_columns, 1)) + 1
    frame, labelled = load(
        io.BytesIO(data),
        row_limit=0 if meta.number_rows else most,
        usecols=wanted if len(wanted) < meta.number_columns else None,
        encoding=encoding,
        disable_datetime_conversion=True,  # it fails on one date that Python cannot hold
    )
    check_shape(*frame.shape)
    meta.variable_value_labels = labelled.variable_value_labels
    return frame, meta


def _foreign_words(frame: pd.DataFrame, meta: Any) -> bytes:
    texts = [name for name in frame if meta.readstat_variable_types[name] == "string"]
    words = [
        *meta.column_names,
        *(word for name in texts for word in frame[name].dropna().unique()),
    ]
    words += [label for labels in meta.variable_value_labels.values() for label in labels.values()]
    return "\n".join(word for word in words if not word.isascii()).encode(_ANY_BYTES, "replace")
