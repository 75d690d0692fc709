"""The ways in: a file, an upload, or pasted text."""

import os
from pathlib import Path
from typing import Any, BinaryIO

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.detection import TEXT, detect_format, read_any
from moonboot_lib.reading.file_formats.request import Request, catalog_places
from moonboot_lib.reading.file_formats.text import read_text
from moonboot_lib.reading.isolation import in_own_process
from moonboot_lib.reading.limits import MAX_BYTES, MEGABYTE, check_bytes, out_of_memory
from moonboot_lib.reading.overrides import ColumnNames, MissingCodes, Overrides, check_overrides
from moonboot_lib.reading.remarks import quote, some_quoted
from moonboot_lib.reading.table import Table
from moonboot_lib.reading.to_grid.decoding import plain_lines

_HARMLESS_TEXT = 2 * MEGABYTE


def read_table(
    source: str | os.PathLike[str] | bytes | BinaryIO,
    sheet: str | int | None = None,
    *,
    name: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    missing: MissingCodes = None,
    text: ColumnNames = None,
) -> Table:
    """Read the table in a file, as it was saved or downloaded.

    The file may be delimited or aligned text, a workbook, or a Parquet, Stata, SPSS, SAS or R
    file, and may be packed as zip or gzip. Whatever is left as None is detected. Read the
    table's `cautions` before trusting a result.

    Parameters
    ----------
    source : path, bytes or binary file object
        The file.
    sheet : str or int, optional
        A workbook's sheet, an archive's file or an R file's object, by name or by position
        from 0. By default the first that holds a table; in an archive, the largest.
    name : str, optional
        The file's name, if `source` has none. The content decides the format first.
    separator : str, optional
        One character, or "tab", "space", "comma", "semicolon" or "pipe".
    decimal : {".", ","}, optional
        The decimal mark. The other one is then a thousands mark.
    encoding : str, optional
        Such as "utf-8" or "cp1252".
    header : int, optional
        The line or row that holds the column names, counted from 1; 0 if none does.
    missing : str, float or list of them, optional
        Codes that stand for a missing value in any column, such as -99.99 or "refused".
        A number matches however it is spelled.
    text : str or list of str, optional
        The names of columns to keep as text, such as versions or postcodes. Groups, clusters and
        quoted labels use the text as it was written even without this.

    Returns
    -------
    Table
        The data as `frame`, with notes and cautions on how they were read.

    Raises
    ------
    InputError
        If the file cannot be read, is too large, or has no column of numbers or of yes and no.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> table = mb.read_table(b"Prices\\nitem;price\\ntea;1.250,5\\nrum;n.d.\\nink;7,25\\n")
    >>> table.frame["price"].to_dict()
    {3: 1250.5, 4: nan, 5: 7.25}
    >>> table.cautions
    ('In “price”, 1 cell that is not a number was left out: line 4 (“n.d.”).',)
    >>> mb.read_table(b"co2\\n317.5\\n-99.99\\n315.9\\n", missing=["-99.99"]).frame["co2"].tolist()
    [317.5, nan, 315.9]
    """
    overrides = check_overrides(
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        header=header,
        missing=missing,
        text=text,
    )
    try:
        data, catalog = _load(source), None
        if isinstance(source, str | os.PathLike):
            places = filter(os.path.isfile, catalog_places(Path(source)))
            name, catalog = name or str(source), next(map(_load, places), None)
        name = name or str(getattr(source, "name", ""))
        table = read_any(Request(data, name, sheet, overrides, catalog))
    except MemoryError:
        raise out_of_memory() from None
    return _with_its_text_columns(table, overrides)


def read_upload(data: bytes, *, name: str, **options: Any) -> Table:
    """`read_table` for a server: a file that crashes its reader ends no other visitor's work."""
    if len(data) <= _HARMLESS_TEXT and detect_format(data, name) is TEXT:
        return read_table(data, name=name, **options)
    return in_own_process(read_table, data, name=name, **options)


def read_pasted(
    text: str,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    missing: MissingCodes = None,
    text_columns: ColumnNames = None,
) -> Table:
    """Read numbers in a row, in a column, or copied from a spreadsheet.

    The options are those of `read_table`, whose `text` is called `text_columns` here.

    >>> read_pasted("1,5 2,25 4").frame["column 1"].tolist()
    [1.5, 2.25, 4.0]
    """
    overrides = check_overrides(
        separator=separator, decimal=decimal, header=header, missing=missing, text=text_columns
    )
    if not isinstance(text, str) or not text or text.isspace():
        raise InputError("There is no text to read. Paste numbers in a row or a column.")
    data = text.encode(errors="replace")
    check_bytes(len(data))
    return _with_its_text_columns(read_text(plain_lines(data), overrides, pasted=True), overrides)


def _with_its_text_columns(table: Table, overrides: Overrides) -> Table:
    for name in overrides.text:
        if name not in table.frame:
            raise InputError(
                f"There is no column {quote(name)} to keep as text. The columns are: "
                f"{some_quoted(list(table.frame.columns))}."
            )
    return table


def _load(source: object) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            return _load_path(Path(source))
        if hasattr(source, "read"):
            source = source.read(MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be read: {reason}.") from error
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(
            f"Give a path, bytes or a file opened in binary mode, not {type(source).__name__}."
        )
    check_bytes(len(source))
    return bytes(source)


def _load_path(path: Path) -> bytes:
    path = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on "~$book.xlsx")
    if path.is_dir():
        raise InputError(f"“{path}” is a folder. Choose a file in it.")
    if not path.exists():
        raise InputError(f"There is no file “{path}”. Check its name and folder.")
    check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        return _load(file)
