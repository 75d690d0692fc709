"""A statistic together with its columns, in plain text."""

from moonboot_lib.statistics.formula import Formula
from moonboot_lib.statistics.statistic import Statistic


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
