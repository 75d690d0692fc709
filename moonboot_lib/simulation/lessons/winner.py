"""The highest of many groups: its own interval, and one that allows for its having been picked."""

from dataclasses import dataclass
from functools import lru_cache, partial

from moonboot_lib.groups import Best, GroupResults, analyze_each
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation.lessons.repetition import Intervals, Pair, on_each_data_set
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.design_families import GROUPS
from moonboot_lib.simulation.models.model import MODELS

ROWS = 40
LEADS = (0.0, 0.25, 1.0)
MOST_CONTESTS = 500
_QUESTION = Question(by="group", best="highest")


@dataclass(frozen=True, eq=False)
class Contest:
    """The true mean is `lead` in group 1, and 0 in all others."""

    scene: Scene
    """The latest data set."""
    lead: float
    ranked: dict[str, Result]
    """Its groups, from the highest estimate down."""
    best: Best
    own: Intervals
    """On each data set, the interval of the group that came first."""
    allowing: Intervals


def repeat_contest(lead: float, count: int, progress: Progress | None = None) -> Contest:
    both = on_each_data_set(partial(_both_intervals, lead), count, lead, progress)
    groups = _analyse(lead, count)
    return Contest(_scene(lead, count), lead, _ranked(groups), groups.best(), *both)


def _scene(lead: float, number: int) -> Scene:
    model = MODELS["groups"].with_parameters(lead=lead)
    return Scene(model, GROUPS * ROWS, number, Settings("mean(x)"), _QUESTION)


def _analyse(lead: float, number: int) -> GroupResults:
    scene = _scene(lead, number)
    table = scene.model.draw_frame(scene.n, scene.data_seed)
    return analyze_each(table, scene.settings.statistic, by="group")


def _ranked(groups: GroupResults) -> dict[str, Result]:
    results = sorted(groups.table.results.items(), key=lambda item: -item[1].estimate)
    return {key.name: result for key, result in results}


@lru_cache(maxsize=len(LEADS) * MOST_CONTESTS)
def _both_intervals(lead: float, number: int) -> Pair:
    groups = _analyse(lead, number)
    winner = next(iter(_ranked(groups).values()))
    return winner.confidence_interval, groups.best().confidence_interval
