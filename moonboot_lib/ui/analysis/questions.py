"""Three plain questions about a table, each asked only where the table makes it possible."""

from collections.abc import Collection

import streamlit as st

from moonboot_lib.sampling.designs import DESIGNS, Design, IndependentRows
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.links import LONGEST_VALUE


def table_questions(outline: Outline, in_use: Collection[str]) -> None:
    """An answer that was given, by a link or a button, always shows so that it can be undone."""
    analysis = state.current()
    groupings = [name for name in outline.groupings if name not in in_use]
    with st.container():
        if outline.has_other_columns or analysis.settings.where:
            _which_rows(outline)
    with st.container():
        if groupings or analysis.by:
            _split_by(groupings)
    with st.container():
        if outline.has_other_columns or not analysis.settings.design.is_independent:
            _how_collected(outline, in_use)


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


def _split_by(names: list[str]) -> None:
    optional_choice(
        "Split by?",
        {name: name for name in names},
        key="by",
        value=state.current().by,
        apply=lambda by: state.regroup(by=by),
        help=HELP["by"],
        unset="nothing",
    )


def _how_collected(outline: Outline, in_use: Collection[str]) -> None:
    settings = state.current().settings
    design = settings.design

    def columns(kind: type[Design]) -> list[str]:
        return [n for n in outline.columns_for(kind) if kind.is_ordered or n not in in_use]

    def choose(name: str | None) -> None:
        if name is None:
            state.change_settings(**dict.fromkeys(DESIGNS))
        elif DESIGNS[name].column_is_optional:
            state.change_settings(**{name: next(iter(outline.dates), True)})
        else:
            state.change_settings(**{name: columns(DESIGNS[name])[0]})

    possible = [
        kind
        for kind in DESIGNS.values()
        if kind is design or kind.column_is_optional or (outline.suggests(kind) and columns(kind))
    ]
    optional_choice(
        "How were the rows collected?",
        {kind.name: kind.label for kind in possible},
        key="design",
        value=design.name or None,
        apply=choose,
        help=HELP["design"],
        unset=IndependentRows.label,
    )
    if design.is_independent or not (names := columns(design)):
        return
    column = getattr(settings, design.name)
    shared = {"key": design.name, "help": design.explanation}
    if design.column_is_optional:
        optional_choice(
            design.column_label,
            {name: name for name in names},
            value=None if column is True else column,
            apply=lambda name: state.change_settings(**{design.name: name or True}),
            unset="none: the rows are in order",
            **shared,
        )
    else:
        bound(
            st.selectbox,
            design.column_label,
            value=column,
            apply=lambda name: state.change_settings(**{design.name: name}),
            options=list(dict.fromkeys([*names, column])),
            **shared,  # type: ignore[arg-type]
        )
