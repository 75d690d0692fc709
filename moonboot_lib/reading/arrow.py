"""Small bridges between Arrow's string arrays and NumPy."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Strings: TypeAlias = Any  # pyarrow.StringArray, which has no type hints
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.signedinteger[Any]]
Floats: TypeAlias = NDArray[np.float64]


def strings(texts: Sequence[str] | Sequence[bytes]) -> Strings:
    return pa.array(texts, pa.string())


def contains(texts: Strings, pattern: str) -> Mask:
    return np.array(pc.match_substring_regex(texts, pattern), dtype=bool)


def matches(texts: Strings, pattern: str) -> Mask:
    return contains(texts, f"^(?:{pattern})$")


def is_among(texts: Strings, chosen: Sequence[str]) -> Mask:
    return np.array(pc.is_in(texts, strings(chosen)), dtype=bool)


def raw(texts: Strings) -> tuple[Indices, bytes]:
    """All the texts' bytes end to end, and where each text starts and the last one ends."""
    _, offsets, data = texts.buffers()
    if data is None or not len(texts):
        return np.zeros(len(texts) + 1, np.int32), b""
    edges = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
    return edges - edges[0], data[edges[0] : edges[-1]].to_pybytes()


def from_raw(edges: Indices, data: Any) -> Strings:
    offsets = pa.py_buffer(np.ascontiguousarray(edges, np.int32))
    return pa.StringArray.from_buffers(len(edges) - 1, offsets, pa.py_buffer(data))


def may_hold(texts: Strings, characters: str) -> str:
    """Those of the characters that some text holds; many times faster than going text by text."""
    data = raw(texts)[1]
    return "".join(c for c in characters if c.encode()[:1] in data and c.encode() in data)


def replaced(texts: Strings, pattern: str, replacement: str) -> Strings:
    return pc.replace_substring_regex(texts, pattern, replacement)
