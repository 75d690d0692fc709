"""The two forms in which a statistic is computed, and how each is had from the other."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes

BatchFunction = Callable[..., Floats]
"""One array per column, each shaped (samples, rows) -> one value per sample, NaN if undefined."""

Evaluator = Callable[[Rows, Sizes], Floats]
"""Drawn row numbers (replicates, largest size), rising sizes -> values (replicates, sizes).

Where whole clusters are drawn, the sizes are shaped (replicates, sizes), and may be as small as 1.
"""

Kernel = Callable[..., Evaluator]
"""One array per column of the data -> an evaluator for subsamples of that data."""


@dataclass(frozen=True)
class OneOutput:
    """A function or an evaluator with an axis for outputs, of which only one is wanted."""

    of_all: Callable[..., Floats]
    place: int

    def __call__(self, *arguments: Any) -> Floats:
        return self.of_all(*arguments)[..., self.place]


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


def from_kernel(kernel: Kernel) -> tuple[BatchFunction, Kernel]:
    """The `function` and the `kernel` of a statistic that is written only as a kernel."""
    return partial(on_samples, kernel), kernel


def on_samples(kernel: Kernel, *columns: Floats) -> Floats:
    """The samples are laid end to end, and each is then a subsample of those rows."""
    columns = np.broadcast_arrays(*columns)  # the loops check no bounds
    *leading, length = columns[0].shape
    joined = [np.asarray(column, dtype=float).ravel() for column in columns]
    for column in joined:
        column.flags.writeable = False  # as the data are: no second compilation
    rows = np.arange(columns[0].size, dtype=np.int32).reshape(-1, length)
    values = kernel(*joined)(rows, np.array([length]))
    return values.reshape((*leading, *values.shape[2:]))
