"""A cell that looks at the rate fit of the paper's route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from moonboot_lib.methods.rate_fit import NoRateError, method_label
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.studies.cells.cell import Cell, Summary
from moonboot_lib.simulation.studies.cells.coverage import figure, sd
from moonboot_lib.steps import estimate_tau


@dataclass(frozen=True, eq=False, kw_only=True)
class RateCell(Cell):
    """The mean of `estimate_tau`'s β."""

    kind = "rate"

    method: str
    gamma: tuple[float, float]

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), "method": self.method, "gamma": list(self.gamma)}

    @property
    def label(self) -> str:
        return f"{method_label(self.method)}, γ from {self.gamma[0]:g} to {self.gamma[1]:g}"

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
            "mean_beta": figure(np.mean, betas),
            "sd_beta": sd(betas),
            "refused": float(np.isnan(betas).mean()),
        }
