"""What the checks found: doubts first, then questions with their answers, and notes quietly."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.estimates import Key
from moonboot_lib.result import Result
from moonboot_lib.settings import CHOOSABLE
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.data.reader_buttons import reader_buttons
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell import state
from moonboot_lib.verdict import Verdict
from moonboot_lib.warning import AnalysisWarning, Fix, gravest_first

_MOST_BUTTONS, _MOST_NOTES_IN_SIGHT, _MOST_LISTED = 4, 3, 100


def show_findings(
    loaded: LoadedAnalysis,
    findings: Sequence[AnalysisWarning],
    rows: Mapping[Key, Result],
    *,
    key: str = "answer",
    notes_place: DeltaGenerator | None = None,
) -> None:
    """`rows` are those that the findings are about.

    Several rows often get the same kind of finding, and only the first of each kind is in sight.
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
            with st.container(horizontal=True, gap="xsmall"):
                for fix in fixes:
                    st.button(
                        plain(fix.label),
                        key=f"fix_{key}_{len(offered)}",
                        on_click=partial(_apply, fix, finding, rows),
                    )
                    offered.append(fix.label)
    with st.container(horizontal=True, gap="xsmall"):
        reader_buttons(loaded.table, loaded.split.rows.columns_read, key=key)
    quiet = notes_place or st.container(gap="xsmall")
    for note in notes:
        quiet.caption(f":material/info: {plain(note.message)}")
    if rest := [each for each in gravest_first(findings) if each not in (*serious, *notes)]:
        place = quiet if rest[0].severity == "note" else st.container()
        lines = (f"- **{f.severity.title()}.** {plain(f.message)}" for f in rest[:_MOST_LISTED])
        place.expander(f"More findings: {counted(rest)}").markdown("\n".join(lines))


def counted(findings: Sequence[AnalysisWarning]) -> str:
    """Such as "1 doubt, 2 notes"."""
    kinds = [each.severity for each in gravest_first(findings)]
    return ", ".join(
        f"{kinds.count(kind):,} {kind}{'s' * (kinds.count(kind) > 1)}"
        for kind in dict.fromkeys(kinds)
    )


def _apply(fix: Fix, finding: AnalysisWarning, rows: Mapping[Key, Result]) -> None:
    """A rate or an m that mends one row must not change the others."""
    about = [
        key.name
        for key, row in rows.items()
        if key != Key() and any(finding.message.endswith(own.message) for own in row.findings)
    ]
    state.choose(about if fix.settings.keys() <= set(CHOOSABLE) else [], **fix.settings)


def show_verdict(verdict: Verdict) -> None:
    """Green is for a check that passed, not for one that had nothing to compare."""
    box, icon = {
        "sound": (st.success, "check_circle") if verdict.alternatives else (st.info, "info"),
        "warned": (st.info, "info"),
        "doubtful": (st.warning, "warning"),
    }[verdict.status]
    with st.container(key="verdict"):
        box(
            f"**{plain(verdict.headline)}** {plain(verdict.explanation)}", icon=f":material/{icon}:"
        )
