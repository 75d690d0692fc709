"""Coverage on heavy tails and in spells, beside SciPy's BCa; the cost; and false alarms.

    python benchmarks/tails.py [PART ...] [--datasets N] [--bca N]

Prints the tables of docs/validation/tails.md. It needs statsmodels and arch, for their data.
"""

import argparse
import importlib
import math
import pkgutil
import time
import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import integrate, stats

import moonboot_lib as mb
from moonboot_lib.examples import EXAMPLES, load_example
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.statistics import get_statistic

Rng = np.random.Generator
SIZES = (100, 1000)


@dataclass(frozen=True)
class Cell:
    model: str
    statistic: str
    n: int
    draw: Callable[[int, Rng], Any]
    truth: float
    before: str = "skew"
    """The type of interval that does not allow for the tail."""
    options: dict[str, Any] = field(default_factory=dict)

    def analyze(self, data: Any, **more: Any) -> Any:
        solve = mb.compare if isinstance(data, list) else mb.analyze
        return solve(data, self.statistic, workers=1, **self.options, **more)


# Populations. A dagger marks those that were looked at while the rules were chosen.


def from_statsmodels(name: str) -> pd.DataFrame:
    module = importlib.import_module(f"statsmodels.datasets.{name}")
    return pd.DataFrame(module.load_pandas().data)


@cache
def population(name: str) -> Any:
    real = {
        "Danish fire losses†": lambda: load_example("danish_fire_losses")["loss_million_kroner"],
        "RAND doctor visits": lambda: from_statsmodels("randhie")["mdvis"],
        "Fair's affairs": lambda: from_statsmodels("fair")["affairs"],
    }
    if name in real:
        return real[name]().to_numpy(float)
    family, _, parameter = name.rstrip(")†").partition("(")
    law = {
        "lognormal": stats.lognorm,
        "Pareto": stats.pareto,
        "Weibull": stats.weibull_min,
        "gamma": stats.gamma,
        "normal": stats.norm,
    }[family]
    return law(float(parameter))


def draw_from(name: str, n: int, rng: Rng) -> Any:
    law = population(name)
    return rng.choice(law, n) if isinstance(law, np.ndarray) else law.rvs(n, random_state=rng)


def true_value(name: str, statistic: str) -> float:
    law = population(name)
    if isinstance(law, np.ndarray):
        return float(law.std() if statistic == "sd" else get_statistic(statistic).function(law))

    def top(share: float, power: int = 0) -> float:
        return float(integrate.quad(lambda u: u**power * law.isf(u), 0, share, limit=200)[0])

    return float(
        {
            "mean": law.mean,
            "sd": law.std,
            "gini": lambda: 1 - 2 * top(1, 1) / law.mean(),
            "top_share(x, 0.1)": lambda: top(0.1) / law.mean(),
            "tail_mean(x, 0.95)": lambda: top(0.05) / 0.05,
        }[statistic]()
    )


def cells_of(statistic: str, names: str, sizes: tuple[int, ...] = SIZES) -> Iterator[Cell]:
    for name in names.split("; "):
        for n in sizes:
            yield Cell(name, statistic, n, partial(draw_from, name), true_value(name, statistic))


def means() -> Iterator[Cell]:
    return cells_of(
        "mean",
        "lognormal(1.25); lognormal(1.75); lognormal(2)†; Pareto(1.2)†; Pareto(1.5)†; Pareto(1.8); "
        "Weibull(0.4); Danish fire losses†; RAND doctor visits; Fair's affairs",
    )


def spreads() -> Iterator[Cell]:
    return cells_of(
        "sd",
        "lognormal(1.25); lognormal(1.75); Pareto(2.5)†; Pareto(3); Weibull(0.6); "
        "Danish fire losses†; RAND doctor visits",
    )


def inequality() -> Iterator[Cell]:
    for statistic in ("gini", "top_share(x, 0.1)", "tail_mean(x, 0.95)"):
        yield from cells_of(statistic, "lognormal(1.75); Pareto(1.8); RAND doctor visits")


def light() -> Iterator[Cell]:
    for statistic in ("mean", "sd"):
        yield from cells_of(statistic, "normal(0)†; gamma(4)", (100, 400))


def others() -> Iterator[Cell]:
    name, n = "lognormal(1.5)†", 300
    draw, mean = partial(draw_from, name), true_value(name, "mean")

    def line(n: int, rng: Rng) -> Any:
        x = rng.lognormal(0, 0.5, n)
        return x, 2 * x + x * draw(n, rng)

    def pairs(n: int, rng: Rng) -> Any:
        return draw(n, rng), rng.gamma(2, size=n)

    def groups(n: int, rng: Rng) -> Any:
        return [draw(n, rng), draw_from("lognormal(0.5)", n, rng)]

    def in_clusters(n: int, rng: Rng) -> Any:
        return np.repeat(draw(n // 10, rng), 10) * rng.gamma(4, 1 / 4, n)

    share, other = true_value("Pareto(1.8)", "top_share(x, 0.1)"), math.exp(1 / 8)
    strata, clusters = {"strata": np.arange(n) % 5}, {"cluster": np.arange(1000) // 10}
    yield Cell("lognormal(1.5) errors times x", "slope", n, line, 2 + mean)
    yield Cell("lognormal(1.5) and gamma(2)", "mean(x) / mean(y)", n, pairs, mean / 2, "envelope")
    yield Cell(
        "lognormal(1.25)",
        "sd(x) / mean(x)",
        n,
        partial(draw_from, "lognormal(1.25)"),
        math.sqrt(math.expm1(1.25**2)),
        "envelope",
    )
    yield Cell("lognormal(1.5) minus lognormal(0.5)", "mean", n, groups, mean - other)
    yield Cell("100 clusters, lognormal(1.5)", "mean", 1000, in_clusters, mean, options=clusters)
    pareto = partial(draw_from, "Pareto(1.8)")
    yield Cell("Pareto(1.8), 5 strata", "top_share(x, 0.1)", n, pareto, share, options=strata)


def spells() -> Iterator[Cell]:
    for name, n, statistics in (
        ("garch(0.08, 0.88)", 2500, "quantile(x, 0.01); quantile(x, 0.05); tail_mean(x, 0.05)"),
        ("garch(0.15, 0.8)", 1000, "quantile(x, 0.01); quantile(x, 0.05); tail_mean(x, 0.05)"),
        ("garch(0.06, 0.93)", 5000, "quantile(x, 0.01); quantile(x, 0.05); tail_mean(x, 0.025)"),
        ("garch(0.09, 0.9)†", 2500, "quantile(x, 0.01); quantile(x, 0.05)"),
        ("queue(0.7)", 5000, "median; quantile(x, 0.9); quantile(x, 0.99); tail_mean(x, 0.9)"),
        ("queue(0.9)", 5000, "median; quantile(x, 0.75); quantile(x, 0.95)"),
        ("queue(0.8)†", 10_000, "quantile(x, 0.99)"),
    ):
        model = mb.get_model(name.rstrip("†"))
        for text in statistics.split("; "):
            truth = model.true_value(text)
            assert truth is not None
            yield Cell(name, text, n, model.draw, truth, options={"time": True})


def bca(cell: Cell, data: Any, rng: Rng) -> tuple[float, float]:
    """It knows nothing of a design."""
    function = get_statistic(cell.statistic).function

    def statistic(*columns: Any, axis: int) -> Any:
        if isinstance(data, list):
            return function(columns[0]) - function(columns[1])
        return function(*columns)

    columns = data if isinstance(data, list | tuple) else (data,)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an undefined interval counts as a miss
        found = stats.bootstrap(
            columns, statistic, paired=isinstance(data, tuple), n_resamples=999, batch=200, rng=rng
        )
    return float(found.confidence_interval.low), float(found.confidence_interval.high)


def as_before(cell: Cell, data: Any, found: Any, seed: int) -> Any:
    """From the same subsamples, unless the default took others."""
    is_listed = isinstance(found, mb.Result) and cell.before == "skew"
    if is_listed and (found.interval != "studentized" or found.m == usual_size(found.boot.n)):
        return replace(found.recipe, kind="skew").ends
    return cell.analyze(data, rng=seed, interval=cell.before).confidence_interval


def coverage_table(cells: Iterator[Cell], datasets: int, for_bca: int) -> None:
    print("| statistic | model | n | default | doubted | silent misses | as before | BCa |")
    print("|---|---|--:|---|--:|--:|---|---|")
    for cell in cells:
        print(coverage_row(cell, datasets, for_bca), flush=True)


def coverage_row(cell: Cell, datasets: int, for_bca: int) -> str:
    rng = np.random.default_rng(zlib.crc32(f"{cell.model}{cell.statistic}{cell.n}".encode()))
    estimates, doubts, default, before, theirs = [], [], [], [], []
    # BCa's jackknife takes n² steps.
    for_bca = for_bca if cell.n <= 2500 else 0
    for index in range(datasets):
        data = cell.draw(cell.n, rng)
        found = cell.analyze(data, rng=index)
        estimates.append(found.estimate)
        doubts.append(found.trust == "doubt")
        default.append(found.confidence_interval)
        before.append(as_before(cell, data, found, index))
        if index < for_bca:
            theirs.append(bca(cell, data, np.random.default_rng(index)))
    ideal = np.ptp(np.quantile(estimates, [0.025, 0.975]))

    def held(intervals: Any) -> Any:
        low, high = np.transpose(intervals)
        return (low <= cell.truth) & (cell.truth <= high)

    def score(intervals: Any) -> str:
        if not intervals:
            return ""
        return f"{held(intervals).mean():.3f} × {np.nanmedian(np.diff(intervals)) / ideal:.2f}"

    silent = (~held(default) & ~np.array(doubts)).mean()
    return (
        f"| `{cell.statistic}` | {cell.model} | {cell.n:,} | {score(default)} | "
        f"{np.mean(doubts):.0%} | {silent:.1%} | {score(before)} | {score(theirs)} |"
    )


def cost() -> None:
    print("| statistic | n | plain, ms | studentized, ms | ratio |\n|---|--:|--:|--:|--:|")
    rng = np.random.default_rng(0)
    for statistic in ("mean", "sd", "slope", "gini", "tail_mean(x, 0.95)", "mean(x) / mean(y)"):
        for n in (200, 10_000, 1_000_000):
            data = rng.pareto(1.5, (n, get_statistic(statistic).columns or 1))
            seconds: dict[str, list[float]] = {"skew": [], "studentized": []}
            for _ in range(3 if n > 10_000 else 15):
                for interval, taken in seconds.items():
                    start = time.process_time()
                    mb.analyze(data, statistic, interval=interval, workers=1)
                    taken.append(time.process_time() - start)
            plain, own = (1000 * min(taken) for taken in seconds.values())
            print(f"| `{statistic}` | {n:,} | {plain:.1f} | {own:.1f} | {own / plain:.1f} |")


def real_tables() -> Iterator[tuple[str, str, pd.DataFrame]]:
    for source in ("statsmodels.datasets", "arch.data"):
        for module in pkgutil.iter_modules(importlib.import_module(source).__path__):
            if module.ispkg and module.name != "tests":
                if source == "arch.data":
                    table = importlib.import_module(f"{source}.{module.name}").load()
                else:
                    table = from_statsmodels(module.name)
                yield source, module.name, table
    for name in EXAMPLES:
        yield "examples", name, load_example(name)


SERIES = """co2 copper danish_data elec_equip elnino interest_inflation longley macrodata nile
sunspots grunfeld core_cpi default frenchdata nasdaq sp500 vix wti crude nile_flow
rio_negro_heights sp500_returns motorcycle_crash"""


def alarms(columns_a_table: int = 4) -> None:
    """The first few measured columns of each table of 30 rows or more, with no design named."""
    print("| tables | columns | statistic | doubt | question | codes |\n|---|--:|---|--:|--:|---|")
    found: dict[tuple[bool, str], list[Any]] = {}
    for _, name, table in real_tables():
        numbers = table.select_dtypes("number")
        measured = [
            column
            for column in numbers
            if numbers[column].nunique() >= 10
            and numbers[column].count() >= 30
            and not (numbers[column].is_monotonic_increasing and (numbers[column] % 1 == 0).all())
        ]
        for column in measured[:columns_a_table]:
            for statistic in ("mean", "median"):
                result = mb.analyze(table, f"{statistic}(`{column}`)", workers=1)
                found.setdefault((name in SERIES.split(), statistic), []).append(result)
    for (is_series, statistic), results in sorted(found.items()):
        trust = Counter(result.trust for result in results)
        codes = Counter(f.code for r in results for f in r.findings if f.severity == "doubt")
        print(
            f"| {'series in time' if is_series else 'cross-sections'} | {len(results)} | "
            f"{statistic} | {trust['doubt'] / len(results):.0%} | "
            f"{trust['question'] / len(results):.0%} | "
            f"{', '.join(f'{count} `{code}`' for code, count in codes.most_common())} |"
        )


def main() -> None:
    tables = {part.__name__: part for part in (means, spreads, inequality, others, light, spells)}
    rest: dict[str, Callable[[], None]] = {"cost": cost, "alarms": alarms}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join([*tables, *rest]))
    parser.add_argument("--datasets", type=int, default=1000)
    parser.add_argument("--bca", type=int, default=100, help="how many of them BCa gets")
    arguments = parser.parse_args()
    for part in arguments.parts or [*tables, *rest]:
        print(f"\n## {part}\n")
        if part in tables:
            coverage_table(tables[part](), arguments.datasets, arguments.bca)
        else:
            rest[part]()


if __name__ == "__main__":
    main()
