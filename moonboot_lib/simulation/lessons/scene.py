"""What the demonstrations share."""

from dataclasses import dataclass, field

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation.models.model import Model


@dataclass(frozen=True)
class Scene:
    """One simulated data set and the settings for it: all that the analysis pages need too."""

    model: Model
    n: int
    data_seed: int
    settings: Settings
    question: Question = field(default_factory=Question)

    @property
    def truth(self) -> float:
        value = self.model.true_value(self.settings.statistic)
        if value is None:
            raise ValueError(f"A lesson needs a true value, and {self.model.label} has none.")
        return value

    def problem(self) -> Problem:
        return prepare(self.model.draw(self.n, self.data_seed), self.settings)


def scaled_errors(problem: Problem, m: int, beta: float) -> Floats:
    """m^β (T*_m − T_n): what the bootstrap offers in place of n^β (T_n − θ)."""
    return np.asarray(m**beta * (problem.replicates(m).t - problem.estimate))
