"""Choosing a model and its parameters."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from moonboot_lib.simulation import MODELS, Model
from moonboot_lib.simulation.models.families import FAMILIES
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.widgets import bound


def model_picker(
    model: Model | None,
    *,
    key: str,
    apply: Callable[[Model], object],
    columns: int | None = None,
    among: Sequence[str] = tuple(MODELS),
) -> None:
    """A row of widgets that show `model`. `columns` keeps to the models with that many."""
    with st.container(horizontal=True):
        bound(
            st.selectbox,
            "Model",
            key=key,
            value=model.name if model else None,
            apply=lambda name: name and apply(MODELS[name]),
            options=[name for name in among if columns in (None, MODELS[name].columns)],
            format_func=lambda name: FAMILIES[name].label,
            placeholder="Choose one like your data",
            help=HELP["model"],
        )
        for parameter in model.parameters if model else ():
            assert model is not None
            bound(
                st.number_input,
                parameter.label,
                key=f"{key}_{model.name}_{parameter.name}",
                value=parameter.value,
                apply=partial(_apply_parameters, model, key, apply),
                step=0.1 if parameter.high <= 5 else 0.5,
                format="%g",
                help=f"Shapes the model. It may lie from {parameter.low:g} to {parameter.high:g}.",
            )


def _apply_parameters(model: Model, key: str, apply: Callable[[Model], object], _: float) -> None:
    """All at once: a lower end that was refused as too high may fit the new upper end."""
    values = {
        parameter.name: round(st.session_state[f"{key}_{model.name}_{parameter.name}"], 12)
        for parameter in model.parameters
    }
    apply(model.with_parameters(**values))
