"""A cell that keeps the curve behind a choice of m, made moonboot's way and the paper's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.diagnostics import choose_size, rate_to_use
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.methods.size_rules.politis import politis_sizes, volatility
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.studies.cells.cell import ONE_THREAD, Cell, Summary

WAYS = {"goetze": ("nested draws", "fresh draws"), "politis": ("up to n/2", "up to n")}
"""For each method, the names of `estimate_m`'s curve and of that in the paper's figure."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CurveCell(Cell):
    """Götze's or Politis's curve on each data set, in both of its `WAYS`."""

    kind = "curve"

    method: str
    n_repeats: int = 1

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), "method": self.method, "n_repeats": self.n_repeats}

    @property
    def label(self) -> str:
        averaged = f", mean of {self.n_repeats} samplings" * (self.n_repeats > 1)
        return SIZE_RULES[self.method].label + averaged

    def settings(self) -> Settings:
        return Settings(
            self.case.statistic,
            m=self.method,
            tau=self.case.true_rate,
            correction=False,
            n_repeats=self.n_repeats,
            n_resamples=self.n_resamples,
        )

    def measure(self, index: int) -> list[Summary]:
        data, seed = self.case.dataset(self.n, index, seed=self.seed)
        problem = prepare(data, replace(self.settings(), seed=seed), ONE_THREAD)
        ours, scaling = choose_size(problem, self.method), problem.scaling(rate_to_use(problem).tau)
        if self.method == "goetze":
            papers = ours.sizes, _distances_of_fresh_draws(problem, scaling, ours.sizes)
        else:
            papers = _volatility_up_to_n(problem, scaling, ours)
        curves = zip(WAYS[self.method], ((ours.sizes, ours.values), papers), strict=True)
        return [
            {"dataset": index, "way": way, "m": m, "value": value, "lowest": m == lowest}
            for way, (sizes, values) in curves
            for lowest in [int(sizes[values.argmin()])]
            for m, value in zip(sizes.tolist(), values.tolist(), strict=True)
        ]

    def summarise(self, records: Sequence[list[Summary]]) -> Summary:
        return {"points": [point for points in records for point in points]}

    def rows(self, summary: Summary) -> list[Summary]:
        about = {**self.case.names, "method": self.method, "repeats": self.n_repeats, "n": self.n}
        return [{**about, **point} for point in summary["points"]]


def _distances_of_fresh_draws(problem: Problem, scaling: Scaling, sizes: Sizes) -> Floats:
    """moonboot nests the subsamples of all sizes, which smooths away the noise to be shown."""
    samplings = (problem.resampler.repeat(index, ONE_THREAD) for index in count(1))

    def distance(m: int) -> float:
        errors = [
            scaling.factor(size) * (next(samplings).table([size])[0] - problem.estimate)
            for size in (m, m // 2)
        ]
        return float(kolmogorov_distances(np.array(errors), np.array([0]), np.array([1]))[0])

    repeats = range(problem.settings.n_repeats)
    return np.array([np.mean([distance(m) for _ in repeats]) for m in sizes.tolist()])


def _volatility_up_to_n(
    problem: Problem, scaling: Scaling, ours: SizeChoice
) -> tuple[Sizes, Floats]:
    """The rule's own curve, continued over as many sizes again."""
    searched, settings = politis_sizes(problem.n, problem.min_m), problem.settings
    grid = np.union1d(searched, searched[1:] + searched[-1] - searched[0])
    sizes, ends = problem.search(scaling.tau).intervals_at(grid, "basic", "Politis's method")
    edge = settings.h_sigma
    sizes, values = sizes[edge:-edge], volatility(ends - problem.estimate, settings.h_ci, edge)
    further = sizes > ours.sizes[-1]
    return np.r_[ours.sizes, sizes[further]], np.r_[ours.values, values[further]]


def curve_names(rows: pd.DataFrame) -> pd.Series:
    """For each point, what people call its curve.

    Politis's index needs sizes on both sides, so its curves end a little before n/2 and n.
    """
    curves = rows.groupby(["model", "statistic", "n", "repeats", "way"])
    reach = curves["m"].transform("max").map("sizes up to {:,}".format)
    return reach.where(rows["method"] == "politis", rows["way"])
