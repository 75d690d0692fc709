"""From the names or positions on the command line to a table's columns."""

from collections.abc import Sequence
from contextlib import suppress

from moonboot_lib.errors import InputError
from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import TableColumn
from moonboot_lib.selection import TableRows
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import CATALOGUE, FormulaError, get_statistic
from moonboot_lib.statistics.formula import Formula, suggestion

_MOST_LISTED = 40


def choose_columns(
    table: Table, wanted: Sequence[str], settings: Settings, by: str | None
) -> tuple[str, ...] | None:
    """What x and y stand for: the wanted columns, or the number columns if they leave no choice."""
    takes_labels = getattr(CATALOGUE.get(str(settings.statistic).lower()), "is_python", False)
    columns = tuple(_find(table, text, takes_labels) for text in wanted)
    if kind_of(settings.statistic):
        return columns or None
    try:
        statistic = get_statistic(settings.statistic)
    except FormulaError:  # it may name the table's columns
        return columns or None
    taken = {by, getattr(settings, settings.design.name, None)}
    needed = statistic.columns or len(wanted) or 1
    if len(found := columns or tuple(n for n in table.number_columns if n not in taken)) == needed:
        return found
    if not wanted:
        with suppress(InputError):  # the filter's own columns may be all that was in the way
            if len(names := TableRows(table.frame, settings, by).names) <= needed:
                return None if isinstance(statistic.function, Formula) else names
    how = {1: "one column: name it with --column", 2: "two columns: --column X --column Y"}
    several = f"{needed} columns: name each with --column"
    takes = (
        how.get(needed, several) if statistic.columns else "the columns that you name with --column"
    )
    raise InputError(f"The statistic {statistic.expression} takes {takes}. {_listing(table)}")


def _find(table: Table, text: str, takes_labels: bool) -> str:
    names = list(table.frame.columns)
    # Among columns that are called 0, 1, 2, a position would be taken for a name.
    positions = [] if any(map(str.isdecimal, names)) else enumerate(names, start=1)
    choices = {str(position): name for position, name in positions} | {name: name for name in names}
    name: str | None = choices.get(" ".join(text.split()))  # the reader tidies white space too
    if name is None and set(text) & set("=<>"):  # a condition, such as sex == "male"
        return text
    if name is None:
        raise InputError(f"There is no column {text!r}.{suggestion(text, names)} {_listing(table)}")
    if (
        not takes_labels
        and name not in table.number_columns
        and TableColumn.of(table.frame[name]).yes_or_no is None
    ):
        raise InputError(f"Column {name!r} does not hold numbers. {_listing(table)}")
    return name


def _listing(table: Table) -> str:
    names = table.number_columns
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    sheets = ""
    if len(table.sheets) > 1:
        sheets = f" That is on sheet {table.sheet!r} of {', '.join(map(repr, table.sheets))}."
    return f"The number columns are: {', '.join(map(repr, names[:_MOST_LISTED]))}{more}.{sheets}"
