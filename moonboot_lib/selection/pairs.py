"""Two groups whose rows may be the same units, measured twice."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from moonboot_lib._support.arrays import Floats
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.selection.identifiers import INDEPENDENT, is_named_as_a_unit
from moonboot_lib.selection.rows import Places, TableRows
from moonboot_lib.warning import AnalysisWarning, Fix

_PAIRED_SHARE = 0.8
_BY_CHANCE = 0.01


def possible_pairs(rows: TableRows, first: Places, second: Places) -> Iterator[AnalysisWarning]:
    """Asks if a column gives most rows of one group a single partner in the other.

    Rows that are merely numbered within each group do that too. So unless the column is named
    like an identifier, the partners must also be alike.
    """
    if rows.hints is None:
        return
    for candidate in rows.hints.candidates:
        if (pairs := _partners(candidate.codes, first, second)) is None:
            continue
        if is_named_as_a_unit(candidate.name) or _are_alike(rows.columns[-1], *pairs):
            yield AnalysisWarning(
                "possible_pairs",
                f"Are the rows paired? {len(pairs[0]):,} values of '{candidate.name}' occur once "
                "in each of the two groups, which were compared as if they were unrelated. If "
                "these are the same units measured twice, or matched pairs, treat that column as "
                "clusters: the interval is then often much shorter.",
                (
                    Fix(f"Pair the rows by '{candidate.name}'", {"cluster": candidate.name}),
                    INDEPENDENT,
                ),
                "question",
            )
            return
    pairs = None if rows.data.origins is None else _partners(rows.data.origins, first, second)
    if pairs is not None and _are_alike(rows.columns[-1], *pairs):
        yield AnalysisWarning(
            "possible_pairs",
            "Are the rows paired? The two columns rise and fall together, but were compared as if "
            "they were unrelated. If each row is one unit, analyse a formula of both columns, "
            "such as mean(after - before): the interval is then often much shorter.",
            (INDEPENDENT,),
            "question",
        )


def _partners(codes: np.ndarray, first: Places, second: Places) -> tuple[Places, Places] | None:
    singles = []
    for places in first, second:
        own = codes[places]
        singles.append(places[(own >= 0) & (np.bincount(own + 1)[own + 1] == 1)])
    _, here, there = np.intersect1d(codes[singles[0]], codes[singles[1]], True, return_indices=True)
    if len(here) < max(FEWEST_ROWS, _PAIRED_SHARE * min(len(first), len(second))):
        return None
    return singles[0][here], singles[1][there]


def _are_alike(values: Floats, first: Places, second: Places) -> bool:
    """By Spearman's correlation, whose variance is 1 / (n − 1) for unrelated values."""
    a, b = (pd.Series(values[places]).rank().to_numpy() for places in (first, second))
    if not (np.ptp(a) and np.ptp(b)):
        return False
    return bool(ndtr(-np.corrcoef(a, b)[0, 1] * np.sqrt(len(a) - 1)) < _BY_CHANCE)
