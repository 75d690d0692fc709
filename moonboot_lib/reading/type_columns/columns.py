"""The table as it is filled column by column, with what a user should know about each."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib._support.formatting import counted
from moonboot_lib.reading.arrow import Floats, Indices, Mask, Strings, is_among, matches, raw
from moonboot_lib.reading.origin import Origin, Spellings, Written
from moonboot_lib.reading.remarks import SHOWN, Remark, Remarks, quote, some, some_quoted
from moonboot_lib.reading.table import Table
from moonboot_lib.reading.to_grid.cells import ERROR, FLAG, FOOTNOTE, MISSING, Cells, Form, Kind
from moonboot_lib.reading.to_grid.grid import without_codes

EXACT_INTEGERS = 2**53
ROUNDED_INTEGERS = "whole numbers of more than 15 digits may have been rounded"
YES_OR_NO = "(?i)yes|no|true|false"
_LONGEST_STAND_IN = 16
_SAMPLE_CELLS = 500
# Among numbers these stand for a missing value, but among labels they are an answer.
_REAL_LABELS = "Na|(?i)none|nil"
_NOT_DETECTED = r"(?i)(?-i:ND)|b\.?d\.?l\.?|<? ?lo[dq]"
_USUAL_CODES = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -32768, -99999),
    *(999, 999.9, 9999, 9999.9, 99999),
)


class Labels(NamedTuple):
    text: Strings
    """Null where a cell is missing."""
    stand_ins: list[str]
    """The words, such as "NA", that were taken for missing."""
    are_answers: bool


class Draft:
    """A table in the making. `codes` are what the user declared to mean "missing"."""

    def __init__(self, index: pd.Index, row_word: str, codes: tuple[str, ...]) -> None:
        self.index, self.row_word, self.codes = index, row_word, codes
        self.columns: dict[str, Any] = {}  # floats, or pandas' arrays of text
        self.numbers: list[str] = []
        self.answers: list[str] = []
        self.at_limit: dict[str, Any] = {}
        self.written: dict[str, Written | Spellings] = {}
        self.remarks = Remarks()

    def add_text(self, name: str, labels: Labels) -> None:
        self.columns[name] = labels.text.to_pandas().array
        how = f" ({some_quoted(labels.stand_ins)})" if labels.stand_ins else ""
        self._note_missing(name, labels.text.null_count, how)
        if labels.are_answers:
            self.answers.append(name)

    def add_numbers(self, name: str, values: Floats, kept: Floats, strays: int = 0) -> None:
        """`kept` are the values without missing codes. `strays` of the NaNs have been told of."""
        self.columns[name] = kept
        if self.codes and (coded := values[np.isnan(kept) & ~np.isnan(values)]).size:
            note = f"{counted(len(coded), 'cell')} held a missing code"
            doubt = ", which lies among the column's other values. Check that it means missing here"
            # The codes apply to all columns, but 999 may be a real price or a row's number.
            inside = bool(((coded > np.fmin.reduce(kept)) & (coded < np.fmax.reduce(kept))).any())
            self.remarks.about(name, note + doubt if inside else note, caution=inside)
        empty = int(np.isnan(kept).sum())
        self._note_missing(name, empty - strays)
        self.remarks += _suspected_codes(name, kept)
        if empty < len(kept):
            self.numbers.append(name)

    def add_cells(self, name: str, cells: Cells, positions: Indices, values: Floats) -> None:
        """Numbers that were written as text: `values` are those of the cells at `positions`."""
        unread = np.flatnonzero(np.isnan(values))
        strays = unread[cells.kind[positions[unread]] > Kind.MISSING]
        numbers = np.delete(positions, unread) if unread.size else positions
        for note, caution in (*_form_notes(cells, numbers), *_unit_notes(cells, numbers)):
            self.remarks.about(name, note, caution=caution)
        if strays.size:
            places = [f"{self.row_word} {line}" for line in self.index[strays[:SHOWN]]]
            self.remarks.about(name, _left_out(cells, positions[strays], places), caution=True)
        if (bracketed := cells.in_brackets(positions[values < 0])).size:
            note = f"numbers in brackets, such as {cells.example(bracketed)}, were read as negative"
            self.remarks.about(name, note, caution=True)
        huge = positions[(values >= EXACT_INTEGERS) | (values <= -EXACT_INTEGERS)]
        if huge.size and cells.match(huge, r"[+-]?\d+").any():
            self.remarks.about(name, ROUNDED_INTEGERS, caution=True)

        kept = without_codes(values, self.codes)
        if self.codes:  # such as "5%" or "<1", which are no plain numbers
            kept[is_among(cells.text.take(positions), self.codes)] = np.nan
        self.add_numbers(name, values, kept, len(strays))
        empty, forms = np.isnan(kept), cells.form[positions]
        if (limited := ((forms == Form.BELOW) | (forms == Form.ABOVE)) & ~empty).any():
            signs = np.where(forms[limited] == Form.BELOW, "<", ">")
            self.at_limit[name] = pd.Series(signs, self.index[limited])
        if strays.size:  # "3a" is a label, but "#DIV/0!" is none
            empty[strays] = cells.match(positions[strays], ERROR)
        if _text_may_matter(cells, positions, kept, empty):
            text = cells.text.take(pa.array(positions, mask=empty))
            self.written[name] = Spellings(text, kept.copy())  # the frame may be changed

    def finish(self, remarks: list[Remark], **detected: Any) -> Table:
        """`remarks` are on the table as a whole, and go before those on its columns."""
        declared = [Remark(f"Missing codes: {some_quoted(self.codes)}.")] if self.codes else []
        frame = pd.DataFrame(self.columns, self.index, copy=False)
        Origin.attach(frame, self.row_word, self.written)
        return Table(
            frame=frame,
            number_columns=tuple(self.numbers),
            yes_no_columns=tuple(self.answers),
            at_limit=self.at_limit,
            remarks=(*declared, *remarks, *self.remarks),
            **detected,
        )

    def _note_missing(self, name: str, count: int, how: str = "") -> None:
        if count:
            self.remarks.note(f"{quote(name)} has {counted(count, 'missing value')}{how}.")


def read_labels(text: Strings, codes: tuple[str, ...]) -> Labels:
    short = text.filter(pc.less_equal(pc.binary_length(text), _LONGEST_STAND_IN)).unique()
    absent = short.filter(matches(short, f"|{ERROR}|{MISSING}"))
    absent = absent.filter(~matches(absent, _REAL_LABELS)).to_pylist()
    if "-" in absent and is_among(short, ["+"]).any():  # a test's result
        absent.remove("-")
    text = pc.if_else(is_among(text, [*absent, *codes]), None, text)
    known = short.filter(~is_among(short, [*absent, *codes]))
    are_answers = 0 < len(known) <= 12 and _are_answers(known, text)
    return Labels(text, list(filter(None, absent)), are_answers)


def _are_answers(labels: Strings, text: Strings) -> bool:
    """Whether the labels are yes and no, and the column has no others."""
    # Letters count only as a pair: a lone F is as likely to mean female.
    is_pair = {label.upper() for label in labels.to_pylist()} in ({"Y", "N"}, {"T", "F"})
    if not (is_pair or matches(labels, YES_OR_NO).all()):
        return False
    return bool(is_among(text, labels.to_pylist()).sum() + text.null_count == len(text))


def _suspected_codes(name: str, values: Floats) -> Iterator[Remark]:
    """A caution for each usual code that lies far from all other values."""
    for code in sorted({np.fmin.reduce(values), np.fmax.reduce(values)}.intersection(_USUAL_CODES)):
        others = values[(values != code) & ~np.isnan(values)]
        if others.size and (others * np.sign(code)).max() < abs(code) / 3:
            note = (
                f"In {quote(name)}, {code:g} was read as a number. If it stands for a missing "
                "value, set it as a missing code."
            )
            yield Remark(note, True, (name,), missing_code=f"{code:g}")


def _form_notes(cells: Cells, numbers: Indices) -> Iterator[tuple[str, bool]]:
    """On limits and durations. Each note comes with whether it is a caution."""
    if not cells.form.any():
        return
    forms = cells.form[numbers]
    for form, side in (Form.BELOW, "below"), (Form.ABOVE, "above"):
        if len(found := numbers[forms == form]) == 1:
            yield f"{cells.example(found)} was kept at its limit, though it lies {side} it", True
        elif found.size:
            note = f"{len(found):,} of {len(numbers):,} values are known only to lie {side} a limit"
            yield f"{note}, such as {cells.example(found)}. They were kept at their limit", True
    if (found := numbers[forms >= Form.DURATION]).size:
        example = f"{cells.example(found)} is {cells.point[found[0]]:.15g}"
        yield f"durations were read as seconds: {example}", False


def _unit_notes(cells: Cells, numbers: Indices) -> Iterator[tuple[str, bool]]:
    if len(cells.units) == 1 or not (unit := cells.unit[numbers]).any():
        return
    names = list(cells.units)
    is_mark = np.array([bool(re.fullmatch(f"{FOOTNOTE}|{FLAG}", name)) for name in names])
    if names[unit[0]].isalpha() and (unit == unit[0]).all():
        is_mark[unit[0]] = False  # A letter on every cell is their unit.
    if (marked := numbers[is_mark[unit]]).size:
        note = f"{counted(len(marked), 'number')} with a flag or footnote mark"
        verb = "was" if len(marked) == 1 else "were"
        yield (
            f"{note}, such as {cells.example(marked)}, {verb} kept. Check what the mark means",
            True,
        )
    others = np.unique(unit[~is_mark[unit]])
    if dropped := [names[each] for each in others if each]:
        note = f"the numbers were read as written, without {some_quoted(dropped)}"
        if mixed := len(others) > 1:
            note += ". Not every cell has the same sign: check that they share a unit"
        yield note, mixed


def _left_out(cells: Cells, strays: Indices, places: list[str]) -> str:
    shown = (f"{place} ({cells.example(strays[at:])})" for at, place in enumerate(places))
    what = "is not a number was" if len(strays) == 1 else "are not numbers were"
    note = f"{counted(len(strays), 'cell')} that {what} left out: {some(shown, len(strays))}"
    if cells.match(strays, _NOT_DETECTED).any():
        note += (
            ". If that means too small to detect, leaving it out biases the result: write the "
            "limit instead, as in “<0.5”"
        )
    return note


def _text_may_matter(cells: Cells, positions: Indices, values: Floats, empty: Mask) -> bool:
    """Not for measurements with many decimals, nor for whole numbers in plain digits."""
    if empty.any():
        positions, values = positions[~empty], values[~empty]
    few = slice(None, None, max(1, len(positions) // _SAMPLE_CELLS))
    if not len(values) or cells.match(positions[few], r"(?s)[^.,]*[.,]\d{5}.*").mean() > 0.5:
        return False
    return not all(_are_plain(cells.text, positions[at], values[at]) for at in (few, slice(None)))


def _are_plain(text: Strings, positions: Indices, values: Floats) -> bool:
    sizes, edges = np.abs(values), raw(text)[0]
    if not sizes.max() < EXACT_INTEGERS or (sizes != np.floor(sizes)).any():
        return False
    # Zeros, signs and marks only lengthen a number, so the lengths can be compared in sum.
    digits = sum(np.count_nonzero(sizes >= 10.0**k) for k in range(1, len(f"{sizes.max():.0f}")))
    length = len(values) + digits + np.count_nonzero(values < 0)
    return bool((edges[1:][positions] - edges[positions]).sum() == length)
