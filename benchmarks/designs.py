"""Coverage for two groups, clusters, strata and series, beside arch's stationary bootstrap.

    python benchmarks/designs.py [PART ...] [--datasets N]

Prints the tables of docs/validation/designs.md. The parts are groups, clusters, strata and series.
"""

import argparse
import math
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import signal, stats

import moonboot_lib as mb

Rng = np.random.Generator
Drawn = tuple[Any, dict[str, Any]]
"""The data, and the options that say how they were collected."""


@dataclass(frozen=True)
class Cell:
    model: str
    draw: Callable[[Rng], Drawn]
    statistic: str
    truth: float
    is_tuned_on: bool = False


# Two groups


def two_groups(first: Any, n_first: int, second: Any, n_second: int, rng: Rng) -> Drawn:
    return (first.rvs(n_first, random_state=rng), second.rvs(n_second, random_state=rng)), {}


def groups_in_clusters(rng: Rng) -> Drawn:
    labels = np.repeat(np.arange(40), rng.integers(5, 40, 40))
    is_second = rng.random(len(labels)) < 0.4
    effects = rng.normal(size=(40, 2)) * [0.7, 0.3]
    values = (
        effects[labels, 0] + is_second * (1 + effects[labels, 1]) + rng.normal(size=len(labels))
    )
    return values, {"by": is_second, "cluster": labels}


def group_cells() -> Iterator[Cell]:
    pairs = {
        "normal, n = 50, sd 3 against n = 200, sd 1": (stats.norm(1, 3), 50, stats.norm(), 200),
        "normal, n = 500, sd 3 against n = 80, sd 1": (stats.norm(1, 3), 500, stats.norm(), 80),
        "t(5), n = 100 against Laplace × 2, n = 300": (
            stats.t(5, 1),
            100,
            stats.laplace(0, 2),
            300,
        ),
    }
    for name, pair in pairs.items():
        for statistic in ("mean", "median", "shorth"):
            yield Cell(name, partial(two_groups, *pair), statistic, 1.0)
    skewed = (stats.lognorm(0.75), 80, stats.expon(scale=0.5), 250)
    for statistic in ("mean", "median"):
        first, second = (getattr(law, statistic)() for law in skewed[::2])
        name, draw = "lognormal, n = 80 against exponential, n = 250", partial(two_groups, *skewed)
        yield Cell(name, draw, statistic, first - second)
        yield Cell(f"{name}; ratio", partial(as_a_ratio, draw), statistic, first / second)
        yield Cell("both groups in each of 40 clusters", groups_in_clusters, statistic, -1.0)


def as_a_ratio(draw: Callable[[Rng], Drawn], rng: Rng) -> Drawn:
    return draw(rng)[0], {"kind": "ratio"}


# Clusters


def clustered(count: int, sizes: str, share: float, rng: Rng, shape: str = "normal") -> Drawn:
    lengths = {
        "2 to 40 rows": rng.integers(2, 41, count),
        "lognormal sizes": np.ceil(rng.lognormal(2, 0.8, count)).astype(int),
        "1 to 4 rows": rng.integers(1, 5, count),
        "one with 30% of the rows": np.r_[round(4.3 * count), np.full(count - 1, 10)],
    }[sizes]
    labels = np.repeat(np.arange(count), lengths)
    effects = rng.exponential(size=count) - 1 if shape == "skewed" else rng.normal(size=count)
    values = share**0.5 * effects[labels] + (1 - share) ** 0.5 * rng.normal(size=len(labels))
    if shape == "pairs":
        x = rng.normal(size=count)[labels] + rng.normal(size=len(labels))
        return (x, 0.5 * x + values), {"cluster": labels}
    return (np.exp(0.75 * values) if shape == "lognormal" else values), {"cluster": labels}


def cluster_cells() -> Iterator[Cell]:
    def cell(
        count: int, sizes: str, share: float, shape: str, statistic: str, truth: float
    ) -> Cell:
        name = f"{count} clusters, {sizes}, correlation {share}, {shape}"
        draw = partial(clustered, count, sizes, share, shape=shape)
        return Cell(name, draw, statistic, truth, sizes == "2 to 40 rows" and shape == "normal")

    for count in (30, 100):
        for statistic, truth in (("mean", 0), ("median", 0), ("sd", 1), ("shorth", 0)):
            yield cell(count, "2 to 40 rows", 0.3, "normal", statistic, truth)
        yield cell(count, "lognormal sizes", 0.5, "normal", "mean", 0)
        yield cell(count, "lognormal sizes", 0.1, "lognormal", "median", 1)
        yield cell(count, "lognormal sizes", 0.2, "lognormal", "mean", math.exp(0.75**2 / 2))
        yield cell(count, "2 to 40 rows", 0.3, "skewed", "mean", 0)
        yield cell(count, "1 to 4 rows", 0.8, "normal", "mean", 0)
        yield cell(count, "2 to 40 rows", 0.3, "pairs", "slope", 0.5)
        yield cell(count, "lognormal sizes", 0.3, "normal", "share(x > 0.5)", stats.norm.sf(0.5))
    yield cell(10, "lognormal sizes", 0.3, "normal", "mean", 0)
    yield cell(40, "one with 30% of the rows", 0.3, "normal", "mean", 0)


# Strata


def stratified(sizes: list[int], spacing: float, is_skewed: bool, rng: Rng) -> Drawn:
    labels = np.repeat(np.arange(len(sizes)), sizes)
    noise = rng.exponential(size=len(labels)) - 1 if is_skewed else rng.normal(size=len(labels))
    return spacing * labels / len(sizes) + (1 + labels / len(sizes)) * noise, {"strata": labels}


def strata_cells() -> Iterator[Cell]:
    models = {
        "3 strata of 30, 70 and 100 rows, far apart": ([30, 70, 100], 15.0, False),
        "8 strata of 10 to 150 rows, skewed": (list(range(10, 151, 20)), 4.0, True),
        "50 strata of 4 rows": ([4] * 50, 10.0, False),
        "12 strata of 100 rows, far apart": ([100] * 12, 40.0, False),
        "2 strata of 250 and 350 rows": ([250, 350], 3.0, False),
        "25 strata of 6 to 30 rows": (list(range(6, 31)), 6.0, False),
    }
    for place, (name, (sizes, spacing, is_skewed)) in enumerate(models.items()):
        draw = partial(stratified, sizes, spacing, is_skewed)
        rng = np.random.default_rng(0)
        population = np.concatenate([draw(rng)[0] for _ in range(10_000_000 // sum(sizes))])
        for statistic, function in (("mean", np.mean), ("median", np.median), ("sd", np.std)):
            yield Cell(name, draw, statistic, float(function(population)), place in (0, 2, 3))


# Series


def arma(n: int, ar: list[float], ma: list[float], rng: Rng, shape: str = "normal") -> Drawn:
    noise = rng.standard_t(5, n + 500) if shape == "t(5)" else rng.normal(size=n + 500)
    values = signal.lfilter([1, *ma], [1, *(-each for each in ar)], noise)[500:]
    steps = np.arange(n)
    changes: dict[str, Callable[[], Any]] = {
        "lognormal": lambda: np.exp(0.5 * values * (1 - ar[0] ** 2) ** 0.5),
        "trend": lambda: values + 3 * (steps / n - 0.5),
        "season": lambda: values + 2 * np.sin(2 * np.pi * (steps / 12 + rng.random())),
    }
    return changes.get(shape, lambda: values)(), {"time": True}


def series_cells() -> Iterator[Cell]:
    for n in (200, 1000):
        for rho in (0.0, 0.5, 0.8, 0.9, 0.97):
            yield Cell(f"AR(1) with {rho}, n = {n}", partial(arma, n, [rho], []), "mean", 0, True)
        others: tuple[tuple[str, list[float], list[float], str, str, float], ...] = (
            ("AR(1) with 0.8", [0.8], [], "normal", "median", 0.0),
            ("AR(1) with 0.5", [0.5], [], "normal", "sd", 0.75**-0.5),
            ("AR(1) with 0.8", [0.8], [], "normal", "sd", 0.36**-0.5),
            ("AR(1) with 0.5", [0.5], [], "normal", "shorth", 0.0),
            ("AR(1) with −0.5", [-0.5], [], "normal", "mean", 0.0),
            ("AR(1) with 0.7, t(5) noise", [0.7], [], "t(5)", "mean", 0.0),
            ("AR(1) with 0.6, lognormal", [0.6], [], "lognormal", "mean", math.exp(0.125)),
            ("AR(2) with 0.5 and 0.2", [0.5, 0.2], [], "normal", "mean", 0.0),
            ("AR(2) with 1.0 and −0.4", [1.0, -0.4], [], "normal", "median", 0.0),
            ("moving average of 5", [], [1.0] * 4, "normal", "mean", 0.0),
            ("slow drift in noise: ARMA with 0.95 and −0.7", [0.95], [-0.7], "normal", "mean", 0.0),
            ("AR(1) with 0.5 and a trend", [0.5], [], "trend", "mean", 0.0),
            ("AR(1) with 0.5 and a season", [0.5], [], "season", "mean", 0.0),
        )
        for name, ar, ma, shape, statistic, truth in others:
            yield Cell(f"{name}, n = {n}", partial(arma, n, ar, ma, shape=shape), statistic, truth)


def stationary_bootstrap(values: Any, statistic: str, seed: int) -> tuple[float, float]:
    """arch's default interval (basic), with its automatic block length and 1,000 resamples."""
    from arch.bootstrap import StationaryBootstrap, optimal_block_length

    length = max(float(optimal_block_length(values)["stationary"].iloc[0]), 1.0)
    bootstrap = StationaryBootstrap(length, values, seed=seed)  # type: ignore[arg-type]
    # Its resamples, but the statistic on all of them at once: conf_int takes far longer.
    resamples = values[np.array([bootstrap.update_indices() for _ in range(1000)])]
    function = mb.CATALOGUE[statistic].function
    low, high = 2 * function(values) - np.quantile(function(resamples), [0.975, 0.025])
    return low, high


def measure(part: str, cell: Cell, count: int, *, with_rival: bool) -> list[str]:
    rng = np.random.default_rng(zlib.crc32(cell.model.encode()))
    rows, rivals, codes = [], [], Counter[str]()
    for index in range(count):
        data, options = cell.draw(rng)
        analyse = mb.compare if part == "groups" else mb.analyze
        result = analyse(data, cell.statistic, rng=index, workers=1, **options)
        rows.append((result.estimate, *result.confidence_interval, bool(result.warnings)))
        codes.update({warning.code for warning in result.warnings})
        if with_rival:
            rivals.append(stationary_bootstrap(data, cell.statistic, index))
    estimates, low, high, warned = np.array(rows).T
    ideal = np.ptp(np.quantile(estimates, [0.025, 0.975]))

    def figures(low: Any, high: Any) -> list[str]:
        covered = np.mean((low <= cell.truth) & (cell.truth <= high))
        return [f"{covered:.3f}", f"{np.median(high - low) / ideal:.2f}"]

    safe = ((low <= cell.truth) & (cell.truth <= high)) | (warned > 0)
    commonest = f" `{codes.most_common(1)[0][0]}`" if warned.mean() >= 0.1 else ""
    ours = [*figures(low, high), f"{warned.mean():.0%}{commonest}", f"{safe.mean():.3f}"]
    rival = figures(*np.array(rivals).T) if with_rival else []
    return [cell.model + " †" * cell.is_tuned_on, cell.statistic, *ours, *rival]


PARTS = {
    "groups": group_cells,
    "clusters": cluster_cells,
    "strata": strata_cells,
    "series": series_cells,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--datasets", type=int, default=1000)
    parser.add_argument("--no-rival", action="store_true")
    parser.add_argument("--only-tuned", action="store_true")
    args = parser.parse_args()
    for part in args.parts:
        with_rival = part == "series" and not args.no_rival
        header = ["model", "statistic", "covered", "length", "warned", "covered or warned"]
        header += ["arch: covered", "length"] * with_rival
        print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
        for cell in PARTS[part]():
            if cell.is_tuned_on or not args.only_tuned:
                row = measure(part, cell, args.datasets, with_rival=with_rival)
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
