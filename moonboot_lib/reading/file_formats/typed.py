"""Formats whose columns carry their own names and types, so that no table has to be found."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib._support.formatting import counted
from moonboot_lib.errors import InputError
from moonboot_lib.reading.arrow import Floats, Strings
from moonboot_lib.reading.find_table.names import ROW_NAMES, distinct_names
from moonboot_lib.reading.find_table.totals import totals_caution
from moonboot_lib.reading.limits import TOO_MUCH_TEXT
from moonboot_lib.reading.origin import Spellings, Written
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remark, Remarks, quote, some, some_quoted
from moonboot_lib.reading.table import NoNumbersError, Table
from moonboot_lib.reading.to_grid.grid import rectangle, without_codes
from moonboot_lib.reading.type_columns.columns import (
    EXACT_INTEGERS,
    ROUNDED_INTEGERS,
    Draft,
    read_labels,
)
from moonboot_lib.reading.type_columns.numbers import read_numbers

DAY = 86_400
"""In seconds."""
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_FIRST, _AFTER_LAST = np.array(["0001-01-01", "10000-01-01"], "datetime64[s]").astype(np.int64)
_NOT_PLAIN = "its cells are not single numbers, dates or words"
_UNCONVERTIBLE = pa.ArrowInvalid, pa.ArrowNotImplementedError, OverflowError, UnicodeError
_SAMPLE_CELLS = 200
_MAY_BE_NUMBER = re.compile(r"(?!\d{4}-\d\d-)\W*(?:\w{1,3}\W+|[A-Z]{3})?(?:\d|(?i:inf))")


@dataclass(frozen=True)
class Stored:
    """One column of a file."""

    name: str
    values: Any = None
    """An Arrow array of any plain type; None if the column was not read."""
    why_not: str = _NOT_PLAIN
    labels: Mapping[Any, str] = field(default_factory=dict)
    """What its codes stand for."""


def times(counts: Floats, step: float, since: str | None) -> Any:
    """Arrow timestamps of so many steps of seconds since a date; without a date, durations."""
    seconds = counts.clip(-1e20, 1e20) * step + np.datetime64(since or "1970", "s").astype(float)
    kind = pa.timestamp("ms") if since else pa.duration("us")
    most = 9e18 / _PER_SECOND[kind.unit]
    ticks = np.clip(np.nan_to_num(seconds), -most, most) * _PER_SECOND[kind.unit]
    return pa.array(np.rint(ticks).astype(np.int64), mask=np.isnan(seconds)).cast(kind)


def typed_table(
    format_name: str, stored: Sequence[Stored], height: int, overrides: Overrides
) -> Table:
    if not height or not stored:
        raise NoNumbersError(f"The {format_name} file has no rows of data.")
    remarks = Remarks([Remark(f"Format: {format_name}.")])
    names = distinct_names({at: each.name for at, each in enumerate(stored)}, remarks)
    draft = Draft(pd.RangeIndex(1, height + 1), "row", overrides.missing)
    for name, column in zip(names, stored, strict=True):
        if column.values is not None:
            with suppress(*_UNCONVERTIBLE):
                _add(draft, name, column, overrides)
        if name not in draft.columns:  # One odd column never costs the others.
            draft.columns[name] = pa.nulls(height, pa.string()).to_pandas().array
            draft.remarks.caution(f"{quote(name)} was left empty: {column.why_not}.", name)
    if not (draft.numbers or draft.answers or set(names) & set(overrides.text)):
        if any(column.why_not == TOO_MUCH_TEXT for column in stored):
            raise InputError(f"The file has no column of numbers, and {TOO_MUCH_TEXT}.")
        raise NoNumbersError(f"The file has no column of numbers, only {some_quoted(names)}.")
    numbers = [draft.columns[name] for name in draft.numbers]
    remarks += totals_caution(numbers, lambda rows: some((f"row {r + 1}" for r in rows), len(rows)))
    return draft.finish(remarks)


def _add(draft: Draft, name: str, stored: Stored, overrides: Overrides) -> None:
    values, kind = stored.values, stored.values.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        _add_numbers(draft, name, stored, overrides)
    elif pa.types.is_duration(kind):
        seconds = _floats(values.cast(pa.int64())) / _PER_SECOND[kind.unit]
        draft.add_numbers(name, seconds, without_codes(seconds, overrides.missing))
        draft.remarks.about(name, "durations were read as seconds")
    elif pa.types.is_temporal(kind):
        text = _iso_text(values)
        draft.add_text(name, read_labels(text, ()))
        if getattr(kind, "tz", None):
            draft.remarks.note(f"The times in {quote(name)} are given in UTC.")
        if far := text.null_count - values.null_count:
            note = f"{counted(far, 'date')} outside the years 1 to 9999 went missing"
            draft.remarks.about(name, note, caution=True)
    elif pa.types.is_boolean(kind):
        draft.add_text(name, read_labels(pc.if_else(values, "True", "False"), overrides.missing))
    else:
        _add_text(draft, name, stored, overrides)


def _add_numbers(draft: Draft, name: str, stored: Stored, overrides: Overrides) -> None:
    is_whole, values = pa.types.is_integer(stored.values.type), _floats(stored.values)
    kept = without_codes(values, overrides.missing)
    # Stata also labels its missing values, which are letters.
    labels = {code: text for code, text in stored.labels.items() if not isinstance(code, str)}
    written = Written.with_labels(kept, labels)
    if name in overrides.text:
        text = (stored.values if is_whole else pa.array(kept)).cast(pa.string())
        if written:
            text = pc.coalesce(written.texts.take(np.maximum(written.places, 0)), text)
        draft.add_text(name, read_labels(pc.if_else(np.isnan(kept), None, text), ()))
        return
    draft.add_numbers(name, values, kept)
    if written:
        draft.written[name], present = written, set(np.unique(kept).tolist())
        used = [f"{code:g} for {quote(labels[code])}" for code in labels if code in present]
        if listed := some(used, len(used)):
            note = f"{quote(name)} holds codes, which were read as numbers: {listed}."
            draft.remarks.caution(note, name)
    elif is_whole and (np.abs(kept) >= EXACT_INTEGERS).any():
        digits = pc.if_else(np.isnan(kept), None, stored.values.cast(pa.string()))
        draft.written[name] = Spellings(digits, kept.copy())
        draft.remarks.about(name, ROUNDED_INTEGERS, caution=True)


def _add_text(draft: Draft, name: str, stored: Stored, overrides: Overrides) -> None:
    """Text may be codes with labels, or numbers that were stored as text."""
    text = pc.utf8_trim_whitespace(stored.values.cast(pa.string()))
    labels = read_labels(text, overrides.missing)
    stays_text = name in (ROW_NAMES, *overrides.text) or any(map(str.strip, stored.labels.values()))
    if not stays_text and _may_be_numbers(labels.text):
        cells = rectangle(text.fill_null(""), 1, "row", overrides.missing).cells
        positions, remarks = np.arange(len(text)), Remarks()
        if numbers := read_numbers(cells, {name: positions}, None, overrides.decimal, remarks)[0]:
            draft.remarks += remarks
            draft.remarks.note(f"{quote(name)} is stored as text and was read as numbers.")
            draft.add_cells(name, cells, positions, numbers[name])
            return
    draft.add_text(name, labels)
    if written := Written.with_labels(draft.columns[name], stored.labels):
        draft.written[name] = written


def _may_be_numbers(labels: Strings) -> bool:
    """A quick look at a few cells spares most columns of text a reading of all."""
    filled = np.flatnonzero(labels.is_valid())
    sample = labels.take(filled[:: max(1, len(filled) // _SAMPLE_CELLS)]).to_pylist()
    return 4 * sum(_MAY_BE_NUMBER.match(cell) is not None for cell in sample) > len(sample)


def _floats(values: Any) -> Floats:
    """The double nearest to the digits that a number shows, as in a CSV file of the same data.

    Single precision stores 0.1 as 0.10000000149, which would count as greater than 0.1.
    """
    if pa.types.is_float16(values.type):
        return np.array(values.to_numpy(zero_copy_only=False).astype(str), float)
    if pa.types.is_float32(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.string())
    return np.array(values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def _iso_text(values: Any) -> Strings:
    """With as many digits as the column needs; null outside the years that have four."""
    if pa.types.is_time(values.type):
        return values.cast(pa.string())
    if pa.types.is_date(values.type):
        values = values.cast(pa.timestamp("ms"), safe=False)
    unit = values.type.unit
    ticks = values.cast(pa.int64())
    seconds = ticks.fill_null(0).to_numpy() // _PER_SECOND[unit]
    usable = (seconds >= _FIRST) & (seconds < _AFTER_LAST)
    values = pc.if_else(usable, ticks, None).cast(pa.timestamp(unit))
    known = values.cast(pa.int64()).drop_null().to_numpy()
    if not (known % (DAY * _PER_SECOND[unit])).any():
        return values.cast(pa.date32()).cast(pa.string())
    if not (known % _PER_SECOND[unit]).any():
        values = values.cast(pa.timestamp("s"))
    return values.cast(pa.string())
