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


def may_hold(texts: Strings, part: str) -> bool:
    """False only if no text holds the part; many times faster than looking text by text."""
    data = texts.buffers()[2]
    return data is not None and part.encode() in data.to_pybytes()


def replaced(texts: Strings, pattern: str, replacement: str) -> Strings:
    return pc.replace_substring_regex(texts, pattern, replacement)
