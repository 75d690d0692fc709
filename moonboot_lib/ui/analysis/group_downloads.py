"""The buttons that take several groups' results away."""

import streamlit as st

from moonboot_lib.export import DataSource, groups_csv, groups_report, groups_script
from moonboot_lib.export.group_wording import Grouped, groups_of
from moonboot_lib.export.tables import group_replicates_csv
from moonboot_lib.ui.analysis.downloads import _LONGEST_TEXT_SHOWN, _button


def show_group_downloads(outcome: Grouped, source: DataSource) -> None:
    with st.container(horizontal=True):
        _button(
            "Report",
            "report.html",
            "The results, warnings, plot and a methods paragraph. It opens offline.",
            lambda: groups_report(outcome, source),
        )
        _button(
            "Table", "groups.csv", "A row for each group, unrounded.", lambda: groups_csv(outcome)
        )
        _button(
            "Replicates",
            "replicates.csv",
            "The statistic on each subsample of each group.",
            lambda: group_replicates_csv(groups_of(outcome)),
        )
        _button(
            "Python script",
            "analysis.py",
            "Repeats this analysis, with the same numbers.",
            lambda: groups_script(outcome, source),
        )
    if len(source.text) <= _LONGEST_TEXT_SHOWN:
        st.code(groups_script(outcome, source), "python")
