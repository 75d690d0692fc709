"""One visitor's data and settings. They live here, not in widgets, so no page change drops them."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

import streamlit as st
from cachetools import LRUCache

from moonboot_lib._support import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.reading import MAX_BYTES
from moonboot_lib.settings import DEFAULTS, QUESTION_OPTIONS, Question, Settings
from moonboot_lib.simulation import Model

T = TypeVar("T")

FIRST_EXAMPLE, FIRST_MODEL = "randu_uniform", "uniform"
MOST_SIMULATED_ROWS = 1_000_000
COLLECTED = ("cluster", "strata", "time", "weights", "counts")
"""The settings that say how the rows were collected. Each names a column."""
OF_THE_TABLE = ("where", *COLLECTED, "independent", "label")
_TUNED = ("m", "tau", "gamma", "m_range", "choices")
_RULED_OUT = {
    "time": ("cluster", "strata", "weights", "counts", "independent"),
    "cluster": ("time", "counts", "independent"),
    "strata": ("time", "counts"),
    "weights": ("time", "counts"),
    "counts": ("time", "cluster", "strata", "weights"),
    "independent": ("time", "cluster"),
}


@dataclass(frozen=True)
class ExampleSource:
    kind: ClassVar[Literal["example"]] = "example"
    is_awaited: ClassVar[bool] = False
    name: str

    @property
    def title(self) -> str:
        return get_example(self.name).title


@dataclass(frozen=True)
class SimulatedSource:
    """The rows of `model.draw(n, seed)`."""

    kind: ClassVar[Literal["model"]] = "model"
    is_awaited: ClassVar[bool] = False
    model: Model
    n: int = 1000
    seed: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.n <= MOST_SIMULATED_ROWS:
            raise InputError(f"n must lie from 1 to {MOST_SIMULATED_ROWS:,}, not {self.n:,}.")
        if self.seed < 0:
            raise InputError(f"The data's seed must be a whole number from 0, not {self.seed}.")

    @property
    def title(self) -> str:
        return f"Simulated {self.model.label}"


@dataclass(frozen=True)
class ReaderChoices:
    """What the visitor tells the reader. None leaves it to detect."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    missing: tuple[str, ...] | None = None
    text: tuple[str, ...] | None = None


@dataclass(frozen=True)
class OwnSource:
    """A file's name and bytes, or pasted text, which has no name."""

    name: str | None
    content: bytes | str | None = field(default=None, repr=False)
    overrides: ReaderChoices = field(default_factory=ReaderChoices)

    @property
    def kind(self) -> Literal["file", "pasted"]:
        return "pasted" if self.name is None else "file"

    @property
    def title(self) -> str:
        return "Pasted data" if self.name is None else self.name

    @property
    def is_awaited(self) -> bool:
        """Whether a link has spoken of these data, and the visitor has yet to bring them."""
        return self.content is None

    @lazy
    def digest(self) -> str:
        content = self.content or b""
        data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
        return hashlib.sha256(data).hexdigest()

    def overriding(self, name: str, value: Any) -> "OwnSource":
        return replace(self, overrides=replace(self.overrides, **{name: value}))


Source = ExampleSource | SimulatedSource | OwnSource


class Focus(NamedTuple):
    """The row of a table that was clicked, by the text of its parts."""

    group: str | None = None
    output: str | None = None
    against: str | None = None


@dataclass(frozen=True)
class Analysis:
    """Everything that the analysis pages show follows from this."""

    source: Source
    settings: Settings
    """Its statistic is always text."""
    columns: tuple[str, ...] = ()
    """The columns wished for as x, y and so on. Those missing are chosen from the table."""
    question: Question = field(default_factory=Question)
    """Its columns and groups are always text."""
    focus: Focus = field(default_factory=Focus)

    def option(self, name: str) -> Any:
        return getattr(self.question if name in QUESTION_OPTIONS else self.settings, name)

    def having(self, **options: Any) -> "Analysis":
        """With these fields of its own, of its question or of its settings.

        A new answer on how the rows were collected takes the place of those that it rules out.
        """
        own = {name: options.pop(name) for name in vars(self) if name in options}
        asked = {name: options.pop(name) for name in QUESTION_OPTIONS if name in options}
        given = [name for name in _RULED_OUT if options.get(name)]
        undone = {name: DEFAULTS[name] for answer in given for name in _RULED_OUT[answer]}
        own.setdefault("question", replace(self.question, **asked))
        return replace(self, settings=replace(self.settings, **undone | options), **own)

    def for_other_data(self, source: Source) -> "Analysis":
        """Without the columns, filter, groups and design, which name this table's columns."""
        defaults = {name: DEFAULTS[name] for name in OF_THE_TABLE}
        return Analysis(source, replace(self.settings, **defaults))

    @property
    def by(self) -> str | None:
        return None if self.question.by is None else str(self.question.by)

    @property
    def subject(self) -> tuple[object, ...]:
        """Which statistic of which data. A number that suits one can mislead on another."""
        options = map(self.option, ("statistic", "where", *COLLECTED, "by", "across"))
        return self.source, self.columns, *options

    @property
    def tuned(self) -> dict[str, Any]:
        """The numbers that were chosen for this subject. A rule follows the data by itself."""
        values = {name: self.option(name) for name in _TUNED}
        return {k: v for k, v in values.items() if v not in (None, ()) and not isinstance(v, str)}


def example_analysis(name: str) -> Analysis:
    example = get_example(name)
    opening = Analysis(ExampleSource(name), Settings(example.statistic), example.columns)
    return opening.having(by=example.by, **example.settings, **example.asks)


def model_analysis(source: SimulatedSource) -> Analysis:
    return Analysis(source, Settings(source.model.first_statistic)).having(**source.model.design)


@dataclass
class Visit:
    """What a session remembers beside its analysis."""

    last_of_each_kind: dict[str, Analysis] = field(default_factory=dict)
    """So that a look at an example does not cost the visitor their upload and its settings."""
    brought: LRUCache[str | None, OwnSource] = field(
        default_factory=lambda: LRUCache(MAX_BYTES, lambda source: len(source.content or ""))
    )
    """The latest files by name. A link holds no data, so Back and Forward need these."""
    refusals: dict[str, tuple[OwnSource, str]] = field(default_factory=dict)
    """For each kind of source, the last one if it could not be read, and why."""
    left_set_ups: dict[frozenset[str], Analysis] = field(default_factory=dict)
    """By their table's columns, the analyses that lost a setting when another table came."""
    set_aside: tuple[object, object, dict[str, Any]] = (None, None, {})
    """The subject on screen, the one for which some numbers were chosen, and those numbers."""
    notice: tuple[Analysis | None, str, Sequence[str]] = (None, "", ())
    """A title and lines on what the app changed unasked. They show while that analysis does."""


def visit() -> Visit:
    return st.session_state.setdefault("visit", Visit())  # type: ignore[no-any-return]


def kept(name: str, key: object, make: Callable[[], T]) -> T:
    """The session's last `make()` under this name, as going through millions of rows is felt."""
    known, value = st.session_state.get(name, (None, None))
    if known != key:
        st.session_state[name] = key, (value := make())
    return value  # type: ignore[no-any-return]


def has_analysis() -> bool:
    """False until the visitor first comes to an analysis page."""
    return "analysis" in st.session_state


def current() -> Analysis:
    return st.session_state["analysis"]  # type: ignore[no-any-return]


def use(analysis: Analysis) -> None:
    source = analysis.source
    st.session_state["analysis"] = visit().last_of_each_kind[source.kind] = analysis
    if isinstance(source, OwnSource) and not source.is_awaited:
        visit().brought[source.name] = source


def use_with_known_content(analysis: Analysis) -> None:
    if isinstance(source := analysis.source, OwnSource) and source.name in visit().brought:
        content = visit().brought[source.name].content
        analysis = replace(analysis, source=replace(source, content=content))
    use(analysis)


def change(**options: Any) -> None:
    move_on(current().having(**options))


def setter(name: str) -> Callable[[Any], None]:
    """For the widget of one option."""
    return lambda value: change(**{name: value})


def choose(rows: Sequence[str], **options: Any) -> None:
    """An m, a rate or a type of interval for the rows of these names; without any, for all."""
    settings, chosen = current().settings, current().question.chosen
    for row in rows:
        own = {**chosen.get(row, {}), **options}
        chosen[row] = {name: own[name] for name in own if own[name] != getattr(settings, name)}
    change(**({"choices": chosen} if rows else options))


def move_on(after: Analysis) -> None:
    """`use`, but an m, β or γ that was chosen for another subject is set aside until it returns."""
    before = current()
    if after.subject != before.subject:
        chosen_for, values = visit().set_aside[1:] if set_aside() else (None, {})
        if stale := {k: v for k, v in after.tuned.items() if before.tuned.get(k) == v}:
            after = after.having(**dict.fromkeys(stale))
            chosen_for, values = before.subject, stale
        elif after.subject == chosen_for:
            after, values = after.having(**values), {}
        # The offer outlasts the few changes that it takes to set up the next analysis.
        visit().set_aside = after.subject, chosen_for, values
    use(after)


def set_aside() -> dict[str, Any]:
    """What `move_on` has reset, until it is taken back or dismissed."""
    subject, _, values = visit().set_aside
    if subject != current().subject:
        return {}
    return {name: value for name, value in values.items() if name not in current().tuned}


def forget_set_aside() -> None:
    visit().set_aside = None, None, {}
