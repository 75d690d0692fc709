"""Rows that come in clusters, in a series, from strata or from a survey.

Each single row keeps a known distribution, so the true values are those of independent rows.
"""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np
import scipy

from moonboot_lib._support import Floats
from moonboot_lib.simulation.models import laws, truth
from moonboot_lib.simulation.models.family import Collection, Family, Labels, ModelParameter
from moonboot_lib.simulation.models.laws import Law

GROUPS = 20
_SD_OF_LOG_INCOME = 0.6


def _alike_within(rng: np.random.Generator, labels: Labels, alike: float) -> Floats:
    """Standard normal values, with this correlation among those of one label."""
    shared: Floats = rng.standard_normal(labels[-1])[labels - 1]
    return math.sqrt(alike) * shared + math.sqrt(1 - alike) * rng.standard_normal(len(labels))


def _clusters(n: int, alike: float, size: float, *_: float) -> Labels:
    """Sizes less one are negative binomial with shape 2: from one row to several times the mean."""
    sizes = 1 + np.random.default_rng(n).negative_binomial(2, 2 / (size + 1), n)
    return np.searchsorted(sizes.cumsum(), np.arange(n), side="right") + 1


def _draw_series(rng: np.random.Generator, n: int, memory: float) -> Floats:
    shocks = rng.standard_normal(n)
    shocks[1:] *= math.sqrt(1 - memory**2)  # the first row starts with the full variance
    return np.asarray(scipy.signal.lfilter([1], [1, -memory], shocks))


def _draw_garch(rng: np.random.Generator, n: int, reaction: float, memory: float) -> Floats:
    """The first variance is drawn from those of a long series, so no rows need be thrown away."""
    variances, shares = laws.garch_variances(reaction, memory)
    first, shocks = rng.choice(variances, p=shares), rng.standard_normal(n)
    base, growths = 1 - reaction - memory, reaction * shocks[:-1] ** 2 + memory
    path = accumulate(growths.tolist(), lambda last, growth: base + growth * last, initial=first)
    return np.asarray(np.sqrt(np.fromiter(path, float)) * shocks)


def _draw_queue(rng: np.random.Generator, n: int, load: float) -> Floats:
    """Each wait is the one before, plus that service, less the gap between arrivals, or else 0."""
    first = rng.exponential(1 / (1 - load)) * (rng.random() < load)
    backlog = np.cumsum([first, *(rng.exponential(1, n - 1) - rng.exponential(1 / load, n - 1))])
    return np.asarray(backlog - np.minimum(np.minimum.accumulate(backlog), 0))


def _strata(n: int, distance: float, share: float) -> Labels:
    """The second stratum gets its share to the nearest row."""
    return np.where(np.random.default_rng(n).permutation(n) < round(share * n), 2, 1)


def _groups(n: int, *_: float) -> Labels:
    return np.arange(n) % GROUPS + 1


def _areas(n: int, share: float, alike: float, size: float) -> Labels:
    """Of equal size, and enough of them for two in each stratum."""
    return np.arange(n) * min(max(round(n / size), 8), n) // n + 1


def _survey_strata(n: int, *values: float) -> Labels:
    """Four, with about a quarter of the sample each. The last two are the richer ones."""
    return (_areas(n, *values) - 1) % 4 + 1


def _survey_weights(n: int, share: float, *values: float) -> Floats:
    """How many of ten million people each row stands for."""
    strata = _survey_strata(n, share, *values) - 1
    people = 1e7 * np.outer([1 - share, share], [0.6, 0.4]).ravel()
    return np.asarray(people[strata] / np.bincount(strata)[strata])


def _draw_survey(
    rng: np.random.Generator, n: int, share: float, alike: float, size: float
) -> Floats:
    """A score that is higher in the richer strata ranks the people. Their incomes are lognormal."""
    score, lead = _alike_within(rng, _areas(n, share, alike, size), alike), 1.5
    score += lead * (_survey_strata(n, share, alike, size) > 2)
    rank = (1 - share) * scipy.special.ndtr(score) + share * scipy.special.ndtr(score - lead)
    return np.asarray(np.exp(_SD_OF_LOG_INCOME * scipy.special.ndtri(rank)))


def _skewed(normal: Family) -> Family:
    """The same ranks, with exponential values."""
    return replace(
        normal,
        label=f"{normal.label}, skewed",
        draw=lambda *arguments: -scipy.special.log_ndtr(-normal.draw(*arguments)),
        law=lambda *_: Law(scipy.stats.expon(), end_rates=(1.0, None)),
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
        column_names=("x", "y"),
    )


_IN_TIME = Collection("time", "time", lambda n, *_: np.arange(1, n + 1))
_CLUSTERS = Family(
    "clusters",
    (
        ModelParameter("alike", "Correlation within a cluster", 0.4, 0, 0.99),
        ModelParameter("size", "Mean rows in a cluster", 6, 1, 1000),
    ),
    lambda rng, n, alike, size: _alike_within(rng, _clusters(n, alike, size), alike),
    lambda *_: Law(scipy.stats.norm()),
    collection=(Collection("cluster", "cluster", _clusters),),
)
_SERIES = Family(
    "time series, AR(1)",
    (ModelParameter("memory", "Correlation of neighbouring rows", 0.5, -0.99, 0.99),),
    _draw_series,
    lambda *_: Law(scipy.stats.norm()),
    collection=(_IN_TIME,),
)

DESIGN_FAMILIES = {
    "clusters": _CLUSTERS,
    "skewed_clusters": _skewed(_CLUSTERS),
    "paired_clusters": _paired(_CLUSTERS),
    "series": _SERIES,
    "skewed_series": _skewed(_SERIES),
    "paired_series": _paired(_SERIES),
    "garch": Family(
        "returns in calm and wild spells, GARCH",
        (
            ModelParameter("reaction", "Reaction of the variance to a shock", 0.1, 0.01, 0.3),
            ModelParameter("memory", "Memory of the variance", 0.85, 0, 0.98),
        ),
        _draw_garch,
        laws.garch_law,
        collection=(_IN_TIME,),
    ),
    "queue": Family(
        "waits in a queue",
        (ModelParameter("load", "Share of the time that the server is busy", 0.8, 0.05, 0.99),),
        _draw_queue,
        laws.queue_law,
        collection=(_IN_TIME,),
    ),
    "survey": Family(
        "survey of incomes: strata, clusters and weights",
        (
            ModelParameter("share", "Share of the people in the richer strata", 0.2, 0.02, 0.98),
            ModelParameter("alike", "Correlation within a cluster", 0.1, 0, 0.99),
            ModelParameter("size", "Rows in a cluster", 5, 1, 1000),
        ),
        _draw_survey,
        lambda *_: Law(scipy.stats.lognorm(_SD_OF_LOG_INCOME)),
        collection=(
            Collection("strata", "stratum", _survey_strata),
            Collection("cluster", "area", _areas),
            Collection("weights", "weight", _survey_weights),
        ),
    ),
    "groups": Family(
        "twenty groups of equal size",
        (ModelParameter("lead", "Lead of the first group's mean", 0, 0, 10),),
        lambda rng, n, lead: rng.normal(lead * (_groups(n) == 1)),
        lambda lead: laws.two_humps_law(lead, 1 / GROUPS),
        collection=(Collection("strata", "group", _groups),),
    ),
    "strata": Family(
        "two strata of fixed size",
        (
            ModelParameter("distance", "Distance between the strata's means", 2, 0, 10),
            ModelParameter("share", "Share in the second stratum", 0.3, 0.05, 0.95),
        ),
        lambda rng, n, distance, share: rng.normal(distance * (_strata(n, distance, share) == 2)),
        laws.two_humps_law,
        collection=(Collection("strata", "stratum", _strata),),
    ),
}
