"""The answer in words and numbers, with what the checks found: in full, or as one line."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.formatting import counted, finite_span, format_like, percent, printed
from moonboot_lib.analysis import solve
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.examples import get_example
from moonboot_lib.export import DataSource, findings_of, refusals, sentence, subject
from moonboot_lib.export.methods import kind_of_interval
from moonboot_lib.export.wording import details
from moonboot_lib.groups import Comparison
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import CHOOSABLE
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, is_frontier
from moonboot_lib.ui.data.own_data import reader_buttons
from moonboot_lib.ui.glossary import HELP, in_words
from moonboot_lib.ui.navigation import page_file
from moonboot_lib.ui.widgets import plain, select
from moonboot_lib.warning import AnalysisWarning, Fix, gravest_first, trust_of

_MOST_REFUSALS, _MOST_BUTTONS, _MOST_NOTES_IN_SIGHT, _MOST_LISTED = 5, 4, 3, 100
_BADGES = {
    "doubt": ":orange[:material/warning: **{}**]",
    "question": ":blue[:material/help: **{}**]",
    "sound": ":gray[{}]",
}


def show_answer(loaded: LoadedAnalysis, table: Estimates) -> None:
    """The numbers, if there is one row; and the sentence."""
    if (row := table.headline) is not None:
        numbers, is_pair = printed(row), table.kind in ("difference", "ratio")
        with st.container(horizontal=True, gap="medium"):
            _metric(kind_of_interval(row.settings), numbers.interval, "confidence_interval")
            _metric(table.kind.title() if is_pair else "Estimate", numbers.estimate, "estimate")
            if isinstance(row, Result) and (truth := loaded.truth) is not None:
                low, high = row.confidence_interval
                where = "inside" if low <= truth <= high else "**missed** by"
                shown = format_like(truth, *finite_span(row.estimate, low, high))
                _metric(f"True value, {where} the interval", shown, "truth")
            st.space("stretch")
            how_it_was_made(row)
    st.markdown(plain(sentence(table)))
    with st.container():
        if isinstance(row, Result):
            say_if_replaced(loaded, row)


def _metric(label: str, value: str, term: str) -> None:
    st.metric(label, value, help=HELP[term], width="content")


def show_brief_answer(loaded: LoadedAnalysis) -> Result | None:
    """The row in focus, in one line that follows every change."""
    with st.container(border=True, key="answer", gap="xsmall"):
        with st.container(horizontal=True):
            row_picker(loaded)
        if (result := loaded.compute("result", solve)) is None:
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
                with st.popover(_BADGES[trust_of(findings)].format(_by_severity(findings))):
                    _show_findings(loaded, findings, {loaded.key: result}, "brief")
            st.page_link(page_file("home"), label="Full answer", icon=":material/arrow_forward:")
        with st.container(gap="xsmall"):
            say_if_replaced(loaded, result)
            if loaded.row_name and loaded.question.is_simultaneous and not loaded.question.compares:
                st.caption(
                    "That is by itself. In the table it is longer, so that all hold together."
                )
    return result


def row_picker(loaded: LoadedAnalysis) -> None:
    """Which group and which output to look at, where there are several."""
    focus = focus_on(loaded.key)

    def pick(field: str, label: str, options: Iterable[str]) -> None:
        def look_at(name: str) -> None:
            state.change(focus=focus._replace(**{field: name}))

        label, value = f"{label} to look at", getattr(focus, field)
        select(label, options, value, look_at, key=field, help=HELP["row"], width=260)

    if loaded.groups:
        pick("group", "Group", loaded.groups)
    if loaded.outputs:
        is_unit = is_frontier(loaded.settings.statistic)
        pick("output", "Unit" if is_unit else "Estimate", loaded.outputs)


def focus_on(key: Key) -> state.Focus:
    return state.Focus(*(None if part is None else label_text(part) for part in key))


def _how(result: Result) -> str:
    entry = result.interval_type
    if not entry.uses_subsamples:
        return entry.label
    is_of_rows = result.settings.design.is_independent
    size = f"m = {result.m:,}" if is_of_rows else result.units.subsample.partition(", in")[0]
    rate = f"β = {result.beta:.2f}" if entry.uses_rate else entry.label
    return f"{size}, {rate}".replace(" ", "\xa0")


def how_it_was_made(row: Result | Comparison) -> None:
    low, high = map(float, row.confidence_interval)
    unrounded = f"{float(row.estimate)!r}, from {low!r} to {high!r}".replace("inf", "∞")
    label, facts = "How it was made", {}
    if isinstance(row, Result):
        label, facts = f"{label}: {_how(row)}", details(row)
        unrounded += ", in days since 1970" if row.statistic.date_unit else ""
    facts["Unrounded"] = unrounded
    with st.popover(label, type="tertiary"):
        st.markdown("\n".join(f"- {plain(reason)}" for reason in row.reasons))
        st.markdown("  \n".join(f"**{name}:** {plain(value)}" for name, value in facts.items()))
        if isinstance(row, Result) and row.interval_type.uses_subsamples:
            st.caption(HELP["details"])


def say_if_replaced(loaded: LoadedAnalysis, result: Result) -> None:
    """An m or a rate is often chosen by a click, with no wish for another type of interval."""
    settings = loaded.settings
    chosen = {k: v for k, v in {"m": settings.m, "tau": settings.tau}.items() if v is not None}
    # A size alone changes no other type, and the default may be slow to compute.
    may_differ = result.exact or settings.time or "tau" in chosen or isinstance(settings.m, str)
    if not (chosen and may_differ) or settings.interval or result.statistic.is_python:
        return
    default = loaded.compute("default-interval", solve, ignoring=chosen)
    if default is None or default.interval == result.interval:
        return
    label = default.interval_type.label
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f":material/swap_horiz: You chose {plain(' and '.join(in_words(chosen)))}, so this "
            f"interval has replaced the {label} one, **{printed(default).interval}**.",
            width="stretch",
        )
        back = partial(loaded.choose, **dict.fromkeys(chosen))
        st.button(f"Back to the {label} interval", key="back_to_default", on_click=back)


def show_what_was_found(
    loaded: LoadedAnalysis, table: Estimates, origin: DataSource, notes_place: DeltaGenerator
) -> None:
    for refusal in refusals(table)[:_MOST_REFUSALS]:
        st.info(plain(refusal), icon=":material/block:")
    if (more := len(refusals(table)) - _MOST_REFUSALS) > 0:
        st.caption(f"{more:,} more have no answer. The unrounded table says why.")
    _show_findings(loaded, findings_of(table, origin), table.results, "answer", notes_place)


def _show_findings(
    loaded: LoadedAnalysis,
    findings: Sequence[AnalysisWarning],
    rows: Mapping[Key, Result],
    key: str,
    notes_place: DeltaGenerator | None = None,
) -> None:
    """Doubts first, then questions with their answers, and notes quietly.

    Several of the `rows` often get the same kind of finding. Only the first of a kind is in sight.
    """
    first: dict[object, AnalysisWarning] = {}
    for each in gravest_first(findings):
        may_repeat = len(rows) > 1 and each.code != "reader_caution"
        first.setdefault(each.code if may_repeat else each, each)
    serious = [each for each in first.values() if each.severity != "note"]
    notes = [each for each in first.values() if each.severity == "note"][:_MOST_NOTES_IN_SIGHT]
    offered: list[str] = []
    for finding in serious:
        if finding.severity == "doubt":
            st.warning(plain(finding.message), icon=":material/warning:")
        else:
            st.info(plain(finding.message), icon=":material/help:")
        if fixes := [fix for fix in finding.fixes if fix.label not in offered][:_MOST_BUTTONS]:
            buttons = st.container(horizontal=True, gap="xsmall")
            for fix in fixes:
                apply = partial(_apply, fix, finding, rows)
                buttons.button(plain(fix.label), key=f"fix_{key}_{len(offered)}", on_click=apply)
                offered.append(fix.label)
    reader_buttons(loaded.table, loaded.split.rows.columns_read, key=key)
    quiet = notes_place or st.container(gap="xsmall")
    for note in notes:
        quiet.caption(f":material/info: {plain(note.message)}")
    if rest := [each for each in gravest_first(findings) if each not in (*serious, *notes)]:
        place = quiet if rest[0].severity == "note" else st.container()
        lines = (f"- **{f.severity.title()}.** {plain(f.message)}" for f in rest[:_MOST_LISTED])
        place.expander(f"More findings: {_by_severity(rest)}").markdown("\n".join(lines))


def _by_severity(findings: Sequence[AnalysisWarning]) -> str:
    """Such as "1 doubt, 2 notes"."""
    counts = Counter(each.severity for each in gravest_first(findings))
    return ", ".join(counted(count, severity) for severity, count in counts.items())


def _apply(fix: Fix, finding: AnalysisWarning, rows: Mapping[Key, Result]) -> None:
    """A rate or an m that mends one row must not change the others."""
    about = [
        key.name
        for key, row in rows.items()
        if key != Key() and any(finding.message.endswith(own.message) for own in row.findings)
    ]
    state.choose(about if fix.settings.keys() <= set(CHOOSABLE) else [], **fix.settings)


def show_story() -> None:
    """An example's limits and credit, and its story while that is about what is on screen."""
    if not isinstance(source := state.current().source, state.ExampleSource):
        return
    example = get_example(source.name)
    count = get_statistic(example.statistic).columns if example.columns else 0
    now, opening = (
        replace(each, columns=each.columns[:count]).subject
        for each in (state.current(), state.example_analysis(source.name))
    )
    if now == opening:
        st.markdown(f"**{plain(example.title)}.** {plain(example.story)}")
    st.caption(f"**Limits:** {plain(example.limits)} **Source:** {plain(example.credit)}")
