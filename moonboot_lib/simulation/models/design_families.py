"""Rows that come in clusters, in a series or from strata.

Each single row keeps a known distribution, so the true values are those of independent rows.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.simulation.models import truth
from moonboot_lib.simulation.models.family import (
    Collection,
    Family,
    Labels,
    ModelParameter,
)
from moonboot_lib.simulation.models.laws import Law, scipy_distribution, two_humps_law


def _clusters(n: int, alike: float, size: float, *_: float) -> Labels:
    """Sizes less one are negative binomial with shape 2: from one row to several times the mean."""
    sizes = 1 + np.random.default_rng(n).negative_binomial(2, 2 / (size + 1), n)
    return np.searchsorted(sizes.cumsum(), np.arange(n), side="right") + 1


def _draw_clusters(rng: np.random.Generator, n: int, alike: float, size: float) -> Floats:
    labels = _clusters(n, alike, size)
    shared: Floats = rng.standard_normal(labels[-1])[labels - 1]
    return math.sqrt(alike) * shared + math.sqrt(1 - alike) * rng.standard_normal(n)


def _draw_series(rng: np.random.Generator, n: int, memory: float) -> Floats:
    from scipy.signal import lfilter  # slow to import

    shocks = rng.standard_normal(n)
    shocks[1:] *= math.sqrt(1 - memory**2)  # the first row starts with the full variance
    return np.asarray(lfilter([1], [1, -memory], shocks))


def _strata(n: int, distance: float, share: float) -> Labels:
    """The second stratum gets its share to the nearest row."""
    return np.where(np.random.default_rng(n).permutation(n) < round(share * n), 2, 1)


def _draw_strata(rng: np.random.Generator, n: int, distance: float, share: float) -> Floats:
    return rng.normal(np.where(_strata(n, distance, share) == 2, distance, 0.0))


def _normal(
    label: str, parameters: tuple[ModelParameter, ...], draw: Callable[..., Floats], how: Collection
) -> Family:
    return Family(
        label, parameters, draw, lambda *_: Law(scipy_distribution("norm")), collection=how
    )


def _skewed(normal: Family) -> Family:
    """The same ranks, with exponential values."""

    def draw(rng: np.random.Generator, n: int, *values: float) -> Floats:
        from scipy.special import log_ndtr  # slow to import

        return np.asarray(-log_ndtr(-normal.draw(rng, n, *values)))

    return replace(
        normal,
        label=f"{normal.label}, skewed",
        draw=draw,
        law=lambda *_: Law(scipy_distribution("expon"), end_rates=(1.0, None)),
    )


def _paired(normal: Family) -> Family:
    def draw(rng: np.random.Generator, n: int, *values: float) -> Floats:
        *shape, correlation = values
        x, other = normal.draw(rng, n, *shape), normal.draw(rng, n, *shape)
        return np.column_stack([x, correlation * x + math.sqrt(1 - correlation**2) * other])

    correlation = ModelParameter("correlation", "Correlation of x and y", 0.5, -0.999, 0.999)
    return replace(
        normal,
        label=f"{normal.label}, x and y",
        parameters=(*normal.parameters, correlation),
        draw=draw,
        law=None,
        truths=lambda *values: truth.of_bivariate_normal(values[-1]),
    )


_CLUSTERS = _normal(
    "clusters",
    (
        ModelParameter("alike", "Correlation within a cluster", 0.4, 0, 0.99),
        ModelParameter("size", "Mean rows in a cluster", 6, 1, 1000),
    ),
    _draw_clusters,
    Collection("cluster", "cluster", _clusters),
)
_SERIES = _normal(
    "time series, AR(1)",
    (ModelParameter("memory", "Correlation of neighbouring rows", 0.5, -0.99, 0.99),),
    _draw_series,
    Collection("time", "time", lambda n, *_: np.arange(1, n + 1)),
)

DESIGN_FAMILIES = {
    "clusters": _CLUSTERS,
    "skewed_clusters": _skewed(_CLUSTERS),
    "paired_clusters": _paired(_CLUSTERS),
    "series": _SERIES,
    "skewed_series": _skewed(_SERIES),
    "paired_series": _paired(_SERIES),
    "strata": Family(
        "two strata of fixed size",
        (
            ModelParameter("distance", "Distance between the strata's means", 2, 0, 10),
            ModelParameter("share", "Share in the second stratum", 0.3, 0.05, 0.95),
        ),
        _draw_strata,
        two_humps_law,
        collection=Collection("strata", "stratum", _strata),
    ),
}
