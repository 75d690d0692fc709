"""The answer for several groups: a forest plot, a table, and the comparison of two."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.export import group_wording
from moonboot_lib.export.group_wording import Grouped
from moonboot_lib.export.wording import warnings_of
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.comparison import KINDS
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.ui.analysis.answer import show_headline, show_story
from moonboot_lib.ui.analysis.frame import offer_group_downloads
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.analysis.warnings import show_warnings
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.shell import state

_VIEWS = {"each": "Each group", **{kind: f"{kind.capitalize()} of two" for kind in KINDS}}


def show_groups(loaded: LoadedAnalysis, corner: DeltaGenerator) -> None:
    analysis = state.current()
    with st.container(border=True, key="answer", gap="xsmall"):
        _view_picker(loaded)
        if (
            outcome := loaded.solve_groups(analysis.question.compared, analysis.question.kind)
        ) is None:
            return
        with st.container(horizontal=True, gap="medium"):
            if isinstance(outcome, Comparison):
                show_headline(outcome, outcome.kind.capitalize())
        st.markdown(plain(group_wording.sentence(outcome)))
    origin = loaded.origin_of(outcome)
    offer_group_downloads(corner, loaded, outcome, origin)
    with st.container(gap="xsmall"):
        for refusal in group_wording.refusals(outcome)[:5]:
            st.info(plain(refusal), icon=":material/block:")
    warnings = warnings_of(outcome, origin)
    # A comparison is one answer, so its warnings come first. A table counts them for each group.
    with st.container(gap="xsmall"):
        if isinstance(outcome, Comparison):
            show_warnings(loaded, warnings)
    _show_plot_and_table(outcome)
    with st.container(gap="xsmall"):
        if isinstance(outcome, GroupResults):
            show_warnings(loaded, warnings)
        show_story(loaded.source)


def _view_picker(loaded: LoadedAnalysis) -> None:
    assert loaded.split is not None
    analysis, labels = state.current(), [label_text(label) for label in loaded.split.places]
    pair = analysis.question.compared or (labels[0], labels[min(1, len(labels) - 1)])

    def choose_view(view: str) -> None:
        is_each = view == "each"
        state.change_settings(
            compared=None if is_each else pair, kind=KINDS[0] if is_each else view
        )

    def choose_group(place: int, label: str) -> None:
        """Choosing the other one of the two swaps them."""
        other = pair[place] if label == pair[1 - place] else pair[1 - place]
        state.change_settings(compared=(label, other) if place == 0 else (other, label))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width="content"):
            bound(
                st.segmented_control,
                "What to show",
                key="group_view",
                value=analysis.question.kind if analysis.question.compared else "each",
                apply=choose_view,
                options=list(_VIEWS),
                format_func=_VIEWS.get,
                required=True,
                label_visibility="collapsed",
            )
        for place, name in enumerate(("first", "second") if analysis.question.compared else ()):
            with st.container(width=200):
                bound(
                    st.selectbox,
                    f"{name.capitalize()} group",
                    key=name,
                    value=pair[place],
                    apply=lambda label, place=place: choose_group(place, label),  # type: ignore[misc]
                    options=list(dict.fromkeys([*labels, *pair])),
                )


def _show_plot_and_table(outcome: Grouped) -> None:
    is_comparison = isinstance(outcome, Comparison)
    left, right = st.columns([5, 4], gap="medium")
    with left:
        show_figure(
            outcome.plot(),
            key="groups",
            title="The two groups" if is_comparison else "The groups",
            caption=group_wording.COMPARISON_CAPTION
            if is_comparison
            else group_wording.FOREST_CAPTION,
        )
    with right:
        st.dataframe(pd.DataFrame(group_wording.table(outcome)), hide_index=True)
