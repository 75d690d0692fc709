"""Coverage for two groups, clusters, strata, series and surveys, and the time for a large survey.

    python benchmarks/designs.py [PART ...] [--datasets N]

Prints the tables of docs/validation/designs.md. The parts are groups, clusters, strata, series,
surveys and million.
"""

import argparse
import math
import resource
import time
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, stats

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from moonboot_lib.statistics import get_statistic
from moonboot_lib.statistics.weighting import with_weighted_form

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


# Surveys


@dataclass(frozen=True)
class Population:
    """Values shaped (strata, clusters, rows), from which surveys are drawn with unequal chances.

    Both stages draw with replacement, so the statistic of all values is the true one.
    """

    values: Any
    cluster_chances: Any
    row_chances: Any
    clusters: list[int]
    """How many are drawn from each stratum."""
    rows: tuple[int, int]
    """The fewest and the most that are drawn from a cluster."""

    def draw(self, rng: Rng) -> Drawn:
        strata = np.repeat(np.arange(len(self.clusters)), self.clusters)
        clusters = pick(self.cluster_chances[strata], rng)
        lengths = rng.integers(*self.rows, len(strata), endpoint=True)
        expected = (
            np.array(self.clusters)[strata] * self.cluster_chances[strata, clusters] * lengths
        )
        unit = np.repeat(np.arange(len(strata)), lengths)
        place = strata[unit], clusters[unit]
        rows = pick(self.row_chances[place], rng)
        options = {"weights": 1 / (expected[unit] * self.row_chances[*place, rows])}
        options |= {"strata": strata[unit]} if len(self.clusters) > 1 else {}
        options |= {"cluster": unit} if self.rows != (1, 1) else {}
        return pd.DataFrame({"x": self.values[*place, rows], "seat": rows}), options


def pick(chances: Any, rng: Rng) -> Any:
    return (chances.cumsum(axis=-1)[:, :-1] < rng.random((len(chances), 1))).sum(axis=-1)


def population(
    clusters: list[int], rows: tuple[int, int], shape: str, unequal: float, seed: int
) -> Population:
    """`unequal` is the sd of the log weights. Rows with low values are the likelier to be drawn."""
    rng, count = np.random.default_rng(seed), len(clusters)
    size = (count, 200, 100)
    scores = (
        0.4 * rng.normal(size=(count, 1, 1))
        + 0.3 * rng.normal(size=(count, 200, 1))
        + 0.87 * rng.normal(size=size)
    )
    shares = stats.rankdata(scores).reshape(size) / (scores.size + 1)
    laws = {
        "normal": stats.norm(10, 2),
        "lognormal(0.7)": stats.lognorm(0.7),
        "lognormal(1)": stats.lognorm(1),
        "gamma(2)": stats.gamma(2),
        "Weibull(1.5)": stats.weibull_min(1.5),
    }
    values = (
        laws[shape].ppf(shares)
        if shape in laws
        else np.sort(wages())[(shares * len(wages())).astype(int)]
    )
    of_clusters, of_rows = (
        np.exp(0.3 * rng.normal(size=size[:2])),
        np.exp(unequal * (0.9 * rng.normal(size=size) - 0.43 * scores)),
    )
    return Population(values, as_shares(of_clusters), as_shares(of_rows), clusters, rows)


def as_shares(amounts: Any) -> Any:
    return amounts / amounts.sum(axis=-1, keepdims=True)


def wages() -> Any:
    return load_example("hourly_wages")["wage"].to_numpy()


def with_options(draw: Callable[[Rng], Drawn], more: dict[str, Any], rng: Rng) -> Drawn:
    data, options = draw(rng)
    return data, options | more


def in_two_groups(draw: Callable[[Rng], Drawn], rng: Rng) -> Drawn:
    data, options = draw(rng)
    return data, options | {"by": data["seat"] >= 30}


def survey_cells() -> Iterator[Cell]:
    models: dict[str, tuple[list[int], tuple[int, int], str, float]] = {
        "15 strata of 2 clusters": ([2] * 15, (20, 60), "lognormal(0.7)", 0.5),
        "4 strata of 75 rows": ([75] * 4, (1, 1), "lognormal(0.7)", 0.5),
        "20 strata of 2 to 5 clusters": ([2, 3, 4, 5] * 5, (5, 25), "gamma(2)", 0.4),
        "5 strata of 6 to 22 clusters": ([6, 10, 14, 18, 22], (4, 16), "real wages", 0.6),
        "50 clusters, no strata": ([50], (5, 30), "normal", 0.5),
        "500 rows, very unequal weights": ([500], (1, 1), "Weibull(1.5)", 0.9),
        "10 strata of 20 to 200 rows": (list(range(20, 201, 20)), (1, 1), "lognormal(1)", 0.4),
    }
    for place, (name, layout) in reversed(list(enumerate(models.items()))):
        cells = cells_of(f"{name}, {layout[2]}", population(*layout, place), place < 2)
        yield from list(cells)[place % 3 :: 3]  # the models take turns at the statistics


def cells_of(name: str, found: Population, is_tuned_on: bool) -> Iterator[Cell]:
    cell, everyone = partial(Cell, is_tuned_on=is_tuned_on), found.values.ravel()
    for statistic in (
        "mean(x)",
        f"share(x > {np.quantile(everyone, 0.85):.2g})",
        "median(x)",
        "quantile(x, 0.9)",
        "sd(x)",
        "gini(x)",
        "top_share(x, 0.1)",
        "tail_mean(x, 0.9)",
        "mean(x) / median(x)",
    ):
        yield cell(name, found.draw, statistic, float(get_statistic(statistic).function(everyone)))
    some, others = found.values[..., :30].mean(), found.values[..., 30:].mean()
    filtered = partial(with_options, found.draw, {"where": "seat < 30"})
    yield cell(f"{name}; 30% pass a filter", filtered, "mean(x)", some)
    yield cell(f"{name}; two groups", partial(in_two_groups, found.draw), "mean(x)", some - others)


def scipy_bca(drawn: Drawn, statistic: str, seed: int) -> tuple[float, float]:
    """SciPy's default, with 1,000 resamples of rows that keep their weights.

    It knows no strata or clusters, so it takes part only where there are none.
    """
    data, options = drawn
    if set(options) != {"weights"}:
        return math.nan, math.nan
    form: Any = with_weighted_form(get_statistic(statistic)).weighted
    rows = data["x"].to_numpy(), options["weights"]
    found = stats.bootstrap(
        rows, lambda x, weights, axis: form(x, weights), paired=True, n_resamples=1000, rng=seed
    )
    low, high = found.confidence_interval
    return low, high


def a_million_rows() -> None:
    """Each in a fresh process, after a first call on few rows has loaded the compiled code."""
    print("\n| a million weighted rows | statistic | CPU seconds | peak memory, MB |")
    print("|---|---|---|---|")
    designs = {
        "alone": (0, 0),
        "in 50 strata": (50, 0),
        "in 50 strata of 200 clusters": (50, 200),
        "in 100 strata of 2 clusters": (100, 2),
    }
    for name, counts in designs.items():
        for statistic in ("mean", "median", "gini"):
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds, peak = pool.submit(time_a_million, statistic, *counts).result()
            print(f"| {name} | {statistic} | {seconds:.1f} | {peak:.0f} |", flush=True)


def time_a_million(statistic: str, strata: int, clusters: int) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    for n in (20_000, 1_000_000):
        values = rng.lognormal(0, 0.7, n)
        options: dict[str, Any] = {"weights": rng.lognormal(0, 0.5, n)}
        options |= {"strata": rng.integers(strata, size=n)} if strata else {}
        options |= {"cluster": rng.integers(clusters, size=n)} if clusters else {}
        start = time.process_time()
        mb.analyze(values, statistic, workers=1, **options)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def stationary_bootstrap(drawn: Drawn, statistic: str, seed: int) -> tuple[float, float]:
    """arch's default interval (basic), with its automatic block length and 1,000 resamples."""
    from arch.bootstrap import StationaryBootstrap, optimal_block_length

    values = drawn[0]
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
        data, options = drawn = cell.draw(rng)
        analyse = mb.compare if part == "groups" or "by" in options else mb.analyze
        result = analyse(data, cell.statistic, rng=index, workers=1, **options)
        doubts = {warning.code for warning in result.warnings if warning.severity == "doubt"}
        rows.append((result.estimate, *result.confidence_interval, bool(doubts)))
        codes.update(doubts)
        if with_rival:
            rivals.append(RIVALS[part][1](drawn, cell.statistic, index))
    estimates, low, high, warned = np.array(rows).T
    ideal = np.ptp(np.quantile(estimates, [0.025, 0.975]))

    def figures(low: Any, high: Any) -> list[str]:
        if np.isnan(low).all():
            return ["", ""]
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
    "surveys": survey_cells,
}
RIVALS = {"series": ("arch", stationary_bootstrap), "surveys": ("BCa", scipy_bca)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=[*PARTS, "million"])
    parser.add_argument("--datasets", type=int, default=1000)
    parser.add_argument("--no-rival", action="store_true")
    parser.add_argument("--only-tuned", action="store_true")
    args = parser.parse_args()
    for part in args.parts:
        if part == "million":
            a_million_rows()
            continue
        with_rival = part in RIVALS and not args.no_rival
        header = ["model", "statistic", "covered", "length", "doubted", "covered or doubted"]
        header += [f"{RIVALS[part][0]}: covered", "length"] if with_rival else []
        print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
        for cell in PARTS[part]():
            if cell.is_tuned_on or not args.only_tuned:
                row = measure(part, cell, args.datasets, with_rival=with_rival)
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
