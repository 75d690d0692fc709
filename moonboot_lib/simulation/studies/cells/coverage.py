"""How often one method's interval holds the truth, and at what length."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.problem import prepare
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.studies.cells.cell import ONE_THREAD, Cell, Summary
from moonboot_lib.simulation.studies.cells.methods import Answer, Method

_Z = NormalDist().inv_cdf(0.975)


class Outcome(NamedTuple):
    estimate: float
    answer: Answer | None
    refusal: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class CoverageCell(Cell):
    kind = "coverage"

    method: Method
    confidence_level: float

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), **self.method.identity(), "level": self.confidence_level}

    @property
    def label(self) -> str:
        return self.method.label

    @property
    def can_be_opened(self) -> bool:
        return self.method.is_a_setting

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
        estimate = math.nan
        try:
            problem = prepare(data, settings, ONE_THREAD)
            estimate = problem.estimate
            return Outcome(estimate, self.method.answer(problem))
        except InputError as error:
            return Outcome(estimate, None, str(error))

    def summarise(self, records: Sequence[Outcome]) -> Summary:
        """Shares are of all data sets: a refused one has no interval, so it is not covered."""
        answers = [record.answer for record in records if record.answer]
        low, high, m, beta = np.array([answer[:4] for answer in answers]).reshape(-1, 4).T
        warned = np.array([bool(answer.warnings) for answer in answers], dtype=bool)
        truth, count = self.case.true_value, len(records)
        covered = (low <= truth) & (truth <= high)
        codes = Counter(code for answer in answers for code in set(answer.warnings))
        return {
            **self.case.names,
            "method": self.method.name,
            "n": self.n,
            "datasets": count,
            "level": self.confidence_level,
            "true_value": truth,
            **_coverage(int(covered.sum()), count),
            "truth_below": int((truth < low).sum()) / count,
            "truth_above": int((truth > high).sum()) / count,
            **self._lengths(high - low, np.array([record.estimate for record in records])),
            "mean_m": figure(np.mean, m),
            "sd_m": sd(m),
            "mean_beta": figure(np.mean, beta),
            "warned": int(warned.sum()) / count,
            "refused": (count - len(answers)) / count,
            "covered_or_warned": (count - int((~covered & ~warned).sum())) / count,
            "coverage_unwarned": figure(np.mean, covered[~warned].astype(float)),
            "warnings": ", ".join(f"{code} {codes[code]}" for code in sorted(codes)),
            "first_refusal": next((record.refusal for record in records if record.refusal), ""),
        }

    def _lengths(self, lengths: Floats, estimates: Floats) -> Summary:
        ends = [(1 - self.confidence_level) / 2, (1 + self.confidence_level) / 2]
        ideal = figure(lambda values: np.ptp(np.quantile(values, ends)), estimates)
        median = figure(np.median, lengths)
        return {
            "median_length": median,
            "mean_length": figure(np.mean, lengths),
            "ideal_length": ideal,
            "relative_length": median / ideal if ideal and median is not None else None,
        }


def figure(function: Callable[[Floats], Any], values: Floats, fewest: int = 1) -> float | None:
    """The function of the finite values; None if there are too few."""
    finite = values[np.isfinite(values)]
    return float(function(finite)) if len(finite) >= fewest else None


def sd(values: Floats) -> float | None:
    return figure(lambda finite: finite.std(ddof=1), values, fewest=2)


def _coverage(hits: int, count: int) -> Summary:
    """With Wilson's 95% interval. SciPy has it too, but takes a second to import."""
    centre = (hits + _Z**2 / 2) / (count + _Z**2)
    margin = _Z * math.sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    return {
        "coverage": hits / count,
        "coverage_low": centre - margin if hits else 0.0,
        "coverage_high": centre + margin if hits < count else 1.0,
    }
