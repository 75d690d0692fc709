"""One visitor's data and settings. They live here, not in widgets, so no page change drops them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st
from cachetools import LRUCache

from moonboot_lib.examples import get_example
from moonboot_lib.reading import MAX_BYTES
from moonboot_lib.settings import DEFAULTS, QUESTION_OPTIONS, Question, Settings
from moonboot_lib.ui.shell.sources import (
    ExampleSource,
    OwnSource,
    SimulatedSource,
    Source,
    title_of,
)

FIRST_EXAMPLE, FIRST_MODEL = "randu_uniform", "uniform"
COLLECTED = ("cluster", "strata", "time", "weights", "counts")
"""The settings that say how the rows were collected. Each names a column."""
OF_THE_TABLE = ("where", *COLLECTED, "independent", "label")
_TUNED = ("m", "tau", "gamma", "m_range")
_RULED_OUT = {
    "time": ("cluster", "strata", "weights", "counts", "independent"),
    "cluster": ("time", "counts", "independent"),
    "strata": ("time", "counts"),
    "weights": ("time", "counts"),
    "counts": ("time", "cluster", "strata", "weights"),
    "independent": ("time", "cluster"),
}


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

    @property
    def by(self) -> str | None:
        return None if self.question.by is None else str(self.question.by)

    @property
    def subject(self) -> tuple[object, ...]:
        """Which statistic of which data. A number that suits one can mislead on another."""
        settings, question = self.settings, self.question
        rows = tuple(getattr(settings, name) for name in ("where", *COLLECTED))
        return self.source, self.columns, settings.statistic, rows, question.by, question.across

    @property
    def tuned(self) -> dict[str, Any]:
        """The numbers that were chosen for this subject. A rule follows the data by itself."""
        values = {name: getattr(self.settings, name) for name in _TUNED}
        values["choices"] = self.question.choices
        return {k: v for k, v in values.items() if v not in (None, ()) and not isinstance(v, str)}

    def having(self, **options: Any) -> "Analysis":
        """With these fields of its settings or its question."""
        asked = {name: options.pop(name) for name in QUESTION_OPTIONS if name in options}
        return replace(
            self,
            settings=with_options(self.settings, options),
            question=replace(self.question, **asked),
        )

    def without_questions(self) -> "Analysis":
        """For another table, whose columns the filter, the groups and the design do not name."""
        defaults = {name: DEFAULTS[name] for name in OF_THE_TABLE}
        return Analysis(self.source, replace(self.settings, **defaults))


def with_options(settings: Settings, options: Mapping[str, Any]) -> Settings:
    """A new answer on how the rows were collected takes the place of those that it rules out."""
    ruled_out = (name for given in options if options[given] for name in _RULED_OUT.get(given, ()))
    return replace(settings, **{**{name: DEFAULTS[name] for name in ruled_out}, **options})


def example_analysis(name: str) -> Analysis:
    example = get_example(name)
    opening = Analysis(ExampleSource(name), Settings(example.statistic), example.columns)
    return opening.having(by=example.by, **example.settings, **example.asks)


def model_analysis(source: SimulatedSource) -> Analysis:
    return Analysis(
        source, with_options(Settings(source.model.first_statistic), source.model.design)
    )


def opening_statistic(source: ExampleSource | SimulatedSource) -> str:
    if isinstance(source, ExampleSource):
        return get_example(source.name).statistic
    return "max" if source.model.name == FIRST_MODEL else source.model.first_statistic


def has_analysis() -> bool:
    """False until the visitor first comes to an analysis page."""
    return "analysis" in st.session_state


def current() -> Analysis:
    return st.session_state["analysis"]  # type: ignore[no-any-return]


def use(analysis: Analysis) -> None:
    st.session_state["analysis"] = analysis
    last_of_each_kind()[analysis.source.kind] = analysis
    if isinstance(source := analysis.source, OwnSource) and source.content is not None:
        brought()[title_of(source)] = source


def brought() -> LRUCache[str, OwnSource]:
    """The visitor's latest files by name. A link holds no data, so Back and Forward need these."""
    files = LRUCache[str, OwnSource](MAX_BYTES, lambda source: len(source.content or ""))
    return st.session_state.setdefault("brought", files)  # type: ignore[no-any-return]


def with_known_content(analysis: Analysis) -> Analysis:
    source = analysis.source
    if not isinstance(source, OwnSource) or not (known := brought().get(title_of(source))):
        return analysis
    return replace(analysis, source=replace(known, overrides=source.overrides))


def notify(title: str, lines: Sequence[str]) -> None:
    """What the app changed or left out unasked. It shows until the visitor changes something."""
    st.session_state["notice"] = current(), title, lines


def last_of_each_kind() -> dict[str, Analysis]:
    """So that a look at an example does not cost the visitor their upload and its settings."""
    return st.session_state.setdefault("last_of_each_kind", {})  # type: ignore[no-any-return]


def change(**fields: Any) -> None:
    move_on(replace(current(), **fields))


def move_on(after: Analysis) -> None:
    """`use`, but an m, β or γ that was chosen for another subject is set aside until it returns."""
    before = current()
    stale = {k: v for k, v in after.tuned.items() if before.tuned.get(k) == v}
    if after.subject != before.subject:
        chosen_for, values = st.session_state["set_aside"][1:] if set_aside() else (None, {})
        if stale:
            after = after.having(**dict.fromkeys(stale))
            chosen_for, values = before.subject, stale
        elif after.subject == chosen_for:
            after, values = after.having(**values), {}
        # The offer outlasts the few changes that it takes to set up the next analysis.
        st.session_state["set_aside"] = after.subject, chosen_for, values
    use(after)


def set_aside() -> dict[str, Any]:
    """What `move_on` has reset, until it is taken back or dismissed."""
    subject, _, values = st.session_state.get("set_aside", (None, None, {}))
    tuned = current().tuned
    return (
        {k: v for k, v in values.items() if k not in tuned} if subject == current().subject else {}
    )


def forget_set_aside() -> None:
    st.session_state.pop("set_aside", None)


def change_settings(**options: Any) -> None:
    move_on(current().having(**options))


def regroup(**options: Any) -> None:
    """Other groups: what named the old ones goes."""
    before = current().question
    asked = Question(null=before.null, simultaneous=before.simultaneous, choices=before.choices)
    change(question=replace(asked, **options), focus=Focus())


def choose(rows: Sequence[str], **options: Any) -> None:
    """An m, a rate or a type of interval for the rows of these names; without any, for all."""
    settings, chosen = current().settings, current().question.chosen
    for row in rows:
        own = {**chosen.get(row, {}), **options}
        chosen[row] = {name: own[name] for name in own if own[name] != getattr(settings, name)}
    change_settings(**({"choices": chosen} if rows else options))
