"""Plain questions about a table, each asked only where the table makes it possible.

An answer that was given, by a link or a button, always shows so that it can be undone.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs import DESIGNS, IndependentRows
from moonboot_lib.settings import Question
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, is_frontier
from moonboot_lib.ui.analysis.statistic_picker import written_model
from moonboot_lib.ui.data.loading import outline_of
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.links import LONGEST_VALUE
from moonboot_lib.ui.widgets import bound, plain, select, setting

_ACROSS = "(across)"  # the reader's names for columns have no such form
_AMOUNTS = {"weights": "yes, by a survey weight", "counts": "yes, it is a table of counts"}


def table_questions(outline: Outline) -> None:
    """Each has its container: if later ones moved up, the browser would rebuild them."""
    analysis, settings = state.current(), state.current().settings
    chosen, model = outline.in_use(analysis), written_model(settings.statistic)
    terms = model.left + model.right if model else ()
    in_use = (*chosen, *(analysis.question.across or ()), *terms)
    may_ask = outline.has_other_columns and not is_frontier(settings.statistic)
    with st.container():
        if outline.has_other_columns or settings.where:
            example = f"all, or: {outline.example_filter}"
            setting("where", placeholder=example, max_chars=LONGEST_VALUE)
    with st.container():
        _split_by(outline, in_use, takes_one_column=len(chosen) == 1)
    with st.container():
        if is_frontier(settings.statistic) and (outline.names_for_rows or settings.label):
            setting("label", options=outline.names_for_rows, unset="none: number the rows")
    with st.container():
        _how_collected(outline, in_use, may_ask)
    with st.container():
        _stands_for_several(outline, in_use, may_ask and not settings.time)


def _split_by(outline: Outline, in_use: Sequence[str], takes_one_column: bool) -> None:
    by, question = state.current().by, state.current().question
    numbers, across = outline.table.number_columns, list(question.across or ())
    options = {name: name for name in outline.groupings if name not in in_use}
    if across or (takes_one_column and len(numbers) > 1):
        options[_ACROSS] = "each group has its own column"

    def regroup(**groups: Any) -> None:
        """What named the old groups goes."""
        kept = {name: getattr(question, name) for name in ("null", "simultaneous", "choices")}
        state.change(question=Question(**kept, **groups), focus=state.Focus())

    def choose(name: str | None) -> None:
        if name == _ACROSS:
            regroup(across=list(dict.fromkeys([*in_use, *outline.measurements(2)]))[:2])
        else:
            regroup(by=name)

    def choose_columns(names: list[str]) -> None:
        if len(names) < 2:
            raise InputError("Choose two or more columns, one for each group.")
        regroup(across=names)

    if options or by:
        select("Split by?", options, _ACROSS if across else by, choose, key="by", unset="nothing")
    if across:
        label, names = "The groups' columns", list(dict.fromkeys([*numbers, *across]))
        bound(st.multiselect, label, across, choose_columns, key="across", options=names)


def _how_collected(outline: Outline, in_use: Sequence[str], may_ask: bool) -> None:
    settings = state.current().settings
    given = next((name for name in (*DESIGNS, "independent") if getattr(settings, name)), None)
    if not (may_ask or given):
        return
    columns, answers = {}, {"independent": IndependentRows.label}
    for name, kind in DESIGNS.items():
        columns[name] = [n for n in outline.columns_for(kind) if kind.is_ordered or n not in in_use]
        if name in (given, "time") or (outline.suggests(kind) and columns[name]):
            answers[name] = kind.label

    def choose(name: str | None) -> None:
        options: dict[str, Any] = {**dict.fromkeys(DESIGNS), "independent": name == "independent"}
        if name == "time":
            options[name] = next(iter(outline.dates), True)
        elif name in DESIGNS:
            options[name] = columns[name][0]
        state.change(**options)

    select("How were the rows collected?", answers, given, choose, key="design", unset="not said")
    if given == "time" and columns[given]:
        setting(
            "time",
            options=columns[given],
            unset="none: the rows are in order",
            value=None if settings.time is True else settings.time,
            apply=lambda name: state.change(time=name or True),
        )
    elif given in ("cluster", "strata"):
        setting(given, options=columns[given])
    if given == "cluster":
        others = [name for name in columns["strata"] if name != settings.cluster]
        if settings.strata or set(others) & set(outline.groupings):
            setting("strata", "Were they drawn within strata?", options=others, unset="no")


def _stands_for_several(outline: Outline, in_use: Sequence[str], may_ask: bool) -> None:
    analysis = state.current()
    given = next(filter(analysis.option, _AMOUNTS), None)
    taken = {*in_use, analysis.by, analysis.settings.cluster, analysis.settings.strata}
    columns = {kind: [n for n in outline.amounts[kind] if n not in taken] for kind in _AMOUNTS}
    if outline.tally:  # the app may have opened on the very column that holds the counts
        columns["counts"] = [outline.tally[1]]
    answers = {k: text for k, text in _AMOUNTS.items() if k == given or (may_ask and columns[k])}

    def choose(kind: str | None) -> None:
        _set_amounts(kind, columns[kind][0] if kind else None)

    if answers:
        select("Does a row stand for several?", answers, given, choose, key="amounts", unset="no")
    if given:
        setting(given, options=columns[given])


def _set_amounts(kind: str | None, column: str | None) -> None:
    """A column of weights or counts is no longer the one analysed."""
    columns = state.current().columns
    amounts = {name: column if name == kind else None for name in _AMOUNTS}
    state.change(**amounts, columns=() if column in columns else columns)


def ask_if_counted(loaded: LoadedAnalysis) -> None:
    """Taken row by row, a table of counts answers a question that nobody asked."""
    tally = outline_of(loaded.source).tally
    is_said = any(map(state.current().option, (*state.COLLECTED, "independent", "across")))
    if tally is None or is_said or len(loaded.sample.names) > 1:
        return
    values, counts = tally
    question = (
        f"Does '{counts}' say how often each value of '{values}' occurred? So far, each row is "
        "taken as one observation."
    )
    st.info(plain(question), icon=":material/help:")
    yes, no = partial(_set_amounts, "counts", counts), partial(state.change, independent=True)
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Yes, it is a table of counts", key="counted", on_click=yes)
        st.button("No, the rows are independent observations", key="not_counted", on_click=no)
