"""Efficiency scores: how far a unit lies inside the frontier of a set of rows.

A table has a row for each unit, with the outputs first and then the inputs. A unit's *reach* is
the factor by which it could raise all its outputs, or divide all its inputs, and stay within what
the rows show to be possible. Its score is 1 / reach, and a reach of 0 says that it has no peer.

For DEA the reach is the largest t for which weights w ≥ 0 on the rows satisfy the constraints
below. Here a and b are a row's inputs and outputs divided by the unit's own, so that no unit of
measurement enters.

    returns, orientation    each input        each output       the weights
    constant, either        Σ w·a ≤ 1         Σ w·b ≥ t
    variable, output        Σ w·(a − 1) ≤ 0   Σ w·b ≥ t         Σ w ≤ 1
    variable, input         Σ w·a ≤ 1         Σ w·(b − 1) ≥ 0   Σ w ≥ t

These are the usual programs, rewritten so that w = 0 is feasible. The simplex method then needs
no first phase, and a row that ties with the unit gives an exact zero.
"""

from typing import NamedTuple

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError

ON_FRONTIER = 1e-9
"""A score this close to 1 is 1."""

WIDEST_SPAN = 1e12
"""A column's positive values may differ by this factor before the scores lose their 5th digit."""

_NOISE = 1e-11  # in a tableau whose columns start with 1 as their highest entry
_CANCELLED = 1e-13  # what rounding leaves of a difference, as a share of its terms
_NUDGE = 1e-12  # far above rounding errors, and far below any digit that is reported
_MOST_PIVOTS = 10_000
_LOST_DIGITS = (
    "Rounding errors kept a unit's score from being found. Look for values that differ only in "
    "their last digits, or that are tiny beside the rest of their column, and round them."
)


class Technology(NamedTuple):
    """What is taken to be possible, and in which direction a unit is measured."""

    n_outputs: int
    is_convex: bool
    """DEA mixes rows; the free disposal hull does not."""
    has_constant_returns: bool
    saves_inputs: bool


@compiled
def subsample_scores(
    technology: Technology, units: Floats, table: Floats, rows: Rows, sizes: Sizes
) -> Floats:
    """Shaped (replicates, sizes, units). A score may exceed 1, and is NaN without a peer."""
    out = np.empty((len(rows), sizes.shape[1], len(units)))
    leaders = np.empty(rows.shape[1], dtype=np.int32)
    tableau, variables = _workspace(table.shape[1], rows.shape[1])
    for replicate, drawn in enumerate(rows):
        count, seen = 0, 0
        for place, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                count = _admit(technology, table, leaders, count, row)
            seen = m
            if technology.is_convex and len(units) > 2 * count:  # else it costs more than it saves
                count = _keep_efficient(technology, table, leaders, count, tableau, variables)
            rivals = _columns_of(table, leaders[:count])
            for index, unit in enumerate(units):
                if technology.is_convex:
                    reach = _convex_reach(technology, unit, rivals, tableau, variables)
                else:
                    reach = _free_disposal_reach(technology, unit, rivals)[0]
                out[replicate, place, index] = _score(reach)
    return out


@compiled
def peer_weights(technology: Technology, table: Floats) -> tuple[Rows, Floats]:
    """For each row, the rows that it is measured against and their weights, which may be 0.

    Both are shaped (rows, columns + 1). The weights sum to 1 unless returns are constant.
    """
    n, width = table.shape
    peers, weights = np.zeros((n, width + 1), dtype=np.int32), np.zeros((n, width + 1))
    leaders, count = np.empty(n, dtype=np.int32), 0
    tableau, variables = _workspace(width, n)
    for row in range(n):
        count = _admit(technology, table, leaders, count, row)
    rivals = _columns_of(table, leaders[:count])
    for row, unit in enumerate(table):
        if technology.is_convex:
            reach = _convex_reach(technology, unit, rivals, tableau, variables)
            for place, rival in enumerate(variables[0, : width + 1]):
                if 0 <= rival < count and tableau[place, count + 1] > _NOISE:
                    weight = tableau[place, count + 1] * tableau[-1, rival]
                    peers[row, place] = leaders[rival]
                    weights[row, place] = weight / reach if technology.saves_inputs else weight
        else:
            reach, rival = _free_disposal_reach(technology, unit, rivals)
            peers[row, 0], weights[row, 0] = leaders[rival], 1.0
        if _score(reach) == 1:
            weights[row] = 0.0
            peers[row, 0], weights[row, 0] = row, 1.0
    return peers, weights


@compiled
def _score(reach: float) -> float:
    if abs(reach - 1) < ON_FRONTIER:
        return 1.0
    return 1 / reach if reach > ON_FRONTIER else np.nan


@compiled
def _columns_of(table: Floats, rows: Rows) -> Floats:
    columns = np.empty((table.shape[1], len(rows)))
    for place, row in enumerate(rows):
        for column in range(table.shape[1]):
            columns[column, place] = table[row, column]
    return columns


@compiled
def _admit(technology: Technology, table: Floats, leaders: Rows, count: int, row: int) -> int:
    """Add a row to the `count` leaders: the rows that no other matches in every column."""
    kept = 0
    for leader in leaders[:count]:
        is_better, is_worse = False, False
        for column in range(table.shape[1]):
            lead = table[row, column] - table[leader, column]
            lead = lead if column < technology.n_outputs else -lead
            is_better |= lead > 0
            is_worse |= lead < 0
        if not is_better:
            return count  # none was dropped so far, or this leader would have beaten it too
        if is_worse:
            leaders[kept] = leader
            kept += 1
    leaders[kept] = row
    return kept + 1


@compiled
def _keep_efficient(
    technology: Technology,
    table: Floats,
    leaders: Rows,
    count: int,
    tableau: Floats,
    variables: Rows,
) -> int:
    """Drop the leaders that a mix of others beats, since they shape no part of the frontier."""
    rivals, kept = _columns_of(table, leaders[:count]), 0
    for leader in leaders[:count]:
        if _convex_reach(technology, table[leader], rivals, tableau, variables) < 1 + ON_FRONTIER:
            leaders[kept] = leader
            kept += 1
    return kept


@compiled
def _free_disposal_reach(technology: Technology, unit: Floats, rivals: Floats) -> tuple[float, int]:
    """The reach, and the rival that sets it."""
    best, peer = 0.0, 0
    for rival in range(rivals.shape[1]):
        reach = np.inf
        for column, own in enumerate(unit):
            is_output, other = column < technology.n_outputs, rivals[column, rival]
            more, less = (other, own) if is_output else (own, other)
            if is_output == technology.saves_inputs:
                reach = reach if more >= less else 0.0
            elif less > 0:
                reach = min(reach, more / less)
        if reach > best:
            best, peer = reach, rival
    return best, peer


@compiled
def _workspace(width: int, most_rivals: int) -> tuple[Floats, Rows]:
    """Room for a tableau, and for the variables that its rows and its columns stand for.

    Its rows are the table's columns, the weights' constraint, the objective, and the factors by
    which the rivals were scaled. Its columns are the rivals, t, the right-hand side and a nudge.
    """
    variables = np.empty((2, max(width, most_rivals) + 1), dtype=np.int32)
    return np.empty((width + 3, most_rivals + 3)), variables


@compiled
def _convex_reach(
    technology: Technology, unit: Floats, rivals: Floats, tableau: Floats, variables: Rows
) -> float:
    _write_program(technology, unit, rivals, tableau)
    return _maximize(tableau, variables, len(unit) + 1, rivals.shape[1] + 1)


@compiled
def _write_program(technology: Technology, unit: Floats, rivals: Floats, tableau: Floats) -> None:
    """Each row says: its entries times the weights and t are at most the right-hand side."""
    width, count = rivals.shape
    t, side, nudge, objective, scales = count, count + 1, count + 2, width + 1, width + 2
    varies = not technology.has_constant_returns
    weight = (-1.0 if technology.saves_inputs else 1.0) * varies
    for rival in range(count):
        tableau[width, rival], tableau[objective, rival] = weight, 0.0
        tableau[scales, rival] = max(weight, 0.0)
    tableau[width, t], tableau[width, side] = weight < 0, weight >= 0
    tableau[objective, t], tableau[objective, side] = -1.0, 0.0

    for row, own in enumerate(unit):
        is_output = row < technology.n_outputs
        is_held = varies and is_output == technology.saves_inputs
        factor = 0.0 if own == 0 else (-1 if is_output else 1) / own
        origin = own if is_held else 0.0
        for rival in range(count):
            tableau[row, rival] = entry = (rivals[row, rival] - origin) * factor
            tableau[scales, rival] = max(tableau[scales, rival], entry)
        if own == 0 and not is_output:  # a rival that needs this input is no peer
            for rival in range(count):
                if rivals[row, rival] > 0:
                    tableau[scales, rival] = np.inf
        tableau[row, t] = is_output and not is_held and own > 0
        tableau[row, side] = not (is_output or is_held)

    for rival in range(count):
        tableau[scales, rival] = 1 / tableau[scales, rival]
    for row in range(width + 1):
        size = 0.0
        for rival in range(count):
            tableau[row, rival] *= tableau[scales, rival]
            size += abs(tableau[row, rival])
        # A row of huge entries gets more room, so that it is not the first to be a pivot and wipe
        # out the others' digits. π keeps the nudges out of any proportion that data stand in.
        tableau[row, nudge] = _NUDGE * min(size, np.sqrt(np.sqrt(size))) * (1 + 1 / (row + np.pi))


@compiled
def _maximize(tableau: Floats, variables: Rows, height: int, width: int) -> float:
    """The simplex method on a tableau without its basic columns.

    Pivots are chosen as if the nudge had been added to the right-hand side. No two rows then tie,
    so each pivot gains and no basis can return. The answer is read without the nudge.
    """
    side, nudge = width, width + 1
    for row in range(height):
        variables[0, row] = -1
    tableau[height, nudge] = 0.0
    for column in range(width):
        variables[1, column] = column

    for _ in range(_MOST_PIVOTS):
        entering, steepest = -1, -_NOISE * min(max(tableau[height, side], _NOISE), 1.0)
        for column in range(width):
            if tableau[height, column] < steepest:
                entering, steepest = column, tableau[height, column]
        if entering < 0:
            return float(tableau[height, side])

        leaving, step = -1, np.inf
        for row in range(height):
            entry = tableau[row, entering]
            room = tableau[row, side] + tableau[row, nudge]
            if entry > 0 and room < step * entry:
                leaving, step = row, room / entry
        if leaving < 0:
            break

        _pivot(tableau, height + 1, width + 2, leaving, entering)
        variables[0, leaving], variables[1, entering] = (
            variables[1, entering],
            variables[0, leaving],
        )
    raise InputError(_LOST_DIGITS)


@compiled
def _pivot(tableau: Floats, height: int, width: int, leaving: int, entering: int) -> None:
    inverse = 1 / tableau[leaving, entering]
    tableau[leaving, entering] = 1.0
    for column in range(width):
        tableau[leaving, column] *= inverse
    for row in range(height):
        factor = tableau[row, entering]
        if row != leaving and factor != 0:
            tableau[row, entering] = 0.0
            for column in range(width):
                before = tableau[row, column]
                after = before - factor * tableau[leaving, column]
                tableau[row, column] = after if abs(after) > _CANCELLED * abs(before) else 0.0
