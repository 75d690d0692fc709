"""The answer in words and numbers: in full on its own page, and as one line on the others."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.formatting import finite_span, format_like, percent, printed
from moonboot_lib.analysis import solve
from moonboot_lib.estimates import Estimates
from moonboot_lib.examples import get_example
from moonboot_lib.export import DataSource, findings_of, refusals, sentence, subject
from moonboot_lib.export.methods import kind_of_interval
from moonboot_lib.export.wording import details
from moonboot_lib.groups import Comparison
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.result import Result
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui.analysis.findings import counted, show_findings
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, usable_groups
from moonboot_lib.ui.analysis.model_terms import is_frontier
from moonboot_lib.ui.analysis.notices import in_words
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import ExampleSource, Source
from moonboot_lib.warning import trust_of

_MOST_REFUSALS = 5
_BADGES = {
    "doubt": ":orange[:material/warning: **{}**]",
    "question": ":blue[:material/help: **{}**]",
    "sound": ":gray[{}]",
}


def show_answer(loaded: LoadedAnalysis, table: Estimates) -> None:
    """The numbers, if there is one row; and the sentence."""
    if (row := table.headline) is not None:
        with st.container(horizontal=True, gap="medium"):
            numbers, is_pair = printed(row), isinstance(row, Comparison)
            name = row.kind.title() if is_pair and row.kind != "function" else "Estimate"
            _metric(kind_of_interval(row.settings), numbers.interval, "confidence_interval")
            _metric(name, numbers.estimate, "estimate")
            if isinstance(row, Result) and loaded.truth is not None:
                _metric(*_truth(loaded.truth, row), "truth")
            st.space("stretch")
            how_it_was_made(row)
    st.markdown(plain(sentence(table)))
    with st.container():
        if isinstance(row, Result):
            say_if_replaced(loaded, row)


def show_what_was_found(
    loaded: LoadedAnalysis, table: Estimates, origin: DataSource, notes_place: DeltaGenerator
) -> None:
    for refusal in refusals(table)[:_MOST_REFUSALS]:
        st.info(plain(refusal), icon=":material/block:")
    if (more := len(refusals(table)) - _MOST_REFUSALS) > 0:
        st.caption(f"{more:,} more have no answer. The unrounded table says why.")
    show_findings(loaded, findings_of(table, origin), table.results, notes_place=notes_place)


def how_it_was_made(row: Result | Comparison) -> None:
    how = f": {_how(row)}" if isinstance(row, Result) else ""
    with st.popover(f"How it was made{how}", type="tertiary"):
        st.markdown("\n".join(f"- {plain(reason)}" for reason in row.reasons))
        low, high = map(float, row.confidence_interval)
        facts = details(row) if isinstance(row, Result) else {}
        facts["Unrounded"] = f"{float(row.estimate)!r}, from {low!r} to {high!r}".replace(
            "inf", "∞"
        )
        if isinstance(row, Result) and row.statistic.date_unit:
            facts["Unrounded"] += ", in days since 1970"
        st.markdown("  \n".join(f"**{name}:** {plain(value)}" for name, value in facts.items()))
        if isinstance(row, Result) and INTERVAL_TYPES[row.interval].uses_subsamples:
            st.caption(HELP["details"])


def say_if_replaced(loaded: LoadedAnalysis, result: Result) -> None:
    """An m or a rate is often chosen by a click, with no wish for another type of interval."""
    settings = loaded.settings
    chosen = {
        name: value for name in ("m", "tau") if (value := getattr(settings, name)) is not None
    }
    if not chosen or settings.interval or result.statistic.is_python:
        return
    if not (
        result.exact or settings.time or settings.tau is not None or isinstance(settings.m, str)
    ):
        return  # a size alone changes no other type, and the default may be slow to compute
    default = loaded.compute("default-interval", solve, ignoring=chosen)
    if default is None or default.interval == result.interval:
        return
    label = INTERVAL_TYPES[default.interval].label
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f":material/swap_horiz: You chose {plain(' and '.join(in_words(chosen)))}, so this "
            f"interval has replaced the {label} one, **{printed(default).interval}**.",
            width="stretch",
        )
        back = partial(loaded.choose, **dict.fromkeys(chosen))
        st.button(f"Back to the {label} interval", key="back_to_default", on_click=back)


def show_brief_answer(loaded: LoadedAnalysis) -> Result | None:
    """The row in focus, in one line that follows every change."""
    with st.container(border=True, key="answer", gap="xsmall"):
        with st.container(horizontal=True):
            row_picker(loaded)
        if (result := loaded.solve()) is None:
            return None
        what = re.sub("^the ", "The ", subject(result.table))  # a formula keeps its spelling
        level, numbers = percent(result.settings.confidence_level), printed(result)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.container().markdown(
                f"{plain(what)} is **{numbers.estimate}**, with a {level} interval "
                f"of **{numbers.interval}** :gray[({_how(result)})]",
                help=HELP["details"],
            )
            origin = loaded.origin if loaded.row_name else loaded.origin_of(result.table)
            if findings := findings_of(result.table, origin):
                with st.popover(_BADGES[trust_of(findings)].format(counted(findings))):
                    show_findings(loaded, findings, {loaded.key: result}, key="brief")
            st.page_link(page_file("home"), label="Full answer", icon=":material/arrow_forward:")
        with st.container(gap="xsmall"):
            say_if_replaced(loaded, result)
            if loaded.row_name and loaded.question.is_simultaneous and not loaded.question.compares:
                st.caption(
                    "That is by itself. In the table it is longer, so that all hold together."
                )
    return result


def by_subsampling(loaded: LoadedAnalysis, answer: Result | None) -> Result | None:
    """What the pages on the rate and m draw, even where the answer needs neither."""
    if answer is None or INTERVAL_TYPES[answer.interval].uses_subsamples:
        return answer
    changes = {"m": answer.m, "interval": None}
    if result := answer.replaces or loaded.compute("subsampled", solve, changing=changes):
        st.caption(
            "The figures below belong to the m-out-of-n interval, which would be "
            f"{printed(result).interval} at m = {result.m:,}."
        )
    return result


def row_picker(loaded: LoadedAnalysis) -> None:
    """Which group and which output to look at, where there are several."""
    focus = state.Focus(loaded.group, loaded.key.output)
    output = "Unit" if is_frontier(loaded.settings.statistic) else "Estimate"
    for field, label, options in (
        ("group", "Group", list(usable_groups(loaded.split, loaded.shared_settings))),
        ("output", output, list(loaded.outputs)),
    ):
        if options:
            with st.container(width=260):
                bound(
                    st.selectbox,
                    f"{label} to look at",
                    key=field,
                    value=getattr(focus, field),
                    apply=partial(_look_at, focus, field),
                    options=options,
                    help=HELP["row"],
                )


def _look_at(focus: state.Focus, field: str, name: str) -> None:
    state.change(focus=focus._replace(**{field: name}))


def show_story(source: Source) -> None:
    """An example's limits and credit, and its story while that is about what is on screen."""
    if not isinstance(source, ExampleSource):
        return
    example, analysis = get_example(source.name), state.current()
    count = get_statistic(example.statistic).columns if example.columns else 0
    now, opening = (
        replace(each, columns=each.columns[:count])
        for each in (analysis, state.example_analysis(source.name))
    )
    if now.subject == opening.subject:
        st.markdown(f"**{plain(example.title)}.** {plain(example.story)}")
    st.caption(f"**Limits:** {plain(example.limits)} **Source:** {plain(example.credit)}")


def _how(result: Result) -> str:
    entry = INTERVAL_TYPES[result.interval]
    if not entry.uses_subsamples:
        return entry.label
    is_of_rows = result.settings.design.is_independent
    size = f"m = {result.m:,}" if is_of_rows else result.units.subsample.partition(", in")[0]
    rate = f"β = {result.beta:.2f}" if entry.uses_rate else entry.label
    return f"{size}, {rate}".replace(" ", "\xa0")


def _metric(label: str, value: str, term: str) -> None:
    st.metric(label, value, help=HELP[term], width="content")


def _truth(truth: float, result: Result) -> tuple[str, str]:
    low, high = result.confidence_interval
    verdict = "inside the interval" if low <= truth <= high else "**missed** by the interval"
    return f"True value, {verdict}", format_like(truth, *finite_span(result.estimate, low, high))
