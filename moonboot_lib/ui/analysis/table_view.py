"""A table of estimates: which one is wanted, its figures, and its rows."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from moonboot_lib._support.formatting import percent
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import PAPER_STYLES, paper_table, reading_rows
from moonboot_lib.export.wording import listed_rows
from moonboot_lib.plots import frontier, regression
from moonboot_lib.plots.forest import forest_chart
from moonboot_lib.plots.theme import Chart
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import KINDS, QUESTION_OPTIONS, Question
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.answer import focus_on
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, is_frontier
from moonboot_lib.ui.widgets import plain, segments, select, setting, show_figure

_VIEWS = {
    "each": "Each group",
    "two": "Compare two",
    "all": "Compare all",
    "best": "Which is best?",
}
_NO_VIEW = {
    name: QUESTION_OPTIONS[name].default
    for name in ("compared", "kind", "compare_all", "reference", "best", "simultaneous")
}
_MOST_ROWS_UNSCROLLED, _MOST_UNITS_MARKED = 14, 20
_IN_FOCUS = "background-color: rgba(43, 131, 201, 0.18)"
_SCORES = {
    "Score": "Against the data's frontier, which can only flatter a unit. 1 is on the frontier.",
    "Bias-corrected": "An estimate of the score against the true frontier.",
    "Low": "The lower end of the {level} interval. At 0 it is open: the data set no limit.",
    "High": "The upper end of the {level} interval.",
}
_PEERS = (
    "The units on the frontier that this one is measured against. The brackets give each one's "
    "weight in the mix."
)


def view_picker(loaded: LoadedAnalysis) -> None:
    """Only what the groups and the statistic make possible, and whatever a link asked for."""
    question, labels = loaded.question, [label_text(label) for label in loaded.split.places]
    view = _view_of(question)
    can_compare = len(labels) > 1 and not is_frontier(loaded.settings.statistic)
    possible = {"each": True, "two": can_compare, "all": can_compare and len(labels) > 2}
    possible["best"] = can_compare and not loaded.outputs
    views = {name: title for name, title in _VIEWS.items() if name == view or possible[name]}
    if len(views) == 1:
        return

    def choose(name: str) -> None:
        asked: dict[str, dict[str, Any]] = {
            "each": {},
            "two": {"compared": labels[:2], "kind": question.kind},
            "all": {"compare_all": True, "kind": question.kind},
            "best": {"best": "highest"},
        }
        state.change(**_NO_VIEW | asked[name])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        segments("What to show", views, view, choose, key="group_view", width="content")
        if question.compared:
            _two_groups([str(label) for label in question.compared], labels)
        elif view == "all":
            setting(
                "reference",
                "Compare each with",
                options=labels,
                apply=lambda label: state.change(reference=label, compare_all=True),
                unset="every other",
                width=200,
            )
        if view == "best":
            _either("best", ("highest", "lowest"))
        elif question.compares:
            _either("kind", KINDS)


def _either(name: str, values: tuple[str, ...]) -> None:
    titles, value = {each: each.title() for each in values}, state.current().option(name)
    segments(name, titles, value, state.setter(name), key=name, width="content")


def _view_of(question: Question) -> str:
    if question.compares:
        return "two" if question.compared else "all"
    return "best" if question.best else "each"


def _two_groups(pair: list[str], labels: list[str]) -> None:
    def choose(place: int, label: str) -> None:
        """Choosing the other one of the two swaps them."""
        other = pair[place] if label == pair[1 - place] else pair[1 - place]
        state.change(compared=(label, other) if place == 0 else (other, label))

    for place, key in enumerate(("first", "second")):
        label, apply = f"{key.capitalize()} group", partial(choose, place)
        select(label, [*labels, *pair], pair[place], apply, key=key, width=150)


def null_box(**layout: int) -> None:
    example = f"a value, such as {1 if state.current().question.kind == 'ratio' else 0}"
    setting("null", "p-value against", clearable=True, placeholder=example, **layout)


def table_options(loaded: LoadedAnalysis) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        null_box(width=210)
        if loaded.outputs or not loaded.question.compared:
            label, is_on = "Make the intervals hold together", loaded.question.is_simultaneous
            setting("simultaneous", label, value=is_on, width="content")


def show_table(loaded: LoadedAnalysis, table: Estimates) -> None:
    if frontier.units_by_group(table):
        _show_frontier(table)
        if table.question.null is not None or table.is_simultaneous:  # so that it can be undone
            table_options(loaded)
    else:
        samples = loaded.samples_of(table)
        charts = [forest_chart(table, samples), regression.line_chart(table, samples)]
        _side_by_side(list(filter(None, charts)), ("groups", "line"))
        table_options(loaded)
        if table.headline is None:
            _show_rows(loaded, table)
        else:  # one comparison, whose numbers stand above
            st.dataframe(pd.DataFrame(listed_rows(table)), hide_index=True, alt="The two groups")

    with st.expander("Copy the table into a paper, or see it unrounded", icon=":material/table:"):
        *tabs, unrounded = st.tabs([*PAPER_STYLES.values(), "Unrounded"])
        height: Any = 400 if len(table.answers) > _MOST_ROWS_UNSCROLLED else "content"
        for style, tab in zip(PAPER_STYLES, tabs, strict=True):
            tab.code(paper_table(table, style), language=None, height=height)
        frame = table.to_frame().set_axis([key.name for key in table.order or table.answers])
        in_full = st.column_config.NumberColumn(format="%.15g")
        numbers = dict.fromkeys(frame.select_dtypes(float).columns, in_full)
        unrounded.dataframe(frame, column_config=numbers, placeholder="–")


def _side_by_side(charts: list[Chart], keys: tuple[str, str]) -> None:
    for cell, chart, key in zip(st.columns(len(charts), gap="medium"), charts, keys, strict=False):
        with cell:
            show_figure(*chart, key=key)


def _show_rows(loaded: LoadedAnalysis, table: Estimates) -> None:
    keys, in_focus = list(rows := reading_rows(table)), row_in_focus(loaded, table)
    # A selected cell ignores clicks. So once the focus has left it, the table gets a new key.
    version, selected = st.session_state.get("selected_row", (0, None))
    if selected not in (None, keys.index(in_focus)):
        st.session_state["selected_row"] = (version := version + 1), None

    def follow_the_click() -> None:
        for place, _ in st.session_state[f"rows-{version}"].selection.cells:
            st.session_state["selected_row"] = version, place
            state.change(focus=focus_on(keys[place]))

    frame = pd.DataFrame(list(rows.values())).fillna("")
    marks = [_IN_FOCUS * (key == in_focus) for key in keys]
    with st.container(gap="xsmall"):
        st.dataframe(
            frame.style.apply(lambda _: marks),
            key=f"rows-{version}",
            hide_index=True,
            on_select=follow_the_click,
            selection_mode="single-cell",
            alt="The estimates with their intervals",
        )
        st.caption("Click a row to see its replicates below.")


def row_in_focus(loaded: LoadedAnalysis, table: Estimates) -> Key:
    """Among the answers: the one that was clicked, or else the first about the group in focus."""
    focus, keys, (group, output, _) = state.current().focus, list(table.answers), loaded.key
    clicked = [key for key in keys if focus_on(key) == focus]
    about = [key for key in keys if key.output == output and group in (key.group, key.against)]
    return (clicked or about or keys)[0]


def _show_frontier(table: Estimates) -> None:
    """The units ranked, their frontier, and their scores."""
    groups = {label_text(group): units for group, units in frontier.units_by_group(table).items()}
    in_focus = state.current().focus.group
    group = in_focus if in_focus in groups else next(iter(groups))
    units = groups[group]
    if len(groups) > 1:
        select(
            "Whose frontier?",
            list(groups),
            group,
            lambda name: state.change(focus=state.Focus(name)),
            key="frontier_group",
            help="Each group has its own frontier, so scores from two groups cannot be compared.",
            width=320,
        )
        st.markdown(plain(frontier.summary(units)))
    figures = st.container()
    wanted = st.text_input(
        "Find a unit",
        key="unit_search",
        placeholder="Part of its name",
        icon=":material/search:",
        width=320,
    ).strip()
    found = [unit for unit in units if wanted.casefold() in unit.statistic.output_name.casefold()]
    marked = found if wanted and len(found) <= _MOST_UNITS_MARKED else ()
    with figures:
        _side_by_side(frontier.frontier_charts(units, marked), ("ranking", "frontier"))
    if found:
        _show_scores(units, found)
    else:
        st.caption(plain(f"No unit has “{wanted:.60}” in its name."))


def _show_scores(units: frontier.Units, shown: frontier.Units) -> None:
    scores = pd.Series({unit.statistic.output_name: unit.estimate for unit in units})
    ranks, rows = scores.rank(method="min", ascending=False), []
    for unit in frontier.ranked(shown):
        name, extras = unit.statistic.output_name, unit.details
        numbers = (unit.estimate, extras["bias_corrected"], *unit.confidence_interval)
        rows.append((int(ranks[name]), name, *numbers, extras["peers"]))
    level = percent(units[0].settings.confidence_level)
    word = frontier.frontier_behind(units).word.capitalize()
    frame = pd.DataFrame(rows, columns=["Rank", word, *_SCORES, "Peers"])
    columns = {
        name: st.column_config.NumberColumn(format="%.3f", help=text.format(level=level))
        for name, text in _SCORES.items()
    }
    columns["Peers"] = st.column_config.TextColumn(help=_PEERS)
    st.dataframe(frame, hide_index=True, column_config=columns)
    st.caption("Click a column's heading to sort by it.")
