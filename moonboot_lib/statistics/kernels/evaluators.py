"""An evaluator from a compiled loop, or from a statistic's plain definition."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib.statistics.statistic import BatchFunction, Evaluator


def looping(loop: Callable[..., Floats], *data: Any) -> Evaluator:
    """`loop(*data, rows, sizes)` finds replicate i's sizes in `sizes[i % len(sizes)]`.

    Only the first `sizes[...][-1]` rows of a replicate were drawn; the rest is padding.
    """
    return lambda rows, sizes: loop(*data, rows, sizes.reshape(-1, sizes.shape[-1]))


def plainly(function: BatchFunction, *columns: Floats) -> Evaluator:
    return partial(_evaluate_plainly, function, columns)


def _evaluate_plainly(
    function: BatchFunction, columns: tuple[Floats, ...], rows: Rows, sizes: Sizes
) -> Floats:
    if sizes.ndim == 2:
        each = zip(rows[:, np.newaxis], sizes, strict=True)
        return np.vstack([_evaluate_plainly(function, columns, *replicate) for replicate in each])
    drawn = [column.take(rows[:, : sizes[-1]]) for column in columns]
    with np.errstate(all="ignore"):  # undefined values are counted and reported by the caller
        values = [function(*(column[:, :m] for column in drawn)) for m in sizes]
    return np.stack(values, axis=1, dtype=float)
