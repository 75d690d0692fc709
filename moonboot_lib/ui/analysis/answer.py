"""The result in words and numbers."""

import re

import streamlit as st

from moonboot_lib._support.formatting import format_like
from moonboot_lib.examples import get_example
from moonboot_lib.export.wording import details, percent, rounded, sentence, subject, warnings_of
from moonboot_lib.methods.warnings import AnalysisWarning
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import ExampleSource, Source

_AFFECT_BOTH_BOOTSTRAPS = {"dropped_rows", "dependent_rows"}
_AS_GOOD = "For this statistic the ordinary bootstrap is as good."


def show_answer(loaded: LoadedAnalysis, result: Result) -> None:
    """The interval, the sentence and every warning."""
    estimate, low, high = rounded(result)
    level = percent(result.settings.confidence_level)
    with st.container(border=True, key="answer", gap="xsmall"):
        with st.container(horizontal=True, gap="medium"):
            interval = f"{low} to {high}"
            _metric(f"{level} confidence interval", interval, "confidence_interval")
            _metric("Estimate", estimate, "estimate")
            if loaded.truth is not None:
                _metric(*_truth(loaded.truth, result), "truth")
            st.space("stretch")
            with st.popover(f"How it was made: {_size_and_rate(result)}", type="tertiary"):
                _show_details(result)
        st.markdown(plain(sentence(result)))
        with st.container():
            if _ordinary_is_as_good(result):
                st.caption(_AS_GOOD, help=HELP["ordinary_bootstrap"])
    with st.container(gap="xsmall"):
        _show_warnings(warnings_of(result, loaded.origin))


def show_brief_answer(loaded: LoadedAnalysis) -> Result | None:
    """One line that follows every change, for the pages that are about something else."""
    with st.container(border=True, key="answer", gap=None):
        if (result := loaded.solve()) is None:
            return None
        estimate, low, high = rounded(result)
        what = re.sub("^the ", "The ", subject(result))  # a formula keeps its spelling
        level = percent(result.settings.confidence_level)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.container().markdown(
                f"{plain(what)} is **{estimate}**, with a {level} interval "
                f"of **{low} to {high}** :gray[({_size_and_rate(result)})]",
                help=HELP["details"],
            )
            if warnings := warnings_of(result, loaded.origin):
                count = "1 warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
                with st.popover(f":orange[:material/warning: **{count}**]"):
                    _show_warnings(warnings)
            st.page_link(page_file("home"), label="Full answer", icon=":material/arrow_forward:")
    return result


def show_story(source: Source) -> None:
    """An example's story, limits and credit."""
    if isinstance(source, ExampleSource):
        example = get_example(source.name)
        st.markdown(f"**{plain(example.title)}.** {plain(example.story)}")
        st.caption(f"**Limits:** {plain(example.limits)} **Source:** {plain(example.credit)}")


def verdict_on_ordinary_bootstrap(result: Result) -> str:
    """Plain text."""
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
    return result.statistic.ordinary_bootstrap_works and codes <= _AFFECT_BOTH_BOOTSTRAPS


def _size_and_rate(result: Result) -> str:
    return f"m = {result.m:,}, β = {result.beta:.2f}".replace(" ", "\xa0")


def _show_details(result: Result) -> None:
    facts = (f"- **{name}:** {plain(value)}" for name, value in details(result).items())
    st.markdown("\n".join(facts))
    st.caption(HELP["details"])


def _metric(label: str, value: str, term: str) -> None:
    st.metric(label, value, help=HELP[term], width="content")


def _truth(truth: float, result: Result) -> tuple[str, str]:
    low, high = result.confidence_interval
    verdict = "inside the interval" if low <= truth <= high else "**missed** by the interval"
    return f"True value, {verdict}", format_like(truth, low, high)


def _show_warnings(warnings: tuple[AnalysisWarning, ...]) -> None:
    for warning in warnings:
        st.warning(plain(warning.message), icon=":material/warning:")
