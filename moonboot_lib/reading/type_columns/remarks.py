"""What a user should know about a column of numbers: cells left out, signs and marks dropped."""

import re

import numpy as np

from moonboot_lib.reading.arrow import Floats, Indices, contains, matches, may_hold
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Form, Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.to_grid.spellings import FLAG, FOOTNOTE
from moonboot_lib.reading.wording import SHOWN, counted, quote, some, some_quoted

EXACT_INTEGERS = 2**53
_NOT_DETECTED = r"(?i)(?-i:ND)|b\.?d\.?l\.?|<? ?lo[dq]"
_WRITE_THE_LIMIT = (
    ". If that means too small to detect, leaving it out biases the result: write the limit "
    "instead, as in “<0.5”"
)


def cell_remarks(
    grid: Grid, name: str, rows: Indices, positions: Indices, values: Floats
) -> tuple[list[Remark], int]:
    """Notes on how the cells at `positions` became `values`, and how many were left out."""
    cells, read = grid.cells, ~np.isnan(values)
    numbers, unread = positions if read.all() else positions[read], np.flatnonzero(~read)
    notes = _form_notes(grid, numbers) + _unit_notes(grid, numbers)
    stray = unread[cells.kind[positions[unread]] > Kind.MISSING]
    if stray.size:
        shown = zip(rows[stray[:SHOWN]], cells.texts(positions[stray[:SHOWN]]), strict=True)
        listed = (f"{grid.noun} {grid.lines[row]} ({quote(text)})" for row, text in shown)
        what = "is not a number was" if len(stray) == 1 else "are not numbers were"
        count = counted(len(stray), "cell")
        undetected = matches(cells.text.take(positions[stray]), _NOT_DETECTED).any()
        advice = _WRITE_THE_LIMIT if undetected else ""
        notes.append((f"{count} that {what} left out: {some(listed, len(stray))}{advice}", True))
    negative = positions[values < 0]
    if negative.size and may_hold(text := cells.text.take(negative), "("):
        bracketed = contains(text, r"\(.*\d.*\)") & ~contains(text, "-")
    else:
        bracketed = np.zeros(0, bool)
    if bracketed.any():
        example = quote(cells.text[negative[bracketed.argmax()]].as_py())
        notes.append((f"numbers in brackets, such as {example}, were read as negative", True))
    remarks = [Remark(f"In {quote(name)}, {note}.", caution, (name,)) for note, caution in notes]
    huge = positions[(values >= EXACT_INTEGERS) | (values <= -EXACT_INTEGERS)]
    if huge.size and matches(cells.text.take(huge), r"[+-]?\d+").any():
        remarks.append(rounded_integers(name))
    return remarks, len(stray)


def rounded_integers(name: str) -> Remark:
    note = f"In {quote(name)}, whole numbers of more than 15 digits may have been rounded."
    return Remark(note, True, (name,))


def _form_notes(grid: Grid, positions: Indices) -> list[tuple[str, bool]]:
    if not grid.cells.form.any():
        return []
    forms, notes = grid.cells.form[positions], []
    for form, side in (Form.BELOW, "below"), (Form.ABOVE, "above"):
        if (found := positions[forms == form]).size:
            note = (
                f"{len(found):,} of {len(positions):,} values are known only to lie {side} a "
                f"limit, such as {_example(grid, found)}. They were kept at their limit"
            )
            if len(found) == 1:
                note = f"{_example(grid, found)} was kept at its limit, though it lies {side} it"
            notes.append((note, True))
    if (found := positions[forms >= Form.DURATION]).size:
        seconds = f"{grid.cells.point[found[0]]:.15g}"
        notes.append(
            (f"durations were read as seconds: {_example(grid, found)} is {seconds}", False)
        )
    return notes


def _unit_notes(grid: Grid, positions: Indices) -> list[tuple[str, bool]]:
    if len(grid.cells.units) == 1 or not (codes := grid.cells.unit[positions]).any():
        return []
    names, counts = list(grid.cells.units), np.bincount(codes)
    # A letter on every cell is their unit.
    is_mark = np.array([bool(re.fullmatch(f"{FOOTNOTE}|{FLAG}", name)) for name in names])
    is_mark[: len(counts)] &= (counts < len(codes)) | ~np.char.isalpha(names[: len(counts)])
    notes = []
    if (marked := positions[is_mark[codes]]).size:
        note = (
            f"{counted(len(marked), 'number')} with a flag or footnote mark, such as "
            f"{_example(grid, marked)}, {'was' if len(marked) == 1 else 'were'} kept. "
            "Check what the mark means"
        )
        notes.append((note, True))
    codes = codes[~is_mark[codes]]
    if units := [names[code] for code in np.unique(codes) if code]:
        note = f"the numbers were read as written, without {some_quoted(units)}"
        mixed = len(units) > 1 or not codes.all()
        doubt = ". Not every cell has the same sign: check that they share a unit"
        notes.append((note + doubt * mixed, mixed))
    return notes


def _example(grid: Grid, positions: Indices) -> str:
    return quote(grid.cells.text[positions[0]].as_py())
