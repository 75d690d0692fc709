"""How often one method's interval holds the truth, and at what length."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.problem import prepare
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation.studies.cells.cell import ONE_THREAD, Cell, Summary
from moonboot_lib.simulation.studies.cells.methods import Answer, Method

_Z = NormalDist().inv_cdf(0.975)
_NO_ANSWER = Answer(math.nan, math.nan, math.nan)


class Outcome(NamedTuple):
    """What came of one data set."""

    intervals: Floats
    """For each row of the table, or the one number: truth, estimate, low, high, m, β, is warned."""
    warnings: frozenset[str]
    refusal: str

    @classmethod
    def of(cls, rows: Sequence[tuple[float, float, Answer | str]]) -> "Outcome":
        """From each row's truth and estimate, with its answer or why it has none."""
        answers = [_NO_ANSWER if isinstance(answer, str) else answer for *_, answer in rows]
        return cls(
            np.array(
                [(*r[:2], *a[:4], bool(a.warnings)) for r, a in zip(rows, answers, strict=True)]
            ),
            frozenset(code for answer in answers for code in answer.warnings),
            next((answer for *_, answer in rows if isinstance(answer, str)), ""),
        )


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
        if self.case.is_table:
            return self._of_a_table(
                data, settings, self.case.true_values(self.n, index, seed=self.seed)
            )
        truth, estimate = self.case.true_value, math.nan
        try:
            problem = prepare(data, settings, ONE_THREAD)
            estimate = problem.estimate
            return Outcome.of([(truth, estimate, self.method.answer(problem))])
        except InputError as error:
            return Outcome.of([(truth, estimate, str(error))])

    def _of_a_table(self, data: Floats, settings: Settings, truths: Floats) -> Outcome:
        frame = pd.DataFrame(data, columns=list(self.case.model.column_names))
        settings, question = replace(settings, statistic=self.case.statistic.expression), Question()
        try:
            table = solve_table(
                split_for(frame, settings, question), settings, question, ONE_THREAD
            )
        except InputError as error:
            return Outcome.of([(truth, math.nan, str(error)) for truth in truths])
        return Outcome.of(
            [
                (truth, row.estimate, Answer.of(row, table.warnings))
                if (row := table.results.get(key))
                else (truth, math.nan, table.refused[key])
                for key, truth in zip(table.order, truths, strict=True)
            ]
        )

    def summarise(self, records: Sequence[Outcome]) -> Summary:
        """Shares are of all intervals that were asked for: a refused one is not covered."""
        # Each is shaped (rows of the table, data sets).
        truth, estimate, low, high, m, beta, is_warned = np.array([r.intervals for r in records]).T
        covered, warned, refused = (low <= truth) & (truth <= high), is_warned == 1, np.isnan(low)
        codes = Counter(code for record in records for code in record.warnings)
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
            **self._lengths(high - low, estimate, truth),
            "mean_m": figure(np.mean, m),
            "sd_m": sd(m),
            "mean_beta": figure(np.mean, beta),
            "warned": float(warned.mean()),
            "refused": float(refused.mean()),
            "covered_or_warned": float((covered | warned | refused).mean()),
            "coverage_unwarned": figure(np.mean, covered[~warned & ~refused].astype(float)),
            "warnings": ", ".join(f"{code} {codes[code]}" for code in sorted(codes)),
            "first_refusal": next((record.refusal for record in records if record.refusal), ""),
        }

    def _lengths(self, lengths: Floats, estimates: Floats, truths: Floats) -> Summary:
        """A frontier's units are new in each data set, so none has a range of estimates."""
        ends = [(1 - self.confidence_level) / 2, (1 + self.confidence_level) / 2]
        repeated = estimates if (truths == truths[:, :1]).all() else ()
        ranges = [figure(lambda values: np.ptp(np.quantile(values, ends)), row) for row in repeated]
        ideal = figure(np.median, np.array(ranges, dtype=float))
        # An open interval is endless. Leaving it out would make a method look short.
        given = lengths[~np.isnan(lengths)]
        median, mean = (_if_finite(np.median, given), _if_finite(np.mean, given))
        return {
            "median_length": median,
            "mean_length": mean,
            "ideal_length": ideal,
            "relative_length": median / ideal if ideal and median is not None else None,
        }


def figure(function: Callable[[Floats], Any], values: Floats, fewest: int = 1) -> float | None:
    """The function of the finite values; None if there are too few."""
    finite = values[np.isfinite(values)]
    return float(function(finite)) if len(finite) >= fewest else None


def _if_finite(function: Callable[[Floats], Any], values: Floats) -> float | None:
    return float(value) if len(values) and math.isfinite(value := function(values)) else None


def sd(values: Floats) -> float | None:
    return figure(lambda finite: finite.std(ddof=1), values, fewest=2)


def _coverage(covered: NDArray[np.bool_]) -> Summary:
    """With Wilson's 95% interval. SciPy has it too, but takes a second to import.

    The rows of one table tend to miss together, so they count for fewer independent ones.
    """
    share, count = float(covered.mean()), float(covered.shape[1])
    if len(covered) > 1 and (between_datasets := float(covered.mean(axis=0).var())) > 0:
        count *= min(share * (1 - share) / between_datasets, len(covered))
    centre = (share * count + _Z**2 / 2) / (count + _Z**2)
    margin = _Z * math.sqrt(share * (1 - share) * count + _Z**2 / 4) / (count + _Z**2)
    return {
        "coverage": share,
        "coverage_low": centre - margin if share > 0 else 0.0,
        "coverage_high": centre + margin if share < 1 else 1.0,
    }
