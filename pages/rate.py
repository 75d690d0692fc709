"""How fast does the error shrink?"""

from functools import partial

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import rate_by_range, rate_fit
from moonboot_lib.methods.rate_fit import method_label
from moonboot_lib.plots import captions
from moonboot_lib.plots.rate_figures import rate_figure, rate_range_figure
from moonboot_lib.ui.analysis.answer import show_brief_answer
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.analysis.rate_controls import (
    fit_controls,
    method_in_use,
    method_title,
    methods_to_show,
    rate_from_a_model,
    show_fit,
    show_plausible_rates,
    show_rate_in_use,
    show_theory,
)
from moonboot_lib.ui.analysis.verdicts import show_verdict
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP

NOT_FOR_THE_FIT = (*SIZE, "tau", "interval", "confidence_level", "rate_method")

start.guard()
corner = heading("How fast does the error shrink?")
loaded = analysis_or_stop()
result = show_brief_answer(loaded)
theory, method = loaded.theoretical_rate, method_in_use(loaded, result)
with st.container():
    if result is not None:
        show_verdict(loaded, result, result.rate_verdict)
fit_place, intervals_place = st.columns(2, gap="medium")

st.markdown(
    "With n rows the error shrinks like 1/n^β. This **rate β** scales the subsamples' scatter down "
    "to your interval."
)
methods = methods_to_show(method)
in_use, *cards, theory_card = st.columns(len(methods) + 2, border=True)
with in_use:
    show_rate_in_use(result)
with theory_card:
    show_theory(theory)
fits = {}
for name, card in zip(methods, cards, strict=True):
    with card:
        work = partial(rate_fit, method=name)
        fit = loaded.compute(name, work, ignoring=NOT_FOR_THE_FIT, title=method_title(name))
    if fit is not None:
        fits[name] = fit

with fit_place:
    if fits:
        later = result.rate.later_fit if result else None
        show_figure(
            rate_figure(list(fits.values()), theory=theory, later=later),
            key="rate",
            title="Spread against size",
            caption=captions.RATE,
            help=HELP["rate_fit"],
        )
with intervals_place:
    if result is not None:
        show_plausible_rates(loaded, result, fits.values())
range_place, controls_place = st.columns([2, 1], gap="medium")
with controls_place:
    fit_controls(loaded, result)

for name, card in zip(methods, cards, strict=True):
    if name in fits:
        with card:
            number = st.empty()
            work = partial(rate_fit, method=name, uncertainty=True)
            fuller = loaded.compute(
                f"{name}-error", work, ignoring=NOT_FOR_THE_FIT, patience=2, title="Its uncertainty"
            )
            fits[name] = fuller or fits[name]
            with number.container(gap="xsmall"):
                show_fit(fits[name])

with range_place:
    work_by_range = partial(rate_by_range, method=method)
    ignoring = (*NOT_FOR_THE_FIT, "gamma")
    title = f"β from other ranges of sizes ({method_label(method)})"
    rates = loaded.compute(
        f"ranges-{method}", work_by_range, ignoring=ignoring, patience=2, title=title
    )
    if rates:
        show_figure(
            rate_range_figure(rates, theory=theory),
            key="rate-by-range",
            title=title,
            caption=captions.RATE_BY_RANGE,
            help=HELP["gamma"],
        )

st.subheader("The rate from a model", anchor=False, help=HELP["model_rate"])
rate_from_a_model(loaded, method)
if result is not None:
    offer_downloads(corner, loaded, result, list(fits.values()))
