"""Pairs whose columns have roles: a score and a class, a time and a value, a value and a weight."""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.simulation.models.family import Family, ModelParameter
from moonboot_lib.simulation.models.truth import Truth

_SHARE = ModelParameter("share", "Share of the class “yes”", 0.4, 0.02, 0.98)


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


ROLE_FAMILIES = {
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
}
