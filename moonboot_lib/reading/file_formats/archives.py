"""Zip archives, and single files compressed with gzip, bzip2 or xz, as R's files are too."""

import bz2
import gzip
import io
import lzma
import re
from dataclasses import replace
from pathlib import PurePath, PurePosixPath
from zipfile import ZipFile, ZipInfo

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.detection import FILE_EXTENSIONS, read_any
from moonboot_lib.reading.file_formats.request import (
    Request,
    catalog_places,
    read_one_of,
    refusing_damage,
)
from moonboot_lib.reading.limits import MAX_BYTES, Allowance, check_packed
from moonboot_lib.reading.remarks import quote
from moonboot_lib.reading.table import Table

_ENCRYPTED = 1  # a flag of the zip format
# These may be larger than the data, and hold a numbered list.
_DOCUMENTATION = re.compile(r"(?i)read.?me|licen[cs]e|code.?book|dictionary|meta.?data")


def read_compressed(request: Request) -> Table:
    packing = {b"B": bz2, b"\xfd": lzma}.get(request.data[:1], gzip)
    with refusing_damage("compressed"), packing.open(io.BytesIO(request.data)) as file:
        data = file.read(MAX_BYTES + 1)
    check_packed(len(data), request.depth + 1)
    name = PurePath(request.name).stem
    return read_any(replace(request, data=data, name=name, depth=request.depth + 1))


def read_zip(request: Request) -> Table:
    """Its files are chosen like sheets, and a sheet within one as "book.xlsx/Sheet 2"."""
    with refusing_damage("zip"):
        archive = ZipFile(io.BytesIO(request.data))
    members = _data_files(archive)
    wish, inner_wish = request.sheet, None
    if isinstance(wish, str) and wish not in members:
        outer = next((name for name in members if wish.startswith(f"{name}/")), None)
        if outer is not None:
            wish, inner_wish = outer, wish[len(outer) + 1 :]
    allowance, depth = Allowance(MAX_BYTES, "bytes"), request.depth + 1

    def unpack(member: ZipInfo) -> bytes:
        check_packed(member.file_size, depth)
        allowance.spend(member.file_size)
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

    def read_member(name: str) -> Table:
        data, places = unpack(members[name]), map(str, catalog_places(PurePosixPath(name)))
        beside = [archive.getinfo(place) for place in places if place in archive.namelist()]
        catalog = unpack(beside[0]) if beside else None
        return read_any(Request(data, name, inner_wish, request.overrides, catalog, depth))

    largest_first = {
        name: 0 if _DOCUMENTATION.search(PurePosixPath(name).name) else -member.file_size
        for name, member in members.items()
    }
    return read_one_of("file", largest_first, wish, read_member)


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
