"""Which m?"""

from functools import partial

import streamlit as st

from moonboot_lib.diagnostics import choose_size, interval_path
from moonboot_lib.export import Curve
from moonboot_lib.export.wording import SIZE_METHOD_AUTHORS
from moonboot_lib.plots import captions
from moonboot_lib.plots.size_figures import path_figure, size_figure
from moonboot_lib.ui.analysis.answer import show_brief_answer
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.analysis.size_controls import (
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
cells = [*st.columns(2, gap="medium"), *st.columns(2, gap="medium")]
for (method, author), cell in zip(SIZE_METHOD_AUTHORS.items(), cells, strict=True):
    title = f"{author}'s method"
    with cell, st.container(gap="xsmall"):
        choice = loaded.compute(
            method,
            partial(choose_size, method=method),
            ignoring=not_for_the_curve(method),
            patience=1 if method == "sherman" else 3,  # the curves below it are waiting
            title=title,
        )
        with st.container():
            if choice is not None:
                show_figure(
                    size_figure(choice, m, level=loaded.settings.confidence_level),
                    key=method,
                    title=title,
                    caption=captions.SIZE[method],
                    help=HELP[method],
                    on_click=use_size,
                )
                curves.append(choice)
                picks[author] = choice.m
        method_controls(loaded, method, choice)

if result is not None:
    title, kind = f"The {result.interval} interval at every size", result.interval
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
