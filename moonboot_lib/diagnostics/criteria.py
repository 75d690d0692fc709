"""What the rules for m measure, worked out at one size so that it can be drawn."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import Tau
from moonboot_lib.methods.size_rules.politis import ends_by_size, smoothed, volatility
from moonboot_lib.problem import Problem


@dataclass(frozen=True, eq=False)
class Gap:
    """The Kolmogorov distance between the scaled errors at two sizes."""

    errors: dict[int, Floats]
    """Sorted, for each size."""
    place: float
    heights: tuple[float, float]
    """Of the two distribution functions at that place."""

    @property
    def distance(self) -> float:
        return abs(self.heights[0] - self.heights[1])


@dataclass(frozen=True, eq=False)
class Window:
    """The sizes over which the volatility at one of them is taken."""

    sizes: Sizes
    ends: Floats
    """Smoothed, a (low, high) row for each size."""
    inside: slice
    centre: int
    volatility: float


def largest_gap(problem: Problem, tau: Tau, m: int) -> Gap:
    """Between m and its half, as Götze's rule has it; for the smallest m, its double."""
    other, scaling = m // 2 if m // 2 >= problem.min_m else 2 * m, problem.scaling(tau)
    if other >= problem.n:
        raise InputError("The data are too few to compare two sizes.")
    errors = {}
    for size in (m, other):
        replicates = problem.replicates(size).t
        defined = np.sort(replicates[~np.isnan(replicates)])
        errors[size] = (defined - problem.resampler.estimate) * scaling.factor(size)
    places = np.concatenate(list(errors.values()))
    first, second = (each.searchsorted(places, "right") / len(each) for each in errors.values())
    widest = np.abs(first - second).argmax()
    return Gap(errors, float(places[widest]), (float(first[widest]), float(second[widest])))


def window_around(problem: Problem, tau: Tau, m: int) -> Window:
    """At the size nearest to m that Politis's rule judges."""
    sizes, ends = ends_by_size(problem.search(tau))
    h_ci, edge = problem.settings.h_ci, problem.settings.h_sigma
    place = int(np.abs(sizes[edge:-edge] - m).argmin())
    return Window(
        sizes,
        smoothed(ends, h_ci),
        slice(place, place + 2 * edge + 1),
        int(sizes[place + edge]),
        float(volatility(ends, h_ci, edge)[place]),
    )
