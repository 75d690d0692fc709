"""One row of the table in pictures: its data, its replicates, and other types of interval."""

import streamlit as st

from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.groups import Comparison
from moonboot_lib.plots.data import data_chart
from moonboot_lib.plots.intervals import intervals_chart
from moonboot_lib.plots.replicates import replicates_chart
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.answer import how_it_was_made, row_picker, say_if_replaced
from moonboot_lib.ui.analysis.loaded import RATE, SIZE, LoadedAnalysis
from moonboot_lib.ui.analysis.table_view import row_in_focus
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.navigation import PAGES, page_file
from moonboot_lib.ui.widgets import plain, show_figure

_METHOD = (*RATE, *SIZE, "interval", "correction", "replace", "min_m")
_DEPENDENCE = ("dependent_rows", "possible_clusters")
_AS_GOOD = "For this statistic the ordinary bootstrap is as good."


def show_closer_look(loaded: LoadedAnalysis, table: Estimates) -> None:
    if table.contrasts:
        key = row_in_focus(loaded, table)
        pair, is_alone = table.contrasts[key], table.headline is not None
        _of_a_comparison(table.in_words(key), pair, is_alone=is_alone)
        return
    if loaded.row_name:
        st.subheader(f"A closer look at {plain(table.in_words(loaded.key).name)}", anchor=False)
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
    if pair.joint:
        parts = {"both groups": pair.joint}
    else:
        names = (Key(label, key.output).name for label in (key.group, key.against))
        parts = dict(zip(names, pair.groups.values(), strict=True))
    for number, cell, name in zip((1, 2), st.columns(2, gap="medium"), parts, strict=False):
        with cell:
            chart = replicates_chart(parts[name])._replace(title=f"The replicates of {name}")
            show_figure(*chart, key=f"replicates-{number}", help=HELP["replicates"])
    _look_closer()


def _of_a_result(loaded: LoadedAnalysis, result: Result) -> None:
    with st.container():
        if loaded.row_name:
            say_if_replaced(loaded, result)
    has_other_types, truth = len(result.intervals) > 1, loaded.truth
    left, right = st.columns(2, gap="medium")
    if loaded.key.output is None:  # else its columns make no one picture
        with left:
            show_figure(*data_chart(loaded.sample, result, truth=truth), key="data")
        replicates, (types, words) = right, st.columns([2, 1], gap="medium")
    else:
        replicates, types, words = left, right, left if has_other_types else right
    with replicates:
        chart = replicates_chart(result, truth=truth)
        show_figure(*chart, key="replicates", help=HELP["replicates"])
    with words:
        st.markdown("**Would the ordinary bootstrap do?**", help=HELP["ordinary_bootstrap"])
        st.markdown(plain(_verdict_on_ordinary_bootstrap(result)))
        if has_other_types:
            ordinary = loaded.compute(
                "ordinary", ordinary_bootstrap, ignoring=_METHOD, patience=2, title="Its interval"
            )
            with types:
                chart = intervals_chart(result, ordinary, truth=truth)
                show_figure(*chart, key="intervals", help=HELP["intervals"])
        _look_closer()


def _look_closer() -> None:
    with st.container(gap=None):
        st.markdown("**Look closer**")
        for name in ("rate", "subsample_size", "learn"):
            label = PAGES[name].question
            st.page_link(page_file(name), label=label, icon=":material/arrow_forward:", help="")


def _verdict_on_ordinary_bootstrap(result: Result) -> str:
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
    row = table.headline
    if isinstance(row, Result) and _AS_GOOD in _verdict_on_ordinary_bootstrap(row):
        st.caption(_AS_GOOD, help=HELP["ordinary_bootstrap"])
