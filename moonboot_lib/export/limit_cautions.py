"""Whether an answer depends on values that are known only to lie beyond a limit, such as "<0.5"."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.reading import Table
from moonboot_lib.warning import Severity

# How far the values are moved, as a multiple of the column's largest value.
_FAR = 1000
_DEPENDS = "depends on the values kept at a limit, whose true size is unknown"
_DOES_NOT_DEPEND = "This result does not depend on the values kept at a limit"
_MOST_TOLD_APART = 10


def limit_cautions(
    read: Table,
    columns: Sequence[str],
    table: Estimates,
    redo: Callable[[pd.DataFrame], Estimates],
) -> tuple[str, ...]:
    """For each row of the estimates. `redo` repeats the analysis with those values moved."""
    moved: list[Estimates | InputError] = []

    def answer(key: Key, frame: pd.DataFrame) -> tuple[float, ...]:
        try:
            moved[:] = moved or [redo(frame)]
        except InputError as error:
            moved.append(error)
        if isinstance(moved[0], InputError) or (row := moved[0].rows.get(key)) is None:
            raise InputError("There is no answer.")
        return row.estimate, *row.confidence_interval

    names: dict[str, list[str]] = {}
    for key, row in table.answers.items():
        known = (row.estimate, *row.confidence_interval)
        if (text := limit_caution(read, columns, partial(answer, key), known)) is None:
            return ()
        names.setdefault(text, []).append(key.name)
    if len(names) == 1:
        return tuple(names)
    if len(names) > _MOST_TOLD_APART:
        return (f"For many rows of the table, the answer {_DEPENDS}.",)
    return tuple(f"{', '.join(own):.200}: {text}" for text, own in names.items())


def severity_of(caution: str) -> Severity:
    """Whether a file was read as it was meant is for its owner to say."""
    return "doubt" if _DEPENDS in caution else "note" if _DOES_NOT_DEPEND in caution else "question"


def limit_caution(
    table: Table,
    columns: Sequence[str],
    answer: Callable[[pd.DataFrame], Sequence[float]],
    known: Sequence[float] | None = None,
) -> str | None:
    """A sentence on whether the answer moves when those values do; None if there are none.

    `answer` gets a frame like `table.frame` and gives the estimate, then the interval's ends,
    with a fixed seed. The estimate alone would not do: a median may lie clear of the limit while
    its interval reaches it. `known` is the answer for the table as it is, and saves one call.

    >>> from moonboot_lib.reading import read_table
    >>> table = read_table(b"lead\\n<1\\n2\\n3\\n")
    >>> print(limit_caution(table, ["lead"], lambda frame: [frame["lead"].median()])[:58])
    This result does not depend on the values kept at a limit:
    """
    names = [name for name in dict.fromkeys(columns) if name in table.at_limit]
    if not names:
        return None
    frame, moves = table.frame.copy(deep=False), dict[str, None]()
    for name in names:
        frame[name], described = _moved(table.frame[name], table.at_limit[name])
        moves |= dict.fromkeys(described)
    how = f"with {' and '.join(moves)}"
    before = np.array(answer(table.frame) if known is None else known, float)
    try:
        after = np.array(answer(frame), float)
    except InputError:
        return f"This result {_DEPENDS}: {how}, it cannot be computed."
    same = np.isclose(before, after, rtol=1e-9, atol=0, equal_nan=True)
    if same.all():
        return f"{_DOES_NOT_DEPEND}: it is the same {how}."
    if same[0]:
        ends = " to ".join(_differing(after[1:], before[1:]))
        return f"The interval, but not the estimate, {_DEPENDS}: {how}, it would be {ends}."
    (new,), (old,) = _differing(after[:1], before[:1]), _differing(before[:1], after[:1])
    return f"This result {_DEPENDS}: {how}, the estimate would be {new} instead of {old}."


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
