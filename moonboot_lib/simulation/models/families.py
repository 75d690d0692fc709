"""The kinds of data that can be simulated, with their parameters."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.simulation.models import truth
from moonboot_lib.simulation.models.design_families import DESIGN_FAMILIES
from moonboot_lib.simulation.models.family import Family, ModelParameter
from moonboot_lib.simulation.models.laws import Law, scipy_distribution, two_humps_law
from moonboot_lib.simulation.models.role_families import ROLE_FAMILIES
from moonboot_lib.simulation.models.table_families import TABLE_FAMILIES

_LARGE = 1e9


def _triangular(low: float, mode: float, high: float) -> Law:
    return Law(
        scipy_distribution("triang", (mode - low) / (high - low), low, high - low),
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
    return Family(label, (parameter,), draw, truths=partial(truth.of_curve, shape))


_LOW = ModelParameter("low", "Lower end", 0, -_LARGE, _LARGE)
_HIGH = ModelParameter("high", "Upper end", 1, -_LARGE, _LARGE)

FAMILIES = {
    "uniform": Family(
        "uniform",
        (_LOW, _HIGH),
        lambda rng, n, low, high: rng.uniform(low, high, n),
        lambda low, high: Law(scipy_distribution("uniform", low, high - low), end_rates=(1.0, 1.0)),
    ),
    "normal": Family(
        "normal",
        (
            ModelParameter("mean", "Mean", 0, -_LARGE, _LARGE),
            ModelParameter("sd", "Standard deviation", 1, 1e-6, _LARGE),
        ),
        lambda rng, n, mean, sd: rng.normal(mean, sd, n),
        lambda mean, sd: Law(scipy_distribution("norm", mean, sd)),
    ),
    "power": Family(
        "power",
        (ModelParameter("p", "Exponent p of the density", 2, -0.95, 100), _LOW, _HIGH),
        lambda rng, n, p, low, high: low + (high - low) * rng.power(p + 1, n),
        lambda p, low, high: Law(
            scipy_distribution("powerlaw", p + 1, low, high - low), end_rates=(1 / (p + 1), 1.0)
        ),
    ),
    "exponential": Family(
        "exponential",
        (ModelParameter("mean", "Mean", 1, 1e-6, _LARGE),),
        lambda rng, n, mean: rng.exponential(mean, n),
        lambda mean: Law(scipy_distribution("expon", 0, mean), end_rates=(1.0, None)),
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
        lambda df: Law(scipy_distribution("t", df), tail_index=df),
    ),
    "pareto": Family(
        "Pareto",
        (ModelParameter("alpha", "Tail index α (smaller is heavier)", 3, 0.5, 100),),
        lambda rng, n, alpha: 1 + rng.pareto(alpha, n),
        lambda alpha: Law(
            scipy_distribution("pareto", alpha), end_rates=(1.0, None), tail_index=alpha
        ),
    ),
    "poisson": Family(
        "Poisson",
        (ModelParameter("mean", "Mean λ", 3, 0.01, 10_000),),
        lambda rng, n, mean: rng.poisson(mean, n).astype(float),
        lambda mean: Law(scipy_distribution("poisson", mean), is_poisson=True),
    ),
    "lognormal": Family(
        "lognormal",
        (ModelParameter("sigma", "Standard deviation of the logarithm", 0.75, 0.01, 5),),
        lambda rng, n, sigma: rng.lognormal(0, sigma, n),
        lambda sigma: Law(scipy_distribution("lognorm", sigma)),
    ),
    "beta": Family(
        "beta",
        (
            ModelParameter("a", "Shape a, at the lower end", 2, 0.1, 100),
            ModelParameter("b", "Shape b, at the upper end", 5, 0.1, 100),
        ),
        lambda rng, n, a, b: rng.beta(a, b, n),
        lambda a, b: Law(scipy_distribution("beta", a, b), end_rates=(1 / a, 1 / b)),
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
        lambda share: Law(scipy_distribution("bernoulli", share), is_yes_no=True),
    ),
    "linear": _curve("line: y = x + noise", lambda x: x, 0.5),
    "bivariate_normal": Family(
        "bivariate normal",
        (ModelParameter("correlation", "Correlation", 0.7, -0.999, 0.999),),
        _draw_bivariate_normal,
        truths=truth.of_bivariate_normal,
    ),
    "parabola": _curve("parabola: y = x² + noise", np.square, 0.2),
    "sine": _curve("wave: y = sin 2πx + noise", lambda x: np.sin(2 * np.pi * x), 0.5),
    "growth": _curve("growth: y = exp 2x + noise", lambda x: np.exp(2 * x), 1),
    "independent": _curve("independent: y = noise", np.zeros_like, 1),
    **ROLE_FAMILIES,
    **DESIGN_FAMILIES,
    **TABLE_FAMILIES,
}
