"""Estimates whose distribution is known exactly, if the rows are independent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moonboot_lib._support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Count:
    """The statistic is the share `successes` / `n`, or a monotone function of it."""

    successes: int
    n: int
    transform: Callable[[Floats], Floats] = np.asarray

    @property
    def is_plain(self) -> bool:
        return self.transform is np.asarray


@dataclass(frozen=True, eq=False)
class OrderStatistic:
    """The statistic is the quantile `p` of `values`."""

    values: Floats
    p: float


def is_yes_no(values: Floats) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def count_of(values: Floats) -> Count | None:
    """A mean is a share if the values are 0 and 1."""
    return Count(int(values.sum()), len(values)) if is_yes_no(values) else None
