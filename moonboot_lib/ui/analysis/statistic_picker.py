"""Choosing the statistic and its columns."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic, with_parameter
from moonboot_lib.statistics.formula import FORMULA_HELP
from moonboot_lib.ui.analysis.slots import slots_of
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.links import LONGEST_VALUE

_FORMULA = "(formula)"  # no catalogue name can look like this
_OTHERS = "Something else?"
_FIRST_FORMULA = "quantile(x, 0.9) - median(x)"


def statistic_picker() -> Statistic | None:
    """None for a formula that names columns, or that has a mistake."""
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
        options=[name for question, names in _by_question().items() for name in (question, *names)],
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


def column_picker(outline: Outline, statistic: Statistic | None) -> None:
    try:
        slots = slots_of(state.current(), outline)
    except InputError:  # the page shows the message
        return
    if not outline.has_other_columns and all(len(slot.options) == 1 for slot in slots):
        return
    columns = tuple(slot.chosen for slot in slots)
    takes_any = statistic is not None and statistic.columns is None
    for place, slot in enumerate(slots[:1] if takes_any else slots):
        bound(
            st.selectbox,
            "Column x" if takes_any else slot.label,
            key=f"column_{'xy'[place]}",
            value=slot.chosen,
            apply=partial(_set_column, columns, place),
            options=slot.options,
            help=HELP["columns"],
        )
    if takes_any:
        optional_choice(
            "Column y",
            {name: name for name in slots[0].options},
            key="optional_column_y",
            value=columns[1] if len(columns) > 1 else None,
            apply=lambda y: state.change(columns=(columns[0], y) if y else columns[:1]),
            help="For a function of pairs.",
            unset="(none)",
        )


def _by_question() -> dict[str, list[str]]:
    """A select box has no headings, so each question is an option that picks its first answer."""
    names: dict[str, list[str]] = {}
    for name, entry in CATALOGUE.items():
        names.setdefault(entry.question or _OTHERS, []).append(name)
    names[_OTHERS] = [*names.pop(_OTHERS, []), _FORMULA]
    return names


def _label(name: str) -> str:
    if name == _FORMULA:
        return "your own formula"
    if name not in CATALOGUE:
        return f"▸ {name.upper()}"
    # A family's label holds the value of its parameter.
    return name.replace("_", " ") if CATALOGUE[name].parameter else CATALOGUE[name].label


def _choose(name: str) -> None:
    name = _by_question().get(name, [name])[0]
    if name == _FORMULA:
        state.change_settings(statistic=st.session_state.get("last_formula", _FIRST_FORMULA))
        return
    before, entry = state.current(), CATALOGUE[name]
    # A y left over from earlier would go into an added function unasked.
    columns = before.columns[: 1 if entry.columns is None else 2]
    state.change(settings=replace(before.settings, statistic=entry.expression), columns=columns)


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
