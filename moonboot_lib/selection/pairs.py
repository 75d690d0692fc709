"""Whether two groups of rows depend on each other, or look as if they might."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from moonboot_lib._support import Floats
from moonboot_lib.sampling.data import FEWEST_ROWS, Places
from moonboot_lib.selection.identifiers import INDEPENDENT, is_named_as_a_unit
from moonboot_lib.selection.rows import TableRows
from moonboot_lib.warning import AnalysisWarning, Fix

_NEGLIGIBLE_OVERLAP = 0.1
_NEARLY_ALL = 0.95
_PAIRED_SHARE = 0.8
_BY_CHANCE = 0.01


def are_tied(rows: TableRows, first: Places, second: Places) -> bool:
    """Whether the design makes them depend on each other, so that they must be drawn together.

    In a survey they always do: the more rows one group has, the fewer are left for the other.
    """
    parts, first, second = rows.parts, rows.complete(first), rows.complete(second)
    if parts.is_survey:
        return True
    if parts.cluster is not None:
        return bool(parts.cluster.iloc[first].isin(parts.cluster.iloc[second]).any())
    times = (pd.Series(p) if parts.time is None else parts.time.iloc[p] for p in (first, second))
    return parts.is_series and _side_by_side(*times)


def _side_by_side(first: pd.Series, second: pd.Series) -> bool:
    """Whether runs of both series together stand for all of each, and nearly always hold both."""
    times = pd.concat([first, second], ignore_index=True).sort_values(kind="stable")
    common = times.between(max(first.min(), second.min()), min(first.max(), second.max()))
    m = math.ceil(len(times) ** (2 / 3))
    in_runs = pd.Series(times.index < len(first)).rolling(m).sum().dropna()
    has_both = (in_runs > 0) & (in_runs < m)
    same_period = common.sum() >= min(_NEARLY_ALL * len(times), len(times) - m)
    return bool(same_period and has_both.mean() >= _NEARLY_ALL)


def partial_overlap(rows: TableRows, first: Places, second: Places) -> Iterator[AnalysisWarning]:
    """For two series that are not drawn together."""
    if (time := rows.parts.time) is None:
        return
    shorter, longer = sorted((time.iloc[rows.complete(each)] for each in (first, second)), key=len)
    if (shared := shorter.isin(longer)).mean() > _NEGLIGIBLE_OVERLAP:
        yield AnalysisWarning(
            "partial_overlap",
            f"The two series share {shared.sum():,} times, but do not cover the same period, so "
            "they were taken as independent. The interval is then too long if they move together, "
            "and too short if they move against each other. To allow for that, filter both to "
            "their common period.",
            severity="question",
        )


def possible_pairs(rows: TableRows, first: Places, second: Places) -> Iterator[AnalysisWarning]:
    """Asks if a column gives most rows of one group a single partner in the other.

    Rows that are merely numbered within each group do that too. So unless the column is named
    like an identifier, the partners must also be alike.
    """
    if rows.hints is None:
        return
    first, second = rows.complete(first), rows.complete(second)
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
