"""Whether an answer depends on values that are known only to lie beyond a limit, such as "<0.5"."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimate, Estimates
from moonboot_lib.export.source import DEPENDS, DOES_NOT_DEPEND
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.reading import Table
from moonboot_lib.sampling.execution import Execution

_FAR = 1000
"""How far the values are moved, as a multiple of the column's largest value."""
_MOST_TOLD_APART = 10


def limit_cautions(
    read: Table, columns: Sequence[str], table: Estimates, execution: Execution
) -> tuple[str, ...]:
    """Repeats the analysis with those values moved, and says of each row whether it moves too."""
    names = [name for name in dict.fromkeys(columns) if name in read.at_limit]
    if not names:
        return ()
    frame, moves = read.frame.copy(deep=False), []
    for name in names:
        frame[name], described = _moved(read.frame[name], read.at_limit[name])
        moves += described
    how = f"with {' and '.join(dict.fromkeys(moves))}"
    asked = table.settings, table.question
    try:
        moved = solve_table(split_for(frame, *asked), *asked, execution).rows
    except InputError:
        moved = {}
    rows: dict[str, list[str]] = {}
    for key, row in table.answers.items():
        rows.setdefault(_caution(row, moved.get(key), how), []).append(table.in_words(key).name)
    if len(rows) == 1:
        return tuple(rows)
    if len(rows) > _MOST_TOLD_APART:
        return (f"For many rows of the table, the answer {DEPENDS}.",)
    return tuple(f"{', '.join(own):.200}: {text}" for text, own in rows.items())


def _caution(row: Estimate, moved: Estimate | None, how: str) -> str:
    """The estimate alone would not do: a median may lie clear of a limit that its ends reach."""
    if moved is None:
        return f"This result {DEPENDS}: {how}, it cannot be computed."
    before, after = (np.array([each.estimate, *each.confidence_interval]) for each in (row, moved))
    same = np.isclose(before, after, rtol=1e-9, atol=0, equal_nan=True)
    if same.all():
        return f"{DOES_NOT_DEPEND}: it is the same {how}."
    if same[0]:
        ends = " to ".join(_differing(after[1:], before[1:]))
        return f"The interval, but not the estimate, {DEPENDS}: {how}, it would be {ends}."
    (new,), (old,) = _differing(after[:1], before[:1]), _differing(before[:1], after[:1])
    return f"This result {DEPENDS}: {how}, the estimate would be {new} instead of {old}."


def _moved(
    column: "pd.Series[float]", signs: "pd.Series[str]"
) -> tuple["pd.Series[float]", list[str]]:
    """The column with those values far beyond their limit, and the words for that."""
    moved, moves = column.copy(), []
    below, above = signs.index[signs == "<"], signs.index[signs == ">"]
    reach = _FAR * (column[np.isfinite(column)].abs().max() or 1)
    # Each moves by another amount, or a statistic of ranks would see the same ties as before.
    scatter = np.random.default_rng(0).uniform
    if len(below) and column.min() >= 0 and column[below].min() > 0:  # an amount, never negative
        moved[below] = column[below] * scatter(1, 2, len(below)) / _FAR**2
        moves.append("those below a limit moved to near 0")
    elif len(below):
        moved[below] = column[below] - reach * scatter(1, 2, len(below))
        moves.append("those below a limit moved far down")
    if len(above):
        moved[above] = column[above] + reach * scatter(1, 2, len(above))
        moves.append("those above a limit moved far up")
    return moved, moves


def _differing(values: np.ndarray, others: np.ndarray) -> list[str]:
    """The values with as many digits as it takes to tell them from the others."""
    for digits in range(4, 12):
        texts = [f"{value:.{digits}g}" for value in values]
        if texts != [f"{other:.{digits}g}" for other in others]:
            break
    return [text if text != "nan" else "undefined" for text in texts]
