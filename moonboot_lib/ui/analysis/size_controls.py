"""The widgets of the page on the subsample size."""

from functools import partial

import streamlit as st

from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES, Option, SizeRule
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import RATE, SIZE, LoadedAnalysis
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, setting
from moonboot_lib.ui.shell import state


def not_for_the_curve(method: str) -> tuple[str, ...]:
    """The settings that cannot change this method's curve."""
    rule = SIZE_RULES[method]
    own = {option.name for option in rule.options}
    return (
        "interval",
        *(field for field in SIZE if field not in own),
        *(() if rule.uses_level else ("confidence_level",)),
        *(() if rule.uses_rate else (*RATE, "correction")),
    )


def use_size(m: float) -> None:
    state.change_settings(m=round(m))


def has_meaning(rule: SizeRule, loaded: LoadedAnalysis) -> bool:
    return loaded.sample.design.is_independent or not rule.needs_independent_rows


def show_size_in_use(loaded: LoadedAnalysis, result: Result | None) -> None:
    wanted, size = loaded.settings.m, f" = {result.m:,}" if result else ""
    design = loaded.sample.design
    origin = "a default that you can keep" if wanted is None else "your choice"
    if isinstance(wanted, str):
        origin = f"{SIZE_RULES[wanted].author}'s pick"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"Subsamples have **m{size}** of the {design.n:,} {design.word}, {origin}. "
            "Click a point on any curve to use its m everywhere.",
            help=HELP["m"],
            width="stretch",
        )
        st.button(
            "Default m",
            key="default_m",
            icon=":material/undo:",
            on_click=partial(state.change_settings, m=None),
            disabled=wanted is None,
        )


def method_controls(loaded: LoadedAnalysis, method: str, choice: SizeChoice | None) -> None:
    """Its notes, a button to use it, and its parameters, which stay within reach if it failed."""
    rule = SIZE_RULES[method]
    with st.container():
        for note in choice.notes if choice else ():
            st.caption(f":material/info: {plain(note.removeprefix(f'{rule.label}: '))}")
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            f"Use m = {choice.m:,}" if choice else "Use its pick",
            key=f"use_{method}",
            on_click=partial(state.change_settings, m=method),
            disabled=choice is None or loaded.settings.m == method,
            help=f"From now on, {rule.label} chooses m.",
        )
        # No popover: a closed one misses a reset, and later sends its old values back.
        with st.expander("Parameters", icon=":material/tune:"):
            for option in rule.options:
                _option_box(option, loaded.sample.design.n)
    st.space("xsmall")


def _option_box(option: Option, n: int) -> None:
    if option.kind is tuple:
        _range_boxes(option, whole=(2, n))
    elif option.kind is bool:
        setting(st.toggle, option.label, option.name)
    else:
        digits = {"format": "%g"} if option.kind is float else {}
        setting(st.number_input, option.label, option.name, step=option.step, **digits)


def _range_boxes(option: Option, whole: tuple[int, int]) -> None:
    ends = getattr(state.current().settings, option.name) or whole
    keys = [f"{option.name}_{place}" for place in range(2)]

    def apply(_: int) -> None:
        entered = tuple(st.session_state[key] for key in keys)
        state.change_settings(**{option.name: None if entered == whole else entered})

    with st.container(horizontal=True):
        for key, end, words in zip(keys, ends, ("from m", "up to m"), strict=True):
            bound(
                st.number_input,
                f"{option.label} {words}",
                key=key,
                value=end,
                apply=apply,
                step=option.step,
                help=option.explanation,
            )
