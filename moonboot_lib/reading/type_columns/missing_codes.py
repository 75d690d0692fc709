"""Values that stand for "missing": those that the user names, and those that look like it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from moonboot_lib.reading.arrow import Floats, Mask, is_among, strings
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind, read_cells
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.wording import counted, quote

_USUAL_CODES = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -32768, -99999),
    *(999, 999.9, 9999, 9999.9, 99999),
)


@lru_cache(64)
def _values_of(codes: tuple[str, ...]) -> Floats:
    """Each code as a number; NaN if it is a word."""
    cells = read_cells(strings(codes))
    values = np.where(np.isnan(cells.point), cells.comma, cells.point)
    return np.where((cells.kind == Kind.NUMBER) & (cells.unit == 0), values, np.nan)


def mark_missing_words(grid: Grid, codes: Sequence[str]) -> None:
    """Codes that are no numbers are marked early, so that they do not make a column text."""
    if codes:
        words = np.array(codes)[np.isnan(_values_of(tuple(codes)))].tolist()
        grid.cells.kind[is_among(grid.cells.text, words)] = Kind.MISSING


def without_codes(
    name: str, values: Floats, codes: Sequence[str], written: Mask | bool = False
) -> tuple[Floats, list[Remark]]:
    """NaN for each code, however it is spelled, and for the cells `written` exactly as one."""
    if not codes:
        return values, []
    coded = (np.isin(values, _values_of(tuple(codes))) | written) & ~np.isnan(values)
    if not coded.any():
        return values, []
    kept = np.where(coded, np.nan, values)
    note = f"In {quote(name)}, {counted(int(coded.sum()), 'cell')} held a missing code"
    # The codes apply to all columns, but 999 may be a real price or a row's number.
    inside = ((values[coded] > np.fmin.reduce(kept)) & (values[coded] < np.fmax.reduce(kept))).any()
    if inside:
        note += ", which lies among the column's other values. Check that it means missing here"
    return kept, [Remark(f"{note}.", bool(inside), (name,))]


def suspected_codes(name: str, values: Floats) -> list[Remark]:
    """A caution for each usual code that lies far from all other values."""
    remarks = []
    ends = {np.fmin.reduce(values), np.fmax.reduce(values)}
    for code in sorted(ends.intersection(_USUAL_CODES)):
        others = values[(values != code) & ~np.isnan(values)]
        if others.size and (others * np.sign(code)).max() < abs(code) / 3:
            note = (
                f"In {quote(name)}, {code:g} was read as a number. If it stands for a missing "
                "value, set it as a missing code."
            )
            remarks.append(Remark(note, True, (name,), missing_code=f"{code:g}"))
    return remarks
