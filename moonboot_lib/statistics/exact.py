"""Estimates whose distribution is known exactly, if the rows are independent."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.statistic import Statistic

_SPLITS, _PARTS = 4, 8
_FAR = 1e6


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


def as_a_share(statistic: Statistic, count: Count) -> Statistic:
    """The same numbers, with what theory knows of a share."""
    low, high = sorted(count.transform(np.array([0.0, 1.0])).tolist())
    return replace(
        statistic,
        rate=0.5,
        interval="skew",
        bounds=(max(low, statistic.bounds[0]), min(high, statistic.bounds[1])),
        moment=None,
        influence=statistic.influence and replace(statistic.influence, is_bounded=True),
        ordinary_bootstrap_works=True,
    )


def count_behind(statistic: Statistic, columns: Floats, estimate: float) -> Count | None:
    """A Python function is a share if it gives whole counts that add up over any split of the rows.

    With no successes, or only successes, it is tried on rows that are moved far out instead.
    """
    n = columns.shape[1]
    if estimate in (0, 1):
        return Count(round(estimate * n), n) if _counts_far_rows(statistic, columns) else None
    if not (0 < estimate < 1 and _is_whole(np.array(estimate * n))):
        return None
    successes, rng = round(estimate * n), np.random.default_rng(0)
    with suppress(InputError), np.errstate(all="ignore"):
        for _ in range(_SPLITS):
            parts = np.array_split(rng.permutation(n), min(_PARTS, n))
            counts = np.array(
                [len(rows) * statistic.function(*columns[:, np.newaxis, rows])[0] for rows in parts]
            )
            if not (_is_whole(counts) and round(counts.sum()) == successes):
                return None
        return Count(successes, n)
    return None


def _counts_far_rows(statistic: Statistic, columns: Floats) -> bool:
    signs = np.random.default_rng(0).integers(-1, 2, columns.shape)
    moved = columns + signs * _FAR * (1 + np.abs(columns).max())
    with suppress(InputError), np.errstate(all="ignore"):
        share = float(statistic.function(*moved[:, np.newaxis])[0])
        return 0 < share < 1 and count_behind(statistic, moved, share) is not None
    return False


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.round(values)) < 1e-6).all())
