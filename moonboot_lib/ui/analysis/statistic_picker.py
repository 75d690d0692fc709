"""Choosing the statistic and its columns, or a regression's or a frontier's terms."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.selection.terms import MODELS, Written, kind_of, read_model, write_model
from moonboot_lib.settings import Question
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic, with_parameter
from moonboot_lib.statistics.formula import FORMULA_HELP, FormulaError
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.loaded import is_frontier
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.links import LONGEST_VALUE
from moonboot_lib.ui.widgets import bound, plain, select, select_by_heading

_FORMULA = "(formula)"  # no catalogue name can look like this
_OTHERS = "Something else?"
_FIRST_FORMULA = "quantile(x, 0.9) - median(x)"


def written_model(statistic: object) -> Written | None:
    """None for any other statistic, and for a model with a mistake."""
    with suppress(InputError):
        return read_model(str(statistic)) if kind_of(statistic) else None
    return None


def statistic_picker(outline: Outline | None) -> None:
    text, statistic = str(state.current().settings.statistic), None
    model = written_model(text) if outline else None
    with suppress(InputError):  # a formula that names columns, or has a mistake
        statistic = None if model else get_statistic(text)
    chosen = model.kind.name if model else _FORMULA
    # "mean(x)" is the catalogue's mean too, but whoever typed it is still writing a formula.
    if statistic and statistic.name in CATALOGUE:
        chosen = statistic.name if "(" not in text or text == statistic.expression else _FORMULA
    entries = _entries(with_models=bool(model or (outline and outline.has_other_columns)))
    select_by_heading("Statistic", entries, chosen, partial(_choose, outline), key="statistic")
    with st.container():
        if model and outline:
            st.caption(plain(model.kind.explanation))
            _term_pickers(model, outline)
        elif statistic and chosen != _FORMULA:
            _parameter_box(statistic)
            st.caption(plain(statistic.explanation))
        else:
            _formula_box(text)
    with st.container(), suppress(InputError):  # the page shows the message
        if outline:
            _column_pickers(outline, takes_any=statistic is not None and statistic.columns is None)


def _entries(*, with_models: bool) -> list[tuple[str, str, str]]:
    """Each statistic's question, name and label."""
    entries = [  # a family's label holds the value of its parameter
        (each.question or _OTHERS, name, name.replace("_", " ") if each.parameter else each.label)
        for name, each in CATALOGUE.items()
    ]
    if with_models:
        entries += [(kind.question, name, kind.label) for name, kind in MODELS.items()]
    entries.append((_OTHERS, _FORMULA, "your own formula"))
    return sorted(entries, key=lambda entry: entry[0] == _OTHERS)


def _choose(outline: Outline | None, name: str) -> None:
    before = state.current()
    columns, model = before.columns, written_model(before.settings.statistic)
    if name == _FORMULA:
        text = st.session_state.get("last_formula", _FIRST_FORMULA)
    elif name in MODELS and outline:
        text = _first_model(name, outline, model)
    else:
        text = CATALOGUE[name].expression
        if model:
            columns = tuple(term for term in model.left if outline and term in outline.table.frame)
        if CATALOGUE[name].columns is None:  # a leftover y would go into this function unasked
            columns = columns[:1]
    takes_one = name == _FORMULA or (name not in MODELS and CATALOGUE[name].columns == 1)
    state.change(
        statistic=text,
        label=before.settings.label if is_frontier(text) else None,
        columns=columns,
        question=Question() if before.question.across and not takes_one else before.question,
        focus=before.focus._replace(output=None),
    )


def _parameter_box(statistic: Statistic) -> None:
    def use(value: float) -> None:
        state.change(statistic=with_parameter(statistic.name, round(value, 12)).expression)

    if (parameter := statistic.parameter) is not None:
        bound(
            st.number_input,
            parameter.label,
            parameter.value,
            use,
            key=f"parameter_of_{statistic.name}",
            step=0.05,
            format="%g",
            help=f"Strictly between {parameter.low:g} and {parameter.high:g}.",
        )


def _formula_box(text: str) -> None:
    if not kind_of(text):  # a model that is mended goes back to its lists
        st.session_state["last_formula"] = text
    apply, help = state.setter("statistic"), plain(FORMULA_HELP)
    bound(st.text_input, "Formula", text, apply, key="formula", max_chars=LONGEST_VALUE, help=help)


def _column_pickers(outline: Outline, *, takes_any: bool) -> None:
    """A function that `takes_any` number of columns has an x, and may have a y."""
    slots = outline.slots(state.current())
    if not slots or not (outline.has_other_columns or any(slot.options[1:] for slot in slots)):
        return
    columns = tuple(slot.chosen for slot in slots)

    def use(place: int, name: str) -> None:
        """Choosing the other one of x and y swaps the two."""
        chosen = [*columns, *state.current().columns[len(columns) :]]
        if name in chosen:
            chosen[chosen.index(name)] = chosen[place]
        chosen[place] = name
        state.change(columns=tuple(chosen))

    for place, (label, options, chosen) in enumerate(slots[:1] if takes_any else slots):
        key = f"column_{'xy'[place] if place < 2 else place + 1}"
        label = "Column x" if takes_any else label
        select(label, options, chosen, partial(use, place), key=key, help=HELP["columns"])
    if takes_any:
        select(
            "Column y",
            slots[0].options,
            columns[1] if len(columns) > 1 else None,
            lambda y: state.change(columns=(columns[0], y) if y else columns[:1]),
            key="optional_column_y",
            help="For a function of pairs.",
            unset="(none)",
        )


def _first_model(name: str, outline: Outline, before: Written | None) -> str:
    """The terms of the model in use if they suit, or else the column in use against another."""
    kind = MODELS[name]
    if before and before.kind.question == kind.question:
        left, right = before.left[: kind.left.most], before.right
    else:
        y_then_x = outline.in_use(state.current())[::-1]
        known = (*before.left, *before.right) if before else y_then_x
        numbers = [term for term in known if term in outline.table.number_columns]
        labels = outline.groupings if kind.right.takes_labels else []
        names = tuple(dict.fromkeys([*numbers, *outline.measurements(2), *labels]))
        left, right = names[:1], names[1:2]
    options = before.options if before else None
    return write_model(name, left, right, options, outline.table.frame.columns)


def _term_pickers(model: Written, outline: Outline) -> None:
    columns = outline.table.frame.columns

    def use(**changes: Any) -> None:
        after = model._replace(**changes)
        text = write_model(after.kind.name, after.left, after.right, after.options, columns)
        try:
            read_model(text)
        except FormulaError as error:  # it goes beside its box, where no formula is in sight
            raise InputError(error.problem) from error
        state.change(statistic=text)

    def use_terms(field: str, chosen: str | list[str]) -> None:
        terms = (chosen,) if isinstance(chosen, str) else tuple(chosen)
        # A column that moves to this side leaves the other, or swaps with the only one there.
        other = "right" if field == "left" else "left"
        rest = tuple(term for term in getattr(model, other) if term not in terms)
        freed = tuple(term for term in getattr(model, field) if term not in terms)
        sides = {field: terms, other: rest or freed[:1]}
        if empty := [getattr(model.kind, side).label for side in sides if not sides[side]]:
            raise InputError(f"That would leave no column for the {empty[0].lower()}.")
        use(**sides)

    def use_option(name: str, value: float | str) -> None:
        use(options=model.options | {name: value})

    for field in ("left", "right"):
        side, terms = getattr(model.kind, field), list(getattr(model, field))
        usable = {*outline.table.number_columns, *(outline.groupings * side.takes_labels)}
        names, apply = [name for name in columns if name in usable], partial(use_terms, field)
        help = HELP["labelled_terms" if side.takes_labels else "terms"]
        box: dict[str, Any] = {"accept_new_options": True, "help": help}
        if side.most == 1:
            select(side.label, names, terms[0], apply, key=f"term_{field}", **box)
        else:
            unused = [name for name in names if name not in model.left + model.right]
            key, options = f"terms_{field}", unused + terms
            bound(st.multiselect, side.label, terms, apply, key=key, options=options, **box)
    for option in model.kind.options:
        value, apply = model.options[option.name], partial(use_option, option.name)
        box = {"key": f"model_option_{option.name}", "help": HELP.get(option.name)}
        if option.choices:
            select(option.label, option.choices, value, apply, **box)
        else:
            bound(st.number_input, option.label, value, apply, step=0.05, format="%g", **box)
