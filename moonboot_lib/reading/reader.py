"""The two ways in: a file, or pasted text."""

import os
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.detection import Format, detect_format
from moonboot_lib.reading.file_formats.text import read_text
from moonboot_lib.reading.file_formats.typed import read_typed
from moonboot_lib.reading.file_formats.workbooks import read_workbook
from moonboot_lib.reading.limits import MAX_BYTES, check_bytes
from moonboot_lib.reading.overrides import Overrides, check_overrides
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.to_grid.decoding import decode, plain_lines


def read_table(
    source: str | os.PathLike[str] | bytes | BinaryIO,
    sheet: str | int | None = None,
    *,
    name: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
) -> Table:
    """Read delimited or aligned text, a workbook, or a Parquet, Stata or SPSS file.

    Whatever is left as None is detected. Read the table's `cautions` before trusting a result.

    Args:
        source: A path, the file's bytes, or a binary file object.
        sheet: A sheet's name, or its position from 0. By default the first that holds numbers.
        name: The file's name, if `source` has none. The content decides the format first.
        separator: One character, or "tab", "space", "comma", "semicolon" or "pipe".
        decimal: "." or ",". The other one is then a thousands mark.
        encoding: Such as "utf-8" or "cp1252".
        header: The line or row that holds the column names, counted from 1; 0 if none does.

    Raises:
        InputError: The file cannot be read, is too large, or has no column of numbers.

    >>> table = read_table(b"Prices\\nitem;price\\ntea;1.250,5\\nrum;n.d.\\nink;7,25\\n")
    >>> table.frame["price"].to_dict()
    {3: 1250.5, 4: nan, 5: 7.25}
    >>> table.cautions
    ('In “price”, 1 cell that is not a number was left out: line 4 (“n.d.”).',)
    """
    overrides = check_overrides(
        separator=separator, decimal=decimal, encoding=encoding, header=header
    )
    data = _load(source)
    if not data:
        raise InputError("The file is empty. Check that it was saved with its data.")
    own_name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    kind = detect_format(data, name or str(own_name))
    if kind in (Format.ZIPPED_WORKBOOK, Format.XLS):
        table = read_workbook(data, kind, sheet, overrides)
        return _noting_unused(table, overrides, "separator", "encoding")
    if sheet not in (None, 0):
        raise InputError(f"A sheet was chosen, but this is a {kind.value} file, which has none.")
    if kind is not Format.TEXT:
        table = read_typed(data, kind, overrides.decimal)
        return _noting_unused(table, overrides, "separator", "encoding", "header")
    data, used, remark = decode(data, overrides.encoding)
    table = read_text(data, overrides)
    return replace(table, encoding=used, remarks=(remark, *table.remarks))


def read_pasted(
    text: str,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
) -> Table:
    """Read numbers in a row, in a column, or copied from a spreadsheet.

    The options are those of `read_table`.

    >>> read_pasted("1,5 2,25 4").frame["column 1"].tolist()
    [1.5, 2.25, 4.0]
    """
    overrides = check_overrides(separator=separator, decimal=decimal, encoding=None, header=header)
    if not isinstance(text, str) or not text or text.isspace():
        raise InputError("There is no text to read. Paste numbers in a row or a column.")
    data = text.encode(errors="replace")
    check_bytes(len(data))
    return read_text(plain_lines(data), overrides, pasted=True)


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


def _noting_unused(table: Table, overrides: Overrides, *settings: str) -> Table:
    unused = [
        Remark(f"The {setting} that was set does not apply to this format.")
        for setting in settings
        if getattr(overrides, setting) is not None
    ]
    return replace(table, remarks=(*table.remarks, *unused))
