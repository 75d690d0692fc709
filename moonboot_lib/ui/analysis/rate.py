"""The numbers and widgets of the Rate page."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks.rate import FIT, intervals_by_rate, plausible_rates
from moonboot_lib.methods.rate_fit import RATE_METHODS, RateFit, method_label
from moonboot_lib.plots.intervals import rates_chart
from moonboot_lib.problem import Problem
from moonboot_lib.rate_fitting import gamma_of, method_of
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.widgets import bound, plain, setting, show_figure

THIS_MODEL = "this model"


def fit_design(problem: Problem) -> tuple[str, tuple[float, ...]]:
    """The method and the γ with which the analysis fits the rate, or would."""
    method = method_of(problem)
    return method, gamma_of(problem, method)


def known_rate(loaded: LoadedAnalysis) -> tuple[str, float | None]:
    """The line to hold the fits against. A model knows better: a heavy tail slows even the mean."""
    theory = loaded.statistic.rate
    of_model = loaded.model.true_rate(loaded.statistic) if loaded.model else None
    return ("theory", theory) if of_model in (None, theory) else (THIS_MODEL, of_model)


def fits_mislead(loaded: LoadedAnalysis, answer: Result | None) -> bool:
    """Whether theory gives the rate, and a fit to the data is too erratic even to check it."""
    can_check = loaded.statistic.checks_rate and loaded.sample.design.shows_the_rate
    uses_a_fit = answer is not None and answer.rate.source == "estimated"
    return loaded.statistic.rate is not None and not can_check and not uses_a_fit


def method_title(method: str) -> str:
    return method_label(method)[0].upper() + method_label(method)[1:]


def show_rate_in_use(loaded: LoadedAnalysis, answer: Result | None) -> None:
    """Without an `answer` that uses a rate, none is."""
    st.metric("β in use", two_decimals(answer.beta) if answer else "none", help=HELP["tau"])
    if answer is not None:
        st.caption(plain(answer.reasons[0]))
    if loaded.settings.tau is not None:
        st.button("Default rate", on_click=partial(loaded.choose, tau=None), icon=":material/undo:")


def show_theory(loaded: LoadedAnalysis) -> None:
    theory, (source, beta) = loaded.statistic.rate, known_rate(loaded)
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
    source, beta = known_rate(loaded)
    if beta is not None:
        rates[source] = beta
    intervals = intervals_by_rate(result.recipe, rates)
    show_figure(*rates_chart(result, intervals, truth=loaded.truth), key="rates")


def fit_controls(loaded: LoadedAnalysis, gamma: tuple[float, ...]) -> None:
    design, (low, *_, high) = loaded.sample.design, gamma
    sizes = f"{design.n**low:,.0f} to {design.n**high:,.0f} {design.word}"
    bound(
        st.slider,
        f"Sizes in the fit: about {sizes}, as γ in n^γ",
        tuple(min(max(round(end, 2), 0.05), 0.95) for end in (low, high)),
        lambda ends: loaded.choose(gamma=[round(end, 2) for end in ends]),
        key="gamma",
        min_value=0.05,
        max_value=0.95,
        step=0.01,
    )
    setting(
        "rate_method",
        "Method that the analysis uses",
        options={name: method_label(name) for name in RATE_METHODS},
        value=loaded.settings.rate_method,
        apply=lambda method: loaded.choose(rate_method=method),
        unset="default",
    )
