"""A table of estimates: which one is wanted, its figure, and its rows."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import PAPER_STYLES, paper_table, reading_rows
from moonboot_lib.export.wording import listed_rows
from moonboot_lib.plots import regression
from moonboot_lib.plots.forest import forest_caption, forest_figure
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import KINDS, Question
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.analysis.model_terms import is_frontier
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state

_VIEWS = {
    "each": "Each group",
    "two": "Compare two",
    "all": "Compare all",
    "best": "Which is best?",
}
_NO_VIEW: dict[str, Any] = {
    name: getattr(Question(), name)
    for name in ("compared", "compare_all", "reference", "best", "simultaneous")
}
_MOST_ROWS_UNSCROLLED = 14
_IN_FOCUS = "background-color: rgba(43, 131, 201, 0.18)"


def view_picker(loaded: LoadedAnalysis) -> None:
    """Only what the groups and the statistic make possible, and whatever a link asked for."""
    question, labels = loaded.question, [label_text(label) for label in loaded.split.places]
    view = _view_of(question)
    can_compare = len(labels) > 1 and not is_frontier(loaded.settings.statistic)
    possible = {"two": can_compare, "all": can_compare and len(labels) > 2}
    possible["best"] = can_compare and not loaded.outputs
    if not (views := [name for name in _VIEWS if name == view or possible.get(name, True)])[1:]:
        return

    def choose(name: str) -> None:
        asked = {"two": {"compared": labels[:2]}, "all": {"compare_all": True}}
        options = {**asked, "best": {"best": "highest"}}.get(name, {})
        kind = question.kind if name in asked else KINDS[0]
        state.change_settings(**{**_NO_VIEW, **options, "kind": kind})  # type: ignore[dict-item]

    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width="content"):
            _segments("What to show", "group_view", view, {n: _VIEWS[n] for n in views}, choose)
        if question.compared:
            _two_groups([str(label) for label in question.compared], labels)
        elif view == "all":
            _reference(question, labels)
        with st.container(width="content"):
            if question.compares:
                _choice_of("kind", KINDS)
            elif question.best:
                _choice_of("best", ("highest", "lowest"))


def _view_of(question: Question) -> str:
    if question.compares:
        return "two" if question.compared else "all"
    return "best" if question.best else "each"


def _segments(label: str, key: str, value: str, titles: dict[str, str], apply: Any) -> None:
    bound(
        st.segmented_control,
        label,
        key=key,
        value=value,
        apply=apply,
        options=list(titles),
        format_func=titles.get,
        required=True,
        label_visibility="collapsed",
    )


def _choice_of(option: str, values: Sequence[str]) -> None:
    value, titles = getattr(state.current().question, option), {v: v.title() for v in values}
    _segments(option, option, value, titles, lambda new: state.change_settings(**{option: new}))


def _two_groups(pair: list[str], labels: list[str]) -> None:
    def choose(place: int, label: str) -> None:
        """Choosing the other one of the two swaps them."""
        other = pair[place] if label == pair[1 - place] else pair[1 - place]
        state.change_settings(compared=(label, other) if place == 0 else (other, label))

    for place, name in enumerate(("first", "second")):
        with st.container(width=150):
            bound(
                st.selectbox,
                f"{name.capitalize()} group",
                key=name,
                value=pair[place],
                apply=partial(choose, place),
                options=list(dict.fromkeys([*labels, *pair])),
            )


def _reference(question: Question, labels: list[str]) -> None:
    with st.container(width=200):
        optional_choice(
            "Compare each with",
            {label: label for label in labels},
            key="reference",
            value=None if question.reference is None else str(question.reference),
            apply=lambda label: state.change_settings(reference=label, compare_all=True),
            help=HELP["reference"],
            unset="every other",
        )


def null_box() -> None:
    bound(
        st.number_input,
        "p-value against",
        key="null",
        value=state.current().question.null,
        apply=lambda null: state.change_settings(null=null),
        clearable=True,
        format="%g",
        step=1.0,
        placeholder="a value, such as "
        + ("1" if state.current().question.kind == "ratio" else "0"),
        help=HELP["null"],
    )


def table_options(loaded: LoadedAnalysis) -> None:
    question = loaded.question
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        with st.container(width=210):
            null_box()
        if loaded.outputs or not question.compared:
            with st.container(width="content"):
                bound(
                    st.toggle,
                    "Make the intervals hold together",
                    key="simultaneous",
                    value=question.is_simultaneous,
                    apply=lambda on: state.change_settings(simultaneous=on),
                    help=HELP["simultaneous"],
                )


def show_plot_and_rows(loaded: LoadedAnalysis, table: Estimates) -> None:
    samples = loaded.samples_of(table)
    has_line = regression.has_line(table, samples)
    left, right = st.columns(2, gap="medium") if has_line else (st.container(), st.empty())
    with left:
        show_figure(
            forest_figure(table, samples),
            key="groups",
            title="The estimates",
            caption=forest_caption(table, samples),
        )
    if has_line:
        with right:
            caption = regression.line_caption(table, samples)
            figure = regression.line_figure(table, samples)
            show_figure(figure, key="line", title="The line", caption=caption)
    table_options(loaded)
    if table.headline is None:
        _show_rows(loaded, table)
    else:  # one comparison, whose numbers stand above
        st.dataframe(pd.DataFrame(listed_rows(table)), hide_index=True, alt="The two groups")
    copy_or_unround(table)


def _show_rows(loaded: LoadedAnalysis, table: Estimates) -> None:
    keys = list(rows := reading_rows(table))

    def follow_the_click() -> None:
        for place, _ in st.session_state["rows"].selection.cells:
            state.change(focus=focus_on(keys[place]))

    in_focus = row_in_focus(loaded, table)
    frame = pd.DataFrame(list(rows.values())).fillna("")
    marks = [_IN_FOCUS * (key == in_focus) for key in keys]
    with st.container(gap="xsmall"):
        st.dataframe(
            frame.style.apply(lambda _: marks),
            key="rows",
            hide_index=True,
            on_select=follow_the_click,
            selection_mode="single-cell",
            alt="The estimates with their intervals",
        )
        st.caption("Click a row to see its replicates below.")


def copy_or_unround(table: Estimates) -> None:
    with st.expander("Copy the table into a paper, or see it unrounded", icon=":material/table:"):
        *tabs, unrounded = st.tabs([*PAPER_STYLES.values(), "Unrounded"])
        for style, tab in zip(PAPER_STYLES, tabs, strict=True):
            tab.code(paper_table(table, style), language=None, height=_height_of(table))
        frame = table.to_frame().set_axis([key.name for key in table.order or table.answers])
        in_full = st.column_config.NumberColumn(format="%.15g")
        numbers = dict.fromkeys(frame.select_dtypes(float).columns, in_full)
        unrounded.dataframe(frame, column_config=numbers, placeholder="–")


def _height_of(table: Estimates) -> Any:
    return 400 if len(table.answers) > _MOST_ROWS_UNSCROLLED else "content"


def focus_on(key: Key) -> state.Focus:
    def text(label: Hashable) -> str | None:
        return None if label is None else label_text(label)

    return state.Focus(text(key.group), key.output, text(key.against))


def row_in_focus(loaded: LoadedAnalysis, table: Estimates) -> Key:
    """Among the answers: the one that was clicked, or else the first about the group in focus."""
    clicked, answers = state.current().focus, table.answers
    if found := [key for key in answers if focus_on(key) == clicked]:
        return found[0]
    about = (k for k in answers if k.output == loaded.key.output)
    return next((k for k in about if loaded.key.group in (k.group, k.against)), next(iter(answers)))
