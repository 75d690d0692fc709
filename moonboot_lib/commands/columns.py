"""From the names or positions on the command line to a table's columns."""

from collections.abc import Sequence
from dataclasses import replace

from moonboot_lib.errors import InputError
from moonboot_lib.reading import Table
from moonboot_lib.sampling.data import Data, as_data
from moonboot_lib.selection.choosing import Chooser, mentioned
from moonboot_lib.selection.names import find_column, is_expression
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import CATALOGUE
from moonboot_lib.statistics.formula import suggestion
from moonboot_lib.statistics.lookup import is_formula

_MOST_LISTED = 40


def choose_columns(
    table: Table, wanted: Sequence[str], settings: Settings, question: Question
) -> tuple[str, ...] | None:
    """What x and y stand for, as the library would choose them. Its refusal names the flag."""
    if question.across:
        return tuple(wanted) or None
    data = as_data(table.frame)
    chooser = Chooser(data, settings, [_find(table, data, text) for text in wanted], [question.by])
    if not (roles := chooser.roles):
        return tuple(chooser.given) or None
    names = chooser.settled(roles)
    if is_formula(str(settings.statistic)) and not wanted:
        # A file's only number columns are x and y, whatever they are called.
        in_formula = mentioned(data, str(settings.statistic))
        if names and names[-1] == "y" and in_formula == {"y"}:  # the other one plays no part
            return None
        return tuple(names) if names and settings.where is None else None
    if names is not None:
        return tuple(names)
    how = {1: "one column: name it with --column", 2: "two columns: --column X --column Y"}
    takes = how.get(len(roles), f"{len(roles)} columns: name each with --column")
    function = CATALOGUE.get(str(settings.statistic).lower())
    if len(roles) == 2 and function is not None and function.is_python:
        if question.compares:  # it may take the two groups as its two samples, from one column
            return choose_columns(table, wanted, replace(settings, statistic="mean"), question)
        takes += ". If it compares two groups, give --by C --compare A B"
    raise InputError(f"The statistic {settings.statistic} takes {takes}. {_listing(table)}")


def _find(table: Table, data: Data, text: str) -> str:
    # Among columns that are called 0, 1, 2, a position would be taken for a name.
    positions = [] if any(map(str.isdecimal, data.names)) else enumerate(data.names, start=1)
    name = find_column(data, text) or {str(at): name for at, name in positions}.get(text.strip())
    if name is None and not is_expression(text):
        hint = suggestion(text, list(data.names))
        raise InputError(f"There is no column {text!r}.{hint} {_listing(table)}")
    return name or text


def _listing(table: Table) -> str:
    names = table.number_columns
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    sheets = ""
    if len(table.sheets) > 1:
        sheets = f" That is on sheet {table.sheet!r} of {', '.join(map(repr, table.sheets))}."
    return f"The number columns are: {', '.join(map(repr, names[:_MOST_LISTED]))}{more}.{sheets}"
