"""The numbers and widgets of the rate page."""

import math
from collections.abc import Iterable
from functools import partial

import streamlit as st

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.rate import FIT, THEORY, intervals_by_rate, plausible_rates
from moonboot_lib.diagnostics import default_gamma, default_rate_method
from moonboot_lib.export.wording import details
from moonboot_lib.methods.grids import fit_range
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS, RateFit, method_label
from moonboot_lib.plots import captions
from moonboot_lib.plots.intervals import rates_figure
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.result import Result
from moonboot_lib.simulation import rate_from_model
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.analysis.model_choice import ask_for_a_model
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.work.running import compute


def method_in_use(loaded: LoadedAnalysis, result: Result | None) -> str:
    is_own = loaded.statistic.is_own and loaded.settings.tau != "estimate"
    return loaded.settings.rate_method or default_rate_method(
        is_extreme=_is_extreme(loaded, result), is_own=is_own
    )


def methods_to_show(in_use: str) -> list[str]:
    """The rms method is made for formulas and functions. Elsewhere it would only add a card."""
    return [name for name in RATE_METHODS if name != "rms" or name == in_use]


def _is_extreme(loaded: LoadedAnalysis, result: Result | None) -> bool:
    return result.rate.of_an_extreme if result else bool(loaded.statistic.ends)


def method_title(method: str) -> str:
    return method_label(method)[0].upper() + method_label(method)[1:]


def show_rate_in_use(result: Result | None) -> None:
    with st.container(gap="xsmall"):
        st.metric("β in use", two_decimals(result.beta) if result else "none", help=HELP["tau"])
        if result is None:
            return
        st.caption(plain(details(result.by_subsampling)["Rate β"].partition(", ")[2]))
        if result.settings.tau is not None:
            reset = partial(state.change_settings, tau=None)
            st.button("Default rate", on_click=reset, icon=":material/undo:")


def show_theory(theory: float | None) -> None:
    shown = "not known" if theory is None else two_decimals(theory)
    st.metric("Theory", shown, help=HELP["theoretical_rate"])


def show_fit(fit: RateFit, *, from_model: bool = False) -> None:
    """β with its uncertainty, and a button that makes it the rate."""
    error = "" if fit.standard_error is None else f" ± {max(fit.standard_error, 0.01):.2f}"
    label, key = method_title(fit.method), f"use_{fit.method}"
    help = f"{RATE_METHODS[fit.method]} {HELP['rate_uncertainty']}"
    if from_model:
        label, key, help = "β from the model", "use_model", HELP["model_rate_uncertainty"]
    st.metric(label, two_decimals(fit.beta) + error, help=help)
    beta = round(fit.beta, 2)
    st.button(
        f"Use β = {two_decimals(beta)}",
        key=key,
        on_click=partial(state.change_settings, tau=beta),
        disabled=beta <= 0 or state.current().settings.tau == beta,
        type="primary" if from_model else "secondary",
    )
    if fit.left_out:
        sizes = ", ".join(f"{size:,.0f}" for size in fit.left_out)
        st.caption(f"Left out, with no spread or mostly undefined: sizes {sizes}.")


def show_plausible_rates(loaded: LoadedAnalysis, result: Result, fits: Iterable[RateFit]) -> None:
    rates = plausible_rates(result.rate, result.statistic)
    rates.pop(FIT, None)  # it is among the fits, under its method's name
    rates |= {method_label(fit.method): fit.beta for fit in fits}
    if (theory := loaded.theoretical_rate) is not None:
        rates[THEORY] = theory
    if INTERVAL_TYPES[result.interval].uses_rate:
        show_figure(
            rates_figure(result, intervals_by_rate(result.recipe, rates), truth=loaded.truth),
            key="rates",
            title="The interval at each plausible β",
            caption=captions.RATES,
        )


def _usual_gamma(loaded: LoadedAnalysis, result: Result | None) -> tuple[float, ...]:
    design, fit = loaded.sample.design, result.rate.fit if result else None
    if method_in_use(loaded, result) != "rms":
        is_extreme, least = _is_extreme(loaded, result), design.smallest_gamma
        return default_gamma(loaded.statistic, design.n, is_extreme=is_extreme, least=least)
    sizes = fit.sizes if fit else fit_range(design.n, loaded.settings.min_m, design.smallest_gamma)
    return tuple(math.log(size, design.n) for size in sizes)


def fit_controls(loaded: LoadedAnalysis, result: Result | None) -> None:
    gamma, design = loaded.settings.gamma or _usual_gamma(loaded, result), loaded.sample.design
    low, high = (min(max(round(end, 2), 0.05), 0.95) for end in (gamma[0], gamma[-1]))
    with st.container():
        bound(
            st.slider,
            f"Sizes in the fit: about {design.n ** gamma[0]:,.0f} to "
            f"{design.n ** gamma[-1]:,.0f} {design.word}, as γ in n^γ",
            key="gamma",
            value=(low, high),
            apply=lambda ends: state.change_settings(gamma=[round(end, 2) for end in ends]),
            min_value=0.05,
            max_value=0.95,
            step=0.01,
            help=HELP["gamma"],
        )
        optional_choice(
            "Method that the analysis uses",
            {name: method_label(name) for name in RATE_METHODS},
            key="rate_method",
            value=loaded.settings.rate_method,
            apply=lambda method: state.change_settings(rate_method=method),
            help=HELP["rate_method"],
        )


def rate_from_a_model(loaded: LoadedAnalysis, method: str) -> None:
    if (model := ask_for_a_model(loaded, HELP["model_rate"])) is None:
        return
    statistic, seed = loaded.settings.statistic, loaded.settings.seed
    fit = compute(
        "model-rate",
        (model, statistic, method, seed),
        lambda run: rate_from_model(
            model, statistic, method=method, rng=seed, progress=run.progress
        ),
    )
    if fit is None:
        return
    left, right = st.columns([3, 1], gap="medium")
    with left:
        show_figure(
            rate_figure(
                [fit], theory=model.true_rate(statistic), x_title="rows n of a fresh sample"
            ),
            key="model-rate",
            title="Spread against size, on fresh samples from the model",
            caption=captions.RATE,
        )
    with right, st.container(border=True, gap="xsmall"):
        show_fit(fit, from_model=True)
