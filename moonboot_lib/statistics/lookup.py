"""From whatever a user names as the statistic to a `Statistic`, and back to words."""

import re
from collections.abc import Callable
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue import ALIASES, CATALOGUE
from moonboot_lib.statistics.formula import RESERVED_NAMES, Formula, from_formula, suggestion
from moonboot_lib.statistics.python_function import from_function
from moonboot_lib.statistics.statistic import Statistic

StatisticLike = str | Statistic | Callable[..., Any]

_WORDS = re.compile(r"[\w ]*")


def is_formula(text: str) -> bool:
    """As opposed to a name, known or not."""
    name = text.strip().lower()
    return not _WORDS.fullmatch(name) or name in RESERVED_NAMES


def get_statistic(statistic: StatisticLike) -> Statistic:
    """Look up a catalogue name, parse a formula, or wrap a function."""
    if isinstance(statistic, Statistic):
        return statistic
    if callable(statistic):
        return from_function(statistic)
    if not isinstance(statistic, str):
        kind = type(statistic).__name__
        raise InputError(f"The statistic must be a name, a formula or a function, not {kind}.")
    name = statistic.strip().lower()
    if (name := ALIASES.get(name, name)) in CATALOGUE:
        return CATALOGUE[name]
    if not is_formula(statistic):
        raise InputError(
            f"Unknown statistic {statistic!r:.60}.{suggestion(name[:60], [*CATALOGUE, *ALIASES])} "
            f"Choose from: {', '.join(CATALOGUE)}; or write a formula such as mean(x) / sd(x)."
        )
    return from_formula(statistic)


def name_with_columns(statistic: Statistic, names: tuple[str, ...]) -> str:
    """Such as "the mean of height" or "Chatterjee's ξ of y against x"."""
    if "~" in statistic.name and not isinstance(statistic.function, Formula):  # a model
        return statistic.phrase
    if isinstance(formula := statistic.function, Formula):
        letters = {x: name or names["xy".index(x)] for x, name in formula.letters.items()}
        meanings = [f"{x} = {name}" for x, name in letters.items() if x != name]
        return f"{statistic.label} for {' and '.join(meanings)}" if meanings else statistic.label
    if len(roles := statistic.roles) == 2 and not statistic.is_python:
        parts = (f"{role.label.lower()}: {name}" for role, name in zip(roles, names, strict=True))
        return f"{statistic.phrase} ({'; '.join(parts)})"
    if statistic.columns == 2 and not statistic.is_python:
        return f"{statistic.phrase} of {names[1]} against {names[0]}"
    columns = " and ".join(names) if len(names) <= 3 else f"{len(names):,} columns"
    if statistic.is_python and statistic.label.isidentifier():  # a function's name is no noun
        return f"{statistic.label}({', '.join(names) if len(names) <= 3 else columns})"
    return f"{statistic.phrase} of {columns}"
