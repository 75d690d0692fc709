"""The kinds of data that can be simulated, with their parameters."""

import math
from collections.abc import Callable
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np
import scipy

from moonboot_lib._support import Floats
from moonboot_lib.simulation.models import truth
from moonboot_lib.simulation.models.design_families import DESIGN_FAMILIES
from moonboot_lib.simulation.models.family import Family, ModelParameter
from moonboot_lib.simulation.models.laws import Law, two_humps_law
from moonboot_lib.simulation.models.truth import Truth

_LARGE = 1e9
_LOW = ModelParameter("low", "Lower end", 0, -_LARGE, _LARGE)
_HIGH = ModelParameter("high", "Upper end", 1, -_LARGE, _LARGE)
_SHARE = ModelParameter("share", "Share of the class “yes”", 0.4, 0.02, 0.98)
_COEFFICIENTS = np.array([1, 1, 0.5, 0])  # the intercept, a, b and c
_LARGEST_A = math.sqrt(3)  # so that a has the variance 1, as b and c do


def _triangular(low: float, mode: float, high: float) -> Law:
    return Law(
        scipy.stats.triang((mode - low) / (high - low), low, high - low),
        end_rates=(1.0 if mode == low else 0.5, 1.0 if mode == high else 0.5),
        mode_rate=1 / 3,
    )


def _draw_bivariate_normal(rng: np.random.Generator, n: int, correlation: float) -> Floats:
    data = rng.standard_normal((n, 2))
    data[:, 1] = correlation * data[:, 0] + math.sqrt(1 - correlation**2) * data[:, 1]
    return data


def _curve(label: str, shape: Callable[[Floats], Floats], noise: float) -> Family:
    """x uniform on (−1, 1), and y = shape(x) + normal noise."""

    def draw(rng: np.random.Generator, n: int, sd: float) -> Floats:
        x = rng.uniform(-1, 1, n)
        return np.column_stack([x, shape(x) + rng.normal(0, sd, n)])

    parameter = ModelParameter("noise", "Standard deviation of the noise", noise, 0.01, 100)
    return Family(
        label, (parameter,), draw, truths=partial(truth.of_curve, shape), column_names=("x", "y")
    )


def _draw_normal_classes(
    rng: np.random.Generator, n: int, distance: float, share: float, sd: float
) -> Floats:
    is_yes, z = rng.random(n) < share, rng.standard_normal(n)
    return np.column_stack([np.where(is_yes, distance + sd * z, z), is_yes])


def _of_normal_classes(distance: float, share: float, sd: float) -> dict[str, Truth]:
    # The best cut is where the densities cross: this root, written so that it holds at sd = 1 too.
    log = 2 * math.log(sd)
    cut = (distance**2 + sd**2 * log) / (distance + sd * math.sqrt(distance**2 + (sd**2 - 1) * log))
    return _of_classes(NormalDist().cdf(distance / math.hypot(1, sd)), cut)


def _draw_skewed_classes(rng: np.random.Generator, n: int, ratio: float, share: float) -> Floats:
    is_yes = rng.random(n) < share
    return np.column_stack([rng.exponential(np.where(is_yes, ratio, 1)), is_yes])


def _of_classes(auc: float, cutpoint: float) -> dict[str, Truth]:
    return {"auc": Truth(auc, 1 / 2), "cutpoint": Truth(cutpoint, 1 / 3)}


def _step(label: str, noise: Callable[[np.random.Generator, int], Floats]) -> Family:
    """Times are uniform on (0, 1), so that the true one is the same for every n."""

    def draw(rng: np.random.Generator, n: int, jump: float, time: float) -> Floats:
        times = rng.random(n)
        return np.column_stack([times, jump * (times > time) + noise(rng, n)])

    return Family(
        label,
        (
            ModelParameter("jump", "Jump, in standard deviations of the noise", 2, 0.1, 100),
            ModelParameter("time", "Time of the jump", 0.4, 0.02, 0.98),
        ),
        draw,
        truths=lambda jump, time: {"change_point": Truth(time, 1.0)},
        column_names=("time", "value"),
    )


def _draw_weighted(rng: np.random.Generator, n: int, spread: float, correlation: float) -> Floats:
    value, other = rng.standard_normal((2, n))
    logarithm = correlation * value + math.sqrt(1 - correlation**2) * other
    return np.column_stack([value, np.exp(spread * logarithm)])


def _draw_skewed_weighted(rng: np.random.Generator, n: int, link: float) -> Floats:
    value = rng.exponential(1, n)
    return np.column_stack([value, rng.random(n) + link * value])


def _draw_regression(rng: np.random.Generator, n: int, spread: float) -> Floats:
    a, b, c = rng.uniform(-_LARGEST_A, _LARGEST_A, n), *rng.standard_normal((2, n))
    errors = (1 + spread * a / _LARGEST_A) * (rng.exponential(1, n) - 1)
    return np.column_stack([a, b, c, _COEFFICIENTS @ [np.ones(n), a, b, c] + errors])


def _coefficients(data: Floats, spread: float, *, p: float | None = None) -> Floats:
    """The errors' p quantile is a line in a, and adds to the intercept and to that slope."""
    error = 0 if p is None else -math.log1p(-p) - 1
    return np.asarray(_COEFFICIENTS + error * np.array([1, spread / _LARGEST_A, 0, 0]))


def _most_output(inputs: Floats, elasticity: float) -> Floats:
    """Cobb and Douglas's technology, with the same weight for each input."""
    return np.asarray(inputs.prod(axis=1) ** (elasticity / inputs.shape[1]))


def _scores(data: Floats, elasticity: float, _: float, **options: Any) -> Floats | None:
    if options.get("returns") == "constant" and elasticity != 1:
        return None
    shares = data[:, -1] / _most_output(data[:, :-1], elasticity)
    return shares ** (1 / elasticity) if options["orientation"] == "input" else shares


def _frontier(label: str, *inputs: str) -> Family:
    def draw(rng: np.random.Generator, n: int, elasticity: float, efficiency: float) -> Floats:
        # Inputs reach down to 0, or the smallest units could not show how much they might save.
        used = rng.uniform(0, 10, (n, len(inputs)))
        shares = rng.power(efficiency / (1 - efficiency), n)
        return np.column_stack([used, shares * _most_output(used, elasticity)])

    return Family(
        label,
        (
            ModelParameter("elasticity", "Elasticity of scale", 0.7, 0.1, 1),
            ModelParameter("efficiency", "Mean efficiency", 0.75, 0.3, 0.99),
        ),
        draw,
        tables={"dea": _scores, "fdh": _scores},
        column_names=(*inputs, "output"),
    )


FAMILIES = {
    "uniform": Family(
        "uniform",
        (_LOW, _HIGH),
        lambda rng, n, low, high: rng.uniform(low, high, n),
        lambda low, high: Law(scipy.stats.uniform(low, high - low), end_rates=(1.0, 1.0)),
    ),
    "normal": Family(
        "normal",
        (
            ModelParameter("mean", "Mean", 0, -_LARGE, _LARGE),
            ModelParameter("sd", "Standard deviation", 1, 1e-6, _LARGE),
        ),
        lambda rng, n, mean, sd: rng.normal(mean, sd, n),
        lambda mean, sd: Law(scipy.stats.norm(mean, sd)),
    ),
    "power": Family(
        "power",
        (ModelParameter("p", "Exponent p of the density", 2, -0.95, 100), _LOW, _HIGH),
        lambda rng, n, p, low, high: low + (high - low) * rng.power(p + 1, n),
        lambda p, low, high: Law(
            scipy.stats.powerlaw(p + 1, low, high - low), end_rates=(1 / (p + 1), 1.0)
        ),
    ),
    "exponential": Family(
        "exponential",
        (ModelParameter("mean", "Mean", 1, 1e-6, _LARGE),),
        lambda rng, n, mean: rng.exponential(mean, n),
        lambda mean: Law(scipy.stats.expon(0, mean), end_rates=(1.0, None)),
    ),
    "triangular": Family(
        "triangular",
        (_LOW, ModelParameter("mode", "Peak", 0.5, -_LARGE, _LARGE), _HIGH),
        lambda rng, n, low, mode, high: rng.triangular(low, mode, high, n),
        _triangular,
    ),
    "t": Family(
        "Student's t",
        (ModelParameter("df", "Degrees of freedom", 5, 0.5, 1000),),
        lambda rng, n, df: rng.standard_t(df, n),
        lambda df: Law(scipy.stats.t(df), tail_index=df),
    ),
    "pareto": Family(
        "Pareto",
        (ModelParameter("alpha", "Tail index α (smaller is heavier)", 3, 0.5, 100),),
        lambda rng, n, alpha: 1 + rng.pareto(alpha, n),
        lambda alpha: Law(scipy.stats.pareto(alpha), end_rates=(1.0, None), tail_index=alpha),
    ),
    "poisson": Family(
        "Poisson",
        (ModelParameter("mean", "Mean λ", 3, 0.01, 10_000),),
        lambda rng, n, mean: rng.poisson(mean, n).astype(float),
        lambda mean: Law(scipy.stats.poisson(mean), is_poisson=True),
    ),
    "lognormal": Family(
        "lognormal",
        (ModelParameter("sigma", "Standard deviation of the logarithm", 0.75, 0.01, 5),),
        lambda rng, n, sigma: rng.lognormal(0, sigma, n),
        lambda sigma: Law(scipy.stats.lognorm(sigma)),
    ),
    "beta": Family(
        "beta",
        (
            ModelParameter("a", "Shape a, at the lower end", 2, 0.1, 100),
            ModelParameter("b", "Shape b, at the upper end", 5, 0.1, 100),
        ),
        lambda rng, n, a, b: rng.beta(a, b, n),
        lambda a, b: Law(scipy.stats.beta(a, b), end_rates=(1 / a, 1 / b)),
    ),
    "two_humps": Family(
        "two normal humps",
        (
            ModelParameter("distance", "Distance between the humps", 4, 0, 10),
            ModelParameter("share", "Share in the right hump", 0.3, 0.01, 0.99),
        ),
        lambda rng, n, distance, share: rng.standard_normal(n) + distance * (rng.random(n) < share),
        two_humps_law,
    ),
    "yes_no": Family(
        "yes or no",
        (ModelParameter("share", "Share of yes", 0.3, 0.001, 0.999),),
        lambda rng, n, share: (rng.random(n) < share).astype(float),
        lambda share: Law(scipy.stats.bernoulli(share), is_yes_no=True),
    ),
    "linear": _curve("line: y = x + noise", lambda x: x, 0.5),
    "bivariate_normal": Family(
        "bivariate normal",
        (ModelParameter("correlation", "Correlation", 0.7, -0.999, 0.999),),
        _draw_bivariate_normal,
        truths=truth.of_bivariate_normal,
        column_names=("x", "y"),
    ),
    "parabola": _curve("parabola: y = x² + noise", np.square, 0.2),
    "sine": _curve("wave: y = sin 2πx + noise", lambda x: np.sin(2 * np.pi * x), 0.5),
    "growth": _curve("growth: y = exp 2x + noise", lambda x: np.exp(2 * x), 1),
    "independent": _curve("independent: y = noise", np.zeros_like, 1),
    # Pairs whose columns have roles.
    "two_classes": Family(
        "two classes",
        (
            ModelParameter("distance", "Mean score of the class “yes”", 1, 0.1, 6),
            _SHARE,
            ModelParameter("sd", "Its standard deviation", 1, 0.2, 5),
        ),
        _draw_normal_classes,
        truths=_of_normal_classes,
        column_names=("score", "class"),
    ),
    "skewed_classes": Family(
        "two classes, skewed",
        (ModelParameter("ratio", "Ratio of the classes' mean scores", 3, 1.1, 100), _SHARE),
        _draw_skewed_classes,
        truths=lambda r, share: _of_classes(r / (1 + r), r * math.log(r) / (r - 1)),
        column_names=("score", "class"),
    ),
    "step": _step("a jump in time", lambda rng, n: rng.standard_normal(n)),
    "skewed_step": _step("a jump in time, skewed", lambda rng, n: rng.exponential(1, n)),
    "weighted": Family(
        "values with weights",
        (
            ModelParameter("spread", "Standard deviation of the weight's logarithm", 0.5, 0, 3),
            ModelParameter("correlation", "Its correlation with the value", 0.5, -1, 1),
        ),
        _draw_weighted,
        truths=lambda spread, correlation: {"weighted_mean": Truth(spread * correlation, 1 / 2)},
        column_names=("value", "weight"),
    ),
    "skewed_weighted": Family(
        "values with weights, skewed",
        (ModelParameter("link", "Weight added for each unit of value", 0.2, 0, 100),),
        _draw_skewed_weighted,
        truths=lambda link: {"weighted_mean": Truth((1 + 4 * link) / (1 + 2 * link), 1 / 2)},
        column_names=("value", "weight"),
    ),
    **DESIGN_FAMILIES,
    # For statistics that give a table.
    "regression": Family(
        "regression on a, b and c, with skewed errors",
        (ModelParameter("spread", "How much the errors grow with a", 0.5, 0, 1),),
        _draw_regression,
        tables={"regression": _coefficients, "quantile_regression": _coefficients},
        column_names=("a", "b", "c", "outcome"),
    ),
    "frontier": _frontier("efficiency frontier, one input", "labour"),
    "frontier_3": _frontier("efficiency frontier, three inputs", "labour", "land", "capital"),
}
