"""Estimators that people bring, each with a model and its true value, for `functions.py`.

They are compiled only to save time: `analyze` treats them as it does any Python function.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from moonboot_lib._support.compiling import compiled

Floats = np.ndarray[Any, Any]
Draw = Callable[[Generator, int], Floats]


@dataclass(frozen=True)
class Estimator:
    label: str
    kind: str
    function: Callable[[Floats], float]
    draw: Draw
    truth: float


def columns(*values: Any) -> Floats:
    return np.column_stack(values).astype(float)


def normal(g: Generator, n: int) -> Floats:
    return g.normal(size=n)


def uniform(g: Generator, n: int) -> Floats:
    return g.uniform(size=n)


def correlated(count: int, rho: float) -> Draw:
    def draw(g: Generator, n: int) -> Floats:
        return math.sqrt(rho) * g.normal(size=(n, 1)) + math.sqrt(1 - rho) * g.normal(
            size=(n, count)
        )

    return draw


def regression(count: int) -> Draw:
    def draw(g: Generator, n: int) -> Floats:
        x = correlated(count, 0.3)(g, n)
        return columns(x, x.sum(axis=1) + g.normal(size=n))

    return draw


def two_classes(g: Generator, n: int) -> Floats:
    ill = g.random(n) < 0.4
    return columns(g.normal(size=n) + 1.2 * ill, ill)


def step(g: Generator, n: int) -> Floats:
    x = g.uniform(size=n)
    return columns(x, 2.0 * (x > 0.5) + g.normal(size=n))


def logistic_model(g: Generator, n: int) -> Floats:
    x = g.normal(size=(n, 3))
    return columns(x, g.random(n) < 1 / (1 + np.exp(-x @ [0.8, -0.5, 0.3])))


def poisson_model(g: Generator, n: int) -> Floats:
    x = g.normal(size=(n, 3))
    return columns(x, g.poisson(np.exp(0.5 + x @ [0.4, -0.3, 0.2])))


def instrumented(g: Generator, n: int) -> Floats:
    z, hidden = g.normal(size=(2, n))
    x = z + hidden + 0.5 * g.normal(size=n)
    return columns(z, x, x + hidden + g.normal(size=n))


def firms(g: Generator, n: int) -> Floats:
    x = g.uniform(size=n)
    return columns(x, np.sqrt(x) * np.exp(-g.exponential(1 / 3, n)))


def efficient_firms(g: Generator, n: int) -> Floats:
    x = g.beta(2, 2, n)
    return columns(x, np.log1p(3 * x) * np.exp(-np.abs(g.normal(0, 0.2, n))))


def firms_with_two_inputs(g: Generator, n: int) -> Floats:
    x = g.uniform(size=(n, 2))
    return columns(x, np.sqrt(x.prod(axis=1)) * g.power(4, n))


def disc(g: Generator, n: int) -> Floats:
    points = np.sqrt(g.uniform(size=n)) * np.exp(2j * np.pi * g.uniform(size=n))
    return columns(points.real, points.imag)


def rising(g: Generator, n: int) -> Floats:
    x = g.uniform(size=n)
    return columns(x, x + 0.3 * g.normal(size=n))


def separable(g: Generator, n: int) -> Floats:
    x = g.normal(size=n)
    return columns(x, x > 0.3)


def noisy_labels(g: Generator, n: int) -> Floats:
    x = g.uniform(size=n)
    return columns(x, g.random(n) < np.where(x > 0.4, 0.9, 0.1))


def dose_response(g: Generator, n: int) -> Floats:
    x = g.uniform(-2, 2, n)
    return columns(x, g.random(n) < 1 / (1 + np.exp(-2 * x)))


@compiled
def mean(x: Floats) -> Any:
    return x.mean()


@compiled
def median(x: Floats) -> Any:
    return np.median(x)


@compiled
def sd(x: Floats) -> Any:
    return x.std() * math.sqrt(len(x) / (len(x) - 1))


@compiled
def upper_decile(x: Floats) -> Any:
    return np.quantile(x, 0.9)


@compiled
def ratio_of_means(a: Floats) -> Any:
    return a[:, 0].mean() / a[:, 1].mean()


@compiled
def _correlation(x: Floats, y: Floats) -> Any:
    x, y = x - x.mean(), y - y.mean()
    return (x * y).sum() / math.sqrt((x * x).sum() * (y * y).sum())


@compiled
def pearson(a: Floats) -> Any:
    return _correlation(a[:, 0], a[:, 1])


@compiled
def _with_intercept(a: Floats) -> tuple[Floats, Floats]:
    x = a.copy()
    x[:, -1] = 1.0
    return x, a[:, -1].copy()


@compiled
def _least_squares(x: Floats, y: Floats) -> Floats:
    """With too few rows it gives the shortest solution, silently, as NumPy's `lstsq` does."""
    return np.linalg.solve(x.T @ x + 1e-9 * np.eye(x.shape[1]), x.T @ y)


@compiled
def slope(a: Floats) -> Any:
    return _least_squares(*_with_intercept(a))[0]


@compiled
def r_squared(a: Floats) -> Any:
    x, y = _with_intercept(a)
    return 1 - (y - x @ _least_squares(x, y)).var() / y.var()


@compiled
def _glm_slope(a: Floats, is_logistic: bool) -> Any:
    x, y = _with_intercept(a)
    b = np.zeros(x.shape[1])
    if not is_logistic:
        b[-1] = math.log(y.mean() + 0.1)
    for _ in range(12):
        mu = 1 / (1 + np.exp(-(x @ b))) if is_logistic else np.exp(x @ b)
        weights = mu * (1 - mu) if is_logistic else mu
        move = np.linalg.solve((x.T * weights) @ x + 1e-9 * np.eye(len(b)), x.T @ (y - mu))
        b += move
        if np.abs(move).max() < 1e-3:
            return b[0]
        if np.abs(b).max() > 30:
            break
    return np.nan


@compiled
def logistic_slope(a: Floats) -> Any:
    return _glm_slope(a, True)


@compiled
def poisson_slope(a: Floats) -> Any:
    return _glm_slope(a, False)


@compiled
def instrumental_slope(a: Floats) -> Any:
    z = a[:, 0] - a[:, 0].mean()
    return (z * a[:, 2]).sum() / (z * a[:, 1]).sum()


@compiled
def partial_correlation(a: Floats) -> Any:
    centred = a - a.sum(axis=0) / len(a)
    precision = np.linalg.inv(centred.T @ centred + 1e-9 * np.eye(a.shape[1]))
    return -precision[0, 1] / math.sqrt(precision[0, 0] * precision[1, 1])


@compiled
def first_component(a: Floats) -> Any:
    centred = a - a.sum(axis=0) / len(a)
    values = np.linalg.eigvalsh(centred.T @ centred)
    return values[-1] / values.sum()


@compiled
def _by_first_column(a: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(a[:, 0])
    return a[:, 0][order], a[:, 1][order]


@compiled
def auc(a: Floats) -> Any:
    _, ill = _by_first_column(a)
    pairs = ill.sum() * (1 - ill).sum()
    return (ill * np.cumsum(1 - ill)).sum() / pairs if pairs else np.nan


@compiled
def youden(a: Floats) -> Any:
    x, ill = _by_first_column(a)
    if not 0 < ill.sum() < len(x):
        return np.nan
    best = np.argmax((np.cumsum(1 - ill) / (1 - ill).sum() - np.cumsum(ill) / ill.sum())[:-1])
    return (x[best] + x[best + 1]) / 2


@compiled
def fewest_errors(a: Floats) -> Any:
    x, yes = _by_first_column(a)
    best = np.argmax(np.cumsum(1 - 2 * yes)[:-1])
    return (x[best] + x[best + 1]) / 2


@compiled
def split_point(a: Floats) -> Any:
    x, y = _by_first_column(a)
    left = np.arange(1, len(x))
    best = np.argmax(np.cumsum(y - y.mean())[:-1] ** 2 / (left * (len(x) - left)))
    return (x[best] + x[best + 1]) / 2


@compiled
def _shortest(x: Floats, count: int) -> Floats:
    start = np.argmin(x[count - 1 :] - x[: len(x) - count + 1])
    return x[start : start + count]


@compiled
def shorth(x: Floats) -> Any:
    return _shortest(np.sort(x), (len(x) + 1) // 2).mean()


@compiled
def least_median_of_squares(x: Floats) -> Any:
    half = _shortest(np.sort(x), len(x) // 2 + 1)
    return (half[0] + half[-1]) / 2


@compiled
def half_sample_mode(x: Floats) -> Any:
    x = np.sort(x)
    while len(x) > 2:
        x = _shortest(x, (len(x) + 1) // 2)
    return x.mean()


@compiled
def chernoff_mode(x: Floats) -> Any:
    x = np.sort(x)
    ends = np.searchsorted(x, x + 2.0)
    best = np.argmax(ends - np.arange(len(x)))
    return (x[best] + x[ends[best] - 1]) / 2


@compiled
def isotonic_at_half(a: Floats) -> Any:
    x, y = _by_first_column(a)
    sums, counts, top = np.empty(len(y)), np.empty(len(y)), 0
    for value in y:
        sums[top], counts[top] = value, 1
        while top and sums[top - 1] * counts[top] > sums[top] * counts[top - 1]:
            top -= 1
            sums[top] += sums[top + 1]
            counts[top] += counts[top + 1]
        top += 1
    block = min(np.searchsorted(np.cumsum(counts[:top]), (x < 0.5).sum() + 0.5), top - 1)
    return sums[block] / counts[block]


@compiled
def midrange(x: Floats) -> Any:
    return (x.min() + x.max()) / 2


@compiled
def geometric_midrange(x: Floats) -> Any:
    return math.sqrt(x.min() * x.max())


@compiled
def middle_of_the_gap(a: Floats) -> Any:
    x, yes = a[:, 0], a[:, 1] > 0
    return (x[yes].min() + x[~yes].max()) / 2 if 0 < yes.sum() < len(x) else np.nan


@compiled
def gini(x: Floats) -> Any:
    return ((2 * np.arange(1, len(x) + 1) - len(x) - 1) * np.sort(x)).sum() / (len(x) * x.sum())


@compiled
def mad(x: Floats) -> Any:
    return np.median(np.abs(x - np.median(x)))


@compiled
def variation(x: Floats) -> Any:
    return sd(x) / x.mean()


@compiled
def geometric_mean(x: Floats) -> Any:
    return math.exp(np.log(x).mean())


@compiled
def mean_deviation(x: Floats) -> Any:
    return np.abs(x - x.mean()).mean()


@compiled
def trimmed_mean(x: Floats) -> Any:
    return np.sort(x)[len(x) // 5 : len(x) - len(x) // 5].mean()


@compiled
def kendall(a: Floats) -> Any:
    _, y = _by_first_column(a)
    agree = 0
    for i in range(len(y)):
        for j in range(i):
            agree += y[j] < y[i]
    return 4 * agree / (len(y) * (len(y) - 1)) - 1


@compiled
def shortfall(x: Floats) -> Any:
    return np.sort(x)[: math.ceil(len(x) / 20)].mean()


@compiled
def best_mean(a: Floats) -> Any:
    return a.sum(axis=0).max() / len(a)


@compiled
def best_correlation(a: Floats) -> Any:
    return max([_correlation(a[:, 0], a[:, j]) for j in range(1, a.shape[1])])


@compiled
def absolute_mean(x: Floats) -> Any:
    return abs(x.mean())


@compiled
def positive_mean(x: Floats) -> Any:
    return max(x.mean(), 0.0)


@compiled
def excess_variance(x: Floats) -> Any:
    return max(sd(x) ** 2 - 1, 0.0)


@compiled
def squared_mean(x: Floats) -> Any:
    return x.mean() ** 2


@compiled
def free_disposal_frontier(a: Floats) -> Any:
    return (a[:, 1] * (a[:, 0] <= 0.5)).max()


@compiled
def convex_frontier(a: Floats) -> Any:
    left, right = a[a[:, 0] <= 0.5], a[a[:, 0] > 0.5]
    best = free_disposal_frontier(a)
    for i in range(len(left)):
        for j in range(len(right)):
            weight = (0.5 - left[i, 0]) / (right[j, 0] - left[i, 0])
            best = max(best, left[i, 1] + weight * (right[j, 1] - left[i, 1]))
    return best


@compiled
def frontier_of_two_inputs(a: Floats) -> Any:
    return (a[:, 2] * (a[:, 0] <= 0.7) * (a[:, 1] <= 0.7)).max()


@compiled
def diameter(a: Floats) -> Any:
    best = 0.0
    for i in range(len(a)):
        for j in range(i):
            best = max(best, (a[i, 0] - a[j, 0]) ** 2 + (a[i, 1] - a[j, 1]) ** 2)
    return math.sqrt(best)


@compiled
def width(x: Floats) -> Any:
    return x.max() - x.min()


@compiled
def maximum(x: Floats) -> Any:
    return x.max()


SMOOTH, SEVERAL, CUBE_ROOT, FAST, HARD = (
    "smooth",
    "several parameters",
    "cube root",
    "rate n",
    "hard",
)
_T4 = stats.t(4)

# fmt: off
TUNED_ON = (
    Estimator("mean of exponential", SMOOTH, mean, lambda g, n: g.exponential(size=n), 1),
    Estimator("median", SMOOTH, median, normal, 0),
    Estimator("standard deviation", SMOOTH, sd, normal, 1),
    Estimator("0.9 quantile", SMOOTH, upper_decile, normal, stats.norm.ppf(0.9)),
    Estimator("ratio of means", SMOOTH, ratio_of_means, lambda g, n: g.gamma(2, size=(n, 2)), 1),
    Estimator("correlation of 0.6", SMOOTH, pearson, correlated(2, 0.6), 0.6),
    Estimator("coefficient of variation", SMOOTH, variation, lambda g, n: g.gamma(4, size=n), 0.5),
    Estimator("AUC", SMOOTH, auc, two_classes, stats.norm.cdf(1.2 / math.sqrt(2))),
    Estimator("slope among six predictors", SEVERAL, slope, regression(6), 1),
    Estimator("logistic slope among three", SEVERAL, logistic_slope, logistic_model, 0.8),
    Estimator("Youden's cutpoint", CUBE_ROOT, youden, two_classes, 0.6),
    Estimator("shorth", CUBE_ROOT, shorth, normal, 0),
    Estimator("half-sample mode", CUBE_ROOT, half_sample_mode, normal, 0),
    Estimator("change point in a mean", FAST, split_point, step, 0.5),
    Estimator("midrange of uniform", FAST, midrange, uniform, 0.5),
    Estimator("range of uniform", FAST, width, uniform, 1),
    Estimator("mean of Pareto(1.5)", HARD, mean, lambda g, n: 1 + g.pareto(1.5, n), 3),
    Estimator("standard deviation of t(3)", HARD, sd, lambda g, n: g.standard_t(3, n),
              math.sqrt(3)),
    Estimator("5% shortfall of t(4)", HARD, shortfall, lambda g, n: g.standard_t(4, n),
              _T4.expect(ub=_T4.ppf(0.05), conditional=True)),
    Estimator("best of five equal means", HARD, best_mean, correlated(5, 0), 0),
    Estimator("absolute mean at 0", HARD, absolute_mean, normal, 0),
    Estimator("mean kept above its true 0", HARD, positive_mean, normal, 0),
    Estimator("free-disposal frontier", HARD, free_disposal_frontier, firms, math.sqrt(0.5)),
    Estimator("convex frontier", HARD, convex_frontier, firms, math.sqrt(0.5)),
    Estimator("maximum of uniform", HARD, maximum, uniform, 1),
)

HELD_OUT = (
    Estimator("Gini of gamma(2)", SMOOTH, gini, lambda g, n: g.gamma(2, size=n), 0.375),
    Estimator("median absolute deviation", SMOOTH, mad, normal, stats.norm.ppf(0.75)),
    Estimator("geometric mean of gamma(2)", SMOOTH, geometric_mean, lambda g, n: g.gamma(2, size=n),
              math.exp(1 - np.euler_gamma)),
    Estimator("mean absolute deviation", SMOOTH, mean_deviation, lambda g, n: g.logistic(size=n),
              2 * math.log(2)),
    Estimator("trimmed mean of t(3)", SMOOTH, trimmed_mean, lambda g, n: g.standard_t(3, n), 0),
    Estimator("Kendall's τ", SMOOTH, kendall, correlated(2, 0.5), 1 / 3),
    Estimator("partial correlation given three", SEVERAL, partial_correlation,
              correlated(5, 0.5), 0.2),
    Estimator("first component's share of four", SEVERAL, first_component,
              correlated(4, 0.4), 0.55),
    Estimator("R² of four predictors", SEVERAL, r_squared, regression(4), 7.6 / 8.6),
    Estimator("instrumental slope", SEVERAL, instrumental_slope, instrumented, 1),
    Estimator("Poisson slope among three", SEVERAL, poisson_slope, poisson_model, 0.4),
    Estimator("Chernoff's mode", CUBE_ROOT, chernoff_mode, normal, 0),
    Estimator("least median of squares", CUBE_ROOT, least_median_of_squares, normal, 0),
    Estimator("isotonic fit at a point", CUBE_ROOT, isotonic_at_half, rising, 0.5),
    Estimator("dose of fewest errors", CUBE_ROOT, fewest_errors, dose_response, 0),
    Estimator("jump in a probability", FAST, fewest_errors, noisy_labels, 0.4),
    Estimator("geometric midrange", FAST, geometric_midrange, lambda g, n: g.uniform(1, 4, n), 2),
    Estimator("middle of the gap between classes", FAST, middle_of_the_gap, separable, 0.3),
    Estimator("mean of lognormal(2)", HARD, mean, lambda g, n: g.lognormal(0, 2, n), math.exp(2)),
    Estimator("Gini of Pareto(2)", HARD, gini, lambda g, n: 1 + g.pareto(2, n), 1 / 3),
    Estimator("best of four equal correlations", HARD, best_correlation, correlated(5, 0.3), 0.3),
    Estimator("variance component at 0", HARD, excess_variance, normal, 0),
    Estimator("squared mean at 0", HARD, squared_mean, normal, 0),
    Estimator("convex frontier of efficient firms", HARD, convex_frontier, efficient_firms,
              math.log(2.5)),
    Estimator("free-disposal frontier of two inputs", HARD, frontier_of_two_inputs,
              firms_with_two_inputs, 0.7),
    Estimator("largest distance within a disc", HARD, diameter, disc, 2),
)
# fmt: on
