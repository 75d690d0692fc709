"""Choosing the statistic and its columns."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.selection.terms import MODELS, kind_of
from moonboot_lib.settings import Question
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic, with_parameter
from moonboot_lib.statistics.formula import FORMULA_HELP
from moonboot_lib.ui.analysis.model_terms import (
    first_model,
    is_frontier,
    term_pickers,
    written_model,
)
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


def statistic_picker(outline: Outline | None) -> Statistic | None:
    """None for a model, and for a formula that names columns or has a mistake."""
    text, statistic = str(state.current().settings.statistic), None
    model = written_model(text) if outline else None
    with suppress(InputError):
        statistic = None if model else get_statistic(text)
    # "mean(x)" is the catalogue's mean too, but whoever typed it is still writing a formula.
    is_listed = statistic is not None and statistic.name in CATALOGUE
    is_listed = is_listed and ("(" not in text or text == getattr(statistic, "expression", None))
    chosen = model.kind.name if model else statistic.name if statistic and is_listed else _FORMULA
    listed = _by_question(with_models=bool(model or (outline and outline.has_other_columns)))
    bound(
        st.selectbox,
        "Statistic",
        key="statistic",
        value=chosen,
        apply=lambda name: _choose(listed.get(name, [name])[0], outline),
        options=[name for question, names in listed.items() for name in (question, *names)],
        format_func=_label,
        help=HELP["statistic"],
    )
    with st.container():
        if model and outline:
            st.caption(plain(model.kind.explanation))
            term_pickers(model, outline)
        elif statistic and is_listed:
            _parameter_box(statistic)
            st.caption(plain(statistic.explanation))
        else:
            _formula_box(text)
    return statistic


def columns_in_use(analysis: state.Analysis, outline: Outline) -> tuple[str, ...]:
    """Those chosen for x, y and so on."""
    with suppress(InputError):
        if not analysis.question.across:
            return tuple(slot.chosen for slot in slots_of(analysis, outline))
    return ()


def column_picker(outline: Outline, statistic: Statistic | None) -> None:
    if state.current().question.across:
        return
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
            key=f"column_{'xy'[place] if place < 2 else place + 1}",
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


def _by_question(*, with_models: bool) -> dict[str, list[str]]:
    """A select box has no headings, so each question is an option that picks its first answer."""
    names: dict[str, list[str]] = {}
    for name, entry in (*CATALOGUE.items(), *(MODELS.items() if with_models else ())):
        names.setdefault(entry.question or _OTHERS, []).append(name)
    names[_OTHERS] = [*names.pop(_OTHERS, []), _FORMULA]
    return names


def _label(name: str) -> str:
    if name == _FORMULA:
        return "your own formula"
    if name in MODELS:
        return MODELS[name].label
    if name not in CATALOGUE:
        return f"▸ {name.upper()}"
    # A family's label holds the value of its parameter.
    return name.replace("_", " ") if CATALOGUE[name].parameter else CATALOGUE[name].label


def _choose(name: str, outline: Outline | None) -> None:
    before, columns = state.current(), state.current().columns
    if name == _FORMULA:
        text = st.session_state.get("last_formula", _FIRST_FORMULA)
    elif name in MODELS and outline is not None:
        text = first_model(name, outline, columns_in_use(before, outline))
    else:
        text = CATALOGUE[name].expression
        if model := written_model(before.settings.statistic):
            columns = tuple(n for n in model.left if outline and n in outline.table.frame)
        # A y left over from earlier would go into an added function unasked.
        columns = columns[: 1 if CATALOGUE[name].columns is None else None]
    after = before.having(
        statistic=text, label=before.settings.label if is_frontier(text) else None
    )
    if after.question.across and (
        name in MODELS or CATALOGUE.get(name, CATALOGUE["mean"]).columns != 1
    ):
        after = replace(after, question=Question())
    focus = before.focus._replace(output=None)
    state.move_on(replace(after, columns=columns, focus=focus))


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
    if not kind_of(text):  # a model that is mended goes back to its lists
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
