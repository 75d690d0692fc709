"""The result in words and numbers."""

import re
from dataclasses import replace

import streamlit as st

from moonboot_lib._support.formatting import finite_span, format_like
from moonboot_lib.examples import get_example
from moonboot_lib.export import DataSource
from moonboot_lib.export.methods import kind_of_interval
from moonboot_lib.export.wording import (
    details,
    interval_text,
    percent,
    rounded,
    sentence,
    subject,
    warnings_of,
)
from moonboot_lib.groups import Comparison
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.result import Result
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, usable_groups
from moonboot_lib.ui.analysis.warnings import show_warnings
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import ExampleSource, Source

_DEPENDENCE = ("dependent_rows", "possible_clusters")
_AS_GOOD = "For this statistic the ordinary bootstrap is as good."


def show_answer(loaded: LoadedAnalysis, result: Result, origin: DataSource) -> None:
    """The interval, the sentence and every warning."""
    with st.container(border=True, key="answer", gap="xsmall"):
        with st.container(horizontal=True, gap="medium"):
            show_headline(result)
            if loaded.truth is not None:
                _metric(*_truth(loaded.truth, result), "truth")
            st.space("stretch")
            with st.popover(f"How it was made: {_how(result)}", type="tertiary"):
                _show_details(result)
        st.markdown(plain(sentence(result)))
        with st.container():
            if _ordinary_is_as_good(result):
                st.caption(_AS_GOOD, help=HELP["ordinary_bootstrap"])
    with st.container(gap="xsmall"):
        show_warnings(loaded, warnings_of(result, origin))


def show_headline(result: Result | Comparison, name: str = "Estimate") -> None:
    _metric(kind_of_interval(result.settings), interval_text(result), "confidence_interval")
    _metric(name, rounded(result)[0], "estimate")


def show_brief_answer(loaded: LoadedAnalysis) -> Result | None:
    """One line that follows every change, for the pages that are about something else.

    Returns the m-out-of-n result, even where the answer is an exact interval.
    """
    with st.container(border=True, key="answer", gap="xsmall"):
        with st.container():
            _group_picker(loaded)
        if (result := loaded.solve()) is None:
            return None
        what = re.sub("^the ", "The ", subject(result))  # a formula keeps its spelling
        level = percent(result.settings.confidence_level)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.container().markdown(
                f"{plain(what)} is **{rounded(result)[0]}**, with a {level} interval "
                f"of **{interval_text(result)}** :gray[({_how(result)})]",
                help=HELP["details"],
            )
            if warnings := warnings_of(result, loaded.origin_of(result)):
                count = "1 warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
                with st.popover(f":orange[:material/warning: **{count}**]"):
                    show_warnings(loaded, warnings, key="brief")
            st.page_link(page_file("home"), label="Full answer", icon=":material/arrow_forward:")
        with st.container():
            if (subsampled := result.by_subsampling) is not result:
                st.caption(
                    "That interval is exact, and needs neither m nor a rate. Those belong to the "
                    f"m-out-of-n interval, which would be {interval_text(subsampled)}."
                )
    return result.by_subsampling


def _group_picker(loaded: LoadedAnalysis) -> None:
    if loaded.split is not None:
        bound(
            st.selectbox,
            f"This page looks at one {plain(loaded.split.by)}",
            key="group",
            value=loaded.group,
            apply=lambda group: state.change(focus=state.Focus(group)),
            options=list(usable_groups(loaded.split)) or [loaded.group],
            help="Each group has its own m and rate. A setting that you change holds for all.",
            width=320,
        )


def show_story(source: Source) -> None:
    """An example's limits and credit, and its story while that is about what is on screen."""
    if not isinstance(source, ExampleSource):
        return
    example, analysis = get_example(source.name), state.current()
    count = get_statistic(example.statistic).columns
    now, opening = (
        replace(each, columns=each.columns[:count])
        for each in (analysis, state.example_analysis(source.name))
    )
    if now.subject == opening.subject:
        st.markdown(f"**{plain(example.title)}.** {plain(example.story)}")
    st.caption(f"**Limits:** {plain(example.limits)} **Source:** {plain(example.credit)}")


def verdict_on_ordinary_bootstrap(result: Result) -> str:
    """Plain text."""
    if not result.settings.design.is_independent:
        return (
            "No. It draws single rows as if they were independent, and these were collected "
            f"{result.settings.design.label}. It is shown only for comparison."
        )
    if any(warning.code in _DEPENDENCE for warning in result.warnings):
        return "Not if the rows depend on each other: it assumes that they do not. See the warning."
    if result.interval == EXACT.name:
        return (
            "The exact interval is better: it keeps its level at any number of rows, where both "
            "bootstraps fall short for rare answers and far quantiles."
        )
    if not result.statistic.ordinary_bootstrap_works:
        if result.statistic.rate is None and not result.rate.of_an_extreme:
            return (
                "Whether the ordinary bootstrap works for this statistic is not known. Where the "
                "two differ, the m-out-of-n interval rests on fewer assumptions."
            )
        return (
            "No. For this statistic it does not keep its confidence level, however many rows there "
            "are, even where its interval happens to look alike. It is shown only for comparison."
        )
    if not _ordinary_is_as_good(result):
        return (
            "The ordinary bootstrap usually works for this statistic, but the warnings above cast "
            "doubt on it as well."
        )
    return f"Yes. {_AS_GOOD} You do not need the m-out-of-n method here, though it does no harm."


def _ordinary_is_as_good(result: Result) -> bool:
    codes = {warning.code for warning in result.warnings}
    is_plain = result.settings.design.is_independent and result.interval != EXACT.name
    return result.statistic.ordinary_bootstrap_works and is_plain and codes <= {"dropped_rows"}


def _how(result: Result) -> str:
    if result.interval == EXACT.name:
        return "exactly"
    size = (
        f"m = {result.m:,}"
        if result.settings.design.is_independent
        else result.units.subsample.partition(", in")[0]
    )
    return f"{size}, β = {result.beta:.2f}".replace(" ", "\xa0")


def _show_details(result: Result) -> None:
    facts = (f"- **{name}:** {plain(value)}" for name, value in details(result).items())
    st.markdown("\n".join(facts))
    st.caption(
        INTERVAL_TYPES[EXACT.name].explanation if result.interval == EXACT.name else HELP["details"]
    )


def _metric(label: str, value: str, term: str) -> None:
    st.metric(label, value, help=HELP[term], width="content")


def _truth(truth: float, result: Result) -> tuple[str, str]:
    low, high = result.confidence_interval
    verdict = "inside the interval" if low <= truth <= high else "**missed** by the interval"
    return f"True value, {verdict}", format_like(truth, *finite_span(result.estimate, low, high))
