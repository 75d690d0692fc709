"""Models for statistics that give a table: a regression's coefficients, and efficiency scores."""

import math
from typing import Any

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.simulation.models.family import Family, ModelParameter

_COEFFICIENTS = np.array([1, 1, 0.5, 0])  # the intercept, a, b and c
_LARGEST_A = math.sqrt(3)  # so that a has the variance 1, as b and c do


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


TABLE_FAMILIES = {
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
