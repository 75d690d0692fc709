"""A linear model fitted to all rows, from which each subsample's fit starts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from moonboot_lib._support import Floats, Rows, Sizes, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.kernels.evaluators import Evaluator, looping, on_samples
from moonboot_lib.statistics.kernels.linear_fits import least_squares, quantile_fits

Columns = Sequence[Floats] | Floats
"""The outcome, and then a column for each term."""

_ROWS_AT_ONCE = 2**14
_COLLINEAR = 1e-7  # of a predictor's spread, left by those before it; R's lm takes the same
_ROUNDING = 1e-11  # of the outcome's spread
_JITTER = 1e-9


class Predictor(NamedTuple):
    """A column as it is, or the indicator of one of its labels."""

    name: str
    column: int
    code: int | None = None

    def values(self, columns: Columns, rows: slice = slice(None)) -> Floats:
        cells = columns[self.column][rows]
        return cells if self.code is None else (cells == self.code).astype(float)


@dataclass(frozen=True, eq=False)
class LinearFit:
    """Least squares, or the regression for the quantile `p`. It keeps none of the data."""

    predictors: tuple[Predictor, ...]
    p: float | None
    centres: Floats
    """The predictors' means."""
    whitening: Floats
    """Turns a 1 and the centred predictors into orthonormal columns."""
    coefficients: Floats
    """The intercept, and then one for each predictor."""
    spread: float
    """A typical distance of the outcome from its middle."""
    reported: tuple[int, ...] = ()
    """For each output, the place of its coefficient, if those differ."""

    @property
    def tail(self) -> float:
        """The share of the rows on the thinner side of the fit."""
        return 0.5 if self.p is None else min(self.p, 1 - self.p)

    def predicted(self, columns: Columns, coefficients: Floats | None = None) -> Floats:
        first, *slopes = self.coefficients if coefficients is None else coefficients
        total = np.full(columns[0].shape, first)
        by_code: dict[int, Floats] = {}  # one pass for all of a column's labels
        codes = 2 + max(each.code or 0 for each in self.predictors)  # the last: any label beyond
        for (_, column, code), slope in zip(self.predictors, slopes, strict=True):
            if code is None:
                total += slope * columns[column]
            else:
                by_code.setdefault(column, np.zeros(codes))[code] = slope
        for column, effects in by_code.items():
            total += effects.take(columns[column].astype(np.intp), mode="clip")
        return total

    def residuals(self, columns: Columns) -> Floats:
        residuals = columns[0] - self.predicted(columns)
        return np.where(np.abs(residuals) > _ROUNDING * self.spread, residuals, 0.0)

    def reach(self, place: int, columns: Columns) -> Floats:
        """How much one coefficient of least squares moves with each row's outcome, times n."""
        return self.predicted(columns, self._back @ self._back[place])

    def influence(self, place: int, *columns: Floats) -> Floats:
        """What each row adds to one coefficient's error. For a quantile, up to a factor."""
        residuals = self.residuals(columns)
        scores = residuals if self.p is None else (self.p - (residuals < 0)) * (residuals != 0)
        return self.reach(place, columns) * scores

    def kernel(self, *columns: Floats, weights: Floats | None = None) -> Evaluator:
        table = np.empty((len(columns[0]), len(self.coefficients) + 1))
        for rows, block in _blocks(self.predictors, self.centres, columns):
            table[rows, :-1] = np.einsum("ji,jk->ik", block, self.whitening)
        table[:, -1] = self.residuals(columns)
        given, back = np.array([] if weights is None else weights, dtype=float), self._back
        noise = _ROUNDING * self.spread * np.linalg.norm(back, axis=1)
        if self.p is None:
            changes_of = looping(least_squares, table, given, back)
        else:
            changes_of = looping(quantile_fits, table, given, back, self.p, _JITTER * self.spread)

        def evaluate(rows: Rows, sizes: Sizes) -> Floats:
            changes = changes_of(rows, sizes)
            # With tied rows many fits are the same, and rounding must not tell them apart.
            values = self.coefficients + np.where(np.abs(changes) <= noise, 0.0, changes)
            values = np.where(np.abs(values) <= noise, 0.0, values)
            return values[..., list(self.reported)] if self.reported else values

        return evaluate

    def __call__(self, *columns: Floats) -> Floats:
        """Columns shaped (samples, rows) -> coefficients shaped (samples, coefficients)."""
        return on_samples(self.kernel, *columns)

    def weighted(self, *columns: Floats) -> Floats:
        """The same, with the weights as a last column."""
        return on_samples(partial(self.kernel, weights=columns[-1].ravel()), *columns[:-1])

    @lazy
    def _back(self) -> Floats:
        """From the orthonormal columns' coefficients to the model's."""
        back = self.whitening.copy()
        back[0] -= self.centres @ back[1:]
        return back


def fit(
    predictors: Sequence[Predictor],
    p: float | None,
    columns: Columns,
    weights: Floats | None = None,
) -> LinearFit:
    """Raises `InputError`, which names them, if some predictors are collinear."""
    outcome = columns[0]
    centres = np.array([np.average(each.values(columns), weights=weights) for each in predictors])
    triangle = _triangle(predictors, centres, columns, weights)
    _check_independent(predictors, triangle, columns)
    middle = float(np.median(outcome))
    distances = np.abs(outcome[outcome != middle] - middle)
    start = LinearFit(
        tuple(predictors),
        p,
        centres,
        solve_triangular(triangle, np.eye(len(triangle))),
        np.array([middle, *np.zeros(len(predictors))]),
        float(np.median(distances)) if len(distances) else 0.0,
    )
    return replace(start, coefficients=on_samples(partial(start.kernel, weights=weights), *columns))


def _blocks(
    predictors: Sequence[Predictor], centres: Floats, columns: Columns
) -> Iterator[tuple[slice, Floats]]:
    """A 1 and the centred predictors, shaped (coefficients, rows), for some rows at a time."""
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        block = np.ones((len(predictors) + 1, len(columns[0][rows])))
        for line, predictor, centre in zip(block[1:], predictors, centres, strict=True):
            line[:] = predictor.values(columns, rows) - centre
        yield rows, block


def _triangle(
    predictors: Sequence[Predictor], centres: Floats, columns: Columns, weights: Floats | None
) -> Floats:
    """R of the predictors' QR decomposition, for a total weight of 1."""
    triangle = np.zeros((len(predictors) + 1,) * 2)
    for rows, block in _blocks(predictors, centres, columns):
        weighted = block if weights is None else block * np.sqrt(weights[rows])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, weighted.T]), mode="r"))
    return np.asarray(triangle / abs(triangle[0, 0]))


def _check_independent(predictors: Sequence[Predictor], triangle: Floats, columns: Columns) -> None:
    spreads = np.linalg.norm(triangle, axis=0)
    for place, predictor in enumerate(predictors, start=1):
        if np.ptp(predictor.values(columns)) == 0:
            raise InputError(
                f"'{predictor.name}' is the same in all {len(columns[0]):,} rows, so it cannot be "
                "told from the intercept. Leave it out of the model."
            )
        if abs(triangle[place, place]) <= _COLLINEAR * spreads[place]:
            parts = solve_triangular(triangle[:place, :place], triangle[:place, place])
            involved = np.abs(parts * spreads[:place])[1:] > 10 * _COLLINEAR * spreads[place]
            others = [f"'{predictors[each].name}'" for each in np.flatnonzero(involved).tolist()]
            raise InputError(
                f"The terms are collinear: '{predictor.name}' follows exactly from "
                f"{' and '.join(others)}, so their effects cannot be told apart. Leave one of them "
                "out of the model."
            )
