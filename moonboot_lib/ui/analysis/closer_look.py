"""One row of the table in pictures: its data, its replicates, and other types of interval."""

import streamlit as st

from moonboot_lib.diagnostics import OrdinaryBootstrap, ordinary_bootstrap
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.groups import Comparison
from moonboot_lib.plots import captions
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.intervals import intervals_figure
from moonboot_lib.plots.replicates import replicates_caption, replicates_figure
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.answer import how_it_was_made, row_picker, say_if_replaced
from moonboot_lib.ui.analysis.loaded import ALL_OF_THE_METHOD, LoadedAnalysis
from moonboot_lib.ui.analysis.table_view import row_in_focus
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell.navigation import PAGES, page_file

_DEPENDENCE = ("dependent_rows", "possible_clusters")
_AS_GOOD = "For this statistic the ordinary bootstrap is as good."


def show_closer_look(loaded: LoadedAnalysis, table: Estimates) -> None:
    if table.contrasts:
        key = row_in_focus(loaded, table)
        _of_a_comparison(key, table.contrasts[key], is_alone=table.headline is not None)
        return
    if loaded.row_name:
        st.subheader(f"A closer look at {plain(loaded.row_name)}", anchor=False)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            row_picker(loaded)
            if loaded.key in table.results:
                how_it_was_made(table.results[loaded.key])
    if (result := table.results.get(loaded.key)) is not None:
        _of_a_result(loaded, result)


def _of_a_comparison(key: Key, pair: Comparison, *, is_alone: bool) -> None:
    if not is_alone:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(f"A closer look at {plain(key.name)}", anchor=False)
            how_it_was_made(pair)
    names = (Key(label, key.output).name for label in (key.group, key.against))
    parts = (
        {"both groups": pair.joint}
        if pair.joint
        else dict(zip(names, pair.groups.values(), strict=True))
    )
    for place, (cell, name) in enumerate(zip(st.columns(2, gap="medium"), parts, strict=False)):
        with cell:
            _replicates(parts[name], f"replicates-{place + 1}", f"The replicates of {name}")
    _look_closer()


def _of_a_result(loaded: LoadedAnalysis, result: Result) -> None:
    with st.container():
        if loaded.row_name:
            say_if_replaced(loaded, result)
    has_other_types = len(result.intervals) > 1
    left, right = st.columns(2, gap="medium")
    if loaded.key.output is None:  # else its columns make no one picture
        with left:
            show_figure(
                data_figure(loaded.sample, result, truth=loaded.truth),
                key="data",
                title="The data",
                caption=captions.data_caption(loaded.sample, result),
            )
        with right:
            _replicates(result, "replicates", "The replicates", loaded.truth)
        left, right = st.columns([2, 1], gap="medium")
        types, words = left, right
    else:
        with left:
            _replicates(result, "replicates", "The replicates", loaded.truth)
        types, words = right, left if has_other_types else right
    with words:
        st.markdown("**Would the ordinary bootstrap do?**", help=HELP["ordinary_bootstrap"])
        st.markdown(plain(verdict_on_ordinary_bootstrap(result)))
        ordinary = _ordinary_interval(loaded) if has_other_types else None
        _look_closer()
    if has_other_types:
        with types:
            show_figure(
                intervals_figure(result, ordinary, truth=loaded.truth),
                key="intervals",
                title="All types of interval",
                caption=captions.INTERVALS,
                help=HELP["intervals"],
            )


def _ordinary_interval(loaded: LoadedAnalysis) -> OrdinaryBootstrap | None:
    return loaded.compute(
        "ordinary", ordinary_bootstrap, ignoring=ALL_OF_THE_METHOD, patience=2, title="Its interval"
    )


def _replicates(result: Result, key: str, title: str, truth: float | None = None) -> None:
    figure, caption = replicates_figure(result, truth=truth), replicates_caption(result)
    show_figure(figure, key=key, title=title, caption=caption, help=HELP["replicates"])


def _look_closer() -> None:
    with st.container(gap=None):
        st.markdown("**Look closer**")
        for name in ("rate", "subsample_size", "learn"):
            label = PAGES[name].question
            st.page_link(page_file(name), label=label, icon=":material/arrow_forward:", help="")


def verdict_on_ordinary_bootstrap(result: Result) -> str:
    """Plain text."""
    design, findings = result.settings.design, [f for f in result.findings if f.severity != "note"]
    if not design.is_independent:
        return (
            "No. It draws single rows as if they were independent, and these were collected "
            f"{design.label}."
        )
    if any(finding.code in _DEPENDENCE for finding in findings):
        return "Not if the rows depend on each other: it assumes that they do not. See above."
    if result.kind == "exact":
        return (
            "The exact interval is better: it keeps its level at any number of rows, where both "
            "bootstraps fall short for few rows, rare answers, rounded values and far quantiles."
        )
    if result.kind == "heavy tail":
        return "No. With a tail as heavy as this, its interval misses the true value too often."
    if not result.statistic.ordinary_bootstrap_works:
        if result.kind in ("unknown rate", "estimated rate") and not result.rate.of_an_extreme:
            return (
                "Whether the ordinary bootstrap works for this statistic is not known. Where the "
                "two differ, the m-out-of-n interval rests on fewer assumptions."
            )
        return (
            "No. For this statistic it does not keep its confidence level, however many rows there "
            "are, even where its interval happens to look alike."
        )
    if findings:
        return (
            "The ordinary bootstrap usually works for this statistic, but the findings above cast "
            "doubt on it as well."
        )
    return f"Yes. {_AS_GOOD} You do not need the m-out-of-n method here, though it does no harm."


def say_if_ordinary_would_do(table: Estimates) -> None:
    if isinstance(row := table.headline, Result) and _AS_GOOD in verdict_on_ordinary_bootstrap(row):
        st.caption(_AS_GOOD, help=HELP["ordinary_bootstrap"])
