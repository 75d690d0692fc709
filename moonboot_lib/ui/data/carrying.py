"""What stays of a visitor's settings when their table is replaced by another."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from moonboot_lib.errors import InputError
from moonboot_lib.reading import Table
from moonboot_lib.settings import Question
from moonboot_lib.statistics.formula.tokens import tokenize
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import OwnSource
from moonboot_lib.ui.shell.state import Analysis, Focus

_ROLES = {
    "where": "The filter {}",
    "cluster": "The clustering by '{}'",
    "strata": "The stratifying by '{}'",
    "time": "The order by '{}'",
    "weights": "The weighting by '{}'",
    "counts": "The counting by '{}'",
    "label": "The naming by '{}'",
}


def carried_over(
    before: Analysis, earlier: Collection[str], table: Table
) -> tuple[Analysis, list[str]]:
    """Every setting whose columns `table` has, and a phrase for each of the others.

    `earlier` are the columns of the table before, which tell a formula's columns from its words.
    """
    if not isinstance(before.source, OwnSource):
        return _from_an_example(before, table), []
    settings, names, gone = before.settings, set(table.frame.columns), []
    lost = {_folded(name) for name in earlier} - {_folded(name) for name in names}

    def is_lost(text: str | None) -> bool:
        return text not in names and bool(lost & {_folded(text or ""), *_names_in(text or "")})

    for option, phrase in _ROLES.items():
        if isinstance(value := getattr(settings, option), str) and is_lost(value):
            gone.append(phrase.format(value))
            settings = replace(settings, **{option: None})  # type: ignore[arg-type]
    after = replace(before, settings=settings)
    if missing := list(filter(is_lost, before.question.across or [before.by])):
        gone += [f"The grouping by '{name}'" for name in missing]
        after = replace(after, question=Question(), focus=Focus())
    if missing := [name for name in before.columns if is_lost(name)]:
        gone += [f"The column '{name}'" for name in missing]
        after = replace(after, columns=())
    if lost & _names_in(formula := str(settings.statistic)) - {"x", "y"}:
        gone.append(f"The statistic {formula}")
        after = replace(after, settings=replace(settings, statistic=_suited_to(table)))
    return after, gone


def _from_an_example(before: Analysis, table: Table) -> Analysis:
    """What an example or a model opened with was not the visitor's choice."""
    assert not isinstance(before.source, OwnSource)
    settings = before.without_questions().settings
    is_chosen = settings.statistic != state.opening_statistic(before.source)
    if not is_chosen or _names_in(str(settings.statistic)) - {"x", "y", "n"}:
        settings = replace(settings, statistic=_suited_to(table))
    return Analysis(before.source, settings)


def _suited_to(table: Table) -> str:
    outline = Outline(table)
    first = outline.measurements(1)
    return "share" if set(first) <= set(outline.yes_or_no) else "mean"


def _names_in(formula: str) -> set[str]:
    """The words that may be columns: not a function, nor a statistic's bare name."""
    with suppress(InputError):
        tokens = tokenize(formula, model=True)
        return {
            _folded(token.text)
            for token, following in pairwise(tokens)
            if token.kind in ("name", "column") and following.text != "(" and len(tokens) > 2
        }
    return set()


def _folded(name: str) -> str:
    return " ".join(name.lower().split())
