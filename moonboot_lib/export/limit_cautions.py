"""For any kind of answer: does it depend on the values that the reader kept at a limit?"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.export.limit_values import limit_caution
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.reading import Table
from moonboot_lib.result import Result

Outcome = TypeVar("Outcome", bound=Result | Comparison | GroupResults)


def limit_cautions(
    table: Table, columns: Sequence[str], outcome: Outcome, redo: Callable[[pd.DataFrame], Outcome]
) -> tuple[str, ...]:
    """`redo` repeats the analysis on a frame in which those values were moved."""
    moved: list[Outcome] = []

    def about(label: object) -> str | None:
        def answer(frame: pd.DataFrame) -> tuple[float, ...]:
            moved[:] = moved or [redo(frame)]
            return _numbers(moved[0], label)

        return limit_caution(table, columns, answer, _numbers(outcome, label))

    if not isinstance(outcome, GroupResults):
        return tuple(filter(None, [about(None)]))
    labels: dict[str | None, list[str]] = {}
    for label in outcome:
        labels.setdefault(about(label), []).append(label_text(label))
    return tuple(f"{', '.join(own)}: {text}" for text, own in labels.items() if text)


def _numbers(outcome: Result | Comparison | GroupResults, label: object) -> tuple[float, ...]:
    if isinstance(outcome, GroupResults):
        if label not in outcome:
            raise InputError(outcome.refused[label])
        outcome = outcome[label]
    return outcome.estimate, *outcome.confidence_interval
