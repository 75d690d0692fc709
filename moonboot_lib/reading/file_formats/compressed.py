"""One file compressed with gzip, bzip2 or xz. R's files come so too."""

import bz2
import gzip
import io
import lzma
from dataclasses import replace
from pathlib import PurePath

from moonboot_lib.reading.file_formats.detection import read_any
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.limits import MAX_BYTES, check_packed
from moonboot_lib.reading.table import Table


def read(request: Request) -> Table:
    packing = {b"B": bz2, b"\xfd": lzma}.get(request.data[:1], gzip)
    with refusing_damage("compressed"), packing.open(io.BytesIO(request.data)) as file:
        data = file.read(MAX_BYTES + 1)
    check_packed(len(data), request.depth + 1)
    name = PurePath(request.name).stem
    return read_any(replace(request, data=data, name=name, depth=request.depth + 1))
