"""R's rds and rda: data frames, matrices and vectors, also within lists.

The library parses the file. Its converter is not used, because one object or column that it does
not know fails the whole file.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, RObjectType, parse_data

from moonboot_lib.errors import InputError
from moonboot_lib.reading.file_formats.request import Request, read_one_of, refusing_damage
from moonboot_lib.reading.file_formats.typed import DAY, Stored, times, typed_table
from moonboot_lib.reading.find_table.names import ROW_NAMES
from moonboot_lib.reading.limits import (
    MAX_TEXT_BYTES,
    TOO_MUCH_TEXT,
    check_cells,
    check_r_texts,
    check_shape,
)
from moonboot_lib.reading.table import Table

_NUMBERS = (RObjectType.REAL, RObjectType.INT, RObjectType.LGL)
_PLAIN = (*_NUMBERS, RObjectType.STR)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": DAY, "weeks": 7 * DAY}
# How a text begins: marked as ASCII, as UTF-8, or NA.
_TEXT_HEADERS = (b"\0\4\0\x09", b"\0\0\x80\x09", b"\0\0\0\x09\xff\xff\xff\xff")
_MOST_OBJECTS, _DEEPEST_LIST = 1000, 2


def read(request: Request) -> Table:
    with refusing_damage("R"):
        root = _parse(request.data)
        tops = _pairs(root) if request.data.startswith(b"RD") else {"": root}
        found = (each for name, top in tops.items() for each in _tables(name, top, 0))
        objects = dict(islice(found, _MOST_OBJECTS))
    if not objects:
        raise InputError("The R file holds no data frame, matrix or vector. Save one of those.")

    def read_object(name: str) -> Table:
        with refusing_damage("R"):
            height, columns = _columns(name or "x", objects[name])
        return typed_table("R", columns, height, request.overrides)

    if list(objects) == [""] and request.sheet in (None, 0):
        return read_object("")
    frames_first = {name: each.info.type != RObjectType.VEC for name, each in objects.items()}
    return read_one_of("object", frames_first, request.sheet, read_object)


def _parse(data: bytes) -> RObject:
    check_r_texts(sum(map(data.count, _TEXT_HEADERS)))
    cells = 0

    def expand(name: bytes, state: RObject) -> Any:
        nonlocal cells  # R stores 1:1e9 as three numbers
        cells += int(state.value[0])
        check_cells(cells)
        return DEFAULT_ALTREP_MAP[name](state)

    guarded = {name: partial(expand, name) for name in (b"compact_intseq", b"compact_realseq")}
    constructors: dict[bytes, Any] = {**DEFAULT_ALTREP_MAP, **guarded}
    content = re.sub(rb"\ARD[XAB][23]\r?\n", b"", data[:10]) + data[10:]
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parse_data(content, extension=".rds", altrep_constructor_dict=constructors)
    except (NotImplementedError, KeyError, RecursionError) as error:
        raise InputError(
            "The R file holds a kind of object that cannot be read, or too many objects. "
            "Save the data frame by itself with saveRDS()."
        ) from error
    return parsed.object


def _tables(name: str, value: RObject, depth: int) -> Iterator[tuple[str, RObject]]:
    """The objects that can be a table, named as in R: "fit$data"."""
    if name.startswith("."):  # such as .Random.seed
        return
    if value.info.type in _PLAIN or "data.frame" in _attribute_texts(value, "class"):
        yield name, value
    elif value.info.type == RObjectType.VEC and depth < _DEEPEST_LIST:
        names = _attribute_texts(value, "names")
        for at, part in enumerate(value.value):
            key = names[at] if at < len(names) and names[at] else str(at + 1)
            yield from _tables(f"{name}${key}".removeprefix("$"), part, depth + 1)


def _columns(name: str, table: RObject) -> tuple[int, list[Stored]]:
    attributes = _pairs(table.attributes)
    if table.info.type == RObjectType.VEC:
        parts = list(zip(_attribute_texts(table, "names"), table.value, strict=True))
        row_names = attributes["row.names"]
        # Rows without names are stored as NA and their count.
        is_count = np.ma.is_masked(row_names.value)
        height = abs(int(row_names.value[1])) if is_count else len(row_names.value)
        if row_names.info.type == RObjectType.STR:
            parts.insert(0, (ROW_NAMES, row_names))
    elif "dim" in attributes:
        if len(attributes["dim"].value) > 2:
            raise InputError("The array has more than two dimensions. Save it as a data frame.")
        height, width = (*map(int, attributes["dim"].value), 1)[:2]
        check_shape(height, width)
        dimnames = attributes["dimnames"].value if "dimnames" in attributes else []
        names = (_texts(dimnames[1]) if len(dimnames) > 1 else []) or [""] * width
        parts = [
            (title, replace(table, value=table.value[at * height : (at + 1) * height]))
            for at, title in enumerate(names)
        ]
    else:
        parts, height = [(name, table)], len(table.value)
    check_shape(height, len(parts))
    room, columns = MAX_TEXT_BYTES, []
    for title, part in parts:
        usable = part.info.type in _PLAIN and len(part.value) == height
        size = height * max(map(len, _levels(part)), default=0)
        if usable and size <= room:
            room -= size
            columns.append(Stored(title or "", _values(part), labels=_labels(part)))
        else:
            columns.append(Stored(title, why_not=TOO_MUCH_TEXT) if usable else Stored(title))
    return height, columns


def _values(column: RObject) -> Any:
    if column.info.type == RObjectType.STR:
        return pa.array(_texts(column), pa.string())
    classes = _attribute_texts(column, "class")
    data, absent = np.ma.getdata(column.value), np.ma.getmaskarray(column.value)
    if "factor" in classes:
        return pa.array(_levels(column), pa.string()).take(pa.array(data - 1, mask=absent))
    if "integer64" in classes:
        whole = data.view(np.int64)
        return pa.array(whole, mask=whole == np.iinfo(np.int64).min)
    if column.info.type == RObjectType.LGL:
        return pa.array(data, mask=absent)
    # R's NA is a signalling NaN, at which arithmetic would warn.
    numbers = np.where(absent | np.isnan(data), np.nan, data)
    if "Date" in classes:
        return times(numbers, DAY, "1970-01-01")
    if "POSIXct" in classes:
        return times(numbers, 1, "1970-01-01").cast(pa.timestamp("ms", "UTC"))
    if "difftime" in classes:
        return times(numbers, _SECONDS[_attribute_texts(column, "units")[0]], None)
    # haven keeps SPSS's declared missing values as they are, and lists them.
    attributes = _pairs(column.attributes)
    if "na_values" in attributes:
        numbers[np.isin(numbers, attributes["na_values"].value)] = np.nan
    if "na_range" in attributes:
        low, high = attributes["na_range"].value
        numbers[(numbers >= low) & (numbers <= high)] = np.nan
    return pa.array(numbers)


def _levels(column: RObject) -> list[str]:
    return [level or "" for level in _attribute_texts(column, "levels")]


def _labels(column: RObject) -> dict[Any, str]:
    codes = _pairs(column.attributes).get("labels")
    if codes is None or codes.info.type not in _PLAIN:
        return {}
    values = codes.value.tolist() if codes.info.type in _NUMBERS else _texts(codes)
    names = _attribute_texts(codes, "names")
    return {value: name for value, name in zip(values, names, strict=False) if name}


def _pairs(node: RObject | None) -> dict[str, RObject]:
    """A pairlist, which is how R stores attributes and the objects of an rda file."""
    pairs = {}
    while node is not None and node.info.type == RObjectType.LIST and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        pairs[_text(symbol.value) or ""], node = node.value
    return pairs


def _attribute_texts(value: RObject, name: str) -> list[Any]:
    attribute = _pairs(value.attributes).get(name)
    return [] if attribute is None else _texts(attribute)


def _texts(vector: RObject) -> list[Any]:
    return list(map(_text, vector.value)) if vector.info.type == RObjectType.STR else []


def _text(characters: RObject) -> str | None:
    raw: bytes | None = characters.value
    if raw is None:
        return None
    if not characters.info.gp & CharFlags.LATIN1.value:
        with suppress(UnicodeDecodeError):  # R on Windows leaves its text unmarked
            return raw.decode()
    return raw.decode("cp1252", "replace")
