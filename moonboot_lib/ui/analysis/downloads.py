"""The buttons that take an answer away. Each file is made when its button is clicked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.estimates import Estimates
from moonboot_lib.export import (
    Curve,
    DataSource,
    all_curves,
    curves_csv,
    for_excel,
    replicates_csv,
    table_csv,
    table_report,
    table_script,
)
from moonboot_lib.problem import Problem
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.work.cap import Brake, OverTheCapError, allowance, is_capped

_LONGEST_TEXT_SHOWN = 5000
_NO_PATH = IntervalPath(np.empty(0, dtype=int), np.empty(0), np.empty(0))
"""Given as a curve on screen, it is neither computed nor shown."""


@dataclass(frozen=True)
class Downloads:
    """`curves` are those on screen, of the row in focus. They join report, curves and script."""

    loaded: LoadedAnalysis
    table: Estimates
    source: DataSource
    curves: Sequence[Curve] = ()

    def show(self) -> None:
        cap = ""
        if is_capped():
            cap = f" The interval at other sizes m is left out if it takes too long: {allowance()}."
        table = self.table
        with st.container(horizontal=True):
            summary = "The answer, findings, plots and a methods paragraph. It opens offline."
            _button("Report", "report.html", summary + cap, self.report)
            if self.loaded.row_name:
                summary = "A row for each estimate, unrounded."
                _button("Table", "table.csv", summary, lambda: for_excel(table_csv(table)))
            summary = "The statistic on each subsample."
            _button(
                "Replicates", "replicates.csv", summary, lambda: for_excel(replicates_csv(table))
            )
            if self._has_a_row:
                summary = "The points of the rate fit and of the curves against m."
                _button("Curves", "curves.csv", summary + cap, lambda: for_excel(self.curves_csv()))
            summary = "Repeats this analysis, with the same numbers."
            _button("Python script", "analysis.py", summary, self.script)
        if len(self.source.text) <= _LONGEST_TEXT_SHOWN:  # the script holds all that was pasted
            st.code(self.script(), "python")

    @property
    def _has_a_row(self) -> bool:
        """Whether the files go into the details of one row."""
        is_looked_at = bool(self.curves) or not self.loaded.row_name
        return is_looked_at and self.loaded.key in self.table.results

    def script(self) -> str:
        row = self.loaded.key if self._has_a_row else None
        return table_script(
            self.table, self.source, self.curves if row is not None else (), row=row
        )

    def report(self) -> str:
        samples = self.loaded.samples_of(self.table)
        if not self._has_a_row:
            return table_report(self.table, self.source, samples=samples)

        def write(source: DataSource, curves: Sequence[Curve], problem: Problem) -> str:
            row = self.loaded.key
            return table_report(
                self.table, source, curves, row=row, problem=problem, samples=samples
            )

        try:
            return write(self.source, self.curves, self.loaded.problem(Brake()))
        except OverTheCapError:
            note = f"The interval at other sizes m is left out: {allowance('the server')}."
            source = replace(self.source, notes=(*self.source.notes, note))
            return write(source, [*self.curves, _NO_PATH], self.loaded.problem())

    def curves_csv(self) -> str:
        result = self.table.results[self.loaded.key]
        try:
            return curves_csv(all_curves(self.loaded.problem(Brake()), result, self.curves))
        except OverTheCapError:
            return curves_csv(all_curves(self.loaded.problem(), result, [*self.curves, _NO_PATH]))


def _button(label: str, name: str, summary: str, make: Callable[[], str | bytes]) -> None:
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
