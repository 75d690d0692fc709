"""How much the reader takes. Each limit is checked before the work that it guards."""

from moonboot_lib.errors import InputError

MEGABYTE = 1024**2
MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_TEXT_BYTES = 400 * MEGABYTE
MAX_R_TEXTS = 3_000_000
MAX_PACKINGS = 3
MAX_SHEETS_TRIED = 100
# For a file that is read in a process of its own.
MAX_MEMORY = 4096 * MEGABYTE
MAX_SECONDS = 300
# Titles, a header and a footer do not count as rows of data.
MAX_LINES = MAX_ROWS + 1000

WAY_OUT = "Save only the rows and columns that you need."
TOO_MUCH_TEXT = f"the text of all cells is over the limit of {MAX_TEXT_BYTES // MEGABYTE} MB"


class SearchLimitError(InputError):
    """Looking through further sheets would take too long."""


class Allowance:
    """A limit that the sheets of one file share, while they are searched for a table."""

    def __init__(self, limit: int, unit: str) -> None:
        self._limit, self._unit, self._spent = limit, unit, 0

    def spend(self, amount: int) -> None:
        # Twice the limit, so that a sheet of full size can still follow small ones.
        self._spent += amount
        if self._spent > 2 * self._limit:
            raise search_ended(2 * self._limit, self._unit)


def search_ended(limit: int, unit: str) -> SearchLimitError:
    return SearchLimitError(
        f"The search for a table ended at the limit of {limit:,} {unit}. Choose one by name."
    )


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is over the limit of {MAX_BYTES // MEGABYTE} MB. {WAY_OUT}")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size // MEGABYTE:,} MB; the limit is "
            f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB. {WAY_OUT}"
        )


def check_lines(lines: int) -> None:
    if lines > MAX_LINES:
        check_shape(lines, 1)


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"The file has {cells:,} cells; the limit is {MAX_CELLS:,}. {WAY_OUT}")


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns"):
        if count > limit:
            raise InputError(f"The file has {count:,} {what}; the limit is {limit:,}. {WAY_OUT}")
    check_cells(rows * columns)


def check_sheet(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet's filled cells reach to row {rows:,} and column {columns:,}; the limit is "
            f"{MAX_SHEET_CELLS:,} cells. Delete stray cells far from the data, or save it as CSV."
        )


def check_text(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(f"Once unpacked, {TOO_MUCH_TEXT}. {WAY_OUT}")


def check_r_texts(count: int) -> None:
    if count > MAX_R_TEXTS:
        raise InputError(
            f"The R file has {count:,} cells of text; the limit is {MAX_R_TEXTS:,}. "
            "Make those columns factors, or save the data as CSV or Parquet."
        )


def check_packed(size: int, depth: int) -> None:
    """A file in an archive may be as large as one that comes by itself."""
    if size > MAX_BYTES:
        raise InputError(
            f"Once unpacked, the file is over the limit of {MAX_BYTES // MEGABYTE} MB. {WAY_OUT}"
        )
    if depth > MAX_PACKINGS:
        raise InputError(
            f"The file is packed again and again; the limit is {MAX_PACKINGS} times. Unpack it."
        )


def out_of_memory() -> InputError:
    return InputError(
        "Reading it takes more memory than is free, or than the limit of "
        f"{MAX_MEMORY // 1024**3} GB. {WAY_OUT}"
    )
