"""What every check is shown."""

from dataclasses import dataclass

from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.plan import Plan
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic


@dataclass(frozen=True, eq=False)
class Evidence:
    problem: Problem
    plan: Plan
    recipe: Recipe

    @property
    def sample(self) -> Sample:
        return self.problem.sample

    @property
    def statistic(self) -> Statistic:
        return self.problem.statistic

    @property
    def settings(self) -> Settings:
        return self.problem.settings

    @property
    def boot(self) -> Replicates:
        return self.recipe.boot

    @property
    def ends(self) -> ConfidenceInterval:
        return self.recipe.ends
