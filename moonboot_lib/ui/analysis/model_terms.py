"""A regression's or a frontier's columns, picked from lists."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.selection.terms import MODELS, Written, kind_of, read_model, write_model
from moonboot_lib.statistics.catalogue.frontier import EFFICIENCY
from moonboot_lib.statistics.model import Option, Side
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.shell import state


def is_frontier(statistic: object) -> bool:
    return (kind := kind_of(statistic)) is not None and kind.question == EFFICIENCY


def written_model(statistic: object) -> Written | None:
    """None for any other statistic, and for a model with a mistake."""
    with suppress(InputError):
        return read_model(str(statistic)) if kind_of(statistic) else None
    return None


def first_model(name: str, outline: Outline, in_use: Sequence[str]) -> str:
    """The terms of the model in use if they suit, or else the column in use against another."""
    kind, before = MODELS[name], written_model(state.current().settings.statistic)
    if before is not None and before.kind.question == kind.question:
        left, right = before.left[: kind.left.most], before.right
    else:
        known = (*before.left, *before.right) if before else in_use[::-1]  # y, then x
        numbers = [name for name in known if name in outline.table.number_columns]
        labels = outline.groupings if kind.right.takes_labels else []
        names = tuple(dict.fromkeys([*numbers, *outline.measurements(2), *labels]))
        left, right = names[:1], names[1:2]
    return write_model(name, left, right, columns=outline.table.frame.columns)


def term_pickers(model: Written, outline: Outline) -> None:
    def use(**changes: object) -> None:
        after = model._replace(**changes)  # type: ignore[arg-type]
        columns = outline.table.frame.columns
        text = write_model(after.kind.name, after.left, after.right, after.options, columns)
        read_model(text)  # a mistake in a typed term is shown beside its list
        state.change_settings(statistic=text)

    def choose_terms(field: str, side: Side, chosen: str | list[str]) -> None:
        if not (terms := (chosen,) if isinstance(chosen, str) else tuple(chosen)):
            raise InputError(f"Choose at least one column for the {side.label.lower()}.")
        # A column that moves to this side leaves the other, or swaps with the only one there.
        other = "right" if field == "left" else "left"
        rest = tuple(term for term in getattr(model, other) if term not in terms)
        use(**{field: terms, other: rest or getattr(model, field)[:1]})

    def choose_option(option: Option, value: float | str) -> None:
        use(options=model.options | {option.name: value})

    for field, side in (("left", model.kind.left), ("right", model.kind.right)):
        terms, is_one = getattr(model, field), side.most == 1
        usable = {*outline.table.number_columns, *(outline.groupings * side.takes_labels)}
        names = [name for name in outline.table.frame.columns if name in usable]
        if not is_one:
            names = [name for name in names if name not in (*model.left, *model.right)]
        widget: Any = st.selectbox if is_one else st.multiselect
        bound(
            widget,
            side.label,
            key=f"{'term' if is_one else 'terms'}_{field}",
            value=terms[0] if is_one else list(terms),
            apply=partial(choose_terms, field, side),
            options=list(dict.fromkeys([*names, *terms])),
            accept_new_options=True,
            help=HELP["labelled_terms" if side.takes_labels else "terms"],
        )
    for option in model.kind.options:
        widget = st.selectbox if option.choices else st.number_input
        bound(
            widget,
            option.label,
            key=f"model_option_{option.name}",
            value=model.options[option.name],
            apply=partial(choose_option, option),
            help=HELP.get(option.name),
            **({"options": option.choices} if option.choices else {"step": 0.05, "format": "%g"}),
        )
