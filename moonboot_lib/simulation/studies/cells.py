"""A study's units of work. Each repeats one measurement on many data sets, and sums it up."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import count
from statistics import NormalDist
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.diagnostics import choose_size, rate_to_use
from moonboot_lib.errors import InputError
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.methods.rate_fit import NoRateError, method_label
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.methods.size_rules.politis import ends_by_size, politis_sizes, volatility
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation.studies.cases import Case
from moonboot_lib.simulation.studies.methods import Answer, Method
from moonboot_lib.steps import estimate_tau

Summary = dict[str, Any]
"""A cell's figures as JSON values; None where there is no figure."""
WAYS = {"goetze": ("nested draws", "fresh draws"), "politis": ("up to n/2", "up to n")}
"""For each rule for m, the names of `estimate_m`'s curve and of that in the paper's figure."""

_Z = NormalDist().inv_cdf(0.975)
_deadline = ContextVar("deadline", default=math.inf)


class OutOfTimeError(Exception):
    """No `InputError`, which would count as a refused data set."""


def _check_deadline(step: str, share: float) -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTimeError


# A study spreads its data sets over the cores, so each analysis keeps to one.
_ONE_THREAD = Execution(workers=1, progress=_check_deadline)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cell:
    """One measurement, repeated on `n_datasets` data sets of `n` rows."""

    kind: ClassVar[str]
    """The name of the table that its summary goes into."""

    case: Case
    n: int
    n_datasets: int
    n_resamples: int
    seed: int

    @property
    def label(self) -> str:
        """What people call its method."""
        raise NotImplementedError

    def settings(self) -> Settings:
        """For a data set of the model, with its columns named as in `Model.draw_frame`."""
        raise NotImplementedError

    def measure(self, index: int) -> Any:
        """The record of one data set. It depends on nothing but the cell and the index."""
        raise NotImplementedError

    def summarise(self, records: Sequence[Any]) -> Summary:
        raise NotImplementedError

    def identity(self) -> dict[str, Any]:
        """All that decides the numbers, as JSON values."""
        sizes = {"n": self.n, "n_datasets": self.n_datasets, "n_resamples": self.n_resamples}
        return {"kind": self.kind, **self.case.identity(), **sizes, "seed": self.seed}

    def timed_records(self, indices: range, longest: float) -> tuple[list[Any], list[float]]:
        """Each one's record and seconds. Raises `OutOfTimeError` after the `longest` seconds."""
        records, seconds, token = [], [], _deadline.set(time.monotonic() + longest)
        try:
            for index in indices:
                start = time.perf_counter()
                records.append(self.measure(index))
                seconds.append(time.perf_counter() - start)
        finally:
            _deadline.reset(token)
        return records, seconds


class Outcome(NamedTuple):
    """What came of one data set."""

    intervals: Floats
    """For each row of the table, or the one number: truth, estimate, low, high, m, β, is warned."""
    warnings: frozenset[str]
    refusal: str

    @classmethod
    def of(cls, rows: Sequence[tuple[float, float, Answer]]) -> "Outcome":
        """From each row's truth, estimate and answer."""
        numbers = [
            (truth, estimate, answer.low, answer.high, answer.m, answer.beta, bool(answer.warnings))
            for truth, estimate, answer in rows
        ]
        codes = frozenset(code for *_, answer in rows for code in answer.warnings)
        refusals = (answer.refusal for *_, answer in rows if answer.refusal)
        return cls(np.array(numbers), codes, next(refusals, ""))


@dataclass(frozen=True, eq=False, kw_only=True)
class CoverageCell(Cell):
    """How often one method's interval holds the truth, and at what length."""

    kind = "coverage"

    method: Method
    confidence_level: float

    @property
    def label(self) -> str:
        return self.method.label

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), **self.method.identity(), "level": self.confidence_level}

    def settings(self) -> Settings:
        design: dict[str, Any] = self.case.model.design if self.method.follows_design else {}
        return replace(
            self.method.settings(self.case, self.n),
            confidence_level=self.confidence_level,
            n_resamples=self.n_resamples,
            **design,
        )

    def measure(self, index: int) -> Outcome:
        data, seed = self.case.dataset(self.n, index, seed=self.seed)
        settings = replace(self.settings(), seed=seed, **self.method.design(self.case, self.n))
        if self.case.is_table:
            truths = self.case.true_values(self.n, index, seed=self.seed)
            return self._measure_table(data, settings, truths)
        estimate = math.nan
        try:
            problem = prepare(data, settings, _ONE_THREAD)
            estimate = problem.estimate
            answer = self.method.answer(problem)
        except InputError as error:
            answer = Answer(refusal=str(error))
        return Outcome.of([(self.case.true_value, estimate, answer)])

    def _measure_table(self, data: Floats, settings: Settings, truths: Floats) -> Outcome:
        frame = pd.DataFrame(data, columns=list(self.case.model.column_names))
        settings, question = replace(settings, statistic=self.case.statistic.expression), Question()
        try:
            split = split_for(frame, settings, question)
            table = solve_table(split, settings, question, _ONE_THREAD)
        except InputError as error:
            return Outcome.of([(truth, math.nan, Answer(refusal=str(error))) for truth in truths])
        return Outcome.of(
            [
                (truth, row.estimate, Answer.of(row, table.warnings))
                if (row := table.results.get(key))
                else (truth, math.nan, Answer(refusal=table.refused[key]))
                for key, truth in zip(table.order, truths, strict=True)
            ]
        )

    def summarise(self, records: Sequence[Outcome]) -> Summary:
        """Shares are of all intervals that were asked for: a refused one is not covered."""
        # Each is shaped (rows of the table, data sets).
        truth, estimate, low, high, m, beta, is_warned = np.array([r.intervals for r in records]).T
        covered, warned, refused = (low <= truth) & (truth <= high), is_warned == 1, np.isnan(low)
        codes = Counter(code for record in records for code in record.warnings)
        # An open interval counts as endless. Leaving it out would make a method look short.
        length, ideal = _figure(np.median, high - low), self._ideal_length(estimate, truth)
        return {
            **self.case.names,
            "method": self.method.name,
            "n": self.n,
            "datasets": len(records),
            "level": self.confidence_level,
            "true_value": None if self.case.is_table else self.case.true_value,
            **_coverage(covered),
            "truth_below": float((truth < low).mean()),
            "truth_above": float((truth > high).mean()),
            "median_length": length,
            "mean_length": _figure(np.mean, high - low),
            "ideal_length": ideal,
            "relative_length": length / ideal if ideal and length is not None else None,
            "mean_m": _figure(np.mean, m),
            "sd_m": _sd(m),
            "mean_beta": _figure(np.mean, beta),
            "warned": float(warned.mean()),
            "refused": float(refused.mean()),
            "covered_or_warned": float((covered | warned | refused).mean()),
            "coverage_unwarned": _figure(np.mean, covered[~warned & ~refused].astype(float)),
            "warnings": ", ".join(f"{code} {codes[code]}" for code in sorted(codes)),
            "first_refusal": next((record.refusal for record in records if record.refusal), ""),
        }

    def _ideal_length(self, estimates: Floats, truths: Floats) -> float | None:
        if (truths != truths[:, :1]).any():  # a frontier's units are new in each data set
            return None
        ends = [(1 - self.confidence_level) / 2, (1 + self.confidence_level) / 2]
        ranges = [_figure(lambda known: np.ptp(np.quantile(known, ends)), row) for row in estimates]
        return _figure(np.median, np.array(ranges, dtype=float))


def _coverage(covered: NDArray[np.bool_]) -> Summary:
    """With Wilson's 95% interval. SciPy has it too, but takes a second to import.

    The rows of one table tend to miss together, so they count for fewer independent ones.
    """
    share, trials = float(covered.mean()), float(covered.shape[1])
    if len(covered) > 1 and (between_datasets := float(covered.mean(axis=0).var())) > 0:
        trials *= min(share * (1 - share) / between_datasets, len(covered))
    centre = (share * trials + _Z**2 / 2) / (trials + _Z**2)
    margin = _Z * math.sqrt(share * (1 - share) * trials + _Z**2 / 4) / (trials + _Z**2)
    return {
        "coverage": share,
        "coverage_low": centre - margin if share > 0 else 0.0,
        "coverage_high": centre + margin if share < 1 else 1.0,
    }


def _figure(function: Callable[[Floats], Any], values: Floats, fewest: int = 1) -> float | None:
    """The function of the values that are not NaN. None if they are too few, or it is infinite."""
    known = values[~np.isnan(values)]
    figure = float(function(known)) if len(known) >= fewest else math.nan
    return figure if math.isfinite(figure) else None


def _sd(values: Floats) -> float | None:
    return _figure(lambda known: known.std(ddof=1), values, fewest=2)


@dataclass(frozen=True, eq=False, kw_only=True)
class RateCell(Cell):
    """The mean of `estimate_tau`'s β."""

    kind = "rate"

    method: str
    gamma: tuple[float, float]

    @property
    def label(self) -> str:
        return f"{method_label(self.method)}, γ from {self.gamma[0]:g} to {self.gamma[1]:g}"

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), "method": self.method, "gamma": list(self.gamma)}

    def settings(self) -> Settings:
        return Settings(
            self.case.statistic,
            tau="estimate",
            rate_method=self.method,
            gamma=self.gamma,
            correction=False,
            n_resamples=self.n_resamples,
        )

    def measure(self, index: int) -> float:
        data, seed = self.case.dataset(self.n, index, seed=self.seed)
        try:
            return estimate_tau(
                data,
                self.case.statistic,
                method=self.method,
                gamma=self.gamma,
                n_resamples=self.n_resamples,
                rng=seed,
                workers=1,
            ).beta
        except NoRateError:
            return math.nan

    def summarise(self, records: Sequence[float]) -> Summary:
        betas = np.array(records)
        return {
            **self.case.names,
            "method": self.method,
            "gamma_low": self.gamma[0],
            "gamma_high": self.gamma[1],
            "n": self.n,
            "datasets": len(betas),
            "true_beta": self.case.true_rate,
            "mean_beta": _figure(np.mean, betas),
            "sd_beta": _sd(betas),
            "refused": float(np.isnan(betas).mean()),
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class CurveCell(Cell):
    """Götze's or Politis's curve on each data set, in both of its `WAYS`."""

    kind = "curve"

    method: str
    n_repeats: int = 1

    @property
    def label(self) -> str:
        averaged = f", mean of {self.n_repeats} samplings" * (self.n_repeats > 1)
        return SIZE_RULES[self.method].label + averaged

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), "method": self.method, "n_repeats": self.n_repeats}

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
        problem = prepare(data, replace(self.settings(), seed=seed), _ONE_THREAD)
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


def _distances_of_fresh_draws(problem: Problem, scaling: Scaling, sizes: Sizes) -> Floats:
    """moonboot nests the subsamples of all sizes, which smooths away the noise to be shown."""
    samplings = (problem.resampler.repeat(index, _ONE_THREAD) for index in count(1))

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
    sizes, ends = ends_by_size(problem.search(scaling.tau), grid)
    edge = settings.h_sigma
    sizes, values = sizes[edge:-edge], volatility(ends - problem.estimate, settings.h_ci, edge)
    further = sizes > ours.sizes[-1]
    return np.r_[ours.sizes, sizes[further]], np.r_[ours.values, values[further]]
