"""What every lesson has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.lessons.controls import Control


class Answer(NamedTuple):
    text: str
    reply: str
    """Why it is right, or where in the picture to see that it is not."""
    is_right: bool = False


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The texts are Markdown, and hold whatever the controls say. Captions tell the rest."""

    name: str
    title: str
    idea: str
    controls: tuple[Control, ...]
    play: Callable[..., Scene | None]
    """Takes each control's value by its parameter, draws the picture, and returns what it shows."""
    try_this: str
    formulas: str
    question: str
    answers: tuple[Answer, ...]
    page: str = "home"
    """The analysis page that takes up this idea."""
