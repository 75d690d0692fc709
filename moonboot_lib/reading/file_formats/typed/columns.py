"""Columns as their file stores them become columns of numbers or of text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Floats, Strings, strings
from moonboot_lib.reading.file_formats.typed.dates import PER_SECOND, iso_text
from moonboot_lib.reading.find_table.names import ROW_NAMES, distinct_names
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.find_table.unlabelled_totals import totals_caution
from moonboot_lib.reading.limits import TOO_MUCH_TEXT
from moonboot_lib.reading.origin import Spellings, Written
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import make_grid
from moonboot_lib.reading.type_columns.columns import (
    Column,
    cell_values,
    make_table,
    number_column,
    stored_numbers,
    text_column,
)
from moonboot_lib.reading.type_columns.decimals import choose_marks
from moonboot_lib.reading.type_columns.missing_codes import mark_missing_words
from moonboot_lib.reading.type_columns.remarks import EXACT_INTEGERS, rounded_integers
from moonboot_lib.reading.wording import counted, quote, some, some_quoted

NOT_PLAIN = "its cells are not single numbers, dates or words"
_SAMPLE_CELLS = 200
_MAY_BE_NUMBER = re.compile(r"(?!\d{4}-\d\d-)\W*(?:\w{1,3}\W+|[A-Z]{3})?(?:\d|(?i:inf))")


@dataclass(frozen=True)
class Stored:
    """One column of a file."""

    name: str
    values: Any = None
    """An Arrow array of any plain type; None if the column was not read."""
    why_not: str = NOT_PLAIN
    labels: Mapping[Any, str] = field(default_factory=dict)
    """What its codes stand for."""


def typed_table(
    format_name: str, stored: Iterable[Stored], height: int, overrides: Overrides
) -> Table:
    stored = list(stored)
    if not height or not stored:
        raise NoNumbersError(f"The {format_name} file has no rows of data.")
    names, renamed = distinct_names({at: each.name for at, each in enumerate(stored)})
    columns = {
        name: _column(replace(each, name=name), height, overrides)
        for name, each in zip(names, stored, strict=True)
    }
    numbers = [column.values for column in columns.values() if column.holds_numbers]
    totals = totals_caution(numbers, lambda rows: some((f"row {r + 1}" for r in rows), len(rows)))
    remarks = [Remark(f"Format: {format_name}."), *renamed, *totals]
    table = make_table(columns, pd.RangeIndex(1, height + 1), "row", remarks, overrides.missing)
    if table.number_columns or table.yes_no_columns or set(names) & set(overrides.text):
        return table
    if any(each.why_not == TOO_MUCH_TEXT for each in stored):
        raise InputError(f"The file has no column of numbers, and {TOO_MUCH_TEXT}.")
    raise NoNumbersError(f"The file has no column of numbers, only {some_quoted(names)}.")


def _column(stored: Stored, height: int, overrides: Overrides) -> Column:
    """One odd column never costs the others: it is left empty."""
    why_not = stored.why_not
    if stored.values is not None:
        try:
            return _convert(stored, overrides)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError, OverflowError, UnicodeError):
            why_not = NOT_PLAIN
    note = Remark(f"{quote(stored.name)} was left empty: {why_not}.", True, (stored.name,))
    return Column(pa.nulls(height, pa.string()).to_pandas().array, [note])


def _convert(stored: Stored, overrides: Overrides) -> Column:
    name, values, kind = stored.name, stored.values, stored.values.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return _numbers(stored, overrides)
    if pa.types.is_duration(kind):
        seconds = _floats(values.cast(pa.int64())) / PER_SECOND[kind.unit]
        column = stored_numbers(name, seconds, overrides.missing)
        column.remarks.append(Remark(f"In {quote(name)}, durations were read as seconds."))
        return column
    if pa.types.is_temporal(kind):
        return _dates(name, values)
    if pa.types.is_boolean(kind):
        return text_column(name, pc.if_else(values, "True", "False"), overrides.missing)
    text = pc.utf8_trim_whitespace(values.cast(pa.string()))
    labels = text_column(name, text, overrides.missing)
    if stored.labels and (written := Written.with_labels(labels.values, stored.labels)):
        return replace(labels, written=written)
    if name == ROW_NAMES or name in overrides.text or not _may_be_numbers(labels.values):
        return labels
    return _numbers_in_text(name, text, overrides) or labels


def _numbers(stored: Stored, overrides: Overrides) -> Column:
    name, is_whole = stored.name, pa.types.is_integer(stored.values.type)
    column = stored_numbers(name, _floats(stored.values), overrides.missing)
    absent = np.isnan(column.values)
    # Stata also labels its missing values, which are letters.
    labels = {code: text for code, text in stored.labels.items() if not isinstance(code, str)}
    written = Written.with_labels(column.values, labels) if labels else None
    if name in overrides.text:
        text = (stored.values if is_whole else pa.array(column.values)).cast(pa.string())
        if written:
            text = pc.coalesce(written.texts.take(pa.array(written.places, mask=absent)), text)
        return text_column(name, pc.if_else(absent, None, text), ())
    if written:
        column.remarks.extend(_codes(name, column.values, labels))
    elif is_whole and (np.abs(column.values) >= EXACT_INTEGERS).any():
        column.remarks.append(rounded_integers(name))
        digits = pc.if_else(absent, None, stored.values.cast(pa.string()))
        return replace(column, written=Spellings(digits, column.values.copy()))
    return replace(column, written=written)


def _floats(values: Any) -> Floats:
    """The double nearest to the digits that a number shows, as in a CSV file of the same data.

    Single precision stores 0.1 as 0.10000000149, which would count as greater than 0.1.
    """
    if pa.types.is_float16(values.type):
        return np.array(values.to_numpy(zero_copy_only=False).astype(str), float)
    if pa.types.is_float32(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.string())
    return np.array(values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def _dates(name: str, values: Any) -> Column:
    text = iso_text(values)
    column = text_column(name, text, ())
    if getattr(values.type, "tz", None):
        column.remarks.append(Remark(f"The times in {quote(name)} are given in UTC."))
    if far := text.null_count - values.null_count:
        note = f"In {quote(name)}, {counted(far, 'date')} outside the years 1 to 9999 went missing."
        column.remarks.append(Remark(note, True, (name,)))
    return column


def _may_be_numbers(labels: Any) -> bool:
    """A quick look at a few cells spares most columns of text a reading of all."""
    filled = np.flatnonzero(~labels.isna())
    sample = labels.take(filled[:: max(1, len(filled) // _SAMPLE_CELLS)])
    return 4 * sum(_MAY_BE_NUMBER.match(cell) is not None for cell in sample) > len(sample)


def _numbers_in_text(name: str, text: Strings, overrides: Overrides) -> Column | None:
    count = len(text)
    text = pa.concat_arrays([text.fill_null(""), strings([""])])
    grid = make_grid(text, np.ones(count + 1, int), np.arange(1, count + 2), noun="row")
    mark_missing_words(grid, overrides.missing)
    rows, is_number = np.arange(count), grid.cells.kind[:-1] == Kind.NUMBER
    if is_number.sum() < max(1, (grid.cells.kind > Kind.NUMBER).sum()):
        return None
    marks, remarks = choose_marks(grid.cells, {name: rows[is_number]}, None, overrides.decimal)
    remarks.append(Remark(f"{quote(name)} is stored as text and was read as numbers."))
    values = cell_values(grid, rows, marks[name])
    column = number_column(grid, name, rows, rows, values, overrides.missing)
    column.remarks[:0] = remarks
    return column


def _codes(name: str, values: Floats, labels: Mapping[Any, str]) -> list[Remark]:
    present = set(np.unique(values).tolist()) if labels else set()
    used = [code for code in labels if code in present]
    listed = some((f"{code:g} for {quote(labels[code])}" for code in used), len(used))
    note = f"{quote(name)} holds codes, which were read as numbers: {listed}."
    return [Remark(note, True, (name,))] if used else []
