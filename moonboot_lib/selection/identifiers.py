"""Columns that name things rather than measure them, and what they say about the design."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib.sampling.cells import is_numeric
from moonboot_lib.sampling.data import Data
from moonboot_lib.sampling.designs.clusters import plural_of
from moonboot_lib.sampling.designs.design import codes_of
from moonboot_lib.sampling.designs.times import are_dates
from moonboot_lib.warning import AnalysisWarning, Fix

_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|index|row ?names?|nr|zip|code))$|[a-z]I[Dd]$")
_TIME_NAMES = {
    "date",
    "day",
    "month",
    "period",
    "quarter",
    "t",
    "time",
    "timestamp",
    "week",
    "year",
}
_MOST_COLUMNS = 50
_MOST_CELLS = 10_000_000
_ROWS_TO_JUDGE_BY = 5000
_FEWEST_CLUSTERS = 10  # fewer labels describe kinds of rows, unless the name says otherwise
_FEWEST_NAMED_CLUSTERS = 5
_HARMFUL_DESIGN_EFFECT = 1.5  # a 95% interval then covers 0.89
_FALSE_ALARMS = 0.001


def is_identifier(name: str, values: Floats) -> bool:
    """By its name, or as whole numbers that are far apart and yet all occur repeatedly."""
    if _ID_NAME.search(name):
        return True
    values = values[np.isfinite(values)]
    if not len(values) or (values % 1).any() or np.abs(values).max() > 2**53:
        return False
    distinct, counts = np.unique(values.astype(np.int64), return_counts=True)
    if plural_of(name) is not None:
        return True
    if len(distinct) < _FEWEST_CLUSTERS or (counts == 1).mean() > 0.05:
        return False
    possible = np.ptp(distinct) // np.gcd.reduce(np.diff(distinct)) + 1
    in_blocks = np.count_nonzero(np.diff(values)) < len(distinct)
    return bool(len(distinct) < possible / 4 or in_blocks)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column that may mark clusters."""

    name: str
    codes: Rows
    may_be_measured: bool
    """Whole numbers, which might be an age as well as a clinic."""


def cluster_candidates(data: Data, in_use: Collection[str]) -> Iterator[Candidate]:
    most = min(_MOST_COLUMNS, max(_MOST_CELLS // data.n, 3))
    others = sorted((n for n in data.names if n not in in_use), key=_fewest)  # telling names first
    for name in others[:most]:
        cells = pd.Series(data[name])
        may_be_measured = False
        if is_numeric(cells):
            values = cells.to_numpy(dtype=float, na_value=np.nan)
            if (values[np.isfinite(values)][:_ROWS_TO_JUDGE_BY] % 1).any():
                continue
            may_be_measured = not is_identifier(name, values)
        try:
            codes = codes_of(cells)
        except TypeError:  # such as lists
            continue
        if _fewest(name) <= codes.max() + 1 < len(codes):
            yield Candidate(name, codes, may_be_measured)


def time_column(data: Data) -> str | None:
    names = data.names[:_MOST_COLUMNS]
    dated = (name for name in names if are_dates(pd.Series(data[name])))
    named = (name for name in names if name.lower() in _TIME_NAMES and is_numeric(data[name]))
    return next(dated, None) or next(named, None)


def possible_clusters(
    candidates: Collection[Candidate], places: NDArray[np.intp], columns: Floats
) -> Iterator[AnalysisWarning]:
    """Asks about the column whose groups would do the most harm. `places` are the rows in use."""
    if not candidates:
        return
    ranks = [np.asarray(pd.Series(column).rank(), dtype=np.float64) for column in columns]
    found = [
        (*_effect(candidate, candidate.codes[places], values), candidate.name)
        for candidate in candidates
        for values in ranks
    ]
    effect, chance, share, count, name = max(
        found, key=lambda each: (each[1] < _FALSE_ALARMS / len(found), each[0])
    )
    if effect > _HARMFUL_DESIGN_EFFECT and chance < _FALSE_ALARMS / len(found):
        yield AnalysisWarning(
            "possible_clusters",
            f"Does '{name}' mark clusters? Its {count:,} groups explain {share:.0%} of the "
            "variation. If whole groups were sampled, or the same ones measured repeatedly, the "
            f"interval should be about {effect**0.5:.1f} times as long: say that the rows were "
            "collected in clusters. If each row was sampled by itself, it is right as it is.",
            (Fix(f"Treat '{name}' as clusters", {"cluster": name}),),
        )


def _fewest(name: str) -> int:
    return _FEWEST_NAMED_CLUSTERS if plural_of(name) or _ID_NAME.search(name) else _FEWEST_CLUSTERS


def _effect(candidate: Candidate, codes: Rows, values: Floats) -> tuple[float, float, float, int]:
    """By analysis of variance: the design effect, its p-value, the groups' share and number."""
    codes, values = codes[codes >= 0], values[codes >= 0]
    counts = np.bincount(codes)
    sizes, n = counts[counts > 0], len(codes)
    count, nothing = len(sizes), (1.0, 1.0, 0.0, 0)
    if not _fewest(candidate.name) <= count < n or np.ptp(values) == 0:
        return nothing
    centred = values - values.mean()
    means = np.bincount(codes, centred)[counts > 0] / sizes
    explained, total = float((sizes * means**2).sum()), float((centred**2).sum())
    if candidate.may_be_measured and _is_smooth(means, sizes):
        return nothing
    between, within = explained / (count - 1), max(total - explained, 1e-12 * total) / (n - count)
    weighted_size = float((sizes.astype(float) ** 2).sum() / n)
    share = (between - within) / (between + ((n - weighted_size) / (count - 1) - 1) * within)
    chance = float(fdtrc(count - 1, n - count, between / within))
    return 1 + (weighted_size - 1) * share, chance, share, count


def _is_smooth(means: Floats, sizes: NDArray[np.intp]) -> bool:
    """Rows of neighbouring ages are alike; those of clinics with neighbouring numbers are not."""
    weighted = means * np.sqrt(sizes)
    return bool((weighted[1:] * weighted[:-1]).sum() > 0.3 * (weighted * weighted).sum())
