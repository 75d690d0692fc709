"""The table of formats, and the way from a file's bytes to the one that reads it.

A new format is a function `read(request: Request) -> Table`, and a line in FORMATS.
"""

import io
import re
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import PurePath
from pkgutil import resolve_name
from zipfile import ZipFile

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.request import Request
from moonboot_lib.reading.isolation import in_own_process
from moonboot_lib.reading.limits import check_shape
from moonboot_lib.reading.remarks import Remark
from moonboot_lib.reading.table import Table


@dataclass(frozen=True)
class FileFormat:
    name: str
    reader: str
    """As "module:function" in this package. It is imported, with its library, on first use."""
    extensions: str
    """Parted by spaces."""
    signature: bytes
    """A pattern for the file's first bytes."""
    _: KW_ONLY
    member: str | None = None
    """For a format that is a zip archive, a file that it always holds."""
    has_sheets: bool = False
    may_crash: bool = False
    """Whether a damaged file can crash its library, which then runs in a process of its own."""

    def fits(self, data: bytes) -> bool:
        if not re.match(self.signature, data, re.DOTALL):
            return False
        with suppress(Exception):  # a broken archive is left to the last format that is one
            return self.member is None or self.member in ZipFile(io.BytesIO(data)).namelist()
        return False


_ZIP = rb"PK(?:\x03\x04|\x05\x06)"
_COMPRESSED = rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ"
_STATA = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"
_SAS = rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB"
_R = rb"(?:RD[XAB][23]\r?\n)?(?:X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\s)"
TEXT = FileFormat("text", "text:read", "csv tsv tab txt dat prn", b"")
FORMATS = (
    FileFormat("xlsx", "xlsx:read", "xlsx xlsm", _ZIP, member="_rels/.rels", has_sheets=True),
    FileFormat("xls", "xls:read", "xls", rb"\xd0\xcf\x11\xe0", has_sheets=True),
    FileFormat("ods", "ods:read", "ods", _ZIP, member="mimetype", has_sheets=True),
    FileFormat("Parquet", "parquet:read", "parquet", rb"PAR1[\x00-\x08\x15]"),
    FileFormat("Stata", "readstat:read_stata", "dta", _STATA, may_crash=True),
    FileFormat("SPSS", "readstat:read_spss", "sav zsav", rb"\$FL[23]@", may_crash=True),
    FileFormat("SAS", "readstat:read_sas", "sas7bdat xpt", _SAS, may_crash=True),
    FileFormat("R", "r:read", "rds rda rdata", _R, has_sheets=True),
    FileFormat("zip", "archives:read_zip", "zip", _ZIP, has_sheets=True),
    FileFormat("gzip", "archives:read_compressed", "gz bz2 xz", _COMPRESSED, has_sheets=True),
    TEXT,
)
"""The first that fits a file reads it."""

FILE_EXTENSIONS = tuple(
    extension for each in (TEXT, *FORMATS[:-1]) for extension in each.extensions.split()
)
"""The extensions that an upload dialog should offer, without the dot."""

_UNREADABLE = {
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\0 ]": (
        "packed, but not as zip or gzip. Unpack it first"
    ),
    rb"%PDF-": "a PDF. Copy the numbers out of it and paste them, or save them as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. Save the data as CSV or xlsx",
    rb"\{\\rtf": "rich text. Save it as plain text",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the data with “git lfs pull”",
}


def detect_format(data: bytes, name: str) -> FileFormat:
    """By content first, and by name if the content shows only that the file is not text."""
    found = next(each for each in FORMATS if each.fits(data))
    if found is not TEXT:
        return found
    for signature, advice in _UNREADABLE.items():
        if re.match(signature, data):
            raise InputError(f"The file is {advice}.")
    if b"\0" not in data[:1000]:
        return TEXT
    extension = PurePath(name).suffix.lower().removeprefix(".")
    # Programs save UTF-16 text, which has zeros too, under a workbook's name.
    named = (f for f in FORMATS if extension in f.extensions.split() and not f.has_sheets)
    return next(named, TEXT)


def read_any(request: Request) -> Table:
    if not request.data:
        raise InputError("The file is empty. Check that it was saved with its data.")
    found = detect_format(request.data, request.name)
    if request.sheet not in (None, 0) and not found.has_sheets and found is not TEXT:
        raise InputError(f"A sheet was chosen, but this is a {found.name} file, which has none.")
    read = resolve_name(f"{__package__}.{found.reader}")
    table: Table = in_own_process(read, request) if found.may_crash else read(request)
    check_shape(*table.frame.shape)
    unused = [
        Remark(f"The {setting} that was set does not apply to this format.")
        for setting in ("separator", "encoding", "header")
        if getattr(request.overrides, setting) is not None and getattr(table, setting) is None
    ]
    return table if request.depth else replace(table, remarks=(*table.remarks, *unused))
