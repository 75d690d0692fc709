"""How fast does the error shrink?"""

from dataclasses import replace
from functools import partial

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import rate_by_range, rate_fit
from moonboot_lib.export.wording import verdicts_of
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import method_label
from moonboot_lib.plots import captions
from moonboot_lib.plots.rate_figures import rate_figure, rate_range_figure
from moonboot_lib.ui.analysis.answer import by_subsampling, show_brief_answer
from moonboot_lib.ui.analysis.findings import show_verdict
from moonboot_lib.ui.analysis.frame import (
    analysis_or_stop,
    heading,
    offer_downloads,
    stop_if_m_is_fixed,
)
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.analysis.rate_controls import (
    fit_controls,
    fit_design,
    fits_mislead,
    known_rate,
    method_title,
    methods_to_show,
    rate_from_a_model,
    show_fit,
    show_plausible_rates,
    show_rate_in_use,
    show_theory,
)
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP

NOT_FOR_THE_FIT = (*SIZE, "tau", "interval", "confidence_level", "rate_method")

start.guard()
corner = heading("How fast does the error shrink?")
loaded = analysis_or_stop()
answer = show_brief_answer(loaded)
with st.container():
    if answer is not None:
        show_verdict(verdicts_of(answer, loaded.origin)["rate"])
    stop_if_m_is_fixed(corner, loaded)
    result = by_subsampling(loaded, answer)
if (design := loaded.compute("fit-design", fit_design, ignoring=SIZE)) is None:
    st.stop()
method, (known, theory) = design.method, known_rate(loaded)
uses_rate = answer is not None and INTERVAL_TYPES[answer.interval].uses_rate
if is_erratic := fits_mislead(loaded, answer):
    st.markdown(
        "Here a fit to the data can be far from the true rate, even where its points follow a "
        "line. So the fits below are only for comparison."
    )
has_both = uses_rate and not is_erratic and answer is not None and answer.rate.fit is not None
fit_place, intervals_place = (
    st.columns(2, gap="medium") if has_both else (st.container(), st.container())
)

st.markdown(
    "With n rows the error shrinks like 1/n^β. Most types of interval use this **rate β** to scale "
    "the subsamples' scatter down to that of all n rows."
)
methods = methods_to_show(method)
in_use, *cards, theory_card = st.columns(len(methods) + 2, border=True)
with in_use:
    show_rate_in_use(loaded, answer if uses_rate else None)
with theory_card:
    show_theory(loaded)
fits = {}
for name, card in zip(methods, cards, strict=True):
    # The plan's own fit, where it made one, so that the card agrees with the verdict.
    fit = result.rate.fit if result and name == method else None
    with card:
        work, title = partial(rate_fit, method=name), method_title(name)
        fit = fit or loaded.compute(name, work, ignoring=NOT_FOR_THE_FIT, title=title)
    if fit is not None:
        fits[name] = fit

with fit_place:
    if fits:
        later = result.rate.later_fit if result else None
        show_figure(
            rate_figure(list(fits.values()), theory=theory, theory_name=known, later=later),
            key="rate",
            title="Spread against size",
            caption=captions.RATE,
            help=HELP["rate_fit"],
        )
with intervals_place:
    if answer is not None and uses_rate and not is_erratic:
        show_plausible_rates(loaded, answer, fits.values())
range_place, controls_place = st.columns([2, 1], gap="medium")
with controls_place:
    fit_controls(loaded, design.gamma)

for name, card in zip(methods, cards, strict=True):
    if name in fits:
        with card:
            number = st.empty()
            work = partial(rate_fit, method=name, uncertainty=True)
            fuller = loaded.compute(
                f"{name}-error", work, ignoring=NOT_FOR_THE_FIT, patience=2, title="Its uncertainty"
            )
            fits[name] = replace(
                fits[name], standard_error=fuller.standard_error if fuller else None
            )
            with number.container(gap="xsmall"):
                show_fit(loaded, fits[name], is_offered=not is_erratic)

with range_place:
    work_by_range = partial(rate_by_range, method=method)
    ignoring = (*NOT_FOR_THE_FIT, "gamma")
    title = f"β from other ranges of sizes ({method_label(method)})"
    rates = loaded.compute(
        f"ranges-{method}", work_by_range, ignoring=ignoring, patience=2, title=title
    )
    if rates:
        show_figure(
            rate_range_figure(rates, theory=theory, theory_name=known),
            key="rate-by-range",
            title=title,
            caption=captions.RATE_BY_RANGE,
            help=HELP["gamma"],
        )

st.subheader("The rate from a model", anchor=False, help=HELP["model_rate"])
rate_from_a_model(loaded, method)
offer_downloads(corner, loaded, list(fits.values()))
