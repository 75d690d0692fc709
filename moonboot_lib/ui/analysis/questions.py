"""Plain questions about a table, each asked only where the table makes it possible.

An answer that was given, by a link or a button, always shows so that it can be undone.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs import DESIGNS, IndependentRows
from moonboot_lib.settings import OPTIONS, QUESTION_OPTIONS
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.analysis.model_terms import is_frontier
from moonboot_lib.ui.data.loading import outline_of
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.links import LONGEST_VALUE

_ACROSS = "(across)"  # the reader's names for columns have no such form
_AMOUNTS = {"weights": "yes, by a survey weight", "counts": "yes, it is a table of counts"}


def table_questions(outline: Outline, in_use: Sequence[str], *, takes_one_column: bool) -> None:
    settings = state.current().settings
    with st.container():
        if outline.has_other_columns or settings.where:
            _which_rows(outline)
    with st.container():
        _split_by(outline, in_use, takes_one_column)
    with st.container():
        if is_frontier(settings.statistic):
            _units_named_by(outline)
    may_ask = outline.has_other_columns and not is_frontier(settings.statistic)
    with st.container():
        _how_collected(outline, in_use, may_ask)
    with st.container():
        _stands_for_several(outline, in_use, may_ask and not settings.time)


def _which_rows(outline: Outline) -> None:
    bound(
        st.text_input,
        "Which rows?",
        key="where",
        value=state.current().settings.where or "",
        apply=lambda text: state.change_settings(where=text),
        placeholder=f"all, or: {outline.example_filter}",
        max_chars=LONGEST_VALUE,
        help=HELP["where"],
    )


def _split_by(outline: Outline, in_use: Sequence[str], takes_one_column: bool) -> None:
    analysis, numbers = state.current(), list(outline.table.number_columns)
    across = analysis.question.across
    options = {name: name for name in outline.groupings if name not in in_use}
    if across or (takes_one_column and len(numbers) > 1):
        options[_ACROSS] = "each group has its own column"

    def choose(by: str | None) -> None:
        if by == _ACROSS:
            state.regroup(across=list(dict.fromkeys([*in_use, *outline.measurements(2)]))[:2])
        else:
            state.regroup(by=by)

    def choose_columns(names: list[str]) -> None:
        if len(names) < 2:
            raise InputError("Choose two or more columns, one for each group.")
        state.regroup(across=names)

    if options or analysis.by:
        optional_choice(
            "Split by?",
            options,
            key="by",
            value=_ACROSS if across else analysis.by,
            apply=choose,
            help=HELP["by"],
            unset="nothing",
        )
    if across:
        bound(
            st.multiselect,
            "The groups' columns",
            key="across",
            value=list(across),
            apply=choose_columns,
            options=list(dict.fromkeys([*numbers, *across])),
            help=QUESTION_OPTIONS["across"].explanation,
        )


def _units_named_by(outline: Outline) -> None:
    if outline.names_for_rows or state.current().settings.label:
        _column_box("label", outline.names_for_rows, unset="none: number the rows")


def _how_collected(outline: Outline, in_use: Sequence[str], may_ask: bool) -> None:
    settings = state.current().settings
    given = next((name for name in (*DESIGNS, "independent") if getattr(settings, name)), None)
    if not (may_ask or given):
        return

    def columns(name: str) -> list[str]:
        kind = DESIGNS[name]
        return [n for n in outline.columns_for(kind) if kind.is_ordered or n not in in_use]

    def choose(name: str | None) -> None:
        options: dict[str, Any] = {**dict.fromkeys(DESIGNS), "independent": name == "independent"}
        if name == "time":
            options[name] = next(iter(outline.dates), True)
        elif name in DESIGNS:
            options[name] = columns(name)[0]
        state.change_settings(**options)

    possible = {
        name: kind.label
        for name, kind in DESIGNS.items()
        if name in (given, "time") or (outline.suggests(kind) and columns(name))
    }
    optional_choice(
        "How were the rows collected?",
        {"independent": IndependentRows.label, **possible},
        key="design",
        value=given,
        apply=choose,
        help=HELP["design"],
        unset="not said",
    )
    if given == "time" and columns(given):
        _column_box(given, columns(given), unset="none: the rows are in order", otherwise=True)
    elif given in ("cluster", "strata"):
        _column_box(given, columns(given))
    if given == "cluster":
        others = [n for n in columns("strata") if n != settings.cluster]
        if settings.strata or set(others) & set(outline.groupings):
            _column_box("strata", others, label="Were they drawn within strata?", unset="no")


def _stands_for_several(outline: Outline, in_use: Sequence[str], may_ask: bool) -> None:
    analysis = state.current()
    given = next((name for name in _AMOUNTS if getattr(analysis.settings, name)), None)
    taken = {*in_use, analysis.by, analysis.settings.cluster, analysis.settings.strata}
    columns = {kind: [n for n in outline.amounts[kind] if n not in taken] for kind in _AMOUNTS}
    if outline.tally:  # the app may have opened on the very column that holds the counts
        columns["counts"] = [outline.tally[1]]
    possible = {k: text for k, text in _AMOUNTS.items() if k == given or (may_ask and columns[k])}
    if not possible:
        return

    def choose(kind: str | None) -> None:
        _set_amounts(kind, columns[kind][0] if kind else None)

    optional_choice(
        "Does a row stand for several?",
        possible,
        key="amounts",
        value=given,
        apply=choose,
        help=HELP["amounts"],
        unset="no",
    )
    if given:
        _column_box(given, columns[given])


def _set_amounts(kind: str | None, column: str | None) -> None:
    """A column of weights or counts is no longer the one analysed."""
    after = state.current().having(**{name: column if name == kind else None for name in _AMOUNTS})
    state.move_on(replace(after, columns=()) if column in after.columns else after)


def ask_if_counted(loaded: LoadedAnalysis) -> None:
    """Taken row by row, a table of counts answers a question that nobody asked."""
    analysis, outline = state.current(), outline_of(loaded.source)
    is_said = any(getattr(analysis.settings, name) for name in (*state.COLLECTED, "independent"))
    if outline.tally is None or is_said or analysis.question.across or len(loaded.sample.names) > 1:
        return
    values, counts = outline.tally
    st.info(
        plain(
            f"Does '{counts}' say how often each value of '{values}' occurred? So far, each row "
            "is taken as one observation."
        ),
        icon=":material/help:",
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Yes, it is a table of counts",
            key="counted",
            on_click=partial(_set_amounts, "counts", counts),
        )
        st.button(
            "No, the rows are independent observations",
            key="not_counted",
            on_click=partial(state.change_settings, independent=True),
        )


def _column_box(
    option: str, names: list[str], *, label: str = "", unset: str = "", otherwise: Any = None
) -> None:
    """The column of one setting. With `unset`, it may be none, and the setting is `otherwise`."""
    value = getattr(state.current().settings, option)
    label, shared = label or OPTIONS[option].label, {"key": option, "help": HELP[option]}

    def apply(name: str | None) -> None:
        state.change_settings(**{option: name or otherwise})

    if unset:
        column = value if isinstance(value, str) else None
        labels = {name: name for name in names}
        optional_choice(label, labels, value=column, apply=apply, unset=unset, **shared)
    else:
        options = list(dict.fromkeys([*names, value]))
        bound(st.selectbox, label, value=value, apply=apply, options=options, **shared)  # type: ignore[arg-type]
