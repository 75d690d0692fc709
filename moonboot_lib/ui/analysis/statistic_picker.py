"""Choosing the statistic and its columns."""

from contextlib import suppress
from functools import partial

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.reading import Table
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic, with_parameter
from moonboot_lib.statistics.formula import FORMULA_HELP
from moonboot_lib.ui.analysis.loaded import column_count
from moonboot_lib.ui.data.columns import choose_columns
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.links import LONGEST_VALUE

_FORMULA = "(formula)"  # no catalogue name can look like this
_FIRST_FORMULA = "quantile(x, 0.9) - median(x)"


def statistic_picker() -> Statistic | None:
    """None while the formula has a mistake."""
    text, statistic = str(state.current().settings.statistic), None
    with suppress(InputError):
        statistic = get_statistic(text)
    # "mean(x)" is the catalogue's mean too, but whoever typed it is still writing a formula.
    is_listed = statistic is not None and statistic.name in CATALOGUE
    is_listed = is_listed and ("(" not in text or text == getattr(statistic, "expression", None))
    bound(
        st.selectbox,
        "Statistic",
        key="statistic",
        value=statistic.name if statistic and is_listed else _FORMULA,
        apply=_choose,
        options=[*CATALOGUE, _FORMULA],
        format_func=_label,
        help=HELP["statistic"],
    )
    with st.container():
        if statistic and is_listed:
            _parameter_box(statistic)
            st.caption(plain(statistic.explanation))
        else:
            _formula_box(text)
    return statistic


def column_picker(table: Table, statistic: Statistic) -> None:
    analysis, names = state.current(), table.number_columns
    if len(names) == 1:
        return
    columns = choose_columns(table, analysis.columns, column_count(statistic, analysis))
    labels = {1: ["Column"], 2: ["Column x", "Column y"], None: ["Column x"]}[statistic.columns]
    for place, label in enumerate(labels):
        bound(
            st.selectbox,
            label,
            key=f"column_{'xy'[place]}",
            value=columns[place],
            apply=partial(_set_column, columns, place),
            options=names,
            help=HELP["columns"],
        )
    if statistic.columns is None:
        optional_choice(
            "Column y",
            {name: name for name in names},
            key="optional_column_y",
            value=columns[1] if len(columns) > 1 else None,
            apply=lambda y: state.change(columns=(columns[0], y) if y else columns[:1]),
            help="For a function of pairs.",
            unset="(none)",
        )


def _label(name: str) -> str:
    if name == _FORMULA:
        return "your own formula"
    # A family's label holds the value of its parameter.
    return name.replace("_", " ") if CATALOGUE[name].parameter else CATALOGUE[name].label


def _choose(name: str) -> None:
    if name == _FORMULA:
        state.change_settings(statistic=st.session_state.get("last_formula", _FIRST_FORMULA))
        return
    state.change_settings(statistic=CATALOGUE[name].expression)
    if CATALOGUE[name].columns is None:  # a y left over from earlier would go in unasked
        state.change(columns=state.current().columns[:1])


def _parameter_box(statistic: Statistic) -> None:
    if (parameter := statistic.parameter) is None:
        return
    bound(
        st.number_input,
        parameter.label,
        key=f"parameter_of_{statistic.name}",
        value=parameter.value,
        apply=lambda value: state.change_settings(
            statistic=with_parameter(statistic.name, round(value, 12)).expression
        ),
        step=0.05,
        format="%g",
        help=f"Strictly between {parameter.low:g} and {parameter.high:g}.",
    )


def _formula_box(text: str) -> None:
    st.session_state["last_formula"] = text
    bound(
        st.text_input,
        "Formula",
        key="formula",
        value=text,
        apply=lambda formula: state.change_settings(statistic=formula),
        max_chars=LONGEST_VALUE,
        help=plain(FORMULA_HELP),
    )


def _set_column(columns: tuple[str, ...], place: int, name: str) -> None:
    """Choosing the other one of x and y swaps the two."""
    pair = [*columns, *state.current().columns[len(columns) :]]
    if name in pair:
        pair[pair.index(name)] = pair[place]
    pair[place] = name
    state.change(columns=tuple(pair))
