"""The model against which the rate and m are held. Both pages share it."""

import streamlit as st

from moonboot_lib.simulation import Model
from moonboot_lib.statistics import FormulaError, get_statistic
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.data.model_picker import model_picker
from moonboot_lib.ui.elements.text import plain


def ask_for_a_model(loaded: LoadedAnalysis, purpose: str) -> Model | None:
    """The model of simulated data, until the visitor picks another. `purpose` says why to."""
    try:
        get_statistic(loaded.settings.statistic)
    except FormulaError:
        st.caption(
            "A model does not have your table's columns. To use one, choose a statistic from the "
            "list, or write the formula with x and y."
        )
        return None
    columns = len(loaded.sample.names)
    chosen_for, model = st.session_state.get("model_for_rate", (None, None))
    if not (model and chosen_for == loaded.model and model.columns == columns):
        model = loaded.model
    model_picker(
        model,
        key="rate_model",
        apply=lambda chosen: st.session_state.update(model_for_rate=(loaded.model, chosen)),
        columns=columns,
    )
    if model is None:
        st.caption(plain(purpose))
    return model  # type: ignore[no-any-return]
