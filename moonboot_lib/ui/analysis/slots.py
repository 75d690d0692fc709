"""The columns that the visitor chooses for a statistic: how many, from which, and which first."""

from typing import NamedTuple

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import as_data
from moonboot_lib.selection.choosing import Chooser
from moonboot_lib.selection.names import is_expression
from moonboot_lib.statistics.statistic import Role
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.shell.state import Analysis


class Slot(NamedTuple):
    label: str
    options: list[str]
    chosen: str


def slots_of(analysis: Analysis, outline: Outline) -> list[Slot]:
    """None for a formula that names all its columns. Raises `InputError` if the table lacks one."""
    data, wished = as_data(outline.table.frame), analysis.columns
    chooser = Chooser(data, analysis.settings, wished, [analysis.by, outline.table.weights])
    roles = chooser.roles
    numeric = [role for role in roles if role.kind != "yes_no"]
    if len(chosen := chooser.promising(numeric, wished)) < len(numeric):
        needed = {1: "a column", 2: "two columns"}.get(len(numeric), f"{len(numeric)} columns")
        found = {0: "none", 1: "only one"}.get(len(chosen), f"only {len(chosen)}")
        raise InputError(
            f"This statistic takes {needed} of numbers, and these data have {found}. Choose "
            "another statistic, or other data."
        )
    return [
        _yes_or_no(role, wished[place:], outline)
        if role.kind == "yes_no"
        else Slot(role.label, chooser.fitting(role), chosen.pop(0))
        for place, role in enumerate(roles)
    ]


def _yes_or_no(role: Role, wished: tuple[str, ...], outline: Outline) -> Slot:
    options = list(outline.yes_or_no)
    if wished and wished[0] not in options and is_expression(wished[0]):  # from a link
        options.append(wished[0])
    if not options:
        raise InputError(
            "This statistic needs yes or no in each row, and these data have no such column. "
            "Choose “your own formula” and write a condition, as in share(x > 3)."
        )
    return Slot(role.label, options, wished[0] if wished and wished[0] in options else options[0])
