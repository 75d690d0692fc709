"""Zip archives. Their files are chosen like sheets, and the largest is tried first."""

import io
import re
from dataclasses import replace
from pathlib import PurePosixPath
from zipfile import ZipFile, ZipInfo

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.detection import FILE_EXTENSIONS, read_any
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.sheets import read_one_of
from moonboot_lib.reading.limits import MAX_BYTES, Allowance, check_packed
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.reading.wording import quote

_ENCRYPTED = 1  # a flag of the zip format
# These may be larger than the data, and hold a numbered list.
_DOCUMENTATION = re.compile(r"(?i)read.?me|licen[cs]e|code.?book|dictionary|meta.?data")


def read(request: Request) -> Table:
    """A sheet of a workbook in the archive is named as in "book.xlsx/Sheet 2"."""
    with refusing_damage("zip"):
        archive = ZipFile(io.BytesIO(request.data))
    members = _data_files(archive)
    wish, inner_wish = request.sheet, None
    if isinstance(wish, str) and wish not in members:
        outer = next((name for name in members if wish.startswith(f"{name}/")), None)
        if outer is not None:
            wish, inner_wish = outer, wish[len(outer) + 1 :]
    allowance, inner = Allowance(MAX_BYTES, "bytes"), dict[str, Table]()

    def read_member(name: str) -> Table:
        check_packed(members[name].file_size, request.depth + 1)
        allowance.spend(members[name].file_size)
        data = _unpack(archive, members[name])
        overrides = replace(request.overrides, catalog=_catalog_for(archive, name))
        inner[name] = read_any(Request(data, name, inner_wish, overrides, request.depth + 1))
        return inner[name]

    def rank(name: str) -> int:
        return 0 if _DOCUMENTATION.search(PurePosixPath(name).name) else -members[name].file_size

    table = read_one_of(list(members), wish, read_member, noun="file", rank=rank)
    name = str(table.sheet)
    if len(inner[name].sheets) < 2:
        return table
    within = [f"{name}/{sheet}" for sheet in inner[name].sheets]
    note = Remark(f"Its sheets are chosen as {quote(within[-1])}.")
    return replace(
        table,
        sheets=(*table.sheets, *within),
        sheet=f"{name}/{inner[name].sheet}",
        remarks=(table.remarks[0], note, *table.remarks[1:]),
    )


def _data_files(archive: ZipFile) -> dict[str, ZipInfo]:
    """Those with a known extension; failing that, all. macOS adds a hidden twin to each file."""
    files = {
        member.filename: member
        for member in archive.infolist()
        if member.file_size and not PurePosixPath(member.filename).name.startswith((".", "~$"))
    }
    if not files:
        raise InputError("The zip archive is empty.")
    if any(name.endswith(".iwa") for name in files):
        raise InputError("This is a file of Apple's Numbers. Export the data as CSV or xlsx.")
    endings = tuple(f".{extension}" for extension in (*FILE_EXTENSIONS, "data"))
    return {name: file for name, file in files.items() if name.lower().endswith(endings)} or files


def _catalog_for(archive: ZipFile, name: str) -> bytes | None:
    """The formats that hold a SAS data set's value labels."""
    if (path := PurePosixPath(name)).suffix.lower() == ".sas7bdat":
        for place in map(str, (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat"))):
            if place in archive.namelist():
                check_packed(archive.getinfo(place).file_size, 1)
                return _unpack(archive, archive.getinfo(place))
    return None


def _unpack(archive: ZipFile, member: ZipInfo) -> bytes:
    if member.flag_bits & _ENCRYPTED:
        raise InputError("The zip archive is protected by a password. Unpack it first.")
    with refusing_damage("zip"):
        try:
            with archive.open(member) as file:
                # Asking for a size keeps a file from swelling beyond the one that it declares.
                return file.read(member.file_size + 1)
        except NotImplementedError:
            raise InputError(
                f"{quote(member.filename)} is packed in a rare way. Unpack it first."
            ) from None
