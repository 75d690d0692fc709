"""Which m?"""

from collections.abc import Callable

import numpy as np

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.diagnostics.comparison import intervals_at
from moonboot_lib.diagnostics.rate_estimation import rate_to_use
from moonboot_lib.errors import InputError
from moonboot_lib.methods import grids
from moonboot_lib.methods.scaling import Scaling, Tau
from moonboot_lib.methods.size_choice import (
    SHERMAN_TOLERANCE,
    SIZE_METHODS,
    SizeChoice,
    kolmogorov_distances,
    last_near_level,
    sherman_hits,
    volatility,
)
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.resampler import Resampler

_TABLE_CELLS = 2**22  # a long curve is worked through in tables of at most this many replicates


def choose_size(problem: Problem, method: str, tau: Tau | None = None) -> SizeChoice:
    """Run one of `SIZE_METHODS`, by default with the rate that the analysis would use."""
    if method == "sherman":
        return _sherman(problem)
    return _WITH_RATE[method](problem, problem.scaling(tau or rate_to_use(problem).tau))


def _bickel(problem: Problem, scaling: Scaling) -> SizeChoice:
    sizes = grids.bickel_sizes(problem.n, problem.settings.q, problem.min_m)
    sizes = sizes[sizes < problem.n]
    _require(len(sizes), 3, "Bickel", problem, "a q nearer to 1")
    distances = _distances(problem.resampler, scaling, sizes[1:], sizes[:-1], "Bickel's method")
    return _first_minimum("bickel", sizes[1:], distances)


def _goetze(problem: Problem, scaling: Scaling) -> SizeChoice:
    settings, resampler = problem.settings, problem.resampler
    low, high = settings.m_range or (2, problem.n)
    largest = problem.n - 1 if problem.corrected else problem.n  # the correction is 0/0 at m = n
    sizes, thinned = grids.goetze_sizes(
        max(low, 2 * problem.min_m), min(high, largest), full_search=settings.full_search
    )
    _require(len(sizes), 1, "Götze", problem, "a wider search range")
    samplings = (
        resampler.repeat(index, resampler.execution.part(index, settings.n_repeats))
        for index in range(settings.n_repeats)
    )
    curves = [_distances(each, scaling, sizes, sizes // 2, "Götze's method") for each in samplings]
    note = (
        f"The range holds more than {grids.LARGEST_FULL_SEARCH:,} even sizes, so {len(sizes)} "
        "geometrically spaced ones were searched. The full search is an option."
    )
    return _first_minimum("goetze", sizes, np.mean(curves, axis=0), (note,) if thinned else ())


def _politis(problem: Problem, scaling: Scaling) -> SizeChoice:
    settings = problem.settings
    grid = grids.politis_sizes(problem.n, problem.min_m)
    sizes, ends = intervals_at(problem, grid, "basic", scaling, "Politis's method")
    edge = settings.h_sigma
    _require(len(sizes), 2 * edge + 1, "Politis", problem, "a smaller h_sigma")
    values = volatility(ends - problem.estimate, settings.h_ci, edge)
    return _first_minimum("politis", sizes[edge:-edge], values, (SIZE_METHODS["politis"],))


def _sherman(problem: Problem) -> SizeChoice:
    level, count = problem.settings.confidence_level, problem.settings.n_outer
    grid = grids.sherman_sizes(problem.n, problem.min_m)
    _require(len(grid), 2, "Sherman", problem, "a smaller min_m")
    hits = np.empty((count, len(grid)))
    for index in range(count):
        outer = problem.resampler.derived(index, count, size=problem.n, with_replacement=True)
        table = outer.table(grid, "Sherman's double bootstrap")
        hits[index] = sherman_hits(table, outer.estimate, problem.estimate, level)
    sizes, shares, notes = _defined_part(grid, np.ma.masked_invalid(hits).mean(0).filled(np.nan))
    if shares.max() < level - SHERMAN_TOLERANCE:
        notes += (
            f"At no size does the share come near {level:g}; its best is {shares.max():.2f}. The "
            "double bootstrap may not suit this statistic.",
        )
    return SizeChoice("sherman", int(sizes[last_near_level(shares, level)]), sizes, shares, notes)


def _distances(
    resampler: Resampler, scaling: Scaling, first: Sizes, second: Sizes, step: str
) -> Floats:
    """Kolmogorov distances between the scaled errors at sizes first[i] and second[i]."""
    parts = -(-2 * len(first) * resampler.n_resamples // _TABLE_CELLS)
    distances = []
    for index, pairs in enumerate(np.array_split(np.stack([first, second]), parts, axis=1)):
        part = resampler.repeat(0, resampler.execution.part(index, parts))
        sizes, places = np.unique(pairs, return_inverse=True)
        errors = part.table(sizes, step)
        errors -= resampler.estimate
        errors *= np.array([[scaling.factor(m)] for m in sizes.tolist()])
        distances.append(kolmogorov_distances(errors, *places))
    return np.concatenate(distances)


def _first_minimum(
    method: str, sizes: Sizes, values: Floats, notes: tuple[str, ...] = ()
) -> SizeChoice:
    sizes, values, left_out = _defined_part(sizes, values)
    return SizeChoice(method, int(sizes[values.argmin()]), sizes, values, notes + left_out)


def _defined_part(sizes: Sizes, values: Floats) -> tuple[Sizes, Floats, tuple[str, ...]]:
    defined = ~np.isnan(values)
    if not defined.any():
        raise InputError("The statistic is undefined on most subsamples at every size tried.")
    note = f"{(~defined).sum()} sizes are left out: the statistic is mostly undefined there."
    return sizes[defined], values[defined], () if defined.all() else (note,)


def _require(count: int, needed: int, name: str, problem: Problem, remedy: str) -> None:
    if count < needed:
        raise InputError(
            f"{name}'s method has too few usable subsample sizes: {problem.n:,} rows give it "
            f"{count}, and it needs {needed}. Use more rows, {remedy}, or another way to choose m."
        )


_WITH_RATE: dict[str, Callable[[Problem, Scaling], SizeChoice]] = {
    "bickel": _bickel,
    "goetze": _goetze,
    "politis": _politis,
}
