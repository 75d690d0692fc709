"""The model against which the rate and m are held. Both pages share it."""

import streamlit as st

from moonboot_lib.simulation import Model
from moonboot_lib.statistics import FormulaError, get_statistic
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.data.loading import digest_of
from moonboot_lib.ui.data.model_picker import model_picker
from moonboot_lib.ui.elements.text import plain


def ask_for_a_model(loaded: LoadedAnalysis, purpose: str) -> Model | None:
    """The model of simulated data, until the visitor picks another. `purpose` says why to."""
    if loaded.key.output is not None:
        st.caption(
            "This needs a statistic that gives one number. The Coverage page can simulate one with "
            "several outputs."
        )
        return None
    try:
        get_statistic(loaded.settings.statistic)
    except FormulaError:
        st.caption(
            "A model does not have your table's columns. To use one, choose a statistic from the "
            "list, or write the formula with x and y."
        )
        return None
    columns, data = len(loaded.sample.names), (digest_of(loaded.source), loaded.sample.names)
    chosen_for, model = st.session_state.get("model_for_rate", (None, None))
    if not (model and chosen_for == data):
        model = loaded.model
    model_picker(
        model,
        key="rate_model",
        apply=lambda chosen: st.session_state.update(model_for_rate=(data, chosen)),
        columns=columns,
    )
    if model is None:
        st.caption(plain(purpose))
    elif loaded.settings.design.is_independent:
        if model.design and model != loaded.model:
            st.caption("This model's rows are not independent, while yours are taken to be.")
    elif not model.design:
        st.info(
            "This model draws independent rows, and yours were collected "
            f"{loaded.settings.design.label}. What it shows need not hold for them.",
            icon=":material/info:",
        )
    return model  # type: ignore[no-any-return]
