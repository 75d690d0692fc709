"""The four places that data can come from."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.simulation import Model
from moonboot_lib.ui.shell.reader_choices import ReaderChoices

MOST_SIMULATED_ROWS = 1_000_000

Kind = Literal["file", "pasted", "example", "model"]


@dataclass(frozen=True)
class ExampleSource:
    kind: ClassVar[Kind] = "example"
    name: str

    def __post_init__(self) -> None:
        get_example(self.name)


@dataclass(frozen=True)
class SimulatedSource:
    """The rows of `model.draw(n, seed)`."""

    kind: ClassVar[Kind] = "model"
    model: Model
    n: int = 1000
    seed: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.n <= MOST_SIMULATED_ROWS:
            raise InputError(f"n must lie from 1 to {MOST_SIMULATED_ROWS:,}, not {self.n:,}.")
        if self.seed < 0:
            raise InputError(f"The data's seed must be a whole number from 0, not {self.seed}.")


@dataclass(frozen=True)
class FileSource:
    kind: ClassVar[Kind] = "file"
    name: str
    content: bytes | None = field(default=None, repr=False)
    """None where a link has named the file, and the visitor has yet to bring it."""
    overrides: ReaderChoices = field(default_factory=ReaderChoices)


@dataclass(frozen=True)
class PastedSource:
    kind: ClassVar[Kind] = "pasted"
    content: str | None = field(default=None, repr=False)
    """None where a link was made for pasted data, and the visitor has yet to paste them."""
    overrides: ReaderChoices = field(default_factory=ReaderChoices)


OwnSource = FileSource | PastedSource
Source = ExampleSource | SimulatedSource | OwnSource


def is_awaited(source: Source) -> bool:
    """Whether only a link has spoken of these data so far."""
    return isinstance(source, OwnSource) and source.content is None


def title_of(source: Source) -> str:
    """Plain text."""
    if isinstance(source, ExampleSource):
        return get_example(source.name).title
    if isinstance(source, SimulatedSource):
        return f"Simulated {source.model.label}"
    return source.name if isinstance(source, FileSource) else "Pasted data"
