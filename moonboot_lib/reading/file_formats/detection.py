"""A file's format, by its content first and its name second."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import PurePath

from moonboot_lib.errors import InputError


class Format(Enum):
    TEXT = "text"
    ZIPPED_WORKBOOK = "workbook"
    XLS = "Excel"
    PARQUET = "Parquet"
    STATA = "Stata"
    SPSS = "SPSS"


FILE_EXTENSIONS = (
    *("csv", "tsv", "tab", "txt", "dat", "prn"),
    *("xlsx", "xlsm", "xls", "ods", "parquet", "dta", "sav", "zsav"),
)
"""The extensions that an upload dialog should offer, without the dot."""

_SIGNATURES = {
    rb"PK\x03\x04": Format.ZIPPED_WORKBOOK,
    rb"\xd0\xcf\x11\xe0": Format.XLS,
    rb"PAR1[\x00-\x08\x15]": Format.PARQUET,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": Format.STATA,
    rb"\$FL[23]@": Format.SPSS,
}
_COMPRESSED = rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd"
_UNREADABLE = {
    _COMPRESSED: "compressed. Unpack it first",
    rb"%PDF-": "a PDF. Copy the numbers out of it and paste them, or save them as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. Save the data as CSV or xlsx",
    rb"\{\\rtf": "rich text. Save it as plain text",
}
# Tried by name when the content shows only that the file is not text.
_BY_NAME = {".parquet": Format.PARQUET, ".dta": Format.STATA, ".sav": Format.SPSS}


def detect_format(data: bytes, name: str) -> Format:
    for signature, found in _SIGNATURES.items():
        if re.match(signature, data):
            return found
    for signature, advice in _UNREADABLE.items():
        if re.match(signature, data):
            raise InputError(f"The file is {advice}.")
    if data.startswith(b"version https://git-lfs"):
        raise InputError("The file is a Git LFS pointer. Fetch the data with “git lfs pull”.")
    if b"\0" in data[:1000]:
        return _BY_NAME.get(PurePath(name).suffix.lower(), Format.TEXT)
    return Format.TEXT


@contextmanager
def refusing_damage(kind: Format) -> Iterator[None]:
    """Turn whatever a format's library raises on a broken file into an InputError."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        raise damaged(kind) from error


def damaged(kind: Format) -> InputError:
    return InputError(
        f"The {kind.value} file is damaged, cut short or of an unknown version. "
        "Save it again, or save the data as CSV."
    )
