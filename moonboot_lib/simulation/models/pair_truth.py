"""True values of the statistics of pairs."""

import math
from collections.abc import Callable

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.simulation.models.truth import Truth


def of_bivariate_normal(correlation: float) -> dict[str, Truth]:
    values = {
        "slope": correlation,
        "pearson": correlation,
        "spearman": 6 / math.pi * math.asin(correlation / 2),
        "xi": 3 / math.pi * math.asin((1 + correlation**2) / 2) - 0.5,
    }
    return {name: Truth(value, 0.5) for name, value in values.items()}


def of_curve(shape: Callable[[Floats], Floats], noise: float) -> dict[str, Truth]:
    """By quadrature, for x uniform on (−1, 1) and y = shape(x) + normal noise."""
    from scipy.special import ndtr  # slow to import

    x, weights = _uniform_nodes()
    centres = shape(x)
    step = noise / 2  # an even grid is exact to rounding for integrands as smooth as these
    y = np.arange(centres.min() - 9 * noise, centres.max() + 9 * noise, step)
    z = (y - centres[:, None]) / noise
    below_given_x = ndtr(z)
    mass_given_x = np.exp(-z * z / 2) * step / (noise * math.sqrt(2 * math.pi))
    below, mass = weights @ below_given_x, weights @ mass_given_x
    variance_y = weights @ (centres - weights @ centres) ** 2 + noise**2
    values = {
        "slope": 3 * weights @ (x * centres),
        "pearson": weights @ (x * centres) / math.sqrt(variance_y / 3),
        "spearman": 6 * (weights * x) @ mass_given_x @ below,
        "xi": 6 * (weights @ below_given_x**2) @ mass - 2,
    }
    # Rounding makes an exact zero of what symmetry says is zero.
    return {name: Truth(round(float(value), 10) + 0.0, 0.5) for name, value in values.items()}


def _uniform_nodes(panels: int = 250) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes on (−1, 1), with weights that sum to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    middles = (2 * np.arange(panels) + 1) / panels - 1
    return (middles[:, None] + nodes / panels).ravel(), np.tile(weights, panels) / (2 * panels)
