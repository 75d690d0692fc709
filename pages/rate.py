"""How fast does the error shrink?"""

from dataclasses import replace
from functools import partial

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import rate_by_range, rate_fit
from moonboot_lib.methods.rate_fit import RATE_METHODS, method_label
from moonboot_lib.plots.rate_figures import rate_chart, rate_range_chart
from moonboot_lib.ui.analysis import by_model, frame, rate
from moonboot_lib.ui.analysis.answer import show_brief_answer
from moonboot_lib.ui.analysis.downloads import offer_downloads
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.widgets import show_figure

NOT_FOR_THE_FIT = (*SIZE, "tau", "interval", "confidence_level", "rate_method")

start.guard()
corner = frame.heading("How fast does the error shrink?")
loaded = frame.analysis_or_stop()
answer = show_brief_answer(loaded)
with st.container():
    result = frame.show_verdict("rate", loaded, answer, corner)
if (design := loaded.compute("fit-design", rate.fit_design, ignoring=SIZE)) is None:
    st.stop()
(method, gamma), (known, theory) = design, rate.known_rate(loaded)
with_a_rate = answer if answer and answer.interval_type.uses_rate else None
if is_erratic := rate.fits_mislead(loaded, answer):
    st.markdown(
        "Here a fit to the data can be far from the true rate, even where its points follow a "
        "line. So the fits below are only for comparison."
    )
if with_a_rate and with_a_rate.rate.fit and not is_erratic:
    fit_place, intervals_place = st.columns(2, gap="medium")
else:
    fit_place, intervals_place = st.container(), st.container()

st.markdown(
    "With n rows the error shrinks like 1/n^β. Most types of interval use this **rate β** to scale "
    "the subsamples' scatter down to that of all n rows."
)
# The rms method is made for formulas and functions. Elsewhere it would only add a card.
methods = [name for name in RATE_METHODS if name != "rms" or name == method]
in_use_card, *fit_cards, theory_card = st.columns(len(methods) + 2, border=True)
with in_use_card, st.container(gap="xsmall"):
    rate.show_rate_in_use(loaded, with_a_rate)
with theory_card, st.container(gap="xsmall"):
    rate.show_theory(loaded)
cards, fits = dict(zip(methods, fit_cards, strict=True)), {}
for name in methods:
    # The plan's own fit, where it made one, so that the card agrees with the verdict.
    fit = result.rate.fit if result and name == method else None
    with cards[name]:
        work, title = partial(rate_fit, method=name), rate.method_title(name)
        if fit := fit or loaded.compute(name, work, ignoring=NOT_FOR_THE_FIT, title=title):
            fits[name] = fit

with fit_place:
    if fits:
        later = result.rate.later_fit if result else None
        chart = rate_chart(list(fits.values()), theory=theory, theory_name=known, later=later)
        show_figure(*chart, key="rate", help=HELP["rate_fit"])
with intervals_place:
    if with_a_rate and not is_erratic:
        rate.show_plausible_rates(loaded, with_a_rate, fits.values())
range_place, controls_place = st.columns([2, 1], gap="medium")
with controls_place:
    rate.fit_controls(loaded, gamma)

for name in fits:  # the slower parts come last
    with cards[name]:
        number, work = st.empty(), partial(rate_fit, method=name, uncertainty=True)
        fuller = loaded.compute(
            f"{name}-error", work, ignoring=NOT_FOR_THE_FIT, patience=2, title="Its uncertainty"
        )
        fits[name] = replace(fits[name], standard_error=fuller.standard_error if fuller else None)
        with number.container(gap="xsmall"):
            rate.show_fit(loaded, fits[name], is_offered=not is_erratic)
with range_place:
    by_range, ignoring = partial(rate_by_range, method=method), (*NOT_FOR_THE_FIT, "gamma")
    title = f"β from other ranges of sizes ({method_label(method)})"
    rates = loaded.compute(f"ranges-{method}", by_range, ignoring=ignoring, patience=2, title=title)
    if rates:
        chart = rate_range_chart(rates, theory=theory, theory_name=known)
        show_figure(*chart._replace(title=title), key="rate-by-range", help=HELP["gamma"])

st.subheader("The rate from a model", anchor=False, help=HELP["model_rate"])
by_model.show_model_rate(loaded, method)
offer_downloads(corner, loaded, list(fits.values()))
