"""The numbers and widgets of the rate page."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import streamlit as st

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.rate import FIT, intervals_by_rate, plausible_rates
from moonboot_lib.methods.rate_fit import RATE_METHODS, RateFit, method_label
from moonboot_lib.plots import captions
from moonboot_lib.plots.intervals import rates_figure
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.problem import Problem
from moonboot_lib.rate_fitting import gamma_of, method_of
from moonboot_lib.result import Result
from moonboot_lib.simulation import rate_from_model
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.analysis.model_choice import ask_for_a_model
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.work.running import compute

THIS_MODEL = "this model"


class FitDesign(NamedTuple):
    """How the analysis fits the rate, or would."""

    method: str
    gamma: tuple[float, ...]


def fit_design(problem: Problem) -> FitDesign:
    return FitDesign(method := method_of(problem), gamma_of(problem, method))


def known_rate(loaded: LoadedAnalysis) -> tuple[str, float | None]:
    """The line to hold the fits against. A model knows better: a heavy tail slows even the mean."""
    theory, of_model = loaded.statistic.rate, _rate_of_the_model(loaded)
    return ("theory", theory) if of_model in (None, theory) else (THIS_MODEL, of_model)


def _rate_of_the_model(loaded: LoadedAnalysis) -> float | None:
    return loaded.model.true_rate(loaded.statistic) if loaded.model else None


def fits_mislead(loaded: LoadedAnalysis, answer: Result | None) -> bool:
    """Whether theory gives the rate, and a fit to the data is too erratic even to check it."""
    statistic, design = loaded.statistic, loaded.sample.design
    can_check = statistic.checks_rate and design.shows_the_rate
    uses_a_fit = answer is not None and answer.rate.source == "estimated"
    return statistic.rate is not None and not can_check and not uses_a_fit


def methods_to_show(in_use: str) -> list[str]:
    """The rms method is made for formulas and functions. Elsewhere it would only add a card."""
    return [name for name in RATE_METHODS if name != "rms" or name == in_use]


def method_title(method: str) -> str:
    return method_label(method)[0].upper() + method_label(method)[1:]


def show_rate_in_use(loaded: LoadedAnalysis, answer: Result | None) -> None:
    """Without an `answer` that uses a rate, none is."""
    with st.container(gap="xsmall"):
        st.metric("β in use", two_decimals(answer.beta) if answer else "none", help=HELP["tau"])
        if answer is not None:
            st.caption(plain(answer.reasons[0]))
        if loaded.settings.tau is not None:
            reset = partial(loaded.choose, tau=None)
            st.button("Default rate", on_click=reset, icon=":material/undo:")


def show_theory(loaded: LoadedAnalysis) -> None:
    theory, (source, beta) = loaded.statistic.rate, known_rate(loaded)
    with st.container(gap="xsmall"):
        shown = "not known" if theory is None else two_decimals(theory)
        st.metric("Theory", shown, help=HELP["theoretical_rate"])
        if source == THIS_MODEL and beta is not None:
            st.caption(
                f"Under the model of these data, the true rate is **{two_decimals(beta)}**. The "
                "analysis sees only the data, so it cannot know that."
            )


def show_fit(
    loaded: LoadedAnalysis, fit: RateFit, *, from_model: bool = False, is_offered: bool = True
) -> None:
    """β with its uncertainty, and a button that makes it the rate."""
    error = "" if fit.standard_error is None else f" ± {max(fit.standard_error, 0.01):.2f}"
    label, key = method_title(fit.method), f"use_{fit.method}"
    help = f"{RATE_METHODS[fit.method]} {HELP['rate_uncertainty']}"
    if from_model:
        label, key, help = "β from the model", "use_model", HELP["model_rate_uncertainty"]
    st.metric(label, two_decimals(fit.beta) + error, help=help)
    beta = round(fit.beta, 2)
    if is_offered:
        st.button(
            f"Use β = {two_decimals(beta)}",
            key=key,
            on_click=partial(loaded.choose, tau=beta),
            disabled=beta <= 0 or loaded.settings.tau == beta,
            type="primary" if from_model else "secondary",
        )
    else:
        st.caption("For comparison only.")
    if fit.left_out:
        sizes = ", ".join(f"{size:,.0f}" for size in fit.left_out)
        st.caption(f"Left out, with no spread or mostly undefined: sizes {sizes}.")


def show_plausible_rates(loaded: LoadedAnalysis, result: Result, fits: Iterable[RateFit]) -> None:
    rates = plausible_rates(result.rate, result.statistic)
    rates.pop(FIT, None)  # it is among the fits, under its method's name
    rates |= {method_label(fit.method): fit.beta for fit in fits}
    if (known := known_rate(loaded))[1] is not None:
        rates[known[0]] = known[1]
    show_figure(
        rates_figure(result, intervals_by_rate(result.recipe, rates), truth=loaded.truth),
        key="rates",
        title="The interval at each plausible β",
        caption=captions.RATES,
    )


def fit_controls(loaded: LoadedAnalysis, gamma: tuple[float, ...]) -> None:
    design = loaded.sample.design
    low, high = (min(max(round(end, 2), 0.05), 0.95) for end in (gamma[0], gamma[-1]))
    with st.container():
        bound(
            st.slider,
            f"Sizes in the fit: about {design.n ** gamma[0]:,.0f} to "
            f"{design.n ** gamma[-1]:,.0f} {design.word}, as γ in n^γ",
            key="gamma",
            value=(low, high),
            apply=lambda ends: loaded.choose(gamma=[round(end, 2) for end in ends]),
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
            apply=lambda method: loaded.choose(rate_method=method),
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
                [fit],
                theory=model.true_rate(statistic),
                theory_name=THIS_MODEL,
                x_title="rows n of a fresh sample",
            ),
            key="model-rate",
            title="Spread against size, on fresh samples from the model",
            caption=captions.RATE,
        )
    with right, st.container(border=True, gap="xsmall"):
        show_fit(loaded, fit, from_model=True)
