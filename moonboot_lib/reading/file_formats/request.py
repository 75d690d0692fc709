"""What every format's reader shares: its input, its refusals, and the choice among its tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral
from pathlib import PurePath

from moonboot_lib.errors import InputError
from moonboot_lib.reading.limits import MAX_SHEETS_TRIED, SearchLimitError, search_ended
from moonboot_lib.reading.overrides import Overrides
from moonboot_lib.reading.remarks import Remarks, quote, some_quoted
from moonboot_lib.reading.table import NoNumbersError, Table, prefaced
from moonboot_lib.reading.type_columns.assembly import FEWEST_ROWS


@dataclass(frozen=True)
class Request:
    data: bytes
    name: str
    sheet: str | int | None
    overrides: Overrides
    catalog: bytes | None = None
    """The file of formats that lay beside a SAS data set, which has no value labels of its own."""
    depth: int = 0
    """In how many archives the file was packed."""


def catalog_places(path: PurePath) -> list[PurePath]:
    if path.suffix.lower() != ".sas7bdat":
        return []
    return [path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat")]


@contextmanager
def refusing_damage(format_name: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a broken file into an InputError."""
    try:
        yield
    except (InputError, ImportError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        raise InputError(
            f"The {format_name} file is damaged, cut short or of an unknown version. "
            "Save it again, or save the data as CSV."
        ) from error


def read_one_of(
    noun: str, ranks: Mapping[str, float], wish: str | int | None, read: Callable[[str], Table]
) -> Table:
    """Read the wished sheet, file, section or object, or else the first in rank with a table."""
    sheets, passed_over = tuple(ranks), Remarks()
    if wish is not None or len(sheets) == 1:
        name = _chosen(noun, sheets, 0 if wish is None else wish)
        table = read(name)
    else:
        name, table = _first_table(noun, sorted(sheets, key=ranks.__getitem__), read, passed_over)
    remarks, others = Remarks(), [other for other in sheets if other != name]
    listed = f" Others: {some_quoted(others)}." if others else ""
    remarks.note(f"{noun.capitalize()}: {quote(name)}.{listed}")
    if len(table.sheets) > 1:  # a workbook in an archive
        sheets += tuple(f"{name}/{sheet}" for sheet in table.sheets)
        remarks.note(f"Its sheets are chosen as {quote(sheets[-1])}.")
        name += f"/{table.sheet}"
    return prefaced(table, remarks + passed_over, sheets=sheets, sheet=name)


def _first_table(
    noun: str, sheets: Sequence[str], read: Callable[[str], Table], remarks: Remarks
) -> tuple[str, Table]:
    found: tuple[str, Table] | None = None
    failure: tuple[str, InputError] | None = None
    for name in sheets[:MAX_SHEETS_TRIED]:
        try:
            table = read(name)
        except NoNumbersError:
            continue
        except InputError as error:
            failure = failure or (quote(name), error)
            if isinstance(error, SearchLimitError):
                break
        else:
            if found is None or _merit(table) > _merit(found[1]):
                found = name, table
            if all(_merit(table)):
                break
    if found:
        if failure:
            remarks.caution(f"The {noun} {failure[0]} was passed over. {failure[1]}")
        return found
    if not failure and len(sheets) > MAX_SHEETS_TRIED:
        failure = quote(sheets[MAX_SHEETS_TRIED]), search_ended(MAX_SHEETS_TRIED, f"{noun}s")
    if failure:
        raise InputError(f"{noun.capitalize()} {failure[0]}: {failure[1]}") from failure[1]
    raise NoNumbersError(f"No {noun} has a column of numbers. Tried: {some_quoted(sheets)}.")


def _merit(table: Table) -> tuple[bool, bool]:
    return len(table.frame) >= FEWEST_ROWS, bool(table.number_columns)


def _chosen(noun: str, sheets: Sequence[str], sheet: str | int) -> str:
    if isinstance(sheet, str):
        alike = [name for name in sheets if name.strip().casefold() == sheet.strip().casefold()]
        if alike:
            return sheet if sheet in alike else alike[0]
    elif isinstance(sheet, Integral) and 0 <= sheet < len(sheets):
        return sheets[sheet]
    listed = ", ".join(f"“{name}”" for name in sheets[:MAX_SHEETS_TRIED])
    raise InputError(f"There is no {noun} {quote(str(sheet))}. The {noun}s are: {listed}.")
