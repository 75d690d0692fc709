"""Parquet, Stata and SPSS files, whose columns carry their own names and types."""

import io
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Floats, strings
from moonboot_lib.reading.file_formats.detection import Format, refusing_damage
from moonboot_lib.reading.find_table.names import distinct_names
from moonboot_lib.reading.limits import MAX_CELLS, MAX_ROWS, check_shape, check_unpacked
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import make_grid
from moonboot_lib.reading.type_columns.decimals import choose_marks
from moonboot_lib.reading.type_columns.remarks import (
    EXACT_INTEGERS,
    cell_remarks,
    rounded_integers,
    value_remarks,
)
from moonboot_lib.reading.wording import quote, some, some_quoted


def read_typed(data: bytes, kind: Format, decimal: str | None) -> Table:
    with refusing_damage(kind):
        stored, labels = (_parquet(data), {}) if kind is Format.PARQUET else _labelled(data, kind)
    if stored.empty:
        raise InputError(f"The {kind.value} file has no rows of data.")
    names, renamed = distinct_names(dict(enumerate(map(str, stored.columns))))
    remarks = [Remark(f"Format: {kind.value}."), *renamed]
    columns: dict[str, Any] = {}
    for name, (_, column) in zip(names, stored.items(), strict=True):
        columns[name], notes = _convert(name, column, decimal)
        remarks += notes + _codes(name, column, labels.get(name, {}))
    frame = pd.DataFrame(columns, pd.RangeIndex(1, len(stored) + 1), copy=False)
    numbers = tuple(n for n in names if frame[n].dtype == float and frame[n].notna().any())
    if not numbers:
        raise InputError(f"The file has no column of numbers, only {some_quoted(names)}.")
    return Table(frame=frame, number_columns=numbers, remarks=tuple(remarks))


def _parquet(data: bytes) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data))
    meta = file.metadata
    check_shape(meta.num_rows, meta.num_columns)
    check_unpacked(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
    table = file.read()
    table.validate(full=True)
    columns = {}
    for position, column in enumerate(table.columns):
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if pa.types.is_decimal(column.type):  # By way of text, to round as float() does.
            column = column.cast(pa.string()).cast(pa.float64())
        if not table.column_names[position].startswith("__index_level_"):
            exact = pd.ArrowDtype if pa.types.is_integer(column.type) else None
            columns[position] = column.to_pandas(types_mapper=exact)
    return pd.DataFrame(columns).rename(columns=dict(enumerate(table.column_names)))


def _labelled(data: bytes, kind: Format) -> tuple[pd.DataFrame, dict[str, dict[Any, str]]]:
    """A Stata or SPSS file's data, and the labels of its coded columns."""
    import pyreadstat

    read = pyreadstat.read_dta if kind is Format.STATA else pyreadstat.read_sav
    _, meta = read(io.BytesIO(data), metadataonly=True)
    check_shape(meta.number_rows or 0, meta.number_columns)
    # Not every file states its row count; one row too many is enough to refuse it.
    most = min(MAX_ROWS, MAX_CELLS // max(meta.number_columns, 1)) + 1
    frame, meta = read(io.BytesIO(data), row_limit=0 if meta.number_rows else most)
    check_shape(*frame.shape)
    return frame, meta.variable_value_labels


def _convert(name: str, column: "pd.Series[Any]", decimal: str | None) -> tuple[Any, list[Remark]]:
    """The column as float64 or as text."""
    content = pd.api.types.infer_dtype(column)
    if content in ("integer", "floating", "mixed-integer-float"):
        values = column.to_numpy(float, na_value=np.nan)
        remarks = value_remarks(name, values, int(np.isnan(values).sum()))
        if content == "integer" and (np.abs(values) >= EXACT_INTEGERS).any():
            remarks.append(rounded_integers(name))
        return values, remarks
    if content == "string" and (numbers := _numbers_in_text(name, column, decimal)):
        return numbers
    return column.astype(object).map(str, na_action="ignore").astype("str").array, []


def _numbers_in_text(
    name: str, column: "pd.Series[Any]", decimal: str | None
) -> tuple[Floats, list[Remark]] | None:
    count = len(column)
    text = strings([*column.astype("str").fillna(""), ""])
    grid = make_grid(text, np.ones(count + 1, int), np.arange(1, count + 2), noun="row")
    rows, is_number = np.arange(count), grid.cells.kind[:-1] == Kind.NUMBER
    if is_number.sum() < max(1, (grid.cells.kind > Kind.NUMBER).sum()):
        return None
    marks, remarks = choose_marks(grid.cells, {name: rows[is_number]}, None, decimal)
    values = np.where(is_number, grid.cells.values(marks[name])[:-1], np.nan)
    remarks.append(Remark(f"{quote(name)} is stored as text and was read as numbers."))
    return values, remarks + cell_remarks(grid, name, rows, rows, values)


def _codes(name: str, column: "pd.Series[Any]", labels: dict[Any, str]) -> list[Remark]:
    used = [code for code in labels if isinstance(code, int | float) and (column == code).any()]
    if not used:
        return []
    listed = some((f"{code:g} for {quote(labels[code])}" for code in used), len(used))
    return [
        Remark(f"{quote(name)} holds codes, which were read as numbers: {listed}.", True, (name,))
    ]
