"""What the reader tells of its work, and the phrases that it tells it in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

SHOWN = 5
_LONGEST_QUOTE = 50


@dataclass(frozen=True)
class Remark:
    """One thing that the reader detected, skipped or assumed."""

    text: str
    caution: bool = False
    columns: tuple[str, ...] = ()
    """The columns that it bears on; empty when it bears on all."""
    missing_code: str | None = None
    """The value that it suspects of meaning "missing", as `read_table` takes it."""
    weights: str | None = None
    """The column that the file names as its weights."""


class Remarks(list[Remark]):
    """The account of one reading. Each step that is handed it adds its own."""

    def note(self, text: str) -> None:
        self.append(Remark(text))

    def caution(self, text: str, *columns: str) -> None:
        self.append(Remark(text, True, columns))

    def about(self, column: str, clause: str, *, caution: bool = False) -> None:
        self.append(Remark(f"In {quote(column)}, {clause}.", caution, (column,)))


def quote(text: str) -> str:
    """Text from the file, short and on one line."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTE])
    return f"“{shown}…”" if len(text) > _LONGEST_QUOTE else f"“{shown}”"


def some(items: Iterable[str], total: int) -> str:
    """The first few of `total` items, and how many more there are."""
    listed = ", ".join(islice(items, SHOWN))
    return listed if total <= SHOWN else f"{listed} and {total - SHOWN:,} more"


def some_quoted(texts: Sequence[str]) -> str:
    return some(map(quote, texts), len(texts))
