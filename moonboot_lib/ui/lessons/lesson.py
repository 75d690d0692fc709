"""What a lesson consists of, and the numbers that several of them need."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation import Model
from moonboot_lib.ui.lessons.controls import Control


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
        assert value is not None, "A lesson needs a true value."
        return value

    def problem(self) -> Problem:
        return prepare(self.model.draw(self.n, self.data_seed), self.settings)


class Picture(NamedTuple):
    """The arguments of `show_figure`."""

    key: str
    figure: go.Figure
    title: str
    caption: str
    help: str | None = None


Shown = tuple[Scene, list[Picture]]


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The texts are Markdown, and hold whatever the controls say. Captions tell the rest."""

    name: str
    title: str
    idea: str
    controls: tuple[Control, ...]
    play: Callable[..., Shown]
    """Takes each control's value by its parameter. It does not call Streamlit."""
    repeats_a_study: bool = False
    """Each draw is then a data set of its own, which is slow. So `play` also takes `progress`, and
    a change of another control puts the number of draws back."""
    try_this: str
    formulas: str
    question: str
    answers: dict[str, str]
    """Each with its reply: why it is right, or where in the picture to see that it is not."""
    right_answer: str
    page: str = "home"
    """The analysis page that takes up this idea."""


def scaled_errors(problem: Problem, m: int, beta: float) -> Floats:
    """m^β (T*_m − T_n): what the bootstrap offers in place of n^β (T_n − θ)."""
    return np.asarray(m**beta * (problem.replicates(m).t - problem.estimate))


def distance(guessed: Floats, real: Floats) -> float:
    """Kolmogorov's, from 0 to 1, between equally many errors."""
    return float(kolmogorov_distances(np.array([guessed, real]), np.array([0]), np.array([1]))[0])
