"""The buttons that take a result away. Each file is made when its button is clicked."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.export import (
    Curve,
    DataSource,
    all_curves,
    curves_csv,
    groups_csv,
    groups_report,
    groups_script,
    html_report,
    python_script,
    replicates_csv,
)
from moonboot_lib.export.group_wording import Grouped, groups_of
from moonboot_lib.export.tables import group_replicates_csv
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, Progress
from moonboot_lib.ui.work.cap import Brake, OverTheCapError, allowance, is_capped
from moonboot_lib.ui.work.memory import REPLICATES

_LONGEST_TEXT_SHOWN = 5000
_NO_PATH = IntervalPath(np.empty(0, dtype=int), np.empty(0), np.empty(0))
"""Given as a curve on screen, it is neither computed nor shown."""


def show_downloads(
    problem: Problem, result: Result, source: DataSource, curves: Sequence[Curve] = ()
) -> None:
    """`curves` are those on screen: they join the report, the table of curves and the script."""
    cap = ""
    if is_capped():
        cap = f" The interval at other sizes m is left out if it takes too long: {allowance()}."
    with st.container(horizontal=True):
        _button(
            "Report",
            "report.html",
            "The result, warnings, plots, settings and a methods paragraph. It opens offline."
            + cap,
            lambda: _report(problem, result, source, curves),
        )
        _button(
            "Replicates",
            "replicates.csv",
            "The statistic on each subsample.",
            lambda: replicates_csv(result),
        )
        _button(
            "Curves",
            "curves.csv",
            f"The points of the rate fit and of the curves against m.{cap}",
            lambda: _curves(problem, result, curves),
        )
        _button(
            "Python script",
            "analysis.py",
            "Repeats this analysis, with the same numbers.",
            lambda: python_script(result, source, curves),
        )
    if len(source.text) <= _LONGEST_TEXT_SHOWN:  # the script holds all that was pasted
        st.code(python_script(result, source, curves), "python")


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


def _report(problem: Problem, result: Result, source: DataSource, curves: Sequence[Curve]) -> str:
    try:
        return html_report(_within_the_cap(problem), result, source, curves)
    except OverTheCapError:
        note = f"The interval at other sizes m is left out: {allowance('the server')}."
        source = replace(source, notes=(*source.notes, note))
        return html_report(_with_progress(problem, None), result, source, [*curves, _NO_PATH])


def _curves(problem: Problem, result: Result, curves: Sequence[Curve]) -> str:
    try:
        return curves_csv(all_curves(_within_the_cap(problem), result, curves))
    except OverTheCapError:
        return curves_csv(all_curves(problem, result, [*curves, _NO_PATH]))


def _within_the_cap(problem: Problem) -> Problem:
    return _with_progress(problem, Brake())


def _with_progress(problem: Problem, progress: Progress | None) -> Problem:
    """A click comes after the page's run has ended, when its progress bar is gone."""
    execution = Execution(progress=progress, cache=REPLICATES)
    return replace(problem, resampler=replace(problem.resampler, execution=execution))


def _button(label: str, name: str, summary: str, make: Callable[[], str]) -> None:
    mime = {"html": "text/html", "csv": "text/csv", "py": "text/x-python"}[name.partition(".")[2]]
    st.download_button(
        label,
        make,
        f"moonboot_{name}",
        mime,
        help=summary,
        on_click="ignore",
        icon=":material/download:",
    )
