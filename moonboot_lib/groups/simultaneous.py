"""Intervals that hold together: how many independent ones a table's rows amount to.

Each row is then taken at the level to the power of one over that number (Šidák). Rows that move
together count for less, which makes their intervals shorter.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from scipy.special import ndtr

from moonboot_lib._support import Floats
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.groups.results import Comparison
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings

_DRAWS, _AT_ONCE = 20_000, 2000


def family_of(table: Estimates) -> float:
    """Groups share a seed, so the replicates of different groups are never put side by side."""
    if table.contrasts:
        pairs: dict[str | None, dict[Key, Comparison]] = {}
        for key, pair in table.contrasts.items():
            pairs.setdefault(key.output, {})[key] = pair
        return sum(_of_pairs(each, table.settings) for each in pairs.values())
    outputs: dict[Hashable, list[Result]] = {}
    for key, result in table.results.items():
        outputs.setdefault(key.group, []).append(result)
    return sum(_of_outputs(each, table.settings) for each in outputs.values())


def _of_outputs(results: Sequence[Result], settings: Settings) -> float:
    """The replicates show how the outputs move together, if they are of the same subsamples."""
    if len(results) == 1 or len({(len(each.boot.t), each.m) for each in results}) > 1:
        return len(results)
    replicates = np.array([each.boot.t for each in results])
    replicates = replicates[:, ~np.isnan(replicates).any(axis=0)]
    is_plain = all(each.kind != "exact" and each.boot.on_both_sides for each in results)
    if not is_plain or replicates.shape[1] < 5 * len(results) or not np.ptp(replicates, 1).all():
        return len(results)
    variances, axes = np.linalg.eigh(np.corrcoef(replicates))
    return _equivalent_count((axes * np.sqrt(np.maximum(variances, 0))) @ axes.T, settings)


def _of_pairs(pairs: dict[Key, Comparison], settings: Settings) -> float:
    """Two pairs with a group in common move together, as in Tukey's and Dunnett's methods."""
    labels = list(dict.fromkeys(label for key in pairs for label in (key.group, key.against)))
    loadings = np.zeros((len(pairs), len(labels)))
    for row, (key, pair) in zip(loadings, pairs.items(), strict=True):
        for label, result, sign in ((key.group, pair.first, 1), (key.against, pair.second, -1)):
            low, high = result.confidence_interval
            scale = result.estimate if pair.kind == "ratio" else 1
            row[labels.index(label)] = sign * (high - low) / scale
    is_known = np.isfinite(loadings).all() and loadings.any(axis=1).all()
    if len(pairs) == 1 or not is_known or any(pair.joint for pair in pairs.values()):
        return len(pairs)
    return _equivalent_count(loadings / np.linalg.norm(loadings, axis=1, keepdims=True), settings)


def _equivalent_count(loadings: Floats, settings: Settings) -> float:
    """For normal errors that are these mixtures of independent ones, from their largest."""
    rng, is_two_sided = np.random.default_rng(0), settings.alternative == "two-sided"
    draws = (
        loadings @ rng.standard_normal((loadings.shape[1], _AT_ONCE))
        for _ in range(_DRAWS // _AT_ONCE)
    )
    largest = np.concatenate([(np.abs(z) if is_two_sided else z).max(axis=0) for z in draws])
    level = settings.confidence_level
    miss = float(ndtr(-np.quantile(largest, level))) * (1 + is_two_sided)
    # Rounded, so that the last digits of the linear algebra change no interval.
    return min(max(round(math.log(level) / math.log1p(-miss), 2), 1), len(loadings))
