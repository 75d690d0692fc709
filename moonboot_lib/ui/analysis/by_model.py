"""The rate and m held against a model that the visitor picks, whose truth is known."""

import time
from collections.abc import Mapping
from functools import partial

import streamlit as st

from moonboot_lib._support.formatting import percent
from moonboot_lib.errors import InputError
from moonboot_lib.plots.rate_figures import rate_chart
from moonboot_lib.plots.size_figures import coverage_figure
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.simulation import Model, rate_from_model
from moonboot_lib.simulation.coverage_by_size import Tally, Trial, with_one_more
from moonboot_lib.statistics import FormulaError, get_statistic
from moonboot_lib.ui.analysis.loaded import SIZE, LoadedAnalysis
from moonboot_lib.ui.analysis.rate import THIS_MODEL, show_fit
from moonboot_lib.ui.data.source_picker import model_picker
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.pace import max_seconds
from moonboot_lib.ui.running import RESULTS, compute
from moonboot_lib.ui.state import OF_THE_TABLE
from moonboot_lib.ui.widgets import plain, show_error, show_figure

DATASETS = 200
_SECONDS_UNASKED, _SECONDS_ON_REQUEST = 10.0, 60.0
_SECONDS_BETWEEN_DRAWINGS = 0.8
_FOR_THE_COVERAGE = (
    "Pick a model that resembles your data, and see how often the interval at each m holds its "
    "true value, on fresh data sets of the same size."
)


def _ask_for_a_model(loaded: LoadedAnalysis, purpose: str) -> Model | None:
    """The model of simulated data, until the visitor picks another. `purpose` says why to."""
    if loaded.key.output is not None:
        st.caption(
            "This needs a statistic that gives one number. The Coverage page can simulate one with "
            "several outputs."
        )
        return None
    try:
        get_statistic(loaded.settings.statistic)
    except FormulaError:
        st.caption(
            "A model does not have your table's columns. To use one, choose a statistic from the "
            "list, or write the formula with x and y."
        )
        return None
    data, design = (loaded.digest, loaded.sample.names), loaded.settings.design
    chosen_for, chosen = st.session_state.get("model_for_rate", (None, None))
    model: Model | None = chosen if chosen_for == data else loaded.model
    model_picker(
        model,
        key="rate_model",
        apply=lambda new: st.session_state.update(model_for_rate=(data, new)),
        columns=len(loaded.sample.names),
    )
    if model is None:
        st.caption(plain(purpose))
    elif design.is_independent and model.design and model != loaded.model:
        st.caption("This model's rows are not independent, while yours are taken to be.")
    elif not (design.is_independent or model.design):
        st.info(
            f"This model draws independent rows, and yours were collected {design.label}. What it "
            "shows need not hold for them.",
            icon=":material/info:",
        )
    return model


def show_model_rate(loaded: LoadedAnalysis, method: str) -> None:
    if (model := _ask_for_a_model(loaded, HELP["model_rate"])) is None:
        return
    statistic, seed = loaded.settings.statistic, loaded.settings.seed
    work = partial(rate_from_model, model, statistic, method=method, rng=seed)
    key = model, statistic, method, seed
    if (fit := compute("model-rate", key, lambda run: work(progress=run.progress))) is None:
        return
    left, right = st.columns([3, 1], gap="medium")
    with left:
        truth, size = model.true_rate(statistic), "rows n of a fresh sample"
        chart = rate_chart([fit], theory=truth, theory_name=THIS_MODEL, x_title=size)
        title = "Spread against size, on fresh samples from the model"
        show_figure(*chart._replace(title=title), key="model-rate")
    with right, st.container(border=True, gap="xsmall"):
        show_fit(loaded, fit, from_model=True)


def show_true_coverage(loaded: LoadedAnalysis, result: Result, picks: Mapping[str, int]) -> None:
    """Against m, and drawn while it is simulated."""
    if (model := _ask_for_a_model(loaded, _FOR_THE_COVERAGE)) is None:
        return
    ignores_design = model == loaded.model and loaded.sample.design.is_independent
    settings = loaded.without((*SIZE, *OF_THE_TABLE))
    try:
        trial = Trial(model, result.n, settings, result.interval, ignores_design)
    except InputError as error:
        show_error(error)
        return
    # The first data set alone, so that slow work asks before it starts.
    first = compute("true-coverage", trial, partial(with_one_more, Tally(), trial), patience=2)
    if first is None:
        return
    slot, tally = st.empty(), RESULTS.get(("tally", trial)) or first
    wanted, seconds = DATASETS, _SECONDS_UNASKED
    if st.session_state.get("more_datasets"):
        wanted, seconds = DATASETS * (tally.datasets // DATASETS + 1), _SECONDS_ON_REQUEST
    deadline, is_running = time.monotonic() + min(seconds, max_seconds()), True
    while is_running:
        until = min(time.monotonic() + _SECONDS_BETWEEN_DRAWINGS, deadline)
        while tally.datasets < wanted and time.monotonic() < until:
            tally = with_one_more(tally, trial, Execution())
        RESULTS.put(("tally", trial), tally)  # a change of m, or of page, loses nothing
        is_running = tally.datasets < wanted and time.monotonic() < deadline
        with slot.container():
            _draw_coverage(loaded, result, picks, tally, is_running)
    st.button("More data sets", key="more_datasets", icon=":material/add:")


def _draw_coverage(
    loaded: LoadedAnalysis, result: Result, picks: Mapping[str, int], tally: Tally, is_running: bool
) -> None:
    if not len(tally.sizes):
        st.info("With these settings, the model's data sets give no interval.")
        return
    level, is_alike = result.settings.confidence_level, tally.units == result.units.n
    caption = (
        f"Each point is how often the interval at that m held the true value, in "
        f"{tally.datasets:,} fresh data sets of {result.n:,} rows{' so far' * is_running}. Within "
        f"the green band, that is {percent(level)} up to chance."
    )
    if is_alike and (beyond := [name for name, m in picks.items() if m > tally.sizes[-1]]):
        caption += f" The pick of {' and '.join(beyond)} lies beyond the sizes tried."
    show_figure(
        coverage_figure(tally, level, *((result.m, picks) if is_alike else ())),
        "True coverage at every size",
        caption,
        key=f"true-coverage{f'-{tally.datasets}' * is_running}",
        on_click=loaded.choose_size if is_alike and not is_running else None,
    )
