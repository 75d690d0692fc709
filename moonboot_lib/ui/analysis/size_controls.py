"""The widgets of the page on the subsample size."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from moonboot_lib._support.formatting import printed
from moonboot_lib._support.options import Option
from moonboot_lib.analysis import solve
from moonboot_lib.methods.intervals import INTERVAL_TYPES, interval_types_for
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES, SizeRule
from moonboot_lib.result import Result
from moonboot_lib.settings import OPTIONS
from moonboot_lib.ui.analysis.loaded import RATE, SIZE, LoadedAnalysis
from moonboot_lib.ui.analysis.sidebar import setting
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound


def not_for_the_curve(method: str) -> tuple[str, ...]:
    """The settings that cannot change this method's curve."""
    rule = SIZE_RULES[method]
    return (
        "interval",
        *(field for field in SIZE if field not in rule.options),
        *(() if rule.uses_level else ("confidence_level",)),
        *(() if rule.uses_rate else (*RATE, "correction")),
    )


def size_user(loaded: LoadedAnalysis) -> Callable[[float], None]:
    """For a click on a curve."""
    return lambda m: loaded.choose(m=round(m))


def has_meaning(rule: SizeRule, loaded: LoadedAnalysis) -> bool:
    if rule.interval and rule.interval not in interval_types_for(loaded.statistic.interval):
        return False
    return loaded.sample.design.is_independent or not rule.needs_independent_rows


def show_picks(
    loaded: LoadedAnalysis, result: Result | None, choices: Mapping[str, SizeChoice]
) -> None:
    """The default and each rule's pick, with the interval that it gives and a button to use it."""
    design = loaded.sample.design
    st.markdown("**What each choice gives**", help=HELP["m"])
    default = loaded.compute("default-size", solve, ignoring=SIZE)
    _pick(loaded, "Default", default, "default_m", None)
    for method in choices:
        rule = SIZE_RULES[method]
        own = loaded.compute(f"pick-{method}", solve, changing={"m": method}, patience=2)
        _pick(loaded, rule.author, own, f"use_{method}", method)
    size = f" = {result.m:,}" if result else ""
    for_the_row = f" for {plain(loaded.row_name)} alone" if loaded.row_name else ""
    in_series = (
        " They were made for independent rows: a run that is too short hides the dependence, and "
        "its interval is too short."
    )
    st.caption(
        f"The figures mark m{size} of the {design.n:,} {plain(design.word)}. The rules are noisy, "
        f"so they often disagree.{in_series * design.is_ordered} "
        f"Click a point on any curve against m to use that m{for_the_row}."
    )


def _pick(
    loaded: LoadedAnalysis, name: str, result: Result | None, key: str, m: str | None
) -> None:
    is_used = loaded.settings.m == m
    text, what = f"**{name}**  \nno interval", "it"
    if result is not None:
        entry = INTERVAL_TYPES[result.interval]
        text = f"**{name}** :gray[{entry.label}]  \n{printed(result).interval}"
        what = f"m = {result.m:,}" if entry.uses_subsamples else "it"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.markdown(text, width="stretch")
        st.button(
            f"{'Using' if is_used else 'Use'} {what}",
            key=key,
            on_click=partial(loaded.choose, m=m),
            disabled=is_used,
            width=130,
        )


def method_controls(loaded: LoadedAnalysis, method: str, choice: SizeChoice | None) -> None:
    """Its notes, and its parameters, which stay within reach if it failed."""
    rule = SIZE_RULES[method]
    with st.container():
        for note in choice.notes if choice else ():
            st.caption(f":material/info: {plain(note.removeprefix(f'{rule.label}: '))}")
    # No popover: a closed one misses a reset, and later sends its old values back.
    with st.expander("Parameters", icon=":material/tune:"):
        for name in rule.options:
            _option_box(loaded, OPTIONS[name])
    st.space("xsmall")


def _option_box(loaded: LoadedAnalysis, option: Option) -> None:
    if option.kind is tuple:
        _range_boxes(loaded, option)
    elif option.kind is bool:
        setting(st.toggle, option.name)
    else:
        digits = {"format": "%g"} if option.kind is float else {}
        setting(st.number_input, option.name, **digits)


def _range_boxes(loaded: LoadedAnalysis, option: Option) -> None:
    whole = 2, loaded.sample.design.n
    ends = getattr(loaded.settings, option.name) or whole
    keys = [f"{option.name}_{place}" for place in range(2)]

    def apply(_: int) -> None:
        entered = tuple(st.session_state[key] for key in keys)
        loaded.choose(**{option.name: None if entered == whole else entered})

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
