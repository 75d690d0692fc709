"""The true coverage against m, drawn while it is simulated."""

import time
from collections.abc import Mapping
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.formatting import percent
from moonboot_lib.errors import InputError
from moonboot_lib.plots.size_figures import coverage_figure
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.simulation.coverage_by_size import Tally, Trial, with_one_more
from moonboot_lib.ui.analysis.loaded import SIZE, LoadedAnalysis
from moonboot_lib.ui.analysis.model_choice import ask_for_a_model
from moonboot_lib.ui.analysis.size_controls import size_user
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.text import show_error
from moonboot_lib.ui.shell.state import OF_THE_TABLE
from moonboot_lib.ui.work.cap import max_seconds
from moonboot_lib.ui.work.memory import RESULTS
from moonboot_lib.ui.work.running import compute

DATASETS = 200
_SECONDS_UNASKED, _SECONDS_ON_REQUEST = 10.0, 60.0
_SECONDS_BETWEEN_DRAWINGS = 0.8
_PURPOSE = (
    "Pick a model that resembles your data, and see how often the interval at each m holds its "
    "true value, on fresh data sets of the same size."
)


def show_true_coverage(loaded: LoadedAnalysis, result: Result, picks: Mapping[str, int]) -> None:
    if (model := ask_for_a_model(loaded, _PURPOSE)) is None:
        return
    ignores_design = model == loaded.model and loaded.sample.design.is_independent
    try:
        trial = Trial(
            model, result.n, loaded.without((*SIZE, *OF_THE_TABLE)), result.interval, ignores_design
        )
    except InputError as error:
        show_error(error)
        return
    # The first data set alone, so that slow work asks before it starts.
    first = compute("true-coverage", trial, partial(with_one_more, Tally(), trial), patience=2)
    if first is None:
        return
    slot, tally = st.empty(), RESULTS.get(("tally", trial)) or first
    draw = partial(_draw, loaded, slot, result, picks)
    wanted, seconds = DATASETS, _SECONDS_UNASKED
    if st.session_state.get("more_datasets"):
        wanted, seconds = DATASETS * (tally.datasets // DATASETS + 1), _SECONDS_ON_REQUEST
    deadline = time.monotonic() + min(seconds, max_seconds())
    while tally.datasets < wanted and (now := time.monotonic()) < deadline:
        until = min(now + _SECONDS_BETWEEN_DRAWINGS, deadline)
        while tally.datasets < wanted and time.monotonic() < until:
            tally = with_one_more(tally, trial, Execution())
        RESULTS.put(("tally", trial), tally)  # a change of m, or of page, loses nothing
        if tally.datasets < wanted and time.monotonic() < deadline:
            draw(tally, is_running=True)
    draw(tally, is_running=False)
    st.button("More data sets", key="more_datasets", icon=":material/add:")


def _draw(
    loaded: LoadedAnalysis,
    slot: DeltaGenerator,
    result: Result,
    picks: Mapping[str, int],
    tally: Tally,
    *,
    is_running: bool,
) -> None:
    if not len(tally.sizes):
        slot.info("With these settings, the model's data sets give no interval.")
        return
    level, is_alike = result.settings.confidence_level, tally.units == result.units.n
    caption = (
        f"Each point is how often the interval at that m held the true value, in "
        f"{tally.datasets:,} fresh data sets of {result.n:,} rows{' so far' * is_running}. Within "
        f"the green band, that is {percent(level)} up to chance."
    )
    if is_alike and (beyond := [name for name, m in picks.items() if m > tally.sizes[-1]]):
        caption += f" The pick of {' and '.join(beyond)} lies beyond the sizes tried."
    with slot.container():
        show_figure(
            coverage_figure(tally, level, *((result.m, picks) if is_alike else ())),
            key=f"true-coverage{f'-{tally.datasets}' * is_running}",
            title="True coverage at every size",
            caption=caption,
            on_click=size_user(loaded) if is_alike and not is_running else None,
        )
