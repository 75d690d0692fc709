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
Codes: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]


def strings(texts: Sequence[str] | Sequence[bytes]) -> Strings:
    return pa.array(texts, pa.string())


def contains(texts: Strings, pattern: str) -> Mask:
    return np.array(pc.match_substring_regex(texts, pattern), dtype=bool)


def matches(texts: Strings, pattern: str) -> Mask:
    return contains(texts, f"^(?:{pattern})$")


def is_among(texts: Strings, chosen: Sequence[str]) -> Mask:
    return np.array(pc.is_in(texts, strings(chosen)), dtype=bool)


def raw(texts: Strings) -> tuple[Indices, Codes]:
    """Where each text starts and the last one ends, and a view of all their bytes end to end."""
    _, offsets, data = texts.buffers()
    if data is None or not len(texts):
        return np.zeros(len(texts) + 1, np.int32), np.zeros(0, np.uint8)
    edges = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
    codes = np.frombuffer(data, np.uint8)[edges[0] : edges[-1]]
    return edges - edges[0] if edges[0] else edges, codes


def trimmed(texts: Strings) -> Strings:
    codes = raw(texts)[1]
    # As signed bytes, all that is not ASCII lies below the space too.
    is_clean = codes.size == 0 or codes.view(np.int8).min() > ord(" ")
    return texts if is_clean else pc.utf8_trim_whitespace(texts)


def from_raw(edges: Indices, data: Any) -> Strings:
    offsets = pa.py_buffer(np.ascontiguousarray(edges, np.int32))
    return pa.StringArray.from_buffers(len(edges) - 1, offsets, pa.py_buffer(data))


def may_hold(texts: Strings, characters: str) -> str:
    """Those of the characters that some text holds; many times faster than going text by text."""
    data = raw(texts)[1].tobytes()
    return "".join(c for c in characters if c.encode()[:1] in data and c.encode() in data)
