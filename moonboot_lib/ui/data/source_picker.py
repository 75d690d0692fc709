"""Choosing where the data come from."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import EXAMPLES
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS, Model
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui.data.model_picker import model_picker
from moonboot_lib.ui.data.own_data import paste_form, upload_form
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import ExampleSource, SimulatedSource, Source

_LABELS = {
    "file": ":material/upload_file: Upload",
    "pasted": ":material/content_paste: Paste",
    "example": ":material/menu_book: Example",
    "model": ":material/casino: Simulate",
}


def source_picker() -> None:
    source = state.current().source
    kind = _kind_to_show(source)
    st.session_state["kind_chosen"] = kind, source
    bound(
        st.segmented_control,
        "Where the data come from",
        key="source_kind",
        value=kind,
        apply=_switch_to,
        options=list(_LABELS),
        format_func=_LABELS.get,
        required=True,
        label_visibility="collapsed",
    )
    with st.container(key=f"form_for_{kind}"):
        if kind == "file":
            upload_form()
        elif kind == "pasted":
            paste_form()
        elif isinstance(source, ExampleSource):
            _example_form(source)
        elif isinstance(source, SimulatedSource):
            _simulation_form(source)


def _kind_to_show(source: Source) -> str:
    """The visitor's choice while the data stay; they may still be looking for their file."""
    chosen, chosen_at = st.session_state.get("kind_chosen", (None, None))
    if chosen_at == source:
        return str(chosen)
    # Whoever first comes here from the opening example most likely brings data of their own.
    is_new_here = chosen is None and source == ExampleSource(state.FIRST_EXAMPLE)
    return "file" if is_new_here else str(source.kind)


def _switch_to(kind: str) -> None:
    if (last := state.last_of_each_kind().get(kind)) is not None:
        state.use(last)
    elif kind == "example":
        state.use(state.example_analysis(state.FIRST_EXAMPLE))
    elif kind == "model":
        state.use(state.Analysis(SimulatedSource(MODELS[state.FIRST_MODEL]), Settings("max")))
    st.session_state["kind_chosen"] = kind, state.current().source


def _example_form(source: ExampleSource) -> None:
    """A select box has no headings, so each question is an option that picks its first example."""
    listed: dict[str, list[str]] = {}
    for name, example in EXAMPLES.items():
        listed.setdefault(example.question, []).append(name)
    bound(
        st.selectbox,
        "Example",
        key="example",
        value=source.name,
        apply=lambda name: state.use(state.example_analysis(listed.get(name, [name])[0])),
        options=[each for question, names in listed.items() for each in (question, *names) if each],
        format_func=lambda name: EXAMPLES[name].title if name in EXAMPLES else f"▸ {name.upper()}",
        help="Each opens on the statistic that it teaches, with default settings.",
        width=420,
    )


def _simulation_form(source: SimulatedSource) -> None:
    model_picker(source.model, key="model", apply=lambda model: _set_model(source, model))
    with st.container(horizontal=True):
        for label, field, key, step in (
            ("Rows n", "n", "n", 100),
            ("Seed of the data", "seed", "data_seed", 1),
        ):
            bound(
                st.number_input,
                label,
                key=key,
                value=getattr(source, field),
                apply=lambda value, field=field: state.change(  # type: ignore[misc]
                    source=replace(source, **{field: value})
                ),
                step=step,
                help=HELP[key],
            )
        optional_choice(
            "Rounding",
            {str(digits): f"to {digits} digits" for digits in range(2, 7)},
            key="digits",
            value=str(source.model.digits) if source.model.digits else None,
            apply=lambda digits: _set_model(
                source, replace(source.model, digits=int(digits) if digits else None)
            ),
            help=HELP["digits"],
            unset="none",
        )


def _set_model(source: SimulatedSource, model: Model) -> None:
    before, is_same_kind = state.current(), model.name == source.model.name
    source = replace(source, model=model)
    if is_same_kind:
        state.change(source=source)
        return
    opening, settings = state.model_analysis(source), before.without_questions().settings
    stays = not model.tables and kind_of(settings.statistic) is None
    with suppress(InputError):  # an unfinished formula stays
        statistic = get_statistic(settings.statistic)
        is_known = model.true_value(statistic) is not None
        stays &= statistic.columns in (None, model.columns) and (is_known or not statistic.roles)
    if not stays:
        settings = replace(settings, statistic=opening.settings.statistic)
    state.move_on(state.Analysis(source, state.with_options(settings, model.design)))
