"""The rules' curves, and the pictures of what they measure."""

from functools import partial

import streamlit as st

from moonboot_lib.diagnostics import choose_size
from moonboot_lib.diagnostics.criteria import largest_gap, window_around
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES, politis
from moonboot_lib.plots.criteria import gap_caption, gap_figure, window_caption, window_figure
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.size_figures import size_figure
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import SIZE, LoadedAnalysis
from moonboot_lib.ui.analysis.size_controls import (
    has_meaning,
    method_controls,
    not_for_the_curve,
    size_user,
)
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP


def show_curves(loaded: LoadedAnalysis, m: int | None) -> dict[str, SizeChoice]:
    """On one scale of m. Returns the choices that could be made."""
    rules = [rule for rule in SIZE_RULES.values() if has_meaning(rule, loaded)]
    cells = [cell for _ in rules[::2] for cell in st.columns(2, gap="medium")]
    span, choices = (min(loaded.settings.min_m, m or 3), loaded.sample.design.n), {}
    for rule, cell in zip(rules, cells, strict=False):
        with cell, st.container(gap="xsmall"):
            choice = loaded.compute(
                rule.name,
                partial(choose_size, method=rule.name),
                ignoring=not_for_the_curve(rule.name),
                patience=1 if rule.is_slow else 3,  # the rest of the page is waiting
                title=rule.label,
            )
            with st.container():
                if choice is not None:
                    choices[rule.name] = choice
                    show_figure(
                        size_figure(choice, m, level=loaded.settings.confidence_level, span=span),
                        key=rule.name,
                        title=rule.label,
                        caption=rule.caption,
                        help=HELP[rule.name],
                        on_click=size_user(loaded),
                    )
            method_controls(loaded, rule.name, choice)
    return choices


def show_criteria(loaded: LoadedAnalysis, result: Result, choices: dict[str, SizeChoice]) -> None:
    tau, m = result.scaling.tau, result.m
    left, right = st.columns(2, gap="medium")
    with left:
        title, work = "Kolmogorov distance", partial(largest_gap, tau=tau, m=m)
        if gap := loaded.compute(f"gap-{m}", work, ignoring=SIZE, patience=2, title=title):
            show_figure(gap_figure(gap), key="gap", title=title, caption=gap_caption(gap))
    if politis.RULE.name not in choices:  # its own place says why
        return
    with right:
        title, around = "Volatility", partial(window_around, tau=tau, m=m)
        ignoring = not_for_the_curve(politis.RULE.name)
        if window := loaded.compute(f"window-{m}", around, ignoring=ignoring, title=title):
            figure = window_figure(window, axis_title(result))
            caption = window_caption(window)
            show_figure(
                figure, key="window", title=title, caption=caption, on_click=size_user(loaded)
            )
