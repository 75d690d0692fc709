"""Time the library against a plain loop and SciPy: `python benchmarks/speed.py [SECTION ...]`.

Each ratio comes from one run, on data that are new in every round.
"""

import multiprocessing
import resource
import sys
import time
import timeit
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from tables import Row, run_sections

import moonboot_lib as mb
from moonboot_lib._support import Floats
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.size_rules import bickel, goetze, politis
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.designs import DESIGNS
from moonboot_lib.sampling.execution import Execution

R = 1000
PAPER = ("mean", "max", "shorth", "xi")
BASELINE_SHARE = 20  # the plain loop runs R/20 replicates and is scaled up, or this takes an hour
rng = np.random.default_rng(0)


def shorth(x: Floats) -> float:
    x, half = np.sort(x), (len(x) + 1) // 2
    start = (x[half - 1 :] - x[: len(x) - half + 1]).argmin()
    return float(x[start : start + half].mean())


def xi(data: Floats) -> float:
    y, n = data[data[:, 0].argsort(), 1], len(data)
    ordered = np.sort(y)
    at_most, at_least = ordered.searchsorted(y, "right"), n - ordered.searchsorted(y, "left")
    return float(1 - n * np.abs(np.diff(at_most)).sum() / (2 * (at_least * (n - at_least)).sum()))


def pearson(columns: Floats) -> float:
    return float(np.asarray(np.corrcoef(columns))[0, 1])


def trimmed_mean(x: Floats) -> float:
    return float(np.sort(x)[len(x) // 10 : len(x) - len(x) // 10].mean())


def half_sample_mode(x: Floats) -> float:
    x = np.sort(x)
    while len(x) > 2:
        half = (len(x) + 1) // 2
        start = (x[half - 1 :] - x[: len(x) - half + 1]).argmin()
        x = x[start : start + half]
    return float(x.mean())


def auc(data: Floats) -> float:
    is_yes = data[:, 1] == 1
    no, yes = np.sort(data[~is_yes, 0]), data[is_yes, 0]
    wins = no.searchsorted(yes, "left") + no.searchsorted(yes, "right")
    return float(wins.sum() / np.float64(2 * len(no) * len(yes)))


def cutpoint(data: Floats) -> float:
    score, is_yes = data[data[:, 0].argsort()].T
    best = np.abs((is_yes - is_yes.mean()).cumsum()[:-1]).argmax()
    return float(score[best] + score[best + 1]) / 2


def change_point(data: Floats) -> float:
    times, value = data[data[:, 0].argsort()].T
    before = np.arange(1, len(data))
    gain = (value - value.mean()).cumsum()[:-1] ** 2 / (before * (len(data) - before))
    return float(times[gain.argmax()])


def slope(data: Floats) -> float:
    x = data[:, 0] - data[:, 0].mean()
    return float(x @ data[:, 1] / (x @ x))


# Lean NumPy rather than SciPy's slower wrappers, so that the baseline is a fair one.
PLAIN: dict[str, Callable[[Floats], Any]] = {
    "mean": np.mean,
    "max": np.max,
    "shorth": shorth,
    "xi": xi,
    "trimmed_mean": trimmed_mean,
    "median": np.median,
    "quantile": partial(np.quantile, q=0.9),
    "sd": partial(np.std, ddof=1),
    "variance": partial(np.var, ddof=1),
    "iqr": lambda x: np.diff(np.quantile(x, [0.25, 0.75])),
    "min": np.min,
    "range": np.ptp,
    "pearson": lambda data: pearson(data.T),
    "spearman": lambda data: pearson(stats.rankdata(data.T, axis=1)),
    "first_value": lambda x: x[0],
    "sum_minus_squares": lambda x: x.sum() - len(x) * x.var(),
}
# These get their data from a model, as most need classes, weights or a jump.
WITH_MODELS: dict[str, tuple[str, Callable[[Floats], Any]]] = {
    "half_sample_mode": ("normal", half_sample_mode),
    "weighted_mean": ("weighted", lambda data: np.average(data[:, 0], weights=data[:, 1])),
    "slope": ("linear", slope),
    "auc": ("two_classes", auc),
    "cutpoint": ("two_classes", cutpoint),
    "change_point": ("step", change_point),
}


def new_data(name: str, n: int, *, ties: bool = False) -> Floats:
    if name in WITH_MODELS:
        return mb.get_model(WITH_MODELS[name][0]).draw(n, rng)
    data = rng.normal(size=(n, 2) if mb.CATALOGUE[name].columns == 2 else n)
    return data.round(1) if ties else data


def seconds(work: Callable[[Floats], object], data: Callable[[], Floats], rounds: int = 5) -> float:
    """The median over rounds, after one that compiles."""
    times = []
    for _ in range(rounds + 1):
        sample = data()
        start = time.perf_counter()
        work(sample)
        times.append(time.perf_counter() - start)
    return float(np.median(times[1:]))


def sizes_of(method: str, n: int, smallest: int) -> Iterable[int]:
    if method == "goetze":
        even = goetze.goetze_sizes(2 * smallest, n, full_search=True)[0]
        return np.union1d(even, even // 2)
    if method == "bickel":
        return bickel.bickel_sizes(n, 0.75, smallest)
    return politis.politis_sizes(n, smallest)


def plain_loop(
    statistic: Callable[[Floats], Any],
    method: str,
    count: int,
    replace: bool,
    data: Floats,
    smallest: int = 3,
) -> None:
    with np.errstate(all="ignore"):
        for m in sizes_of(method, len(data), smallest):
            for _ in range(count):
                statistic(data[rng.choice(len(data), m, replace=replace)])


def against_loop(name: str, method: str, *, replace: bool = False, ties: bool = False) -> str:
    data = partial(new_data, name, 1000, ties=ties)
    plain = PLAIN[name] if name in PLAIN else WITH_MODELS[name][1]
    smallest = max(mb.CATALOGUE[name].smallest_m, 3)
    loop = partial(plain_loop, plain, method, R // BASELINE_SHARE, replace, smallest=smallest)
    baseline = BASELINE_SHARE * seconds(loop, data, rounds=1 if method == "goetze" else 3)
    ours = seconds(
        partial(mb.estimate_m, statistic=name, tau=0.5, method=method, replace=replace), data
    )
    return f"{1000 * ours:.1f} ms, {baseline / ours:.0f}×"


def choosing_m() -> Iterator[Row]:
    methods = ("bickel", "politis", "goetze")
    yield "n = 1000: time, and speed over the plain loop", "Bickel", "Politis", "Götze"
    for name in PLAIN:
        yield name, *(against_loop(name, method) for method in methods)
    for name in (*PAPER, "trimmed_mean"):
        yield f"{name}, with replacement", *(against_loop(name, m, replace=True) for m in methods)
    for name in ("shorth", "xi", "spearman"):
        yield f"{name}, tied data", *(against_loop(name, m, ties=True) for m in methods)


def estimators() -> Iterator[Row]:
    yield "n = 1000: time, and speed over the plain loop", "Bickel", "Politis", "Götze"
    for name in WITH_MODELS:
        yield name, *(against_loop(name, method) for method in ("bickel", "politis", "goetze"))


def ordinary() -> Iterator[Row]:
    yield "Ordinary bootstrap, basic", "moonboot", "SciPy", "ratio"
    for name in ("mean", "median"):
        for n in (1000, 100_000):
            ours, theirs = (
                seconds(partial(work, name), partial(new_data, name, n), rounds=3)
                for work in (our_bootstrap, scipy_bootstrap)
            )
            yield f"{name}, n = {n:,}", f"{ours:.3f} s", f"{theirs:.3f} s", f"{theirs / ours:.1f}×"


def our_bootstrap(name: str, data: Floats) -> object:
    return ordinary_bootstrap(prepare(data, mb.Settings(name)))


def scipy_bootstrap(name: str, data: Floats) -> object:
    batch = max(1, 10**6 // len(data))  # in one piece it is slower and takes gigabytes
    return stats.bootstrap((data,), PLAIN[name], n_resamples=R, method="basic", batch=batch)


def functions() -> Iterator[Row]:
    yield "A user's function: Bickel, n = 1000", "moonboot", "plain loop", "ratio"
    data = partial(new_data, "mean", 1000)
    for label, function in (("shorth, no axis", shorth), ("np.mean, with axis", PLAIN["mean"])):
        ours = seconds(partial(mb.estimate_m, statistic=function, tau=0.5), data)
        loop = seconds(partial(plain_loop, function, "bickel", R, False), data)
        yield label, f"{ours:.3f} s", f"{loop:.3f} s", f"{loop / ours:.1f}×"


def _busy_mean(x: Floats) -> float:
    """Takes 5 ms of a core, in Python."""
    end = time.thread_time() + 0.005
    while time.thread_time() < end:
        pass
    return float(x.mean())


def slow_function() -> Iterator[Row]:
    yield "A function of 5 ms: default `analyze`, n = 300", "time", "speed over one core"
    times = {}
    for label, workers in (("one core", 1), ("two, the first time", 2), ("two, again", 2)):
        start = time.perf_counter()
        mb.analyze(new_data("mean", 300), _busy_mean, workers=workers)
        times[label] = time.perf_counter() - start
        yield label, f"{times[label]:.1f} s", f"{times['one core'] / times[label]:.2f}×"


def design_of(name: str, n: int) -> dict[str, Any]:
    """Clusters of about 20 rows and 50 strata, both scattered over the table."""
    if name == "time":
        return {name: True}
    return {name: rng.integers(0, n // 20 if name == "cluster" else 50, n)} if name else {}


def _nanoseconds_a_row(name: str, design: str, n: int) -> float:
    problem = prepare(new_data(name, n), mb.Settings(name, **design_of(design, n)), Execution(1))
    m = usual_size(problem.n)
    spent = min(timeit.repeat(lambda: problem.resampler.table([m]), number=1, repeat=7))
    return 1e9 * spent / (R * m * n / problem.n)


def designs() -> Iterator[Row]:
    yield "n = 100,000: time for each row drawn", "independent", "clusters", "series", "strata"
    for name in (*PAPER, "median", "slope"):
        plain = _nanoseconds_a_row(name, "", 10**5)
        others = (_nanoseconds_a_row(name, design, 10**5) / plain for design in DESIGNS)
        yield name, f"{plain:.1f} ns", *(f"{ratio:.2f}×" for ratio in others)


def large_designs() -> Iterator[Row]:
    yield "The mean of a million rows", "time", "peak memory"
    for name, design in DESIGNS.items():
        elapsed, peak = in_new_process("mean", 10**6, design=name)
        yield design.label, f"{elapsed:.2f} s", f"{peak:.0f} MB"


def groups() -> Iterator[Row]:
    yield "50 groups of 1,000 rows", "`analyze_each`", "50 × `analyze`", "ratio"
    labels = rng.permutation(np.arange(50_000) % 50)

    def one_by_one(name: str, data: Floats) -> object:
        return [mb.analyze(data[labels == label], name) for label in range(50)]

    for name in ("mean", "median"):
        data = partial(new_data, name, 50_000)
        each = seconds(partial(mb.analyze_each, statistic=name, by=labels), data, rounds=9)
        single = seconds(partial(one_by_one, name), data, rounds=9)
        yield name, f"{each:.3f} s", f"{single:.3f} s", f"{each / single:.2f}"


def _time_and_peak(name: str, n: int, options: dict[str, Any]) -> tuple[float, float]:
    design = design_of(options.pop("design", ""), n)
    work = partial(mb.analyze, statistic=name, **options, **design)
    elapsed = seconds(work, partial(new_data, name, n), rounds=1 if options else 3)
    unit = 1 if sys.platform == "darwin" else 1024
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def in_new_process(name: str, n: int, **options: Any) -> tuple[float, float]:
    """Seconds for `analyze`, and the peak megabytes of the whole process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_time_and_peak, name, n, options).result()


def large() -> Iterator[Row]:
    yield "Default `analyze`", "n = 100,000", "n = 1,000,000", "ratio", "peak memory"
    for name in PAPER:
        (small, _), (big, peak) = in_new_process(name, 10**5), in_new_process(name, 10**6)
        yield name, f"{small:.2f} s", f"{big:.2f} s", f"{big / small:.1f}", f"{peak:.0f} MB"


def bounded() -> Iterator[Row]:
    yield "Long runs", "time", "peak memory"
    for label, (elapsed, peak) in {
        "shorth, n = 10,000, R = 100,000": in_new_process("shorth", 10**4, n_resamples=10**5),
        "mean, Götze, n = 1000, R = 100,000": in_new_process(
            "mean", 1000, m="goetze", n_resamples=10**5
        ),
        "mean, Bickel, n = 1,000,000": in_new_process("mean", 10**6, m="bickel"),
        "xi, Bickel, n = 1,000,000": in_new_process("xi", 10**6, m="bickel"),
    }.items():
        yield label, f"{elapsed:.1f} s", f"{peak:.0f} MB"


if __name__ == "__main__":
    # A child process starts from its parent's peak memory, so the memory sections come first.
    run_sections(
        __doc__,
        large,
        large_designs,
        bounded,
        choosing_m,
        estimators,
        designs,
        groups,
        ordinary,
        functions,
        slow_function,
    )
