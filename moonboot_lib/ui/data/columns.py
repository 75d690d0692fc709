"""Which columns to analyse when the visitor has not said."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from moonboot_lib.reading import Table
from moonboot_lib.selection.identifiers import is_identifier

_ROWS_TO_LOOK_AT = 20_000
_CALENDAR_NAMES = {"year", "yr", "quarter", "month", "mon", "week", "day"}


def choose_columns(
    table: Table, wished: tuple[str, ...], count: int, taken: Collection[object] = ()
) -> tuple[str, ...]:
    """Up to `count` number columns: the wished ones that exist, and the most promising others.

    Those that are `taken` for groups or a design are the last resort.
    """
    kept = [name if name in table.number_columns else None for name in wished[:count]]
    kept += [None] * (count - len(kept))
    if None in kept:
        others = [name for name in table.number_columns if name not in kept]
        free = [name for name in others if name not in taken]
        needed = kept.count(None)
        best = _most_promising(table.frame, free if len(free) >= needed else others, needed)
        kept = [name if name is not None else next(best, None) for name in kept]
    return tuple(name for name in kept if name is not None)


def _most_promising(frame: pd.DataFrame, names: list[str], count: int) -> Iterator[str]:
    """In the file's order, where x usually stands left of y."""
    top, ranks = frame.iloc[:_ROWS_TO_LOOK_AT], {}
    for name in names:
        ranks[name] = _drawback(name, top[name])
        if list(ranks.values()).count(0) == count:  # a file may have thousands of columns
            break
    best = sorted(ranks, key=ranks.__getitem__)[:count]
    return iter([name for name in ranks if name in best])


def _drawback(name: str, column: pd.Series) -> int:
    """0 for what looks like a measurement."""
    values = column.dropna().to_numpy()
    distinct = len(np.unique(values))
    if distinct < 2:
        return 4
    counts_rows = len(values) > 4 and bool(np.isin(np.diff(values), (0, 1)).all())
    if is_identifier(name, column.to_numpy()):
        return 3
    if 2 * len(values) < len(column):
        return 2
    is_time = counts_rows or name.lower() in _CALENDAR_NAMES
    return 1 if is_time or distinct <= min(4, len(values) / 4) else 0
