"""The rules' curves on the Subsample size page, what each rule picks, and what they measure."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from moonboot_lib._support.formatting import printed
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import choose_size
from moonboot_lib.diagnostics.criteria import largest_gap, window_around
from moonboot_lib.methods.intervals import interval_types_for
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES, SizeRule
from moonboot_lib.plots.size_figures import gap_chart, size_chart, window_chart
from moonboot_lib.result import Result
from moonboot_lib.settings import OPTIONS
from moonboot_lib.ui.analysis.loaded import RATE, SIZE, LoadedAnalysis
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.widgets import bound, plain, setting, show_figure


def show_curves(loaded: LoadedAnalysis, m: int | None) -> dict[str, SizeChoice]:
    """On one scale of m. Returns the choices that could be made."""
    design, level = loaded.sample.design, loaded.settings.confidence_level
    types = (None, *interval_types_for(loaded.statistic.interval))
    rules = [
        rule
        for rule in SIZE_RULES.values()
        if rule.interval in types and (design.is_independent or not rule.needs_independent_rows)
    ]
    cells = [cell for _ in rules[::2] for cell in st.columns(2, gap="medium")]
    span, choices = (min(loaded.settings.min_m, m or 3), design.n), {}
    for rule, cell in zip(rules, cells, strict=False):
        with cell, st.container(gap="xsmall"):
            choice = loaded.compute(
                rule.name,
                partial(choose_size, method=rule.name),
                ignoring=_not_for_the_curve(rule),
                patience=1 if rule.is_slow else 3,  # the rest of the page is waiting
                title=rule.label,
            )
            with st.container():
                if choice is not None:
                    choices[rule.name] = choice
                    chart, help = size_chart(choice, m, level=level, span=span), HELP[rule.name]
                    show_figure(*chart, key=rule.name, help=help, on_click=loaded.choose_size)
            with st.container():
                for note in choice.notes if choice else ():
                    st.caption(f":material/info: {plain(note.removeprefix(f'{rule.label}: '))}")
            # No popover: a closed one misses a reset, and later sends its old values back.
            with st.expander("Parameters", icon=":material/tune:"):
                for name in rule.options:
                    if OPTIONS[name].kind is tuple:
                        _range_boxes(loaded, name)
                    else:
                        setting(name)
            st.space("xsmall")
    return choices


def _not_for_the_curve(rule: SizeRule) -> tuple[str, ...]:
    """The settings that cannot change it."""
    return (
        "interval",
        *(name for name in SIZE if name not in rule.options),
        *(() if rule.uses_level else ("confidence_level",)),
        *(() if rule.uses_rate else (*RATE, "correction")),
    )


def _range_boxes(loaded: LoadedAnalysis, name: str) -> None:
    option, whole, keys = OPTIONS[name], (2, loaded.sample.design.n), (f"{name}_0", f"{name}_1")
    ends = getattr(loaded.settings, name) or whole

    def apply(_: int) -> None:
        entered = tuple(st.session_state[key] for key in keys)
        loaded.choose(**{name: None if entered == whole else entered})

    with st.container(horizontal=True):
        for key, end, label in zip(keys, ends, ("Search from m", "Search up to m"), strict=True):
            bound(st.number_input, label, end, apply, key=key, step=option.step, help=HELP[name])


def show_picks(
    loaded: LoadedAnalysis, result: Result | None, choices: Mapping[str, SizeChoice]
) -> None:
    """The default and each rule's pick, with the interval that it gives and a button to use it."""
    st.markdown("**What each choice gives**", help=HELP["m"])
    _pick(loaded, "Default", loaded.compute("default-size", solve, ignoring=SIZE), None)
    for method in choices:
        own = loaded.compute(f"pick-{method}", solve, changing={"m": method}, patience=2)
        _pick(loaded, SIZE_RULES[method].author, own, method)
    design, size = loaded.sample.design, f" = {result.m:,}" if result else ""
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


def _pick(loaded: LoadedAnalysis, name: str, result: Result | None, method: str | None) -> None:
    is_used = loaded.settings.m == method
    text, what = f"**{name}**  \nno interval", "it"
    if result is not None:
        text = f"**{name}** :gray[{result.interval_type.label}]  \n{printed(result).interval}"
        what = f"m = {result.m:,}" if result.interval_type.uses_subsamples else "it"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.markdown(text, width="stretch")
        st.button(
            f"{'Using' if is_used else 'Use'} {what}",
            key=f"use_{method}" if method else "default_m",
            on_click=partial(loaded.choose, m=method),
            disabled=is_used,
            width=130,
        )


def show_criteria(loaded: LoadedAnalysis, result: Result, choices: dict[str, SizeChoice]) -> None:
    tau, m = result.scaling.tau, result.m
    left, right = st.columns(2, gap="medium")
    with left:
        title, work = "Kolmogorov distance", partial(largest_gap, tau=tau, m=m)
        if gap := loaded.compute(f"gap-{m}", work, ignoring=SIZE, patience=2, title=title):
            show_figure(*gap_chart(gap), key="gap")
    if "politis" not in choices:  # its own place says why
        return
    with right:
        title, around = "Volatility", partial(window_around, tau=tau, m=m)
        ignoring = _not_for_the_curve(SIZE_RULES["politis"])
        if window := loaded.compute(f"window-{m}", around, ignoring=ignoring, title=title):
            show_figure(*window_chart(window, result), key="window", on_click=loaded.choose_size)
