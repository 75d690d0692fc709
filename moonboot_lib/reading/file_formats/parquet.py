"""Parquet. A text that is stored once may fill a million cells, so text is measured first."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.request import Request, refusing_damage
from moonboot_lib.reading.file_formats.typed import Stored, typed_table
from moonboot_lib.reading.limits import MAX_TEXT_BYTES, TOO_MUCH_TEXT, check_shape, check_unpacked
from moonboot_lib.reading.table import Table

_BATCH_ROWS = 1000


def read(request: Request) -> Table:
    with refusing_damage("Parquet"):
        meta = pq.read_metadata(pa.BufferReader(request.data))
        check_shape(meta.num_rows, meta.num_columns)
        check_unpacked(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
        try:
            stored = list(_columns(request.data, meta))
        except OSError as error:
            if "checksum" not in str(error):
                raise
            raise InputError(
                "The Parquet file is damaged: its data do not match their checksum. "
                "Copy or save it again."
            ) from error
    return typed_table("Parquet", stored, meta.num_rows, request.overrides)


def _columns(data: bytes, meta: Any) -> Iterator[Stored]:
    schema = meta.schema
    texts = {at for at in range(len(schema)) if schema.column(at).physical_type == "BYTE_ARRAY"}
    groups = [meta.row_group(i) for i in range(meta.num_row_groups)]
    # Text that is stored as changes to the cell before cannot be read as a dictionary.
    deltas = {
        at for at in texts for group in groups if "DELTA" in "".join(group.column(at).encodings)
    }
    file = pq.ParquetFile(
        pa.BufferReader(data),
        metadata=meta,
        read_dictionary=sorted(texts - deltas),
        pre_buffer=False,
        coerce_int96_timestamp_unit="us",  # nanoseconds would wrap around after the year 2262
        page_checksum_verification=True,
    )
    room, leaf = MAX_TEXT_BYTES, 0
    for position, column in enumerate(file.schema_arrow):
        kind = getattr(column.type, "storage_type", column.type)
        at, leaf = leaf, leaf + _leaves(kind)
        if column.name.startswith("__index_level_"):
            continue
        if pa.types.is_nested(kind) or pa.types.is_fixed_size_binary(kind):
            yield Stored(column.name)
            continue
        pieces, size = [], 0
        chunks = _batches(file, at) if at in deltas else file.reader.read_column(position).chunks
        for piece in chunks:
            pieces.append(getattr(piece, "storage", piece))
            size += _text_bytes(pieces[-1]) if at in texts else 0
            if size > room:
                yield Stored(column.name, why_not=TOO_MUCH_TEXT)
                break
        else:
            room -= size
            yield Stored(column.name, _joined(pieces, meta.num_rows))


def _batches(file: Any, leaf: int) -> Iterator[Any]:
    groups = range(file.num_row_groups)
    for batch in file.reader.iter_batches(_BATCH_ROWS, groups, [leaf], use_threads=False):
        yield batch.column(0)


def _leaves(kind: Any) -> int:
    """How many of the file's columns a nested column is stored in."""
    kind = getattr(kind, "storage_type", kind)
    return sum(_leaves(kind.field(i).type) for i in range(kind.num_fields)) or 1


def _text_bytes(piece: Any) -> int:
    if not pa.types.is_dictionary(piece.type):
        return int(piece.nbytes)
    piece.indices.validate(full=True)
    return int(pc.sum(pc.binary_length(piece.dictionary).take(piece.indices)).as_py() or 0)


def _joined(pieces: list[Any], height: int) -> Any:
    plain = [p.dictionary_decode() if pa.types.is_dictionary(p.type) else p for p in pieces]
    if sum(map(len, plain)) != height:
        raise ValueError("a column is not as long as the file says")
    if not plain:
        return None
    values = pa.concat_arrays(plain)
    # As bytes, so that it is checked to be UTF-8 when it becomes text.
    is_text = pa.types.is_string(values.type) or pa.types.is_large_string(values.type)
    return values.cast(pa.binary()) if is_text else values
