"""Choosing where the data come from."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import EXAMPLES
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS, Model
from moonboot_lib.simulation.models.families import FAMILIES
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui import state
from moonboot_lib.ui.data.own_data import own_data_form
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.state import ExampleSource, SimulatedSource
from moonboot_lib.ui.widgets import bound, segments, select, select_by_heading

_KINDS = {
    "file": ":material/upload_file: Upload",
    "pasted": ":material/content_paste: Paste",
    "example": ":material/menu_book: Example",
    "model": ":material/casino: Simulate",
}


def source_picker() -> None:
    # The visitor's choice holds while the data stay: they may still be looking for their file.
    source = state.current().source
    kind, chosen_at = st.session_state.get("kind_chosen", (None, None))
    if chosen_at != source:
        # Whoever first comes here from the opening example most likely brings data of their own.
        is_new_here = kind is None and source == ExampleSource(state.FIRST_EXAMPLE)
        kind = "file" if is_new_here else source.kind
    st.session_state["kind_chosen"] = kind, source
    segments("Where the data come from", _KINDS, kind, _switch_to, key="source_kind")
    with st.container(key=f"form_for_{kind}"):
        if kind in ("file", "pasted"):
            own_data_form(kind)
        elif isinstance(source, ExampleSource):
            select_by_heading(
                "Example",
                [(each.question, each.name, each.title) for each in EXAMPLES.values()],
                source.name,
                lambda name: state.use(state.example_analysis(name)),
                key="example",
                help="Each opens on the statistic that it teaches, with default settings.",
                width=420,
            )
        elif isinstance(source, SimulatedSource):
            _simulation_form(source)


def _switch_to(kind: str) -> None:
    if last := state.visit().last_of_each_kind.get(kind):
        state.use(last)
    elif kind == "example":
        state.use(state.example_analysis(state.FIRST_EXAMPLE))
    elif kind == "model":
        state.use(state.Analysis(SimulatedSource(MODELS[state.FIRST_MODEL]), Settings("max")))
    st.session_state["kind_chosen"] = kind, state.current().source


def _simulation_form(source: SimulatedSource) -> None:
    def use_n(n: int) -> None:
        state.change(source=replace(source, n=n))

    def use_seed(seed: int) -> None:
        state.change(source=replace(source, seed=seed))

    def use_digits(digits: int | None) -> None:
        _use_model(source, replace(source.model, digits=digits))

    def use_model(model: Model) -> None:
        _use_model(source, replace(model, digits=source.model.digits))

    model_picker(source.model, key="model", apply=use_model)
    with st.container(horizontal=True):
        bound(st.number_input, "Rows n", source.n, use_n, key="n", step=100)
        bound(st.number_input, "Seed of the data", source.seed, use_seed, key="data_seed", step=1)
        roundings = {digits: f"to {digits} digits" for digits in range(2, 7)}
        select("Rounding", roundings, source.model.digits, use_digits, key="digits", unset="none")


def _use_model(source: SimulatedSource, model: Model) -> None:
    if model.name == source.model.name:
        state.change(source=replace(source, model=model))
        return
    after = state.current().for_other_data(replace(source, model=model)).having(**model.design)
    stays = not model.tables and kind_of(after.settings.statistic) is None
    with suppress(InputError):  # an unfinished formula stays
        statistic = get_statistic(after.settings.statistic)
        is_known = model.true_value(statistic) is not None
        stays &= statistic.columns in (None, model.columns) and (is_known or not statistic.roles)
    state.move_on(after if stays else after.having(statistic=model.first_statistic))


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
        select(
            "Model",
            {n: FAMILIES[n].label for n in among if columns in (None, MODELS[n].columns)},
            model.name if model else None,
            lambda name: name and apply(MODELS[name]),
            key=key,
            placeholder="Choose one like your data",
            help=HELP["model"],
        )
        if model is None:
            return
        keys = {each.name: f"{key}_{model.name}_{each.name}" for each in model.parameters}

        def apply_all(_: float) -> None:
            """A lower end that was refused as too high may fit the new upper end."""
            values = {name: round(st.session_state[keys[name]], 12) for name in keys}
            apply(model.with_parameters(**values))

        for parameter in model.parameters:
            bound(
                st.number_input,
                parameter.label,
                parameter.value,
                apply_all,
                key=keys[parameter.name],
                step=0.1 if parameter.high <= 5 else 0.5,
                format="%g",
                help=f"Shapes the model. It may lie from {parameter.low:g} to {parameter.high:g}.",
            )
