"""A table of named entries that `help()` can explain."""

from collections.abc import Mapping
from typing import TypeVar

Entry = TypeVar("Entry")


def documented(entries: Mapping[str, Entry], name: str, doc: str) -> dict[str, Entry]:
    """A plain dict cannot carry a docstring of its own, so this is one of a class that does."""
    members = {"__doc__": doc, "__reduce__": lambda self: (dict, (dict(self),))}
    return type(name, (dict,), members)(entries)  # type: ignore[no-any-return]
