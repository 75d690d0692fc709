"""Least squares and quantile regression on many subsamples.

Both loops take a `table` with a line for each row of the data: k predictors that are orthonormal
on all rows, and then the residual of the fit to all rows. So each subsample's problem is well
conditioned and starts close to its solution. `back` turns a solution into the changes of the
coefficients. A coefficient that a subsample does not determine, as when it lacks a label, is NaN,
and the others keep their values.

`weights` is empty if all are 1.
"""

import numba
import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled

_BLOCK = 256  # rows
_NO_SPREAD = 1e-10  # of a predictor's sum of squares, once those before it are taken out
_NO_PART = 1e-6  # of a coefficient, in a direction that the rows leave free
_NO_SLOPE = 1e-9
_MOST_STEPS = 500  # for each coefficient; about four are usual


@compiled
def least_squares(table: Floats, weights: Floats, back: Floats, rows: Rows, sizes: Sizes) -> Floats:
    k = len(back)
    out = np.empty((len(rows), sizes.shape[1], k))
    so_far, sums, block = np.empty((k, k + 1)), np.empty((k, k + 1)), np.empty((k + 1, _BLOCK))
    for replicate, drawn in enumerate(rows):
        so_far[:], seen = 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            # Only whole blocks carry over, so that no size's rounding depends on the others.
            while seen + _BLOCK <= m:
                _add_products(table, weights, drawn[seen : seen + _BLOCK], block, so_far)
                seen += _BLOCK
            for i in range(k):
                for j in range(k + 1):
                    sums[i, j] = so_far[i, j]
            _add_products(table, weights, drawn[seen:m], block, sums)
            _solve_normal_equations(sums, back, out[replicate, column])
    return out


@compiled
def _add_products(table: Floats, weights: Floats, drawn: Rows, block: Floats, sums: Floats) -> None:
    """To the upper triangle only."""
    for place in range(np.uint64(len(drawn))):
        row = np.uint32(drawn[place])
        root = np.sqrt(weights[row]) if len(weights) else 1.0
        for j in range(np.uint64(len(block))):
            block[j, place] = root * table[row, j]
    _add_dot_products(block, len(drawn), sums)


@numba.njit(fastmath={"reassoc", "contract"})  # type: ignore[untyped-decorator]
def _add_dot_products(block: Floats, count: int, sums: Floats) -> None:
    """The compiler may reorder these sums, and so add several rows at once."""
    for i in range(np.uint64(len(sums))):
        for j in range(i, np.uint64(len(block))):
            total = 0.0
            for place in range(np.uint64(count)):
                total += block[i, place] * block[j, place]
            sums[i, j] += total


@compiled
def _solve_normal_equations(sums: Floats, back: Floats, out: Floats) -> None:
    k, smallest = len(sums), 0.0
    for i in range(k):
        smallest += _NO_SPREAD * sums[i, i] / k
    is_free = np.zeros(k, np.bool_)
    for i in range(k):
        is_free[i] = sums[i, i] <= smallest
        for below in range(i + 1, k * (not is_free[i])):
            factor = sums[i, below] / sums[i, i]
            for j in range(below, k + 1):
                sums[below, j] -= factor * sums[i, j]
    _multiply(back, _substituted(sums, is_free, k), out)
    for free in range(k):
        if is_free[free]:
            direction = _substituted(sums, is_free, free)
            direction[free] = -1.0
            _mark_undetermined(back, direction, out)


@compiled
def _substituted(upper: Floats, is_free: NDArray[np.bool_], column: int) -> Floats:
    """The coefficients of one column on the columns before it that are not free."""
    solution = np.zeros(len(upper))
    for i in range(column - 1, -1, -1):
        if not is_free[i]:
            solution[i] = (upper[i, column] - _dot(solution, upper[i])) / upper[i, i]
    return solution


@compiled
def quantile_fits(
    table: Floats, weights: Floats, back: Floats, p: float, jitter: float, rows: Rows, sizes: Sizes
) -> Floats:
    k = len(back)
    out = np.empty((len(rows), sizes.shape[1], k))
    for replicate, drawn in enumerate(rows):
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            used = drawn[:m][weights[drawn[:m]] > 0] if len(weights) else drawn[:m]
            # A predictor at a time, so that the long loops run along memory.
            across, weight = np.empty((k + 1, len(used))), np.ones(len(used))
            for place, row in enumerate(used):
                for j in range(k + 1):
                    across[j, place] = table[row, j]
                if len(weights):
                    weight[place] = weights[row]
            _simplex(across, weight, p, jitter, back, out[replicate, column])
    return out


@compiled
def _simplex(
    across: Floats, weight: Floats, p: float, jitter: float, back: Floats, out: Floats
) -> None:
    """Barrodale and Roberts' method: the fit goes through k rows, and swaps one at each step.

    Tiny changes to the residuals keep it from cycling among tied rows, and tiny changes to the
    weights pick one of several best fits regardless of the start. Both only guide the choice of
    the k rows: the answer goes through them exactly.
    """
    k, m = len(back), len(weight)
    residual, moves = across[k].copy(), np.empty(m)
    for i in range(m):
        residual[i] += jitter * _scattered(2 * i)
        weight[i] *= 1 + 1e-7 * _scattered(2 * i + 1)
    # Along edges[j], the fit rises by 1 at the row through[j], and stays at the other k − 1.
    edges, through = np.eye(k), np.full(k, -1)
    pull = weight * np.where(residual > 0, p, p - 1)
    total = np.array([_dot(pull, across[j]) for j in range(k)])
    steps, crossed = np.empty(m), np.empty(m, np.int64)
    for step in range(_MOST_STEPS * k):
        j, sign, slope = _steepest_edge(edges, through, total, weight, p, step)
        if j < 0:
            break
        moves[:] = 0.0
        for term in range(k):
            factor, source = sign * edges[j, term], across[term]
            for i in range(m):
                moves[i] += factor * source[i]
        count, least = 0, _NO_SLOPE * np.sqrt(_dot(edges[j], edges[j]))
        for i in range(m):
            steps[count], crossed[count] = residual[i] / moves[i], i
            count += (pull[i] * moves[i] > 0) & (abs(moves[i]) > least)
        if count == 0:  # no row holds the fit in this direction
            continue
        last = _weighted_select(steps, crossed, count, weight, moves, -slope)
        length, entering, leaving = steps[last], crossed[last], through[j]
        for i in range(m):
            residual[i] -= length * moves[i]
        for i in crossed[:last]:
            _set_pull(i, weight[i] * (p - 1 if pull[i] > 0 else p), pull, total, across)
        _set_pull(entering, 0.0, pull, total, across)
        if leaving >= 0:
            _set_pull(leaving, weight[leaving] * (p - 1 if sign > 0 else p), pull, total, across)
        through[j] = entering
        _pivot(edges, j, across[:k, entering].copy())
    else:
        out[:] = np.nan
        return
    solution = np.zeros(k)
    for edge in np.flatnonzero(through >= 0):
        solution += across[k, through[edge]] * edges[edge]
    _multiply(back, solution, out)
    for edge in np.flatnonzero(through < 0):
        _mark_undetermined(back, edges[edge], out)


@compiled
def _steepest_edge(
    edges: Floats, through: Sizes, total: Floats, weight: Floats, p: float, step: int
) -> tuple[int, float, float]:
    """Its place, its direction and the loss's slope along it. The place is −1 at the best fit.

    The first k steps take each edge in turn, to find rows for the fit to go through.
    """
    if step < len(edges):
        gain = _dot(total, edges[step])
        return step, 1.0 if gain > 0 else -1.0, -abs(gain)
    best, steepest = (-1, 0.0, 0.0), 0.0
    for j in np.flatnonzero(through >= 0):
        gain, own = _dot(total, edges[j]), weight[through[j]]
        sign, slope = (1.0, own * (1 - p) - gain) if gain > 0 else (-1.0, own * p + gain)
        per_length = slope / np.sqrt(_dot(edges[j], edges[j]))
        if slope < -_NO_SLOPE * own and per_length < steepest:
            best, steepest = (int(j), sign, slope), per_length
    return best


@compiled
def _weighted_select(
    steps: Floats, crossed: Sizes, count: int, weight: Floats, moves: Floats, needed: float
) -> int:
    """The place of the step at which the loss stops falling, with all shorter ones before it."""
    low, high = 0, count - 1
    while low < high:
        _swap(steps, crossed, (low + high) // 2, high)
        middle, gained = low, 0.0
        for place in range(low, high):
            is_shorter = steps[place] < steps[high]
            gained += is_shorter * weight[crossed[place]] * abs(moves[crossed[place]])
            _swap(steps, crossed, place, middle)
            middle += is_shorter
        _swap(steps, crossed, middle, high)
        if gained >= needed and middle > low:
            high = middle - 1
            continue
        needed -= gained + weight[crossed[middle]] * abs(moves[crossed[middle]])
        if needed <= 0 or middle == high:
            return middle
        low = middle + 1
    return low


@compiled
def _swap(steps: Floats, crossed: Sizes, a: int, b: int) -> None:
    steps[a], steps[b] = steps[b], steps[a]
    crossed[a], crossed[b] = crossed[b], crossed[a]


@compiled
def _set_pull(i: int, value: float, pull: Floats, total: Floats, across: Floats) -> None:
    for j in range(len(total)):
        total[j] += (value - pull[i]) * across[j, i]
    pull[i] = value


@compiled
def _pivot(edges: Floats, j: int, line: Floats) -> None:
    edges[j] /= _dot(line, edges[j])
    for other in range(len(edges)):
        factor = _dot(line, edges[other]) * (other != j)
        for term in range(len(line)):
            edges[other, term] -= factor * edges[j, term]


@compiled
def _scattered(place: int) -> float:
    """A number between −0.5 and 0.5 with no linear relation to its neighbours (SplitMix64)."""
    bits = np.uint64(place + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits >> np.uint64(11)) * 2.0**-53 - 0.5)


@compiled
def _mark_undetermined(back: Floats, direction: Floats, out: Floats) -> None:
    length = _dot(direction, direction)
    for j, line in enumerate(back):
        if _dot(line, direction) ** 2 > _NO_PART**2 * length * _dot(line, line):
            out[j] = np.nan


@compiled
def _multiply(matrix: Floats, vector: Floats, out: Floats) -> None:
    for j, line in enumerate(matrix):
        out[j] = _dot(line, vector)


@compiled
def _dot(first: Floats, second: Floats) -> float:
    """Over the length of the first. NumPy's would call BLAS, whose sums depend on its threads."""
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total
