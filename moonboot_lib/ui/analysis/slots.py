"""The columns that the visitor chooses for a statistic: how many, from which, and which first."""

from contextlib import suppress
from typing import NamedTuple

from moonboot_lib.errors import InputError
from moonboot_lib.statistics import FormulaError, get_statistic
from moonboot_lib.statistics.formula.tokens import tokenize
from moonboot_lib.statistics.statistic import Role
from moonboot_lib.ui.data.columns import choose_columns
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.shell.state import Analysis


class Slot(NamedTuple):
    label: str
    options: list[str]
    chosen: str


def slots_of(analysis: Analysis, outline: Outline) -> list[Slot]:
    """None for a formula that names all its columns. Raises `InputError` if the table lacks one."""
    roles, table, wished = _roles(analysis, outline), outline.table, analysis.columns
    taken = (analysis.by, getattr(analysis.settings, analysis.settings.design.name, None))
    count = sum(role.kind != "yes_no" for role in roles)
    if len(numbers := list(choose_columns(table, wished, count, taken))) < count:
        raise InputError(
            f"This statistic takes {'two columns' if count == 2 else 'a column'} of numbers, and "
            f"these data have {'only one' if numbers else 'none'}. Choose another statistic, or "
            "other data."
        )
    return [
        _yes_or_no(role, wished[place:], outline)
        if role.kind == "yes_no"
        else Slot(role.label, list(table.number_columns), numbers.pop(0))
        for place, role in enumerate(roles)
    ]


def _yes_or_no(role: Role, wished: tuple[str, ...], outline: Outline) -> Slot:
    options = list(outline.yes_or_no)
    if wished and wished[0] not in options and set(wished[0]) & set("=<>"):  # from a link
        options.append(wished[0])
    if not options:
        raise InputError(
            "This statistic needs yes or no in each row, and these data have no such column. "
            "Choose “your own formula” and write a condition, as in share(x > 3)."
        )
    return Slot(role.label, options, wished[0] if wished and wished[0] in options else options[0])


def _roles(analysis: Analysis, outline: Outline) -> tuple[Role, ...]:
    text = str(analysis.settings.statistic)
    with suppress(FormulaError):
        statistic = get_statistic(text)
        # An added Python function takes what it is given: two columns if the visitor chose two.
        count = statistic.columns or max(len(analysis.columns), 1)
        return statistic.roles or _plain(count)
    words = {token.text.lower() for token in tokenize(text, model=True) if token.kind == "name"}
    letters = words & {"x", "y"} - {name.lower() for name in outline.table.frame.columns}
    return _plain(2 if "y" in letters else len(letters))


def _plain(count: int) -> tuple[Role, ...]:
    return (Role("Column"),) if count == 1 else (Role("Column x"), Role("Column y"))[:count]
