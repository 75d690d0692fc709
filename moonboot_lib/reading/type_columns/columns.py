"""Finished columns, from whichever format, and the table that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from moonboot_lib.reading.arrow import (
    Floats,
    Indices,
    Mask,
    Strings,
    contains,
    is_among,
    matches,
    raw,
)
from moonboot_lib.reading.origin import Origin, Spellings, Written
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.cells import ERROR, MISSING, Form, Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.type_columns.missing_codes import suspected_codes, without_codes
from moonboot_lib.reading.type_columns.remarks import EXACT_INTEGERS, cell_remarks
from moonboot_lib.reading.wording import counted, quote, some_quoted

YES_OR_NO = "(?i)yes|no|true|false"
_LONGEST_STAND_IN = 16
_SAMPLE_CELLS = 500
# Among numbers these stand for a missing value, but among labels they are an answer.
_REAL_LABELS = "Na|(?i)none|nil"


@dataclass(frozen=True)
class Column:
    values: Any
    """Floats, or pandas' array of text."""
    remarks: list[Remark]
    holds_numbers: bool = False
    holds_yes_or_no: bool = False
    forms: NDArray[np.uint8] | None = None
    """How each number was written, if not all were plain."""
    written: Written | Spellings | None = None


def make_table(
    columns: Mapping[str, Column],
    index: pd.Index,
    row_word: str,
    remarks: list[Remark],
    codes: Sequence[str],
) -> Table:
    remarks = [Remark(f"Missing codes: {some_quoted(codes)}.")] * bool(codes) + remarks
    at_limit: dict[str, Any] = {}
    for name, column in columns.items():
        remarks += column.remarks
        if column.forms is not None:
            below, above = column.forms == Form.BELOW, column.forms == Form.ABOVE
            if (kept := below | above).any():
                at_limit[name] = pd.Series(np.where(below[kept], "<", ">"), index[kept])
    frame = pd.DataFrame({name: c.values for name, c in columns.items()}, index, copy=False)
    Origin.attach(frame, row_word, {name: c.written for name, c in columns.items() if c.written})
    return Table(
        frame=frame,
        number_columns=tuple(name for name, c in columns.items() if c.holds_numbers),
        yes_no_columns=tuple(name for name, c in columns.items() if c.holds_yes_or_no),
        at_limit=at_limit,
        remarks=tuple(remarks),
    )


def cell_values(grid: Grid, positions: Indices, decimal: str) -> Floats:
    values = grid.cells.values(decimal)[positions]
    values[grid.cells.kind[positions] != Kind.NUMBER] = np.nan
    return values


def number_column(
    grid: Grid, name: str, rows: Indices, positions: Indices, values: Floats, codes: Sequence[str]
) -> Column:
    """`values` are those of the cells at `positions`, which lie in `rows`."""
    spelled_so = is_among(grid.cells.text.take(positions), codes) if codes else False
    kept, coded = without_codes(name, values, codes, spelled_so)
    remarks, strays = cell_remarks(grid, name, rows, positions, values)
    forms = grid.cells.form[positions]
    forms[np.isnan(kept)] = Form.PLAIN
    column = _numbers(name, kept, remarks + coded, strays, forms if forms.any() else None)
    empty, unread = np.isnan(kept), np.flatnonzero(np.isnan(values))
    strays_at = unread[grid.cells.kind[positions[unread]] > Kind.MISSING]
    if strays_at.size:  # "3a" is a label, but "#DIV/0!" is none
        empty[strays_at] = matches(grid.cells.text.take(positions[strays_at]), ERROR)
    if not _text_may_matter(grid.cells.text, positions, kept, empty):
        return column
    text = grid.cells.text.take(pa.array(positions, mask=empty))
    return replace(column, written=Spellings(text, kept.copy()))  # the frame may be changed


def _text_may_matter(text: Strings, positions: Indices, values: Floats, empty: Mask) -> bool:
    """Not for measurements with many decimals, nor for whole numbers in plain digits."""
    if empty.any():
        positions, values = positions[~empty], values[~empty]
    some = slice(None, None, max(1, len(positions) // _SAMPLE_CELLS))
    if not len(values) or contains(text.take(positions[some]), r"^[^.,]*[.,]\d{5}").mean() > 0.5:
        return False
    return not all(_are_plain(text, positions[rows], values[rows]) for rows in (some, slice(None)))


def _are_plain(text: Strings, positions: Indices, values: Floats) -> bool:
    sizes, edges = np.abs(values), raw(text)[0]
    if not sizes.max() < EXACT_INTEGERS or (sizes != np.floor(sizes)).any():
        return False
    # Zeros, signs and marks only lengthen a number, so the lengths can be compared in sum.
    digits = sum(np.count_nonzero(sizes >= 10.0**k) for k in range(1, len(f"{sizes.max():.0f}")))
    length = len(values) + digits + np.count_nonzero(values < 0)
    return bool((edges[1:][positions] - edges[positions]).sum() == length)


def stored_numbers(name: str, values: Floats, codes: Sequence[str]) -> Column:
    return _numbers(name, *without_codes(name, values, codes))


def _numbers(
    name: str,
    values: Floats,
    remarks: list[Remark],
    strays: int = 0,
    forms: NDArray[np.uint8] | None = None,
) -> Column:
    empty = int(np.isnan(values).sum())
    remarks = remarks + _missing_note(name, empty - strays) + suspected_codes(name, values)
    return Column(values, remarks, holds_numbers=empty < len(values), forms=forms)


def text_column(name: str, text: Strings, codes: Sequence[str]) -> Column:
    """Labels, of which "", "NA" and the like are missing."""
    is_short = pc.less_equal(pc.binary_length(text), _LONGEST_STAND_IN)
    short = pc.unique(text.filter(is_short))
    absent = short.filter(matches(short, f"|{ERROR}|{MISSING}"))
    absent = absent.filter(~matches(absent, _REAL_LABELS)).to_pylist()
    if "-" in absent and is_among(short, ["+"]).any():  # a test's result
        absent.remove("-")
    text = pc.if_else(is_among(text, [*absent, *codes]), None, text)
    spelled = [word for word in absent if word]
    remarks = _missing_note(name, text.null_count, f" ({some_quoted(spelled)})" * bool(spelled))
    known = short.filter(~is_among(short, [*absent, *codes]))
    yes_or_no = 0 < len(known) <= 12 and _are_answers(known)
    yes_or_no = yes_or_no and is_among(text, known.to_pylist()).sum() + text.null_count == len(text)
    return Column(text.to_pandas().array, remarks, holds_yes_or_no=bool(yes_or_no))


def _are_answers(labels: Strings) -> bool:
    """Letters count only as a pair: a lone F is as likely to mean female."""
    letters = {label.upper() for label in labels.to_pylist()}
    return letters in ({"Y", "N"}, {"T", "F"}) or bool(matches(labels, YES_OR_NO).all())


def _missing_note(name: str, count: int, how: str = "") -> list[Remark]:
    return [Remark(f"{quote(name)} has {counted(count, 'missing value')}{how}.")] * (count > 0)
