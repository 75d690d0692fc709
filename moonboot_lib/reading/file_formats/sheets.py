"""Choosing one of a file's tables: a workbook's sheets, an archive's files or R's objects."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral

from moonboot_lib.errors import InputError
from moonboot_lib.reading.find_table.profile import NoNumbersError
from moonboot_lib.reading.limits import MAX_SHEETS_TRIED, SearchLimitError
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.wording import quote, some_quoted

# A cover sheet has a year or a version number; with so few rows, later sheets are tried too.
_FEWEST_ROWS = 3


def read_one_of(
    sheets: Sequence[str],
    wish: str | int | None,
    read: Callable[[str], Table],
    *,
    noun: str = "sheet",
    rank: Callable[[str], float] = lambda name: 0,
) -> Table:
    """Read the wished sheet, or else the one of lowest rank that holds a table."""
    if wish is not None or len(sheets) == 1:
        name = _chosen(sheets, 0 if wish is None else wish, noun)
        table = read(name)
    else:
        name, table = _first_table(sorted(sheets, key=rank), read, noun)
    others = [other for other in sheets if other != name]
    note = f"{noun.capitalize()}: {quote(name)}."
    note += f" Others: {some_quoted(others)}." if others else ""
    return replace(table, sheets=tuple(sheets), sheet=name, remarks=(Remark(note), *table.remarks))


def _first_table(
    sheets: Sequence[str], read: Callable[[str], Table], noun: str
) -> tuple[str, Table]:
    found: tuple[str, Table] | None = None
    failures: dict[str, InputError] = {}
    for name in sheets[:MAX_SHEETS_TRIED]:
        try:
            table = read(name)
        except NoNumbersError:
            continue
        except InputError as error:
            failures[name] = error
            if isinstance(error, SearchLimitError):
                break
            continue
        if found is None or _merit(table) > _merit(found[1]):
            found = name, table
        if all(_merit(table)):
            break
    if found is None:
        for name, failure in failures.items():
            raise InputError(f"{noun.capitalize()} {quote(name)}: {failure}") from failure
        if len(sheets) > MAX_SHEETS_TRIED:
            raise InputError(
                f"{noun.capitalize()} {quote(sheets[MAX_SHEETS_TRIED])}: The search for a table "
                f"ended at the limit of {MAX_SHEETS_TRIED} {noun}s. Choose one by name."
            )
        raise NoNumbersError(f"No {noun} has a column of numbers. Tried: {some_quoted(sheets)}.")
    passed = [
        Remark(f"The {noun} {quote(name)} was passed over. {failure}", caution=True)
        for name, failure in list(failures.items())[:1]
    ]
    return found[0], replace(found[1], remarks=(*passed, *found[1].remarks))


def _merit(table: Table) -> tuple[bool, bool]:
    return len(table.frame) >= _FEWEST_ROWS, bool(table.number_columns)


def _chosen(sheets: Sequence[str], sheet: str | int, noun: str) -> str:
    if isinstance(sheet, str):
        alike = [name for name in sheets if name.strip().casefold() == sheet.strip().casefold()]
        if alike:
            return sheet if sheet in alike else alike[0]
    elif isinstance(sheet, Integral) and 0 <= sheet < len(sheets):
        return sheets[sheet]
    listed = ", ".join(f"“{name}”" for name in sheets[:MAX_SHEETS_TRIED])
    raise InputError(f"There is no {noun} {quote(str(sheet))}. The {noun}s are: {listed}.")
