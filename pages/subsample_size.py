"""Which m?"""

from functools import partial

import streamlit as st

from moonboot_lib.diagnostics import choose_size, interval_path
from moonboot_lib.export import Curve
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import captions
from moonboot_lib.plots.size_figures import path_figure, size_figure
from moonboot_lib.ui.analysis.answer import show_brief_answer
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.analysis.size_controls import (
    has_meaning,
    method_controls,
    not_for_the_curve,
    show_size_in_use,
    use_size,
)
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.shell.navigation import guard

guard()
corner = heading("Which m?")
loaded = analysis_or_stop()
result = show_brief_answer(loaded)
show_size_in_use(loaded, result)

m = result.m if result else None
curves: list[Curve] = []
picks = {}
cells = [cell for _ in range(0, len(SIZE_RULES), 2) for cell in st.columns(2, gap="medium")]
rules = {name: rule for name, rule in SIZE_RULES.items() if has_meaning(rule, loaded)}
for (method, rule), cell in zip(rules.items(), cells, strict=False):
    title = rule.label
    with cell, st.container(gap="xsmall"):
        choice = loaded.compute(
            method,
            partial(choose_size, method=method),
            ignoring=not_for_the_curve(method),
            patience=1 if rule.is_slow else 3,  # the curves below it are waiting
            title=title,
        )
        with st.container():
            if choice is not None:
                show_figure(
                    size_figure(choice, m, level=loaded.settings.confidence_level),
                    key=method,
                    title=title,
                    caption=rule.caption,
                    help=HELP[method],
                    on_click=use_size,
                )
                curves.append(choice)
                picks[rule.author] = choice.m
        method_controls(loaded, method, choice)

if result is not None:
    kind = result.interval
    title = f"The {INTERVAL_TYPES[kind].label} interval at every size"
    work = partial(interval_path, kind=kind, tau=result.scaling.tau)
    path = loaded.compute(f"path-{kind}", work, ignoring=SIZE, title=title)
    if path is not None and len(path.sizes):
        show_figure(
            path_figure(path, result, picks=picks, truth=loaded.truth),
            key="path",
            title=title,
            caption=captions.PATH,
            help=HELP["path"],
            on_click=use_size,
        )
        curves.append(path)
    offer_downloads(corner, loaded, result, curves)
