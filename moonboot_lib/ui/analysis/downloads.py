"""The buttons that take a result away. Each file is made when its button is clicked."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from moonboot_lib.export import (
    Curve,
    DataSource,
    all_curves,
    curves_csv,
    html_report,
    python_script,
    replicates_csv,
)
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.ui.work.memory import REPLICATES

_LONGEST_TEXT_SHOWN = 5000


def show_downloads(
    problem: Problem, result: Result, source: DataSource, curves: Sequence[Curve] = ()
) -> None:
    """`curves` are those on screen: they join the report, the table of curves and the script."""
    # A click comes after this run has ended, when its progress bar is gone.
    resampler = replace(problem.resampler, execution=Execution(cache=REPLICATES))
    problem = replace(problem, resampler=resampler)
    with st.container(horizontal=True):
        _button(
            "Report",
            "report.html",
            "The result, warnings, plots, settings and a methods paragraph. It opens offline.",
            lambda: html_report(problem, result, source, curves),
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
            "The points of the rate fit and of the curves against m.",
            lambda: curves_csv(all_curves(problem, result, curves)),
        )
        _button(
            "Python script",
            "analysis.py",
            "Repeats this analysis, with the same numbers.",
            lambda: python_script(result, source, curves),
        )
    if len(source.text) <= _LONGEST_TEXT_SHOWN:  # the script holds all that was pasted
        st.code(python_script(result, source, curves), "python")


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
